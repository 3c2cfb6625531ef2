//! One run of a demonstration, and what came of it.

use std::fmt::Debug;

use serde::Serialize;

use crate::error::{ErrorClass, Result};

/// The outcome of a demonstration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// The party recovered the true values.
    Leaks,
    /// The protection or the count is as claimed.
    Holds,
    /// The demonstration did not show its claim.
    NotShown,
    /// The control showed the claim too, or could not run, so the demonstration proves nothing.
    ControlFailed,
}

/// Whether the cause that a claim names is present.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trial {
    Real,
    Control,
}

impl Trial {
    pub(super) fn pick<T>(self, real: T, control: T) -> T {
        match self {
            Self::Real => real,
            Self::Control => control,
        }
    }
}

pub(super) struct Outcome {
    /// Whether this run bears the claim out.
    pub(super) shown: bool,
    pub(super) evidence: String,
}

impl Outcome {
    pub(super) fn new(shown: bool, evidence: impl Into<String>) -> Self {
        let evidence = evidence.into();
        Self { shown, evidence }
    }

    /// Shown if what was recovered is the truth. A decryption that finds nothing is a recovery that
    /// failed; any other error is a fault of the demonstration.
    pub(super) fn compare<T: PartialEq + Debug>(
        what: &str,
        recovered: Result<Vec<T>>,
        truth: &[T],
    ) -> Result<Self> {
        Ok(match recovered {
            Ok(values) if values == truth && !truth.is_empty() => {
                Self::new(true, format!("recovered {what} exactly: {}", sample(truth)))
            }
            Ok(_) => Self::new(false, format!("the result is not {what}")),
            Err(error) if error.class() == ErrorClass::Decryption => {
                Self::new(false, "no result is within the bound")
            }
            Err(error) => return Err(error),
        })
    }

    /// Shown if `attempt` was refused with `class`. Another error is a fault of the demonstration.
    pub(super) fn refused<T>(what: &str, attempt: Result<T>, class: ErrorClass) -> Result<Self> {
        match attempt {
            Ok(_) => Ok(Self::new(false, format!("{what} succeeds"))),
            Err(error) if error.class() == class => Ok(Self::new(
                true,
                format!("{what} fails with `{}`", class.name()),
            )),
            Err(error) => Err(error),
        }
    }
}

/// The first few values, and how many there are.
fn sample<T: Debug>(values: &[T]) -> String {
    const SHOWN: usize = 6;
    match values.len() {
        ..=SHOWN => format!("{values:?}"),
        count => format!("{:?} and {} more", &values[..SHOWN], count - SHOWN),
    }
}
