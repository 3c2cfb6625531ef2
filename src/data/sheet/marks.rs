//! Whether a table's numbers agree on the decimal mark. No value depends on the answer.

use super::tally::{Count, Fault};
use crate::data::error::quote;
use crate::data::schema::cell::Cell;
use crate::data::schema::number::DecimalMark::{self, Comma, Point};
use crate::data::schema::number::Mark;

/// What the numbers of one column show, for each mark.
#[derive(Default)]
pub(crate) struct Marks {
    neutral: Count,
    shown: [Count; 2],
    ambiguous: [Count; 2],
}

impl Marks {
    #[inline(always)]
    fn of(&mut self, mark: Mark) -> &mut Count {
        match mark {
            Mark::Neutral => &mut self.neutral,
            Mark::Shows(mark) => &mut self.shown[mark as usize],
            Mark::Ambiguous(mark) => &mut self.ambiguous[mark as usize],
        }
    }

    pub(crate) fn add(&mut self, mark: Mark, line: usize, cell: Cell) {
        self.of(mark).add(line, cell);
    }

    /// Whether some number has a lone mark other than `decimal`, which then separates thousands.
    pub(super) fn has_thousands(&self, decimal: DecimalMark) -> bool {
        self.ambiguous[1 - decimal as usize].cells > 0
    }

    /// Counts a number unless it is the first of its sort, and says which.
    #[inline(always)]
    pub(super) fn add_again(&mut self, mark: Mark) -> bool {
        let count = self.of(mark);
        count.cells += usize::from(count.cells > 0);
        count.cells > 0
    }
}

/// The first cell of a table, in reading order, among those that `sort` picks from each column.
fn first<'a>(
    columns: &[&'a Marks],
    sort: impl Fn(&'a Marks) -> &'a Count,
) -> Option<(usize, &'a Count)> {
    let counts = columns.iter().map(|&marks| sort(marks)).enumerate();
    let found = counts.filter(|(_, count)| count.cells > 0);
    found.min_by_key(|(_, count)| count.line)
}

/// The mark of the first number that shows one, and that number.
pub(super) fn shown<'a>(columns: &[&'a Marks]) -> Option<(DecimalMark, &'a Count)> {
    let shown = |mark: DecimalMark| Some((mark, first(columns, |own| &own.shown[mark as usize])?));
    let shown = [Point, Comma].into_iter().filter_map(shown);
    let earliest = shown.min_by_key(|(_, (column, count))| (count.line, *column));
    earliest.map(|(mark, (_, count))| (mark, count))
}

/// Each column that has another mark than the table's first, and the first number that is in
/// doubt. `usual` is the mark of a table that shows none, and `cure` is for a number in doubt.
pub(crate) fn disagreements(
    columns: &[&Marks],
    usual: Option<DecimalMark>,
    cure: &str,
) -> Vec<(usize, Fault)> {
    let shown = shown(columns);
    let mut found = Vec::new();
    if let Some((mark, witness)) = shown {
        let others = columns.iter().map(|own| &own.shown[1 - mark as usize]);
        for (column, other) in others.enumerate().filter(|(_, other)| other.cells > 0) {
            let cause = format!(
                "{} has another decimal mark than {} on line {}; use one mark in the whole file{}",
                quote(&other.text),
                quote(&witness.text),
                witness.line,
                other.others()
            );
            found.push((column, (other.line, cause)));
        }
    }
    let decimal = shown.map(|(mark, _)| mark).or(usual);
    let mut doubtful = [Comma, Point]
        .into_iter()
        .filter(|&mark| Some(mark) != decimal);
    if let Some((column, count)) =
        doubtful.find_map(|mark| first(columns, |own| &own.ambiguous[mark as usize]))
    {
        // The other mark would only be refused for the number that shows this one.
        let cure = match shown {
            Some((Point, _)) => cure.replace(" or --decimal comma", ""),
            Some((Comma, _)) => cure.replace("--decimal point or ", ""),
            None => cure.to_owned(),
        };
        let cause = format!(
            "{} is ambiguous, as its mark may separate thousands or decimals; {cure}",
            quote(&count.text)
        );
        found.push((column, (count.line, cause)));
    }
    found
}

/// The mark of a file that shows none. Semicolons are the habit of places where a point may
/// separate thousands.
pub(crate) fn usual_beside(delimiter: u8) -> Option<DecimalMark> {
    (delimiter != b';').then_some(Point)
}

pub(crate) const STATE_THE_MARK: &str =
    "give --decimal point or --decimal comma, or save the file without thousands separators";
