//! The model file. Spec: §16.2.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::columns::{Column, Columns, UNSCALED};
use super::party::{Share, weights_digest};
use crate::data::dataset::values::Dataset;
use crate::data::error::{Error, Result, quote};
use crate::data::metrics::score::ModelTag;
use crate::data::room;
use crate::data::schema::names::same_name;
use crate::data::schema::public::Domain;
use crate::data::store::output::Output;
use crate::data::store::stored::{self, Stored};
use crate::encoding::Scaler;
use crate::one_round::{self, Codings, Solution, Uncertainty};
use crate::paper::Shape;
use crate::protocol::{Descent, Model, Plan};
use crate::threads;
use crate::training::Trained;

/// A trained model, with whatever its writer knew of the columns.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ModelFile {
    pub(crate) model: Model,
    /// Absent for Algorithm 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) method: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) epsilon: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    delta: Option<f64>,
    pub(crate) weights: Vec<f64>,
    exact_weights: Vec<String>,
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub(super) coefficients: Option<Map<String, Value>>,
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub(super) intercept: Option<f64>,
    /// By the names of `coefficients`.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub(super) standard_errors: Option<Map<String, Value>>,
    /// In the label's units. It takes the sums and every scaler, so only `train` can compute it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) intercept_standard_error: Option<f64>,
    /// For a linear model from exact sums.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) uncertainty: Option<Uncertainty>,
    pub(crate) label_holder: usize,
    pub(crate) parties: Vec<Share>,
    /// Where the aggregator expects the clients' folders, should they be on its machine.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) folder: Option<String>,
}

impl Stored for ModelFile {
    /// A reader that did not clip, code words or know each file's id would predict wrongly.
    fn needs_version_2(&self) -> bool {
        let ids: Vec<_> = self.columns().filter_map(|own| own.id.as_ref()).collect();
        self.epsilon.is_some()
            || self.columns().any(Columns::have_a_domain)
            || ids.iter().any(|id| !same_name(id, ids[0]))
    }

