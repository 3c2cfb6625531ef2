//! A model cut into one share of weights per client, and what a client computes from its share.
//! Spec: §20.3.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::columns::Columns;
use super::file::ModelFile;
use super::parts::{Label, Origin, Part};
use super::party::{Share, weights_digest};
use crate::data::dataset::reading::Reading;
use crate::data::error::{Error, Notes, Result};
use crate::data::store::output::Output;
use crate::data::store::stored::{self, Stored};
use crate::encoding::Seed;

/// One client's weights, and nothing of the others'.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Weights {
    origin: Origin,
    /// The budget's ε, if the columns have public ranges.
    epsilon: Option<f64>,
    /// In layout order. At the label holder the last is the intercept.
    weights: Vec<f64>,
    party: Share,
}

impl Stored for Weights {
    fn needs_version_3(&self) -> bool {
        self.party
            .columns
            .as_ref()
            .is_some_and(Columns::need_version_3)
    }
}

impl Weights {
    /// Cuts the model in `path`. It needs no scalers.
    pub fn split(path: &Path) -> Result<Vec<Self>> {
        let model: ModelFile = stored::read(path, "a model file")?;
        let width = |(at, share): (usize, &Share)| {
            (share.features).saturating_add((at == model.label_holder).into())
        };
        let widths: Vec<_> = model.parties.iter().enumerate().map(width).collect();
        let total = widths.iter().fold(0, |sum, &own| own.saturating_add(sum));
        let name =
            |(at, share): (usize, &Share)| share.client.clone().unwrap_or(format!("party-{at}"));
        let clients: Vec<_> = model.parties.iter().enumerate().map(name).collect();
        // A name becomes that of a file, and is copied into every share.
        let is_plain = |at: usize| {
            let mut letters = clients[at].chars();
            clients[at].len() <= 255
                && letters.all(|c| c.is_alphanumeric() || "-_".contains(c))
                && !clients[..at].contains(&clients[at])
        };
        if !model.is_within_limits()
            || model.label_holder >= widths.len()
            || total != model.weights.len()
            || !(0..clients.len()).all(is_plain)
        {
            return Err(Error::in_file(
                path,
                "is damaged: its weights and parties do not fit together",
            ));
        }

        // A digest of the weights would let a client test guesses at the others'.
        let random = Seed::from_os().map_err(|cause| Error(cause.to_string()))?;
        let mut weights = model.weights.iter().copied();
        let share = |(client, party): (usize, &Share)| Self {
            origin: Origin {
                split: hex::encode(&random.expose()[..16]),
                model: model.model,
                clients: clients.clone(),
                label_holder: model.label_holder,
                client,
            },
            epsilon: model.epsilon,
            weights: weights.by_ref().take(widths[client]).collect(),
            party: party.clone(),
        };
        Ok(model.parties.iter().enumerate().map(share).collect())
    }

    /// The name of the client that this is for.
    pub fn client(&self) -> &str {
        self.origin.name(self.origin.client)
    }

    /// Writes the file.
    pub fn write(&self, output: &Output) -> Result<()> {
        stored::write(output, self)
    }

    /// Reads a share. One of an aggregator's model lacks the client's scalers: they are looked for in
    /// the files and folders `scalers`, and beside the share. Also gives every file that was read.
    pub fn read(path: &Path, scalers: &[PathBuf]) -> Result<(Self, Vec<PathBuf>)> {
        let mut own: Self = stored::read(path, "a share of weights from `split`")?;
        let mut inputs = vec![path.to_owned()];
        if own.party.columns.is_none() {
            let places = scalers.iter().cloned().chain(path.parent().map(Into::into));
            inputs.push(own.party.find_scalers(&places.collect::<Vec<_>>())?);
        }
        let is_holder = own.origin.client == own.origin.label_holder;
        let is_sound = own.party.columns.as_ref().is_some_and(|columns| {
            columns.are_sound(own.party.features, own.epsilon.is_some())
                && columns.label.is_some() == is_holder
                && own.weights.len() == own.party.features + usize::from(is_holder)
        });
        match is_sound && own.origin.is_sound() {
            true => Ok((own, inputs)),
            false => Err(Error::in_file(
                path,
                "is damaged: its weights and columns do not fit together",
            )),
        }
    }

    /// This client's part of the score of each row of `data`.
    pub fn apply(&self, data: &Path, reading: &Reading, notes: Notes) -> Result<Part> {
        // A model of this one party, whose label has no scale and whose intercept is 0 if it is not here.
        let (mut party, mut weights) = (self.party.clone(), self.weights.clone());
        weights.resize(party.features + 1, 0.0);
        let label = party.columns.as_mut().and_then(|columns| {
            let column = columns.label.take()?;
            Some(Label {
                name: column.name,
                scaler: column.scaler,
                classes: columns.classes.take(),
            })
        });
        let model = ModelFile::of_one_party(self.origin.model, self.epsilon, party, weights);
        let predictions = model.predict_with(&[data.to_owned()], reading, notes)?;
        Ok(Part::new(
            self.origin.clone(),
            label,
            weights_digest(&self.weights),
            predictions,
        ))
    }
}
