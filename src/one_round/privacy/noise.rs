//! The size of the noise matrix `Ξ`. Spec: §19.3 and §19.4.

use super::Budget;

/// How much noise a run has. All of this is public.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Noise {
    budget: Budget,
    sources: Vec<usize>,
    label_weight: u32,
    deviation: u128,
    diagonal_deviation: u128,
}

impl Noise {
    /// With its label times `t`, a row has `‖x‖² ≤ C·2^(2a)` for `C = d + 1 + t²`. So replacing one
    /// moves the sums of such rows by at most `√2·C·2^(2a)`.
    ///
    /// Timing: variable; public inputs only.
    pub(crate) fn new(budget: Budget, sources: &[usize], weighted_label: bool, bits: u32) -> Self {
        let d = sources.iter().sum::<usize>() as u128;
        let t = if weighted_label {
            (d / 2).isqrt().max(1)
        } else {
            1
        };
        let row_bound = (d + 1 + t * t) << (2 * bits);
        Self {
            budget,
            sources: sources.to_vec(),
            label_weight: t as u32,
            deviation: budget.deviation(row_bound, 2),
            diagonal_deviation: budget.deviation(row_bound, 1),
        }
    }

    /// The guarantee.
    ///
    /// Timing: reads no secret.
    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// `t`. The scale of an entry is divided by it for each factor that is the label.
    ///
    /// Timing: reads no secret.
    pub fn label_weight(&self) -> u32 {
        self.label_weight
    }

    /// `σ`, the scale of an entry off the diagonal and without the label, in the units of `G`.
    ///
    /// Timing: reads no secret.
    pub fn deviation(&self) -> u128 {
        self.deviation
    }

    /// The scale of a feature's entry on the diagonal, about `√2·σ`.
    ///
    /// Timing: reads no secret.
    pub fn diagonal_deviation(&self) -> u128 {
        self.diagonal_deviation
    }

    /// The scale of entry `(f, g)`, where the column `label` is the label.
    ///
    /// Timing: variable; public inputs only.
    pub(crate) fn scale(&self, label: usize, (f, g): (usize, usize)) -> u128 {
        let weight = |column| {
            u128::from(if column == label {
                self.label_weight
            } else {
                1
            })
        };
        let unweighted = if f == g {
            self.diagonal_deviation
        } else {
            self.deviation
        };
        unweighted.div_ceil(weight(f) * weight(g))
    }

    /// Each client's number of source columns.
    ///
    /// Timing: reads no secret.
    pub(crate) fn sources(&self) -> &[usize] {
        &self.sources
    }

    /// What no entry passes, but with a probability below 2^−300.
    ///
    /// Timing: reads no secret.
    pub(crate) fn margin(&self) -> u128 {
        32 * self.deviation
    }
}
