//! Numbers as people write them, one cell at a time.

/// What stands between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

use DecimalMark::{Comma, Point};

/// A cell that is a number.
#[derive(Clone, Copy)]
pub(crate) struct Number {
    /// With a lone mark taken as the decimal mark.
    pub(crate) value: f64,
    pub(crate) mark: Mark,
}

/// What a number's spelling says of the decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    /// Nothing, as in 12.
    Neutral,
    /// It is a number under this mark alone, as 0,5 is.
    Shows(DecimalMark),
    /// Its one mark may also separate thousands, as in 1,234.
    Ambiguous(DecimalMark),
}

/// Whether `whole` is digits in groups of three, such as 12,345.
fn is_grouped(whole: &str, separators: &[char]) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let Some((first, rest)) = whole.split_once(separators) else {
        return false;
    };
    (1..=3).contains(&first.len())
        && digits(first)
        && !first.starts_with('0')
        && (rest.split(separators)).all(|group| group.len() == 3 && digits(group))
}

/// The value of `cell` if `mark` is the decimal mark.
fn value_under(mark: DecimalMark, cell: &str) -> Option<f64> {
    let (decimal, thousands) = match mark {
        Point => ('.', ','),
        Comma => (',', '.'),
    };
    let separators = [thousands, ' ', '\u{a0}', '\u{202f}', '\'', '’'];
    let (whole, _) = cell.split_once(decimal).unwrap_or((cell, ""));
    let digits = whole.trim_start_matches(['+', '-', '−']);
    let rest = &cell[whole.len()..];
    if rest.contains(separators) || digits.contains(separators) && !is_grouped(digits, &separators)
    {
        return None;
    }
    let plain = cell
        .chars()
        .filter(|c| !separators.contains(c))
        .map(|c| match c {
            ',' => '.',
            '−' => '-',
            other => other,
        });
    plain.collect::<String>().parse().ok()
}

/// The digits of `bytes` as one integer, and how many of them follow any point.
#[inline(always)]
fn one_by_one(bytes: &[u8]) -> Option<(i64, Option<usize>)> {
    let (mut digits, mut places) = (0, None);
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = 10 * digits + i64::from(byte - b'0'),
            b'.' if places.is_none() && bytes.len() > 1 => places = Some(bytes.len() - 1 - at),
            _ => return None,
        }
    }
    Some((digits, places))
}

