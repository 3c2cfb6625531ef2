//! The functions that keys are made for.
//!
//! Timing: variable; a function is known to whoever makes or holds its key.

use crate::error::{Result, ensure};
use crate::paper::Term;

/// `f(x) = ⟨c, x⊗x⟩ = xᵀCx`, as a list of terms. Terms at the same place add up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quadratic {
    dimension: usize,
    terms: Vec<Term<i64>>,
}

impl Quadratic {
    /// A function of an `x` that has `dimension` entries.
    pub fn new(dimension: usize, terms: Vec<Term<i64>>) -> Result<Self> {
        ensure!(
            terms
                .iter()
                .all(|term| term.left.max(term.right) < dimension),
            Shape,
            "a term names a position past the {dimension} entries of x"
        );
        Ok(Self { dimension, terms })
    }

    /// The terms, if this is a function of `dimension` entries.
    pub fn terms(&self, dimension: usize) -> Result<&[Term<i64>]> {
        ensure!(
            self.dimension == dimension,
            Shape,
            "the function takes {} entries, and the slots hold {dimension}",
            self.dimension
        );
        Ok(&self.terms)
    }
}
