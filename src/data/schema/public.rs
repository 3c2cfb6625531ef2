//! How a cell becomes a number in a private run. Spec: §19.2 and §19.8.
//!
//! The guarantee needs each row to be read on its own. So a [`PublicRule`] is made from public
//! settings before any cell is read, and [`PublicRule::read`] takes it by shared reference with one
//! cell: it can neither see nor remember another.

use serde::{Deserialize, Serialize};

use super::amount::Amount;
use super::categories::KnownLevels;
use super::cell::{Cell, Outcome};
use super::label::{Classes, rest_of, same_class};
use super::number::DecimalMark;
use crate::data::error::quote;
use crate::one_round::Coding;
use crate::protocol::Model;

/// A column's public range, or the levels that its owner found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Domain {
    #[serde(rename = "range")]
    Numbers(f64, f64),
    #[serde(rename = "levels")]
    Levels(Vec<String>),
}

impl Domain {
    pub(crate) fn numbers(low: f64, high: f64) -> Result<Self, String> {
        let domain = Self::Numbers(low, high);
        domain.coding().check().map_err(|cause| cause.to_string())?;
        Ok(domain)
    }

    /// Numbers have none.
    pub(crate) fn levels(&self) -> &[String] {
        match self {
            Self::Numbers(..) => &[],
            Self::Levels(levels) => levels,
        }
    }

    pub(crate) fn coding(&self) -> Coding {
        match *self {
            Self::Numbers(low, high) => Coding::Range { low, high },
            Self::Levels(ref levels) => Coding::Levels(levels.len()),
        }
    }
}

/// One column of a private run, as the public settings fix it.
#[derive(Clone)]
pub(crate) struct PublicRule {
    /// The range of its values. A label's is always one of numbers.
    pub(crate) domain: Domain,
    /// The spellings of a label's two ends, unless it is a quantity.
    pub(crate) classes: Option<[String; 2]>,
    accepts: Accepts,
}

#[derive(Clone)]
enum Accepts {
    /// Numbers of any size, which are clipped later. A word is refused, with this cure.
    Numbers(&'static str),
    /// Two numbers, as classes. A word is refused unless the ranges named the two.
    Ends { ends: [f64; 2], are_named: bool },
    /// Levels, and the value of any other cell that is not missing.
    Levels(KnownLevels, Option<f64>),
}

const LABEL_CURE: &str =
    "correct it, or give the label two levels in the ranges, or use --positive";

impl PublicRule {
    /// All that becomes of `cell`. Without a `decimal` mark, a lone mark is the decimal mark.
    #[inline]
    pub(crate) fn read(&self, cell: Cell, decimal: Option<DecimalMark>) -> Outcome {
        let number = || {
            match cell.read_number(decimal) {
            Outcome::Word => match Amount::of(cell.typed()) {
                Some(amount) if decimal.is_none() && amount.doubtful_mark().is_some() => cell.refused(
                    "is ambiguous, as its mark may separate thousands or decimals; give --decimal point or --decimal comma",
                ),
                Some(amount) => amount.read(cell, decimal),
                None => Outcome::Word,
            },
            other => other,
        }
        };
        let not_a_number = |cure| cell.refused(&format!("is not a number; {cure}"));
        match &self.accepts {
            Accepts::Numbers(cure) => match number() {
                Outcome::Word => not_a_number(*cure),
                other => other,
            },
            Accepts::Ends { ends, are_named } => match number() {
                Outcome::Number(number) if ends.contains(&number.value) => Outcome::Number(number),
                Outcome::Missing => Outcome::Missing,
                Outcome::Word if !are_named => not_a_number(LABEL_CURE),
                _ => Outcome::Unlisted(f64::NAN),
            },
            Accepts::Levels(levels, other) => match levels.look_up(&cell.text()) {
                Some(value) => Outcome::Code(value),
                None if cell.is_missing() => Outcome::Missing,
                None => other.map_or(Outcome::Unlisted(f64::NAN), Outcome::Code),
            },
        }
    }

    pub(crate) fn of_feature(domain: Domain) -> Self {
        let accepts = match &domain {
            Domain::Numbers(..) => Accepts::Numbers("correct it, or leave the cell empty"),
            Domain::Levels(levels) => Accepts::Levels(KnownLevels::numbered(levels, None), None),
        };
        Self {
            domain,
            classes: None,
            accepts,
        }
    }

    /// The classes come from the label's line in the ranges and from `--positive`, since the model
    /// file shows them.
    pub(crate) fn of_label(
        line: Option<&Domain>,
        model: Model,
        positive: Option<&str>,
    ) -> Result<Self, String> {
        match (line, positive) {
            (Some(Domain::Levels(levels)), _) if levels.len() == 2 => {
                let classes = Classes::of(levels.clone()).settle(positive, &mut [])?;
                Ok(Self::of_classes(classes, Some(levels)))
            }
            (Some(Domain::Levels(levels)), Some(positive))
                if !levels.iter().any(|level| same_class(level, positive)) =>
            {
                Err(format!("--positive {} is no level", quote(positive)))
            }
            (_, Some(positive)) => {
                let rest = match positive {
                    "1" => "0".to_owned(),
                    _ => rest_of(positive),
                };
                let listed = match line {
                    Some(Domain::Levels(levels)) if levels.len() > 2 => Some(&levels[..]),
                    _ => None,
                };
                Ok(Self::of_classes([rest, positive.to_owned()], listed))
            }
            (Some(Domain::Levels(_)), None) => {
                Err("a label has two levels, unless --positive names one".into())
            }
            (Some(&Domain::Numbers(low, high)), None) if model == Model::Linear => Ok(Self {
                domain: Domain::Numbers(low, high),
                classes: None,
                accepts: Accepts::Numbers(LABEL_CURE),
            }),
            (Some(&Domain::Numbers(low, high)), None) => Ok(Self::of_ends([low, high], true)),
            (None, None) if model == Model::Logistic => Ok(Self::of_ends([0.0, 1.0], false)),
            (None, None) => Err(
                "a linear label needs low and high, from public knowledge and not from the data"
                    .into(),
            ),
        }
    }

    /// The second class is 1. The other `listed` levels are 0; without a list, all others are.
    fn of_classes(classes: [String; 2], listed: Option<&[String]>) -> Self {
        let zeros = listed.into_iter().flatten().map(|level| (level, 0.0));
        let levels = KnownLevels::new(zeros.chain([(&classes[1], 1.0)]));
        Self {
            domain: Domain::Numbers(0.0, 1.0),
            accepts: Accepts::Levels(levels, listed.is_none().then_some(0.0)),
            classes: Some(classes),
        }
    }

    fn of_ends(ends: [f64; 2], are_named: bool) -> Self {
        Self {
            domain: Domain::Numbers(ends[0], ends[1]),
            classes: Some(ends.map(|end| end.to_string())),
            accepts: Accepts::Ends { ends, are_named },
        }
    }
}
