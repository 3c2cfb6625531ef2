//! The public parameters of one iteration. Spec: §8.1.
//!
//! Timing: variable; everything here is known to the party that runs it.

use crate::encoding::{Bounds, check_within};
use crate::error::{Result, ensure};
use crate::paper::{Column, Shape, sparse_cgen};
use crate::qmife::Quadratic;

/// What all parties agree on: the shape of a batch, who holds the labels, and the bounds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    shape: Shape,
    label_holder: usize,
    bounds: Bounds,
}

impl Setting {
    /// Refuses bounds under which a result could wrap.
    pub fn new(shape: Shape, label_holder: usize, bounds: Bounds) -> Result<Self> {
        shape.column_numbers(label_holder)?;
        ensure!(
            bounds.data.max(bounds.label).max(bounds.weight) <= i64::MAX as u64,
            Range,
            "a bound is 2^63 or more; values must fit 64 bits with either sign"
        );
        bounds.on_products(
            shape.samples(),
            shape.width() as u128 * u128::from(bounds.weight),
        )?;
        Ok(Self {
            shape,
            label_holder,
            bounds,
        })
    }

    /// The sizes of a batch.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The client that holds `y`.
    pub fn label_holder(&self) -> usize {
        self.label_holder
    }

    /// The bounds on encoded values.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// A client's slots: its own, and then slot `N` if it holds the labels (erratum E6).
    pub fn slots_of(&self, client: usize) -> Vec<usize> {
        let labels = (client == self.label_holder).then_some(self.shape.clients());
        [client].into_iter().chain(labels).collect()
    }

    /// Checks the weights of a function vector, and gives the bound on `|z|` under them.
    pub fn check_weights(&self, weights: &[i64]) -> Result<u128> {
        self.shape.check_weights(weights)?;
        check_within(weights, self.bounds.weight, "a weight")?;
        let sum = weights.iter().map(|w| u128::from(w.unsigned_abs())).sum();
        self.bounds.on_products(self.shape.samples(), sum)
    }

    /// `c_{i,p}` for weights that passed [`Setting::check_weights`].
    pub(crate) fn function(&self, weights: &[i64], column: Column) -> Result<Quadratic> {
        Quadratic::new(
            self.shape.dimension(),
            sparse_cgen(&self.shape, weights, column)?,
        )
    }
}
