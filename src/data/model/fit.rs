//! How well a model fits its training rows.

use super::file::ModelFile;
use crate::data::dataset::values::Dataset;
use crate::data::metrics::score::Scorecard;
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
        let columns = parties().flat_map(|party| &party.columns);
        let scores = self.scores(dataset.rows, &mut columns.map(Into::into));
        let labels = parties().flat_map(|party| party.labels.iter().flatten());
        let rows = (scores.into_iter().zip(labels.copied())).filter(|(_, y)| !y.is_nan());
        let domain = self.label().and_then(|label| label.domain.as_ref());
        let classes = domain.map_or(Coding::CLASSES, |domain| domain.coding());
        // On the label's own scale no square overflows or vanishes.
        let scaler = self.label_scaler();
        let coded = |(score, y)| match self.model {
            Model::Linear => (scaler.apply(score), scaler.apply(y)),
            Model::Logistic => (score, f64::from(classes.apply(y, 0) > 0.0)),
        };
        let card = Scorecard::unchecked(self.model, rows.map(coded).collect());
        // The squared error, as a share of that of all-zero weights.
        let (metric, error) = match self.model {
            Model::Linear => {
                let variance = Some(card.variance()).filter(|&own| own > 0.0);
                let error = card.squared_error() / variance.unwrap_or(1.0);
                (1.0 - error, error)
            }
            // The Taylor loss is half of this error, plus a constant.
            Model::Logistic => (
                card.accuracy(),
                card.mean(|score, y| (score / 2.0 - (2.0 * y - 1.0)).powi(2)),
            ),
        };
        let has_classes = self.model == Model::Logistic && card.rows() > 0;
        Fit {
            metric,
            worse_than_zero: error > 1.0,
            blew_up: error > 2.0,
            auc: has_classes.then(|| card.auc()).filter(|auc| !auc.is_nan()),
            majority: has_classes.then(|| card.majority()),
        }
    }
}
