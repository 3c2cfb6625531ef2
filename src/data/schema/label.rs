//! Labels with classes, and which of them becomes 1.

use super::cell::{Cell, Outcome};
use super::names::same_name;
use super::number::{face_value, is_number};
use crate::data::error::quote;
use crate::protocol::Model;

/// Words that mean 1, though they may sort before their opposite.
const AFFIRMATIVE: [&str; 6] = ["yes", "true", "ja", "j", "+", "present"];

/// The classes met so far.
#[derive(Default)]
pub(crate) struct Classes {
    /// The first two, and then the positive one if it is neither.
    spellings: Vec<String>,
    /// The line on which each of the two first stood.
    lines: [usize; 2],
    has_more: bool,
}

/// What all other classes together are called.
pub(crate) fn rest_of(positive: &str) -> String {
    format!("not {positive}")
}

/// Neither letter case nor the way a number is written makes another class.
pub(crate) fn same_class(one: &str, other: &str) -> bool {
    same_name(one, other) || face_value(one).is_some_and(|value| Some(value) == face_value(other))
}

impl Classes {
    /// Classes that are known beforehand.
    pub(crate) fn of(spellings: Vec<String>) -> Self {
        Self {
            spellings,
            ..Self::default()
        }
    }

    pub(crate) fn has_two(&self) -> bool {
        self.spellings.len() >= 2
    }

    /// The number of the cell's class. There may be more than two if one is named `positive`.
    pub(crate) fn read(
        &mut self,
        cell: &str,
        line: usize,
        positive: Option<&str>,
        model: Model,
    ) -> Result<f64, String> {
        if let Some(class) = self.spellings.iter().position(|class| class == cell) {
            return Ok(class as f64);
        }
        let known = self
            .spellings
            .iter()
            .position(|class| same_class(class, cell));
        let class = known.unwrap_or(self.spellings.len());
        let began_with_a_word = || {
            self.spellings
                .first()
                .is_some_and(|first| !is_number(first))
        };
        let is_mixed = known.is_none() && is_number(cell) && began_with_a_word();
        match (self.spellings.get_mut(class), positive) {
            // The least spelling is kept, so that the order of the rows does not matter.
            (Some(spelling), _) if cell < spelling.as_str() => cell.clone_into(spelling),
            (Some(_), _) => {}
            (None, _) if class < 2 => {
                self.spellings.push(cell.to_owned());
                self.lines[class] = line;
            }
            (None, Some(positive)) => {
                self.has_more = true;
                if !same_class(cell, positive) {
                    return Ok(-1.0);
                }
                self.spellings.push(cell.to_owned());
            }
            (None, None) if is_mixed => {
                let (cell, word, line) = (quote(cell), quote(&self.spellings[0]), self.lines[0]);
                return Err(format!(
                    "{cell} is a number, and {word} on line {line} is not; correct one of them"
                ));
            }
            (None, None) => {
                let are_numbers =
                    is_number(cell) && self.spellings.iter().all(|own| is_number(own));
                let or_linear = match are_numbers && model == Model::Logistic {
                    true => ", or a number with --model linear",
                    false => "",
                };
                return Err(format!(
                    "{} is a third label value, after {} on line {} and {} on line {}; train one against the rest with --positive{or_linear}",
                    quote(cell),
                    quote(&self.spellings[0]),
                    self.lines[0],
                    quote(&self.spellings[1]),
                    self.lines[1]
                ));
            }
        }
        Ok(class as f64)
    }

    fn against_the_rest(&self, positive: &str, labels: &mut [f64]) -> Result<[String; 2], String> {
        let class = self
            .spellings
            .iter()
            .position(|class| same_class(class, positive));
        let class = class.ok_or_else(|| {
            let (positive, first) = (quote(positive), quote(&self.spellings[0]));
            format!("no label is {positive}; give --positive one that is there, such as {first}")
        })?;
        for label in labels.iter_mut().filter(|label| !label.is_nan()) {
            *label = f64::from(*label == class as f64);
        }
        Ok([
            rest_of(&self.spellings[class]),
            self.spellings[class].clone(),
        ])
    }

    /// Makes the positive class 1 in `labels`, and gives the spellings of 0 and 1.
    pub(crate) fn settle(
        self,
        positive: Option<&str>,
        labels: &mut [f64],
    ) -> Result<[String; 2], String> {
        if let Some(positive) = positive.filter(|_| self.has_more) {
            return self.against_the_rest(positive, labels);
        }
        let mut classes = <[String; 2]>::try_from(self.spellings)
            .map_err(|_| "every row has the same label; training needs rows of both classes")?;
        let [first, second] = &classes;
        let first_is_positive = match (positive, face_value(first), face_value(second)) {
            (Some(positive), ..) if same_class(first, positive) => true,
            (Some(positive), ..) if same_class(second, positive) => false,
            (Some(positive), ..) => {
                return Err(format!(
                    "no label is {}; give --positive {} or {}",
                    quote(positive),
                    quote(first),
                    quote(second)
                ));
            }
            (None, Some(first), Some(second)) => first > second,
            (None, ..) => {
                let [first, second] = [first, second].map(|class| class.to_lowercase());
                let affirms = |class: &str| AFFIRMATIVE.contains(&class);
                (affirms(&first), first) > (affirms(&second), second)
            }
        };
        if first_is_positive {
            classes.reverse();
            labels.iter_mut().for_each(|label| *label = 1.0 - *label);
        }
        Ok(classes)
    }
}

/// Classes that training has fixed.
#[derive(Clone, Copy)]
pub(crate) enum KnownClasses<'a> {
    /// The spellings of 0 and 1.
    Two(&'a [String; 2]),
    /// The spelling of 1. Any other is 0.
    AgainstTheRest(&'a str),
}

impl<'a> KnownClasses<'a> {
    /// There are none if the label is a quantity. `positive` is for files that spell the classes
    /// otherwise than training did.
    pub(crate) fn new(
        classes: Option<&'a [String; 2]>,
        positive: Option<&'a str>,
    ) -> Result<Option<Self>, String> {
        Ok(Some(match (classes, positive) {
            (None, None) => return Ok(None),
            (None, Some(_)) => {
                return Err("the model's label has no classes; leave out --positive".into());
            }
            (Some([zero, one]), Some(positive)) if same_class(zero, positive) => {
                return Err(format!(
                    "the model was trained with {} as 1 and {} as 0; leave out --positive",
                    quote(one),
                    quote(zero)
                ));
            }
            (Some(_), Some(positive)) => Self::AgainstTheRest(positive),
            (Some([zero, one]), None) if *zero == rest_of(one) => Self::AgainstTheRest(one),
            (Some(classes), None) => Self::Two(classes),
        }))
    }

    pub(crate) fn read(self, cell: Cell) -> Outcome {
        let text = cell.text();
        match self {
            Self::Two([zero, _]) if same_class(&text, zero) => Outcome::Code(0.0),
            Self::Two([_, one]) if same_class(&text, one) => Outcome::Code(1.0),
            Self::AgainstTheRest(one) if same_class(&text, one) => Outcome::Code(1.0),
            _ if cell.is_missing() => Outcome::Missing,
            Self::AgainstTheRest(_) => Outcome::Code(0.0),
            Self::Two([zero, one]) => cell.refused(&format!(
                "is neither {} nor {}, the labels of training; correct it, or name the one that is 1 with --positive",
                quote(zero),
                quote(one)
            )),
        }
    }
}
