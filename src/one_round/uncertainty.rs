//! The standard errors of least squares, which follow from the sums. Spec: §18.12.
//!
//! Timing: variable; the aggregator knows `G`.

use serde::{Deserialize, Serialize};

use super::cholesky::Factor;

/// What a linear model from exact sums keeps of its standard errors. The covariances are left out:
/// with the weights they would give `G`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Uncertainty {
    Penalised,
    /// The fit is exact, or as near as rounding can tell.
    NoResidual,
    Known {
        degrees_of_freedom: usize,
        /// Of each weight, in layout order. One that was dropped has none.
        errors: Vec<Option<f64>>,
    },
}

/// The covariance of the weights, as `variance · A⁻¹`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Covariance {
    factor: Factor,
    variance: f64,
    degrees_of_freedom: usize,
}

impl Covariance {
    /// There is none if the mean squared error `loss` is no more than `rounding` could leave.
    pub(super) fn new(factor: Factor, rows: usize, loss: f64, rounding: f64) -> Option<Self> {
        let degrees_of_freedom = rows.saturating_sub(factor.kept.len());
        (degrees_of_freedom > 0 && loss > rounding).then(|| Self {
            factor,
            variance: loss / degrees_of_freedom as f64,
            degrees_of_freedom,
        })
    }

    /// `order` is the weight that each unknown stands for.
    pub(super) fn uncertainty(&self, order: &[usize]) -> Uncertainty {
        let mut errors = vec![None; order.len()];
        for (&k, inverse) in self.factor.kept.iter().zip(&self.factor.inverse_diagonal) {
            errors[order[k]] = Some((self.variance * inverse).sqrt());
        }
        Uncertainty::Known {
            degrees_of_freedom: self.degrees_of_freedom,
            errors,
        }
    }

    /// The standard error of the score of a row with these coded `features`.
    #[cfg_attr(not(feature = "data"), expect(dead_code))]
    pub(crate) fn error_of_score(&self, features: &[f64]) -> f64 {
        let x = self.factor.forward(&[&[1.0], features].concat());
        (self.variance * x.iter().map(|x| x * x).sum::<f64>()).sqrt()
    }
}
