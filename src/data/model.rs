//! The model file, and the scalers that clients keep beside it. Spec: §16.2.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::dataset::Names;
use super::{Dataset, Error, Output, Result, quote, stored};
use crate::encoding::Scaler;
use crate::protocol::{Descent, Model, Plan, Scalers};
use crate::training::Trained;

/// The name of the file in which a client keeps its [`Saved`] scalers.
pub(crate) const SCALERS_FILE: &str = "scalers.json";

/// A trained model, with whatever its writer knew of the columns.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ModelFile {
    pub(super) model: Model,
    weights: Vec<f64>,
    exact_weights: Vec<String>,
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    coefficients: Option<Map<String, Value>>,
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    intercept: Option<f64>,
    label_holder: usize,
    pub(crate) parties: Vec<Share>,
    /// Where the aggregator expects the clients' folders, should they be on its machine.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) folder: Option<String>,
}

/// One party's part of the layout.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Share {
    /// Not counting the intercept.
    pub(crate) features: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) client: Option<String>,
    /// Ties a client's scalers to this run and its data.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) digest: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) columns: Option<Columns>,
}

/// The names and units of one party's columns.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Columns {
    pub(super) id: Option<String>,
    pub(super) features: Vec<Column>,
    pub(super) label: Option<Column>,
    /// The spellings of the labels 0 and 1.
    pub(super) classes: Option<[String; 2]>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Column {
    pub(super) name: String,
    #[serde(flatten)]
    scaler: Scaler,
}

/// What a client saves for `predict`.
#[derive(Serialize, Deserialize)]
pub(crate) struct Saved {
    pub(crate) digest: String,
    pub(crate) columns: Columns,
}

/// How well a model fits its training rows. It is computed in the clear, outside the protocol.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// R² for a linear model, and the share of rows classed rightly for a logistic one.
    pub metric: f64,
    /// Whether the loss is above that of all-zero weights, from which training started.
    pub worse_than_zero: bool,
}

const UNSCALED: Scaler = Scaler {
    mean: 0.0,
    scale: 1.0,
};

impl Columns {
    pub(crate) fn new(names: &Names, scalers: &Scalers) -> Self {
        let column = |(name, &scaler): (&String, &Scaler)| Column {
            name: name.clone(),
            scaler,
        };
        let (label, scaler) = (names.label.as_ref(), scalers.label.unwrap_or(UNSCALED));
        Self {
            id: names.id.clone(),
            features: names
                .features
                .iter()
                .zip(&scalers.features)
                .map(column)
                .collect(),
            label: label.map(|(name, _)| column((name, &scaler))),
            classes: label.and_then(|(_, classes)| classes.clone()),
        }
    }
}

impl ModelFile {
    /// The result of training on `dataset` under `plan`.
    pub fn new(plan: &Plan, trained: &Trained, dataset: &Dataset) -> Self {
        let mut file = Self::of_weights(plan, &trained.descent);
        let known = dataset.names.iter().zip(&trained.scalers);
        for (share, (names, scalers)) in file.parties.iter_mut().zip(known) {
            share.columns = Some(Columns::new(names, scalers));
        }
        file.state_in_own_units();
        file
    }

    /// As much as the aggregator knows.
    pub(crate) fn of_weights(plan: &Plan, descent: &Descent) -> Self {
        let label_holder = plan.setting().label_holder();
        let share = |(client, width): (usize, &usize)| Share {
            features: width - usize::from(client == label_holder),
            ..Share::default()
        };
        Self {
            model: plan.model(),
            weights: descent.real_weights(),
            exact_weights: descent.weights().iter().map(i64::to_string).collect(),
            coefficients: None,
            intercept: None,
            label_holder,
            parties: plan
                .setting()
                .shape()
                .features()
                .iter()
                .enumerate()
                .map(share)
                .collect(),
            folder: None,
        }
    }

    /// Writes the file.
    pub fn write(&self, output: &Output) -> Result<()> {
        stored::write(output, self)
    }

    /// Reads a model. An aggregator's model lacks the clients' scalers: they are looked for in the
    /// files and folders `scalers`, beside the model, and where the run took place.
    /// Also gives every file that was read.
    pub fn read(path: &Path, scalers: &[PathBuf]) -> Result<(Self, Vec<PathBuf>)> {
        let mut file: Self = stored::read(path, "a model file")?;
        let nearby = [
            path.parent().map(PathBuf::from),
            file.folder.as_ref().map(PathBuf::from),
        ];
        let places: Vec<_> = scalers
            .iter()
            .cloned()
            .chain(nearby.into_iter().flatten())
            .collect();
        let mut inputs = vec![path.to_owned()];
        for share in file
            .parties
            .iter_mut()
            .filter(|share| share.columns.is_none())
        {
            inputs.push(share.find_scalers(&places)?);
        }
        if !file.is_consistent() {
            let cause = "is damaged: its weights and columns do not fit together";
            return Err(Error::in_file(path, cause));
        }
        Ok((file, inputs))
    }

