//! How a raw column becomes numbers of a known size. Spec: §18.2 and §19.2.
//!
//! Timing: variable. It runs once, before any protocol run, outside the constant-time boundary.

use crate::encoding::Scaler;
use crate::error::{Result, ensure};
use crate::protocol::{Model, check_classes_vartime};
use crate::threads;
use crate::training::PartyData;

/// The coding of one source column.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Coding {
    /// By a scaler that was fitted to the data, and so is of no use in a private run.
    Standardised(Scaler),
    /// From a public range to [−1, 1], clipped. NaN stands for a missing value, and becomes 0.
    Range {
        /// What becomes −1.
        low: f64,
        /// What becomes 1.
        high: f64,
    },
    /// One 0/1 column for each of this many levels. A value is its level's number, from 0; any
    /// other gives zeros.
    Levels(usize),
}

/// The codings of one client's columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Codings {
    /// One per source column.
    pub features: Vec<Coding>,
    /// At the label holder. A logistic label has [`Coding::CLASSES`].
    pub label: Option<Coding>,
}

impl Coding {
    /// Takes the labels 0 and 1 to −1 and 1.
    pub const CLASSES: Self = Self::Range {
        low: 0.0,
        high: 1.0,
    };

    /// Refuses a range that is empty or too large, and an empty list of levels.
    pub(crate) fn check(self) -> Result<()> {
        if let Self::Range { low, high } = self {
            ensure!(
                low.abs() <= Scaler::MAX_MAGNITUDE
                    && high.abs() <= Scaler::MAX_MAGNITUDE
                    && self.scaler().scale >= f64::MIN_POSITIVE,
                Parameter,
                "low must be below high, and both at most 1e100 in magnitude"
            );
        }
        ensure!(self.width() > 0, Parameter, "a text column needs a level");
        Ok(())
    }

    /// How many columns this gives.
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Levels(count) => count,
            _ => 1,
        }
    }

    /// The linear part of the coding.
    pub(crate) fn scaler(self) -> Scaler {
        let (mean, scale) = match self {
            Self::Standardised(scaler) => return scaler,
            Self::Range { low, high } => ((low + high) / 2.0, (high - low) / 2.0),
            Self::Levels(_) => (0.0, 1.0),
        };
        Scaler { mean, scale }
    }

    /// What `value` becomes in column `part` of those that this gives.
    #[inline(always)]
    pub(crate) fn apply(self, value: f64, part: usize) -> f64 {
        match self {
            Self::Standardised(scaler) => scaler.apply(value),
            Self::Range { .. } if value.is_nan() => 0.0,
            Self::Range { .. } => self.scaler().apply(value).clamp(-1.0, 1.0),
            Self::Levels(_) => f64::from(value == part as f64),
        }
    }
}

impl Codings {
    /// Standardises a client's own columns. Logistic labels must be 0 or 1.
    pub fn fit_vartime(model: Model, party: &PartyData) -> Result<Self> {
        let fit = |column: &Vec<f64>| Scaler::fit_vartime(column).map(Coding::Standardised);
        let label = |labels: &Vec<f64>| match model {
            Model::Linear => fit(labels),
            Model::Logistic => check_classes_vartime(labels).map(|()| Coding::CLASSES),
        };
        let size = party.columns.iter().map(Vec::len).sum();
        let features = threads::map(size, party.columns.iter().collect(), fit);
        Ok(Self {
            features: features.into_iter().collect::<Result<_>>()?,
            label: party.labels.as_ref().map(label).transpose()?,
        })
    }

    /// The number of features, after one-hot encoding.
    pub fn width(&self) -> usize {
        let widths = self.features.iter().map(|coding| coding.width());
        widths.fold(0, usize::saturating_add)
    }

    /// Whether nothing here was fitted to the data.
    pub(crate) fn are_public(&self) -> bool {
        let mut all = self.features.iter().chain(&self.label);
        !all.any(|coding| matches!(coding, Coding::Standardised(_)))
    }
}
