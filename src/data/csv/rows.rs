//! From text to rows of cells, with their line numbers.

use std::path::Path;

use csv_core::ReadRecordResult;

use crate::data::error::{Error, Result};
use crate::data::room;
use crate::session::rows::is_blank;

/// Of two that fit equally well the later wins: a comma may also be a decimal mark.
pub(super) const DELIMITERS: [u8; 4] = *b",|;\t";
const MAX_CELLS_IN_A_ROW: usize = 1 << 16;
/// A row of fewer bytes takes no memory worth asking for.
const LONG_ROW: usize = 1 << 16;

/// A cell without the spaces and invisible marks around it.
#[inline]
fn trim(cell: &str) -> &str {
    let is_visible = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if is_visible(cell.as_bytes().first()) && is_visible(cell.as_bytes().last()) {
        return cell;
    }
    let bare = cell.trim_matches(is_blank);
    // After a space, `csv_core` takes a quote as part of the cell.
    let unquoted = || bare.strip_prefix('"')?.strip_suffix('"');
    match cell.starts_with(' ').then(unquoted).flatten() {
        Some(inner) => inner.trim_matches(is_blank),
        None => bare,
    }
}

/// Some rows of a file.
#[derive(Default)]
pub(crate) struct Batch {
    /// Every cell without its quotes, and one byte after each.
    text: String,
    /// For each row, the offset of each cell and that of the row's end.
    starts: Vec<usize>,
    /// For each row, its line and its part of `starts`.
    rows: Vec<(usize, std::ops::Range<usize>)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    text: &'a str,
    starts: &'a [usize],
    /// The line on which it starts, from 1.
    pub(crate) line: usize,
}

impl<'a> Row<'a> {
    pub(crate) fn width(self) -> usize {
        self.starts.len() - 1
    }

    /// It is empty past the row's end.
    #[inline]
    pub(crate) fn cell(self, column: usize) -> &'a str {
        match self.starts.get(column..column + 2) {
            Some(&[start, next]) => trim(&self.text[start..next - 1]),
            _ => "",
        }
    }

    pub(crate) fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.width()).map(move |column| self.cell(column))
    }
}

impl Batch {
    #[inline]
    pub(crate) fn row(&self, at: usize) -> Option<Row<'_>> {
        let (line, cells) = self.rows.get(at)?;
        Some(Row {
            text: &self.text,
            starts: &self.starts[cells.clone()],
            line: *line,
        })
    }

    /// The cells of a column that all rows have, from the row `first` on, with any white space.
    #[inline]
    pub(crate) fn untrimmed(&self, first: usize, column: usize) -> impl Iterator<Item = &[u8]> {
        let (text, starts) = (self.text.as_bytes(), &self.starts[..]);
        self.rows[first..].iter().map(move |(_, cells)| {
            let at = cells.start + column;
            &text[starts[at]..starts[at + 1] - 1]
        })
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len()
    }

    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.starts.clear();
        self.rows.clear();
    }
}

/// Reads the rows of a text that are not blank.
pub(crate) struct Rows<'a> {
    path: &'a Path,
    /// It starts at a row, or is empty.
    rest: &'a str,
    /// The line on which `rest` starts.
    line: usize,
    delimiter: u8,
    /// For the rows that have a quote.
    unquoter: Option<Box<csv_core::Reader>>,
    /// Whether a row of empty cells counts. An empty line never does.
    pub(crate) keeps_blanks: bool,
    /// Whether a cell may hold a line break.
    pub(crate) may_span_lines: bool,
    /// Whether an empty line may stand below a row.
    pub(crate) may_skip_lines: bool,
    /// The line on which the next row starts, unless there is an empty one.
    due: usize,
}

