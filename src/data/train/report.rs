//! What training ends with.

use super::notice::Notice;
use crate::data::error::Error;
use crate::data::model::file::ModelFile;
use crate::data::model::fit::Fit;

/// A model, and all that the command says of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The model, with its columns.
    pub model: ModelFile,
    /// How well it fits the training rows. No ε covers this.
    pub fit: Fit,
    /// The notes and warnings, in order. No ε covers those about the data.
    pub notices: Vec<Notice>,
    /// The rows that were trained on.
    pub rows: usize,
    /// The features after one-hot encoding, without the intercept.
    pub features: usize,
    /// The scheme and the size of the run, in words.
    pub method: String,
}

/// Why there is no model.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TrainError {
    /// A file or a column cannot be used.
    #[error(transparent)]
    Data(#[from] Error),
    /// The settings were refused, or the run failed. One that blew up has the class
    /// [`crate::ErrorClass::Diverged`].
    #[error(transparent)]
    Run(#[from] crate::Error),
}