/// The same for four to eight bytes, all at once.
#[inline(always)]
fn in_one_word(bytes: &[u8]) -> Option<(i64, Option<usize>)> {
    const EACH: u64 = u64::MAX / 0xff;
    // Each digit's value in a byte of its own, with the last in the highest, and zeros before.
    let half = |four: &[u8; 4]| u64::from(u32::from_le_bytes(*four) ^ 0x3030_3030);
    let mut word =
        half(bytes.first_chunk()?) << (64 - 8 * bytes.len()) | half(bytes.last_chunk()?) << 32;
    let above_nine = (word | word.wrapping_add(0x76 * EACH)) & (0x80 * EACH);
    let mut places = None;
    if above_nine != 0 {
        let at = above_nine.trailing_zeros() - 7;
        if above_nine & (above_nine - 1) != 0 || (word >> at) as u8 != b'.' ^ b'0' {
            return None;
        }
        // The digits before the point move up into its place.
        word = (word & !(u64::MAX << at)) << 8 | word & u64::MAX << at << 8;
        places = Some(7 - at as usize / 8);
    }
    // Neighbours join into numbers of two digits, then of four, and then of eight.
    let twos = word.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = twos.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
    Some(((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64, places))
}

impl Number {
    pub(crate) fn plain(value: f64) -> Self {
        let mark = Mark::Neutral;
        Self { value, mark }
    }

    #[inline]
    pub(crate) fn parse(cell: &str) -> Option<Self> {
        Self::short(cell.as_bytes()).or_else(|| Self::long(cell))
    }

    /// The commonest spelling: any minus, and up to 15 digits with any point among them. The digits
    /// and the power of ten are exact in binary64, so their quotient is the nearest number.
    #[inline(always)]
    pub(crate) fn short(cell: &[u8]) -> Option<Self> {
        const POWERS: [f64; 16] = [
            1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
        ];
        let is_negative = *cell.first()? == b'-';
        let bytes = &cell[usize::from(is_negative)..];
        let (digits, places) = match bytes.len() {
            4..=8 => in_one_word(bytes)?,
            1..16 => one_by_one(bytes)?,
            _ => return None,
        };
        let (places, mark) = match places {
            None => (0, Mark::Neutral),
            Some(3) if (5..=7).contains(&bytes.len()) && bytes[0] != b'0' => {
                (3, Mark::Ambiguous(Point))
            }
            Some(places) => (places, Mark::Shows(Point)),
        };
        let size = digits as f64 / POWERS[places];
        let value = f64::from_bits(size.to_bits() | u64::from(is_negative) << 63);
        Some(Self { value, mark })
    }

    /// Any spelling.
    fn long(cell: &str) -> Option<Self> {
        // This also keeps out "NaN" and "inf", which the standard library would take.
        if !cell.ends_with(|last: char| last.is_ascii_digit() || last == '.') {
            return None;
        }
        let Ok(value) = cell.parse() else {
            return Self::with_separators(cell);
        };
        let is_ambiguous = || is_grouped(cell.trim_start_matches(['+', '-']), &['.']);
        let mark = match cell.bytes().position(|byte| byte == b'.') {
            None => Mark::Neutral,
            Some(at) if at + 4 == cell.len() && is_ambiguous() => Mark::Ambiguous(Point),
            Some(_) => Mark::Shows(Point),
        };
        Some(Self { value, mark })
    }

    fn with_separators(cell: &str) -> Option<Self> {
        if cell.starts_with(char::is_alphabetic) {
            return None;
        }
        let (value, mark) = match (value_under(Point, cell), value_under(Comma, cell)) {
            (None, None) => return None,
            (Some(value), None) => (value, Mark::Shows(Point)),
            (None, Some(value)) => (value, Mark::Shows(Comma)),
            (Some(value), Some(_)) if cell.contains('.') => (value, Mark::Ambiguous(Point)),
            (Some(_), Some(value)) if cell.contains(',') => (value, Mark::Ambiguous(Comma)),
            (Some(value), Some(_)) => (value, Mark::Neutral),
        };
        Some(Self { value, mark })
    }

    /// The number under any `stated` decimal mark, unless its spelling rules that mark out.
    #[inline]
    pub(crate) fn under(self, stated: Option<DecimalMark>) -> Option<Self> {
        match (self.mark, stated) {
            (_, None) => Some(self),
            (Mark::Shows(mark), Some(stated)) if mark != stated => None,
            (Mark::Ambiguous(mark), Some(stated)) if mark != stated => {
                Some(Self::plain((self.value * 1000.0).round()))
            }
            _ => Some(Self::plain(self.value)),
        }
    }
}

/// The value of a cell on its own, with a lone mark taken as the decimal mark.
pub(crate) fn face_value(cell: &str) -> Option<f64> {
    Number::parse(cell).map(|number| number.value)
}

pub(crate) fn is_number(cell: &str) -> bool {
    Number::parse(cell).is_some()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Number;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20_000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_short_way_agrees_with_the_standard_library(
            cell in "-?[0-9]{1,7}(\\.[0-9]{0,7})?|[-.0-9e ]{0,17}|[0-9.]{14,17}|[/0-9:.é]{3,8}"
        ) {
            let seen = |number: Option<Number>| number.map(|own| (own.value.to_bits(), own.mark));
            prop_assert_eq!(seen(Number::parse(&cell)), seen(Number::long(&cell)));
        }
    }
}
