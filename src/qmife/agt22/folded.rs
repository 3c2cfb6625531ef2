//! Functions in the form that the scheme takes. Spec: §12.5.
//!
//! Timing: variable; a function is known to whoever makes or holds its key.

use std::collections::BTreeMap;

use super::Agt22;
use crate::error::{Result, ensure};
use crate::qmife::Quadratic;

/// The coefficients `c_{αβ}` with `slot(α) < slot(β)`.
#[derive(Default)]
pub(super) struct Folded(BTreeMap<(usize, usize), i128>);

impl Folded {
    /// Refuses a term with both factors in one slot, whatever its coefficient.
    pub(super) fn new(scheme: Agt22, function: &Quadratic) -> Result<Self> {
        let mut folded = Self::default();
        for term in function.terms(scheme.dimension())? {
            let (left, right, slot) = (term.left, term.right, term.left / scheme.m);
            ensure!(
                right / scheme.m != slot,
                Function,
                "the term x[{left}]·x[{right}] lies within slot {slot}, and agt22 multiplies only across slots"
            );
            folded.add(left, right, term.coefficient.into());
        }
        Ok(folded)
    }

    /// Adds `coefficient·x[a]·x[b]`, for positions in different slots and in either order.
    pub(super) fn add(&mut self, a: usize, b: usize, coefficient: i128) {
        *self.0.entry((a.min(b), a.max(b))).or_default() += coefficient;
    }

    /// `(α, β, c_{αβ})` wherever that is not zero.
    pub(super) fn terms(&self) -> impl Iterator<Item = (usize, usize, i128)> {
        let terms = self.0.iter().map(|(&(alpha, beta), &c)| (alpha, beta, c));
        terms.filter(|&(_, _, c)| c != 0)
    }
}