    fn is_consistent(&self) -> bool {
        let whole = |(party, share): (usize, &Share)| {
            share.columns.as_ref().is_some_and(|columns| {
                let holds_label = party == self.label_holder;
                columns.features.len() == share.features
                    && columns
                        .features
                        .iter()
                        .all(|column| column.scaler.scale > 0.0)
                    && columns.label.is_some() == holds_label
                    && (columns.classes.is_some() || !holds_label || self.model == Model::Linear)
            })
        };
        self.label_holder < self.parties.len()
            && self.parties.iter().enumerate().all(whole)
            && self.weights.len() == self.features().count() + 1
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = &Columns> {
        self.parties
            .iter()
            .filter_map(|share| share.columns.as_ref())
    }

    /// Each feature, after the number of its party, in layout order.
    pub(super) fn features(&self) -> impl Iterator<Item = (usize, &Column)> {
        let parties = self.columns().enumerate();
        parties.flat_map(|(party, own)| own.features.iter().map(move |column| (party, column)))
    }

    /// The features' weights, and the intercept's.
    fn split_weights(&self) -> (Vec<f64>, f64) {
        let before = self.parties[..=self.label_holder].iter();
        let mut weights = self.weights.clone();
        let intercept = weights.remove(before.map(|share| share.features).sum());
        (weights, intercept)
    }

    fn label_scaler(&self) -> Scaler {
        let label = self.columns().find_map(|columns| columns.label.as_ref());
        label.map_or(UNSCALED, |label| label.scaler)
    }

    fn state_in_own_units(&mut self) {
        let ((weights, constant), label) = (self.split_weights(), self.label_scaler());
        let mut uses = HashMap::new();
        for (_, column) in self.features() {
            *uses.entry(&column.name).or_insert(0) += 1;
        }
        let (mut coefficients, mut intercept) = (Map::new(), label.mean + label.scale * constant);
        for ((party, Column { name, scaler }), weight) in self.features().zip(weights) {
            let coefficient = weight * label.scale / scaler.scale;
            intercept -= coefficient * scaler.mean;
            let mut key = name.clone();
            while uses[name] > 1 && uses.contains_key(&key) {
                key = format!("{key}@{party}");
            }
            coefficients.insert(key, coefficient.into());
        }
        (self.coefficients, self.intercept) = (Some(coefficients), Some(intercept));
    }

    /// Each row's prediction in the label's units, or its log-odds. `columns` are in layout order.
    pub(super) fn scores<'a>(
        &self,
        rows: usize,
        columns: impl Iterator<Item = &'a Vec<f64>>,
    ) -> Vec<f64> {
        let ((weights, constant), label) = (self.split_weights(), self.label_scaler());
        let mut sums = vec![constant; rows];
        for (((_, feature), weight), column) in self.features().zip(weights).zip(columns) {
            for (sum, &value) in sums.iter_mut().zip(column) {
                *sum += weight * feature.scaler.apply(value);
            }
        }
        sums.iter()
            .map(|sum| label.mean + label.scale * sum)
            .collect()
    }

    /// The fit to the rows that the model was trained on.
    pub fn fit(&self, dataset: &Dataset) -> Fit {
        let parties = || dataset.parties.iter();
        let scores = self.scores(dataset.rows, parties().flat_map(|party| &party.columns));
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            let labels = parties().flat_map(|party| party.labels.iter().flatten());
            let terms = scores.iter().zip(labels).map(|(&score, &y)| of(score, y));
            terms.sum::<f64>() / dataset.rows as f64
        };
        let (metric, excess_loss) = match self.model {
            Model::Linear => {
                let scale = self.label_scaler().scale;
                let unexplained = mean(&|score, y| ((y - score) / scale).powi(2));
                (1.0 - unexplained, unexplained - 1.0)
            }
            Model::Logistic => (
                mean(&|score, y| f64::from((score > 0.0) == (y == 1.0))),
                // The Taylor loss, less its value at zero.
                mean(&|score, y| score * score / 8.0 - (y - 0.5) * score),
            ),
        };
        Fit {
            metric,
            worse_than_zero: excess_loss > 0.0,
        }
    }
}

impl Share {
    /// Takes the first scalers with this share's digest, and says where they were.
    fn find_scalers(&mut self, places: &[PathBuf]) -> Result<PathBuf> {
        let client = self.client.as_deref().unwrap_or_default();
        let within = |place: &PathBuf| {
            [
                place.clone(),
                place.join(SCALERS_FILE),
                place.join(client).join(SCALERS_FILE),
            ]
        };
        let mut unreadable = String::new();
        for path in places.iter().flat_map(within).filter(|path| path.is_file()) {
            match stored::read::<Saved>(&path, "a file of scalers") {
                Ok(saved) if Some(&saved.digest) == self.digest.as_ref() => {
                    self.columns = Some(saved.columns);
                    return Ok(path);
                }
                Ok(_) => {}
                Err(error) => unreadable = format!(" ({error})"),
            }
        }
        Err(Error(format!(
            "the scalers that client {} saved for this model were not found{unreadable}; give its {SCALERS_FILE} to --scalers",
            quote(client)
        )))
    }
}
