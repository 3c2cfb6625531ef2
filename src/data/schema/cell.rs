//! One cell of a file or an array, and what can become of it.

use std::borrow::Cow;

use super::missing::is_missing;
use super::number::{DecimalMark, Number};
use crate::data::error::quote;

/// A file has only text. An array also has cells of known types.
#[derive(Clone, Copy)]
pub(crate) enum Cell<'a> {
    /// Without the white space around it.
    Text(&'a str),
    /// Never NaN.
    Number(f64),
    Boolean(bool),
    Missing,
}

/// What a column's rule makes of one cell.
pub(crate) enum Outcome {
    Number(Number),
    /// A number with a unit, or with its sign written in another way.
    Amount(Number),
    /// The number of a level or a class.
    Code(f64),
    Missing,
    /// Not among the levels or classes, and so given this value.
    Unlisted(f64),
    /// Not a number, in a column that may turn out to be categorical.
    Word,
    /// With the cause and its cure.
    Refused(String),
}

impl<'a> Cell<'a> {
    /// As it would stand in a file.
    pub(crate) fn text(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) => text.into(),
            // Adding 0 turns −0 into 0. Spec: §16.1.
            Self::Number(value) => (value + 0.0).to_string().into(),
            Self::Boolean(true) => "True".into(),
            Self::Boolean(false) => "False".into(),
            Self::Missing => "".into(),
        }
    }

    pub(crate) fn is_missing(self) -> bool {
        matches!(self, Self::Missing) || matches!(self, Self::Text(text) if is_missing(text))
    }

    /// Among words, `none` is one too, as beside `mild` and `severe`.
    pub(crate) fn is_missing_word(self) -> bool {
        self.is_missing() && !self.text().eq_ignore_ascii_case("none")
    }

    #[inline]
    pub(crate) fn number(self) -> Option<Number> {
        match self {
            Self::Text(text) => Number::parse(text),
            Self::Number(value) => Some(Number::plain(value)),
            Self::Boolean(value) => Some(Number::plain(value.into())),
            Self::Missing => None,
        }
    }

    /// Where a number is due, the text that programs write for an array's value stands for it.
    pub(crate) fn typed(self) -> Self {
        let Self::Text(text) = self else { return self };
        match text.to_ascii_lowercase().as_str() {
            "true" => Self::Boolean(true),
            "false" => Self::Boolean(false),
            "inf" | "+inf" | "infinity" | "+infinity" => Self::Number(f64::INFINITY),
            "-inf" | "-infinity" => Self::Number(f64::NEG_INFINITY),
            _ => self,
        }
    }

    /// A number of any size, a missing cell, or a word.
    #[inline]
    pub(crate) fn read_number(self, decimal: Option<DecimalMark>) -> Outcome {
        match self.number().map(|number| number.under(decimal)) {
            Some(Some(number)) => Outcome::Number(number),
            Some(None) => self.misfits_decimal(),
            None if self.is_missing() => Outcome::Missing,
            None => Outcome::Word,
        }
    }

    pub(crate) fn misfits_decimal(self) -> Outcome {
        self.refused("does not fit --decimal; correct one of them")
    }

    #[cold]
    pub(crate) fn refused(self, cause: &str) -> Outcome {
        Outcome::Refused(format!("{} {cause}", quote(&self.text())))
    }
}
