//! How far other weights are from the optimum, for a caller that holds all the data.
//!
//! Timing: variable; there is no encryption.

use super::{Objective, Options, Training};
use crate::error::{Result, ensure};
use crate::protocol::{Model, batch_seed};
use crate::training::{PartyData, SchemeName};

impl Objective {
    /// The share of the loss of all-zero weights that `weights` leave to be gained, if that is
    /// much: over a twentieth, or enough to double the optimum's error.
    pub fn shortfall(&self, parties: &[PartyData], weights: &[f64]) -> Result<Option<f64>> {
        let options = Options {
            scheme: SchemeName::Plain,
            objective: *self,
            ..Options::new(self.model)
        };
        let training = Training::standardised_vartime(&options, parties)?;
        let (width, intercept) = (training.plan().columns() - 1, training.plan().intercept());
        ensure!(
            weights.len() == width,
            Shape,
            "the data has {width} weights"
        );
        let moments = training.moments(&batch_seed(0), &mut ())?;

        // On a scale where all-zero weights have 1, and a perfect fit 0.
        let value = |weights: &[f64]| {
            let penalty = |w: &f64| self.l2.to_f64() * w * w / 2.0 + self.l1.to_f64() * w.abs();
            let penalties = weights.iter().map(penalty).sum::<f64>() - penalty(&weights[intercept]);
            let total = self.loss(&moments, weights) + penalties;
            match self.model {
                Model::Linear => total,
                Model::Logistic => 1.0 + 2.0 * (total - std::f64::consts::LN_2),
            }
        };
        let least = value(&self.solve(&moments)?.real_weights());
        let gap = value(weights) - least;
        Ok((gap > least.clamp(0.001, 0.05)).then_some(gap))
    }
}
