//! Amounts as spreadsheets and accounts write them: `$58,399`, `5%`, `(1.40)` and `1.40-`.

use super::cell::{Cell, Outcome};
use super::number::{DecimalMark, Mark, Number};

const UNITS: [char; 12] = ['%', '$', '€', '£', '¥', '₹', '₩', '₽', '₺', '₪', '฿', '₫'];
const MINUS: [char; 2] = ['-', '−'];

/// A number with a unit, or with its sign written in another way.
#[derive(Clone, Copy)]
pub(crate) struct Amount {
    /// Without the sign and the unit.
    size: Number,
    is_negative: bool,
    pub(crate) unit: Option<char>,
}

impl Amount {
    /// A plain number is one too, with no unit.
    pub(crate) fn of(cell: Cell) -> Option<Self> {
        let (mut signs, mut unit) = (0, None);
        let mut rest = match (cell.number(), cell) {
            (Some(size), _) => {
                return Some(Self {
                    size,
                    is_negative: false,
                    unit,
                });
            }
            (None, Cell::Text(text)) => text,
            _ => return None,
        };
        loop {
            let in_brackets = rest
                .strip_prefix('(')
                .and_then(|rest| rest.strip_suffix(')'));
            let at_an_end = |marks: &[char]| rest.strip_prefix(marks).or(rest.strip_suffix(marks));
            if let Some(inner) = in_brackets
                .or_else(|| at_an_end(&MINUS))
                .filter(|_| signs == 0)
            {
                (signs, rest) = (1, inner.trim());
            } else if let Some(inner) = at_an_end(&UNITS).filter(|_| unit.is_none()) {
                (unit, rest) = (rest.chars().find(|c| UNITS.contains(c)), inner.trim());
            } else {
                break;
            }
        }
        let size = match rest {
            // Accounts write zero as `$ -`.
            "" if signs == 1 && unit.is_some() => Number::plain(0.0),
            _ if signs == 1 && rest.starts_with(['+', '-', '−']) => return None,
            _ => Number::parse(rest)?,
        };
        let is_negative = signs == 1;
        Some(Self {
            size,
            is_negative,
            unit,
        })
    }

    pub(crate) fn is_zero(self) -> bool {
        self.size.value == 0.0
    }

    /// The mark that may separate thousands in it. A percentage is seldom so large.
    pub(crate) fn doubtful_mark(self) -> Option<DecimalMark> {
        match self.size.mark {
            Mark::Ambiguous(mark) if self.unit != Some('%') => Some(mark),
            _ => None,
        }
    }

    /// Its value under any `decimal` mark. 5% is 0.05.
    pub(crate) fn read(self, cell: Cell, decimal: Option<DecimalMark>) -> Outcome {
        let Some(mut number) = self.size.under(decimal) else {
            return cell.misfits_decimal();
        };
        number.value /= if self.unit == Some('%') { 100.0 } else { 1.0 };
        number.value *= if self.is_negative { -1.0 } else { 1.0 };
        match self.is_negative || self.unit.is_some() {
            true => Outcome::Amount(number),
            false => Outcome::Number(number),
        }
    }
}
