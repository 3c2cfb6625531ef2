//! How well scores match true labels. The measures are defined as in scikit-learn.

use serde::{Deserialize, Serialize};

use crate::data::error::{Error, Result};
use crate::data::room;
use crate::paper::sigmoid;
use crate::protocol::Model;

/// The probability above which a logistic model predicts 1. The default is one half.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Threshold {
    log_odds: f64,
}

impl std::str::FromStr for Threshold {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().parse::<f64>() {
            Ok(probability) if (0.0..=1.0).contains(&probability) => Ok(Self {
                log_odds: (probability / (1.0 - probability)).ln(),
            }),
            _ => Err(Error("give a probability from 0 to 1, such as 0.2".into())),
        }
    }
}

impl Threshold {
    pub(crate) fn is_met(self, score: f64) -> bool {
        score > self.log_odds
    }
}

/// Tells the scores of one model from another's. Spec: §20.4.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ModelTag {
    /// One short digest of each client's weights. Parts of earlier releases have none.
    pub(crate) weights: Option<Vec<String>>,
    /// For the sum of parts.
    pub(crate) split: Option<String>,
}

/// Scores beside their true labels.
#[derive(Clone, Debug)]
pub struct Scorecard {
    pub(crate) model: Model,
    /// Each row's score and label.
    pub(crate) rows: Vec<(f64, f64)>,
    threshold: Threshold,
    pub(super) tag: ModelTag,
}

impl Scorecard {
    /// A linear model's scores are in the label's units. A logistic model's are log-odds, and its
    /// labels are 0 or 1.
    pub fn new(model: Model, scores: &[f64], labels: &[f64], threshold: Threshold) -> Result<Self> {
        let is_label = |&y: &f64| y.is_finite() && (model == Model::Linear || y == 0.0 || y == 1.0);
        if scores.is_empty() || scores.len() != labels.len() {
            let (scores, labels) = (scores.len(), labels.len());
            return Err(Error(format!(
                "there are {scores} scores and {labels} labels; give one of each for every row"
            )));
        } else if !scores.iter().all(|score| score.is_finite()) || !labels.iter().all(is_label) {
            let cause = "scores and labels must be finite, and logistic labels 0 or 1";
            return Err(Error(cause.into()));
        }
        // The rows, and the sorted copies that the ROC curve or a calibration takes.
        let what = format_args!("judging {} rows", scores.len());
        room::check(scores.len(), 80, what, "use fewer rows")?;
        let rows = scores.iter().copied().zip(labels.iter().copied());
        Ok(Self {
            threshold,
            ..Self::unchecked(model, rows.collect())
        })
    }

    /// Takes any rows, each a score and a label. A measure that they do not define is NaN, or 0.
    pub(crate) fn unchecked(model: Model, rows: Vec<(f64, f64)>) -> Self {
        Self {
            model,
            rows,
            threshold: Threshold::default(),
            tag: ModelTag::default(),
        }
    }

    pub(crate) fn of(self, tag: ModelTag) -> Self {
        Self { tag, ..self }
    }

    /// How many rows are judged.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// `r2` and `rmse`; or `accuracy`, `auc`, `log_loss`, `majority` (the share of the commoner
    /// class), `precision`, `recall` and `f1`. A measure that these rows do not define, or that overflows, is `None`.
    pub fn metrics(&self) -> Vec<(&'static str, Option<f64>)> {
        let metrics = match self.model {
            Model::Linear => {
                let error = self.squared_error();
                vec![("r2", self.r_squared(error)), ("rmse", error.sqrt())]
            }
            Model::Logistic => {
                let predicted = self.mean(|score, _| self.threshold.is_met(score).into());
                let found = self.mean(|score, y| y * f64::from(self.threshold.is_met(score)));
                let present = self.mean(|_, y| y);
                vec![
                    ("accuracy", self.accuracy()),
                    ("auc", self.auc()),
                    ("log_loss", self.mean(log_loss)),
                    ("majority", self.majority()),
                    ("precision", found / predicted),
                    ("recall", found / present),
                    ("f1", 2.0 * found / (predicted + present)),
                ]
            }
        };
        let defined = |(name, value): (_, f64)| (name, value.is_finite().then_some(value));
        metrics.into_iter().map(defined).collect()
    }

    /// One of [`Scorecard::metrics`], if this kind of model has it and these rows define it.
    pub fn metric(&self, name: &str) -> Option<f64> {
        self.metrics().into_iter().find(|own| own.0 == name)?.1
    }

    pub(crate) fn mean(&self, of: impl Fn(f64, f64) -> f64) -> f64 {
        let values = self.rows.iter().map(|&(score, y)| of(score, y));
        values.fold(0.0, |sum, value| sum + value) / self.rows.len().max(1) as f64
    }

    pub(crate) fn squared_error(&self) -> f64 {
        self.mean(|score, y| (y - score).powi(2))
    }

    /// That of the labels.
    pub(crate) fn variance(&self) -> f64 {
        let centre = self.mean(|_, y| y);
        self.mean(|_, y| (y - centre).powi(2))
    }

    pub(crate) fn accuracy(&self) -> f64 {
        self.mean(|score, y| (self.threshold.is_met(score) == (y == 1.0)).into())
    }

    fn r_squared(&self, error: f64) -> f64 {
        match self.rows.iter().all(|row| row.1 == self.rows[0].1) {
            true if self.rows.len() == 1 => f64::NAN,
            true => f64::from(error == 0.0),
            false => 1.0 - error / self.variance(),
        }
    }

    pub(crate) fn majority(&self) -> f64 {
        self.mean(|_, y| y).max(self.mean(|_, y| 1.0 - y))
    }

    /// The false and true positive rates as the threshold falls. They are NaN without both classes.
    pub(crate) fn roc(&self) -> Vec<(f64, f64)> {
        let mut rows = self.rows.clone();
        rows.sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
        let (mut counts, mut zeros, mut ones) = (vec![(0.0, 0.0)], 0.0, 0.0);
        for tied in rows.chunk_by(|one, other| one.0 == other.0) {
            let positive: f64 = tied.iter().map(|row| row.1).sum();
            (zeros, ones) = (zeros + tied.len() as f64 - positive, ones + positive);
            counts.push((zeros, ones));
        }
        (counts.iter().map(|(x, y)| (x / zeros, y / ones))).collect()
    }

    pub(crate) fn auc(&self) -> f64 {
        let trapezoid =
            |ends: &[(f64, f64)]| (ends[1].0 - ends[0].0) * (ends[0].1 + ends[1].1) / 2.0;
        self.roc().windows(2).map(trapezoid).sum()
    }
}

/// The probability of the true class is kept from 0 and 1 by one machine epsilon.
fn log_loss(score: f64, y: f64) -> f64 {
    let towards_truth = if y == 1.0 { score } else { -score };
    -sigmoid(towards_truth)
        .clamp(f64::EPSILON, 1.0 - f64::EPSILON)
        .ln()
}