    fn needs_version_3(&self) -> bool {
        self.columns().any(Columns::need_version_3)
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

    /// The result of training on `dataset` in one round, under `plan` and `codings`.
    pub fn one_round(
        model: Model,
        plan: &one_round::Plan,
        solution: &Solution,
        codings: &[Codings],
        dataset: &Dataset,
    ) -> Self {
        let mut file = Self::of_solution(model, plan, solution);
        let known = dataset.names.iter().zip(codings);
        for (share, (names, codings)) in file.parties.iter_mut().zip(known) {
            share.columns = Some(Columns::coded(names, codings, model));
        }
        // The intercept is the score of a row of zeros.
        let zero = |(_, column, part): (_, &Column, _)| column.scaler_of(part).apply(0.0);
        let zeros: Vec<_> = file.terms().map(zero).collect();
        let covariance = solution
            .covariance
            .as_ref()
            .filter(|_| zeros.len() + 1 == file.weights.len());
        let error = covariance.map(|own| own.error_of_score(&zeros));
        file.intercept_standard_error = error.map(|error| error * file.label_scaler().scale);
        file.state_in_own_units();
        file
    }

    /// As much as the aggregator knows.
    pub(crate) fn of_weights(plan: &Plan, descent: &Descent) -> Self {
        let label_holder = plan.setting().label_holder();
        let mut features = plan.setting().shape().features().to_vec();
        features[label_holder] -= 1;
        let weights = (descent.real_weights(), descent.weights());
        Self::bare(plan.model(), &features, label_holder, weights)
    }

    /// The same for one round.
    pub(crate) fn of_solution(model: Model, plan: &one_round::Plan, solution: &Solution) -> Self {
        let budget = plan.noise().map(|noise| noise.budget());
        let weights = (solution.real_weights(), &solution.weights[..]);
        Self {
            method: Some("one-round".into()),
            uncertainty: solution.uncertainty.clone(),
            epsilon: budget.map(|budget| budget.epsilon().to_f64()),
            delta: budget.map(|budget| budget.delta().to_f64()),
            ..Self::bare(model, plan.features(), plan.label_holder(), weights)
        }
    }

    /// A model with one party's `weights`, and then an intercept.
    pub(crate) fn of_one_party(
        model: Model,
        epsilon: Option<f64>,
        party: Share,
        weights: Vec<f64>,
    ) -> Self {
        Self {
            epsilon,
            parties: vec![party],
            ..Self::bare(model, &[], 0, (weights, &[0; 0]))
        }
    }

    fn bare(
        model: Model,
        features: &[usize],
        label_holder: usize,
        (weights, exact): (Vec<f64>, &[impl ToString]),
    ) -> Self {
        let share = |&features: &usize| Share {
            features,
            ..Share::default()
        };
        Self {
            model,
            method: None,
            epsilon: None,
            delta: None,
            weights,
            exact_weights: exact.iter().map(ToString::to_string).collect(),
            coefficients: None,
            intercept: None,
            standard_errors: None,
            intercept_standard_error: None,
            uncertainty: None,
            label_holder,
            parties: features.iter().map(share).collect(),
            folder: None,
        }
    }

    /// Writes the file.
    pub fn write(&self, output: &Output) -> Result<()> {
        stored::write(output, self)
    }

    /// What [`ModelFile::write`] writes, with the coefficients if it has all its columns.
    pub fn to_json(&self) -> Result<String> {
        self.check_room_for_names()?;
        let mut file = self.clone();
        if file.is_consistent() {
            file.state_in_own_units();
        }
        stored::to_text(&file)
    }

    /// Reads a model that has all its columns.
    pub fn from_json(text: &str) -> Result<Self> {
        let mut file: Self = stored::from_text(text, Path::new("the model"), "a model file")?;
        if !file.is_consistent() {
            let cause = "the model's weights and columns do not fit together";
            return Err(Error(cause.into()));
        }
        file.check_room_for_names()?;
        file.state_in_own_units();
        Ok(file)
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

    /// No run gives a larger model, and the work on one can grow with the square of these counts.
    pub(super) fn is_within_limits(&self) -> bool {
        self.parties.len() <= Shape::MAX_CLIENTS && self.weights.len() <= Shape::MAX_COLUMNS
    }

    /// Before [`Self::state_in_own_units`], for a model that was read.
    pub(super) fn check_room_for_names(&self) -> Result<()> {
        room::for_names(self.features().map(|(_, own)| {
            let levels = own.domain.as_ref().map(Domain::levels);
            (own.name.as_str(), levels.unwrap_or_default())
        }))
    }

    pub(crate) fn is_consistent(&self) -> bool {
        let whole = |(party, share): (usize, &Share)| {
            share.columns.as_ref().is_some_and(|columns| {
                let holds_label = party == self.label_holder;
                columns.are_sound(share.features, self.epsilon.is_some())
                    && columns.label.is_some() == holds_label
                    && (columns.classes.is_some() || !holds_label || self.model == Model::Linear)
            })
        };
        self.is_within_limits()
            && self.label_holder < self.parties.len()
            && self.parties.iter().enumerate().all(whole)
            && self.weights.len() == self.terms().count() + 1
    }

    pub(crate) fn columns(&self) -> impl Iterator<Item = &Columns> {
        self.parties
            .iter()
            .filter_map(|share| share.columns.as_ref())
    }

    /// Each source column, after the number of its party, in layout order.
    pub(crate) fn features(&self) -> impl Iterator<Item = (usize, &Column)> {
        let parties = self.columns().enumerate();
        parties.flat_map(|(party, own)| own.features.iter().map(move |column| (party, column)))
    }

    /// Each feature: its party, its source column, and which of that column's features it is.
    fn terms(&self) -> impl Iterator<Item = (usize, &Column, usize)> {
        let sources = self.features();
        sources.flat_map(|(party, of)| (0..of.coding().width()).map(move |part| (party, of, part)))
    }

    /// What a message calls each weight. The aggregator knows no names, and counts from 1.
    pub fn weight_names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for (party, share) in self.parties.iter().enumerate() {
            let client = share.client.as_deref().unwrap_or_default();
            let own = self.terms().filter(|term| term.0 == party);
            match share.columns {
                Some(_) => names.extend(own.map(|(_, of, part)| quote(&name_of(of, part)))),
                None => names.extend(
                    (1..=share.features).map(|k| format!("feature {k} of client {client}")),
                ),
            }
            names.extend((party == self.label_holder).then(|| "the intercept".to_owned()));
        }
        names
    }

    /// Of one value for each weight: those of the features, and that of the intercept.
    fn split<T: Clone>(&self, values: &[T]) -> (Vec<T>, T) {
        let before = self.parties[..=self.label_holder].iter();
        let mut values = values.to_vec();
        let intercept = values.remove(before.map(|share| share.features).sum());
        (values, intercept)
    }

    pub(crate) fn label(&self) -> Option<&Column> {
        self.columns().find_map(|columns| columns.label.as_ref())
    }

    pub(super) fn tag(&self) -> ModelTag {
        let mut weights = self.weights.iter().copied();
        let digest = |(party, share): (usize, &Share)| {
            let count = share.features + usize::from(party == self.label_holder);
            weights_digest(&Vec::from_iter(weights.by_ref().take(count)))
        };
        ModelTag {
            weights: Some(self.parties.iter().enumerate().map(digest).collect()),
            split: None,
        }
    }

    /// Whether the model is linear or logistic.
    pub fn kind(&self) -> Model {
        self.model
    }

    pub(crate) fn classes(&self) -> Option<&[String; 2]> {
        self.columns().find_map(|columns| columns.classes.as_ref())
    }

    pub(crate) fn label_scaler(&self) -> Scaler {
        self.label().map_or(UNSCALED, |label| label.scaler)
    }

    pub(crate) fn state_in_own_units(&mut self) {
        let ((weights, constant), label) = (self.split(&self.weights), self.label_scaler());
        let mut uses = HashMap::new();
        for (_, column, part) in self.terms() {
            *uses.entry(name_of(column, part)).or_insert(0) += 1;
        }
        let (mut coefficients, mut intercept) = (Map::new(), label.mean + label.scale * constant);
        for ((party, column, part), weight) in self.terms().zip(weights) {
            let scaler = column.scaler_of(part);
            let coefficient = weight * label.scale / scaler.scale;
            intercept -= coefficient * scaler.mean;
            let mut key = name_of(column, part);
            let is_shared = uses[&key] > 1;
            while is_shared && (uses.contains_key(&key) || coefficients.contains_key(&key)) {
                key = format!("{key}@{party}");
            }
            coefficients.insert(key, coefficient.into());
        }
        self.standard_errors = match &self.uncertainty {
            Some(Uncertainty::Known { errors, .. }) if errors.len() == self.weights.len() => {
                let own = coefficients
                    .keys()
                    .zip(self.terms())
                    .zip(self.split(errors).0);
                let in_units = own.map(|((name, (_, column, part)), error)| {
                    let error =
                        error.map(|error| error * label.scale / column.scaler_of(part).scale);
                    (name.clone(), error.into())
                });
                Some(in_units.collect())
            }
            _ => None,
        };
        (self.coefficients, self.intercept) = (Some(coefficients), Some(intercept));
    }

    /// Each row's prediction in the label's units, or its log-odds. `columns` are as a
    /// [`Dataset`] holds them, in layout order.
    pub(crate) fn scores(
        &self,
        rows: usize,
        columns: &mut dyn Iterator<Item = Cow<[f64]>>,
    ) -> Vec<f64> {
        let ((weights, constant), label) = (self.split(&self.weights), self.label_scaler());
        let (mut sums, mut weights) = (vec![constant; rows], weights.into_iter());
        let codings = self.features().flat_map(|(_, own)| own.ready_codings());
        for (coding, column) in codings.zip(columns) {
            for (part, weight) in (0..coding.width()).zip(&mut weights) {
                threads::vectorised(
                    #[inline(always)]
                    || {
                        for (sum, &value) in sums.iter_mut().zip(&*column) {
                            *sum += weight * coding.apply(value, part);
                        }
                    },
                );
            }
        }
        sums.iter()
            .map(|sum| label.mean + label.scale * sum)
            .collect()
    }
}

/// A feature's name: that of its column, with its level if it has one.
fn name_of(column: &Column, part: usize) -> String {
    match &column.domain {
        Some(Domain::Levels(levels)) => format!("{}={}", column.name, levels[part]),
        _ => column.name.clone(),
    }
}
