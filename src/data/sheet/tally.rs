//! Counts the cells of a column by sort, for messages. No value depends on these counts.

use crate::data::error::quote;
use crate::data::schema::cell::Cell;

/// How many cells are of one sort, and the line and text of the first.
#[derive(Clone, Default)]
pub(crate) struct Count {
    pub(crate) cells: usize,
    pub(crate) line: usize,
    pub(crate) text: String,
}

impl Count {
    #[inline]
    pub(super) fn add(&mut self, line: usize, cell: Cell) {
        if self.cells == 0 {
            (self.line, self.text) = (line, cell.text().into());
        }
        self.cells += 1;
    }

    pub(super) fn others(&self) -> String {
        match self.cells {
            0 | 1 => String::new(),
            cells => format!(" (the first of {cells} such cells)"),
        }
    }

    /// For a count whose text is a cause.
    pub(super) fn fault(&self) -> Option<Fault> {
        (self.cells > 0).then(|| (self.line, format!("{}{}", self.text, self.others())))
    }
}

/// A line, and what is wrong there.
pub(crate) type Fault = (usize, String);

/// What the cells of a column have been.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) missing: Count,
    pub(super) numbers: Count,
    pub(super) words: Count,
    pub(super) unlisted: Count,
    /// Its text is the cause.
    pub(super) refused: Count,
}

impl Tally {
    pub(super) fn has_only_words(&self) -> bool {
        self.words.cells > 0 && self.numbers.cells + self.refused.cells == 0
    }

    /// Any cell that is not what the column holds. `cure` is for a word among numbers, and `unit`
    /// is what a line is called.
    pub(super) fn misfit(&self, cure: &str, unit: &str) -> Option<Fault> {
        let (words, numbers) = (&self.words, &self.numbers);
        if words.cells == 0 {
            return self.refused.fault();
        }
        let mut cause = format!("{} is not a number{}", quote(&words.text), words.others());
        if (1..words.cells).contains(&numbers.cells) {
            cause += &format!(
                ", and {} on {unit} {} is",
                quote(&numbers.text),
                numbers.line
            );
        }
        Some((words.line, format!("{cause}; {cure}")))
    }

    /// The missing cells, if there are any. `empty` says that one has no text.
    pub(super) fn lack(&self, rows: usize, empty: &str, cure: &str) -> Option<Fault> {
        let Count { cells, line, text } = &self.missing;
        let what = match text.as_str() {
            "" => empty.to_owned(),
            mark => format!("{} marks a missing value", quote(mark)),
        };
        let cause = format!("{what} ({cells} of {rows} cells missing); {cure}");
        (*cells > 0).then_some((*line, cause))
    }
}
