//! How well a model fits its training rows.

use super::file::ModelFile;
use crate::data::dataset::values::Dataset;
use crate::data::metrics::score::{Scorecard, Threshold};
use crate::one_round::Coding;
use crate::protocol::Model;

/// How well a model fits its training rows. It is computed in the clear, outside the protocol.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// R² for a linear model, and the share of rows classed rightly for a logistic one.
    pub metric: f64,
    /// Whether the loss is above that of all-zero weights, from which training started.
    pub worse_than_zero: bool,
    /// Whether the squared error is more than twice that of all-zero weights. Spec: §9.4.
    pub blew_up: bool,
    /// For a logistic model, the area under the ROC curve, if the rows have both classes.
    pub auc: Option<f64>,
    /// For a logistic model, the share of the commoner class.
    pub majority: Option<f64>,
}

impl ModelFile {
    /// The fit to the rows that the model was trained on, less those whose label is missing.
    pub fn fit(&self, dataset: &Dataset) -> Fit {
        let parties = || dataset.parties.iter();
        let scores = self.scores(dataset.rows, parties().flat_map(|party| &party.columns));
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            let labels = parties().flat_map(|party| party.labels.iter().flatten());
            let rows = scores.iter().zip(labels).filter(|(_, y)| !y.is_nan());
            let (sum, count) = rows.fold((0.0, 0.0), |(sum, count), (&score, &y)| {
                (sum + of(score, y), count + 1.0)
            });
            sum / f64::max(count, 1.0)
        };
        let mut card = None;
        // The squared error, as a share of that of all-zero weights.
        let (metric, error) = match self.model {
            Model::Linear => {
                let scaler = self.label_scaler();
                let centre = mean(&|_, y| scaler.apply(y));
                let variance = mean(&|_, y| (scaler.apply(y) - centre).powi(2));
                let unexplained = mean(&|score, y| ((y - score) / scaler.scale).powi(2));
                let error = unexplained / if variance > 0.0 { variance } else { 1.0 };
                (1.0 - error, error)
            }
            Model::Logistic => {
                let domain = self.label().and_then(|label| label.domain.as_ref());
                let coding = domain.map_or(Coding::CLASSES, |domain| domain.coding());
                let sign = |y| coding.apply(y, 0);
                let labels = parties().flat_map(|party| party.labels.iter().flatten());
                let rows = scores.iter().zip(labels).filter(|(_, y)| !y.is_nan());
                let (scores, labels): (Vec<_>, Vec<_>) = rows
                    .map(|(&score, &y)| (score, f64::from(sign(y) > 0.0)))
                    .unzip();
                card = Scorecard::new(self.model, &scores, &labels, Threshold::default()).ok();
                (
                    mean(&|score, y| f64::from((score > 0.0) == (sign(y) > 0.0))),
                    // The Taylor loss is half of this, plus a constant.
                    mean(&|score, y| (score / 2.0 - sign(y)).powi(2)),
                )
            }
        };
        Fit {
            metric,
            worse_than_zero: error > 1.0,
            blew_up: error > 2.0,
            auc: card
                .as_ref()
                .map(Scorecard::auc)
                .filter(|auc| !auc.is_nan()),
            majority: card.as_ref().map(Scorecard::majority),
        }
    }
}
