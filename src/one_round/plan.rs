//! The public parameters of a run in one round. Spec: §18.1 and §19.4.
//!
//! Timing: variable; public inputs only.

use std::ops::Range;

use super::privacy::{Budget, Noise};
use crate::error::{Result, ensure};
use crate::memory;
use crate::paper::Shape;
use crate::protocol;

/// What all parties agree on: the rows, who owns which column, the scale, and any noise.
///
/// The `n` columns are in layout order, and the label follows the intercept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    rows: usize,
    features: Vec<usize>,
    label_holder: usize,
    bits: u32,
    block_rows: usize,
    noise: Option<Noise>,
}

/// `G` and its noise stay below this, which leaves room for rounding under 2^63.
const HEADROOM: u128 = 1 << 62;

impl Plan {
    /// The most words in a block of all columns.
    const MAX_BLOCK_WORDS: usize = 1 << 24;

    /// A plan for the exact `G`. `features` counts neither the intercept nor the label.
    pub fn new(rows: usize, features: &[usize], label_holder: usize) -> Result<Self> {
        protocol::Plan::check_rows(rows)?;
        ensure!(rows > 0, Shape, "a table needs at least one row");
        let with_intercept = |(client, &width): (usize, &usize)| {
            width.saturating_add(usize::from(client == label_holder))
        };
        let shape = Shape::new(1, features.iter().enumerate().map(with_intercept).collect())?;
        shape.column_numbers(label_holder)?;
        Ok(Self {
            rows,
            features: features.to_vec(),
            label_holder,
            bits: (HEADROOM / rows as u128).ilog(4),
            // Half a megabyte stays in the cache, and few rows would make short inner products.
            block_rows: 1 << ((1 << 16) / (shape.width() + 1)).max(256).ilog2(),
            noise: None,
        })
    }

    /// The same with noise, in which the label has the weight 1. `sources` counts each client's
    /// columns before text is one-hot encoded.
    pub fn with_privacy(self, budget: Budget, sources: &[usize]) -> Result<Self> {
        self.with_noise(budget, sources, false)
    }

    /// The same guarantee with less noise in the label's sums, which usually gives a better model.
    pub fn with_weighted_privacy(self, budget: Budget, sources: &[usize]) -> Result<Self> {
        self.with_noise(budget, sources, true)
    }

    pub(crate) fn with_noise(
        self,
        budget: Budget,
        sources: &[usize],
        weighted_label: bool,
    ) -> Result<Self> {
        let fits = |(&sources, &features): (&usize, &usize)| {
            sources <= features && (sources > 0 || features == 0)
        };
        ensure!(
            sources.len() == self.clients() && sources.iter().zip(&self.features).all(fits),
            Shape,
            "the source columns {sources:?} cannot give the features {:?}",
            self.features
        );
        let mut bits = self.bits;
        loop {
            let noise = Noise::new(budget, sources, weighted_label, bits);
            if ((self.rows as u128) << (2 * bits)) + noise.margin() <= HEADROOM {
                let noise = Some(noise);
                return Ok(Self {
                    bits,
                    noise,
                    ..self
                });
            }
            // The least budget on the widest table stops at 7 bits.
            bits -= 1;
        }
    }

    /// The same with blocks of another length, which changes no result.
    pub fn with_block_rows(self, block_rows: usize) -> Result<Self> {
        ensure!(block_rows > 0, Shape, "a block needs at least one row");
        ensure!(
            block_rows <= Self::MAX_BLOCK_WORDS / self.columns(),
            Limit,
            "a block of {block_rows} rows is past the limit of {} words",
            Self::MAX_BLOCK_WORDS
        );
        Ok(Self { block_rows, ..self })
    }

    /// `R`.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Each client's number of features.
    pub fn features(&self) -> &[usize] {
        &self.features
    }

    /// `N`.
    pub fn clients(&self) -> usize {
        self.features.len()
    }

    /// The client that owns the intercept and the label.
    pub fn label_holder(&self) -> usize {
        self.label_holder
    }

    /// `n`: the features, the intercept and the label.
    pub fn columns(&self) -> usize {
        self.features.iter().sum::<usize>() + 2
    }

    /// The intercept's number, among columns and among weights. The next column is the label.
    pub fn intercept(&self) -> usize {
        self.features[..=self.label_holder].iter().sum()
    }

    pub(crate) fn label(&self) -> usize {
        self.intercept() + 1
    }

    /// `a`, the fraction bits of every column.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// `L`, the rows in every block but the last.
    pub fn block_rows(&self) -> usize {
        self.block_rows
    }

    /// The size of the noise, if the run is private.
    pub fn noise(&self) -> Option<&Noise> {
        self.noise.as_ref()
    }

    /// `B = R·(2^a + 1)²`, which no column's sum of squares may pass.
    pub fn bound(&self) -> u64 {
        self.rows as u64 * ((1 << self.bits) + 1u64).pow(2)
    }

    /// `R·2^(2a)`: the intercept's sum of squares.
    pub(crate) fn unit(&self) -> i64 {
        (self.rows as i64) << (2 * self.bits)
    }

    /// The columns that a client owns. There must be such a client.
    pub(crate) fn columns_of(&self, client: usize) -> Range<usize> {
        let before = |end: usize| {
            self.features[..end].iter().sum::<usize>() + 2 * usize::from(self.label_holder < end)
        };
        before(client)..before(client + 1)
    }

    pub(crate) fn blocks(&self) -> usize {
        self.rows.div_ceil(self.block_rows)
    }

    pub(crate) fn rows_of(&self, block: usize) -> Range<usize> {
        block * self.block_rows..self.rows.min((block + 1) * self.block_rows)
    }

    /// The places `(f, g)` with `f ≤ g`, in the order in which a symmetric matrix is listed.
    pub(crate) fn triangle(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let n = self.columns();
        (0..n).flat_map(move |f| (f..n).map(move |g| (f, g)))
    }

    /// Refuses a run for which the system lacks `size` bytes for each of the `n²` entries.
    pub(crate) fn check_room_for_matrices(&self, size: usize) -> Result<()> {
        let n = self.columns();
        let what = format_args!("the sums of products of {} features", n - 2);
        memory::check(n * n, size, what, "use fewer columns or levels")
    }

    pub(crate) fn triangle_length(&self) -> usize {
        self.columns() * (self.columns() + 1) / 2
    }
}
