//! A column of amounts, which must all have one unit.

use crate::data::error::quote;
use crate::data::schema::amount::Amount;
use crate::data::schema::cell::{Cell, Outcome};
use crate::data::schema::number::DecimalMark;

#[derive(Default)]
pub(super) struct Amounts {
    /// The table's decimal mark, once it is known. In an amount the other separates thousands.
    pub(super) decimal: Option<DecimalMark>,
    /// The unit of the first that is not zero, and its cell.
    unit: Option<(Option<char>, String)>,
}

impl Amounts {
    pub(super) fn under(decimal: Option<DecimalMark>) -> Self {
        Self {
            decimal,
            ..Self::default()
        }
    }

    pub(super) fn read(&mut self, cell: Cell, stated: Option<DecimalMark>) -> Outcome {
        let Some(amount) = Amount::of(cell) else {
            return if cell.is_missing() {
                Outcome::Missing
            } else {
                Outcome::Word
            };
        };
        if !amount.is_zero() {
            let (unit, first) =
                (self.unit).get_or_insert_with(|| (amount.unit, cell.text().into()));
            if *unit != amount.unit {
                let first = quote(first);
                return cell.refused(&format!(
                    "has another unit than {first}; give the whole column one unit, or none"
                ));
            }
        }
        let decimal = stated.or(amount.doubtful_mark().and(self.decimal));
        amount.read(cell, decimal)
    }

    pub(super) fn have_a_unit(&self) -> bool {
        matches!(self.unit, Some((Some(_), _)))
    }
}