/// A bit for each of the first 64 `bytes` that is `wanted`. Cells are too short for a search each.
#[inline]
fn places(bytes: &[u8], wanted: u8) -> u64 {
    let window: [u8; 64] = (bytes.first_chunk().copied())
        .unwrap_or_else(|| std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0)));
    let flags = window.map(|byte| u8::from(byte == wanted));
    // The product gathers the low bits of eight bytes in its top byte.
    let pack = |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080);
    let words = flags.as_chunks().0.iter();
    words.fold(0, |bits, eight| bits >> 8 | pack(eight) & 0xff << 56)
}

fn count_lines(text: &str) -> usize {
    let count = |byte| text.bytes().filter(|&other| other == byte).count();
    match count(b'\n') {
        0 => count(b'\r'),
        feeds => feeds,
    }
}

impl<'a> Rows<'a> {
    pub(super) fn new(path: &'a Path, text: &'a str, delimiter: u8) -> Self {
        let mut rows = Self {
            path,
            rest: text.strip_prefix('\u{feff}').unwrap_or(text),
            line: 1,
            delimiter,
            unquoter: None,
            keeps_blanks: false,
            may_span_lines: true,
            may_skip_lines: true,
            due: 1,
        };
        rows.pass(0, 0);
        rows
    }

    /// Appends the next row to `batch`, if there is one.
    pub(crate) fn append<'b>(&mut self, batch: &'b mut Batch) -> Result<Option<Row<'b>>> {
        loop {
            if !self.may_skip_lines && self.line > self.due {
                let cause = "the line is empty; write NA for a missing value, or remove the line";
                return Err(Error::in_line(self.path, self.due, cause));
            } else if self.rest.is_empty() {
                return Ok(None);
            }
            let (line, first, offset) = (self.line, batch.starts.len(), batch.text.len());
            batch.starts.push(offset);
            let bytes = self.rest.as_bytes();
            match memchr::memchr3(b'\n', b'\r', b'"', bytes).unwrap_or(bytes.len()) {
                end if bytes.get(end) == Some(&b'"') => self.unquote(batch)?,
                end => self.split(end, batch)?,
            }
            self.due = line + 1;
            let last = batch.rows.len();
            batch.rows.push((line, first..batch.starts.len()));
            let is_blank = |row: Row| row.cells().all(str::is_empty);
            if self.keeps_blanks || !batch.row(last).is_some_and(is_blank) {
                return Ok(batch.row(last));
            }
            batch.rows.pop();
            batch.starts.truncate(first);
            batch.text.truncate(offset);
        }
    }

    /// The next row alone, in `batch`.
    pub(crate) fn next<'b>(&mut self, batch: &'b mut Batch) -> Result<Option<Row<'b>>> {
        batch.clear();
        self.append(batch)
    }

    /// Most rows have no quote, and need only be cut at each delimiter.
    fn split(&mut self, end: usize, batch: &mut Batch) -> Result<()> {
        self.check_length(end)?;
        let (row, first, offset) = (&self.rest[..end], batch.starts.len(), batch.text.len());
        for at in (0..end).step_by(64) {
            let within = u64::MAX >> (64 - (end - at).min(64));
            let mut found = places(&self.rest.as_bytes()[at..], self.delimiter) & within;
            batch.starts.extend((0..found.count_ones()).map(|_| {
                let start = offset + at + found.trailing_zeros() as usize + 1;
                found &= found - 1;
                start
            }));
            self.check_width(batch.starts.len() - first)?;
        }
        batch.starts.push(offset + end + 1);
        self.check_width(batch.starts.len() - first)?;
        batch.text.push_str(row);
        batch.text.push('\n');
        self.pass(end, end);
        Ok(())
    }

    fn unquote(&mut self, batch: &mut Batch) -> Result<()> {
        let delimiter = self.delimiter;
        let mut reader = self.unquoter.take().unwrap_or_else(|| {
            let mut reader = csv_core::ReaderBuilder::new().delimiter(delimiter).build();
            // It would drop a byte-order mark from the first row that it sees, whichever that is.
            reader.read_record(b"\n", &mut [0], &mut [0]);
            Box::new(reader)
        });
        let (mut content, mut ends) = (vec![0; 1024], vec![0; 64]);
        let (mut read, mut length, mut cells) = (0, 0, 0);
        loop {
            let input = &self.rest.as_bytes()[read..];
            let step = reader.read_record(input, &mut content[length..], &mut ends[cells..]);
            (read, length, cells) = (read + step.1, length + step.2, cells + step.3);
            self.check_width(cells)?;
            match step.0 {
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputFull => {
                    self.check_length(2 * content.len())?;
                    content.resize(2 * content.len(), 0);
                }
                ReadRecordResult::OutputEndsFull => ends.resize(2 * ends.len(), 0),
                ReadRecordResult::Record | ReadRecordResult::End => break,
            }
        }
        self.unquoter = Some(reader);

        // Only quotes and delimiters are gone, so this is still UTF-8.
        let content = String::from_utf8_lossy(&content[..length]);
        let (mut start, mut spans_lines) = (0, false);
        let has_break = content.contains(['\n', '\r']);
        for &end in &ends[..cells] {
            spans_lines |= has_break && trim(&content[start..end]).contains(['\n', '\r']);
            batch.text.push_str(&content[start..end]);
            batch.text.push('\n');
            batch.starts.push(batch.text.len());
            start = end;
        }
        // A quote that is never closed takes in all later rows, and `csv_core` allows that.
        if spans_lines && read == self.rest.len() && self.rest.matches('"').count() % 2 == 1 {
            return Err(self.error("a quote is never closed; close it or remove it"));
        } else if has_break && !self.may_span_lines {
            return Err(self.error(
                "a cell holds a line break, as when a stray quote takes in later rows; remove it, since a private run needs one line per row",
            ));
        }
        self.pass(0, read);
        Ok(())
    }

    /// Moves past `end` and the line breaks after it. There are none before `first_break`.
    fn pass(&mut self, first_break: usize, end: usize) {
        let rest = self.rest[end..].trim_start_matches(['\n', '\r']);
        self.line += count_lines(&self.rest[first_break..self.rest.len() - rest.len()]);
        self.rest = rest;
    }

    /// A long row is copied, and so are those of its cells that a message or a level may need.
    #[inline]
    fn check_length(&self, bytes: usize) -> Result<()> {
        if bytes < LONG_ROW {
            return Ok(());
        }
        let what = format_args!("{}, line {}: the row", self.path.display(), self.line);
        room::check(
            bytes,
            12,
            what,
            "shorten its cells, or close any stray quote",
        )
    }

    /// Refuses an endless row before there is an offset for each of its cells.
    fn check_width(&self, cells: usize) -> Result<()> {
        match cells > MAX_CELLS_IN_A_ROW {
            true => Err(self.error(format_args!(
                "the row is past the limit of {MAX_CELLS_IN_A_ROW} cells; each row must be one sample"
            ))),
            false => Ok(()),
        }
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::in_line(self.path, self.line, cause)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::{Batch, Rows, trim};

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 3_000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_cells_are_those_of_the_crate_csv(text in "([aé, ]{0,90}[\"\r\n]{1,2}){0,5}[a,]{0,3}") {
            let (mut rows, mut batch) = (Rows::new("t".as_ref(), &text, b','), Batch::default());
            rows.keeps_blanks = true;
            let mut oracle = csv::ReaderBuilder::new();
            let oracle = oracle.has_headers(false).flexible(true).from_reader(text.as_bytes());
            for record in oracle.into_records().map(Result::unwrap) {
                match rows.append(&mut batch) {
                    Ok(row) => prop_assert!(row.unwrap().cells().eq(record.iter().map(trim))),
                    Err(error) => {
                        prop_assert!(error.to_string().contains("never closed"));
                        return Ok(());
                    }
                }
            }
            prop_assert!(rows.append(&mut batch).unwrap().is_none());
        }
    }
}
