//! Finds a file's delimiter and its header row.

use std::cmp::Reverse;
use std::path::Path;

use super::header_detection::{is_data, recurring_words};
use super::rows::{Batch, DELIMITERS, Rows};
use crate::data::error::{Error, Result};
use crate::data::room;
use crate::data::schema::names::same_name;
use crate::data::schema::number::is_number;

/// How many rows the layout is judged by.
const SAMPLE: usize = 50;

pub(crate) struct Header {
    pub(crate) delimiter: u8,
    pub(crate) line: usize,
    /// Up to the last cell that is not empty.
    pub(crate) names: Vec<String>,
    pub(super) below_a_title: bool,
    /// Whether it may be a row of data after all.
    pub(super) is_doubtful: bool,
    /// Whether the file has none, so that the columns are called 1, 2 and so on.
    pub(crate) is_absent: bool,
}

/// Why a row should be the header, strongest reason first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    has_an_expected_name: bool,
    looks_like_names: bool,
    rows_of_equal_width: usize,
}

/// The first rows under one delimiter: each one's line, and its cells up to the last that is not empty.
struct Sample {
    delimiter: u8,
    rows: Vec<(usize, Vec<String>)>,
}

/// The likeliest header under one delimiter.
struct Candidate {
    header: Header,
    evidence: Evidence,
    /// Whether it is like the rows below it.
    is_data: bool,
    /// Its words that are also cells of their columns.
    recurring: Vec<String>,
}

impl Header {
    /// By the look of the first rows. Any of the `expected` names marks the header. If they are
    /// `trusted`, it does so even in a row that is like those below it. The user also named `others`.
    pub(super) fn by_look(
        path: &Path,
        text: &str,
        (expected, others): (&[&str], &[&str]),
        trusted: bool,
    ) -> Result<Self> {
        let Candidate {
            mut header,
            evidence,
            is_data,
            recurring,
        } = best(path, text, expected, trusted)?;
        let is_named = |name: &String| {
            expected
                .iter()
                .chain(others)
                .any(|own| same_name(own, name))
        };
        let lacks_names = !evidence.has_an_expected_name && !evidence.looks_like_names;
        // Numbers can name columns. A word that nobody named, above cells like it, cannot.
        let is_refused = match is_data {
            true => lacks_names || !recurring.iter().all(is_named),
            false => lacks_names && (trusted || header.names.len() == 1),
        };
        if is_refused {
            let cause = "no header names the columns of this row; add a row with one name for each, or give --no-header";
            return Err(Error::in_line(path, header.line, cause));
        }
        header.is_doubtful = (is_data || lacks_names) && !header.names.iter().all(is_named);
        Ok(header)
    }

    /// The delimiter that makes most of the first rows as wide as the very first.
    pub(super) fn likeliest_delimiter(path: &Path, text: &str) -> u8 {
        let alike = |&delimiter: &u8| {
            let (mut rows, mut batch) = (Rows::new(path, text, delimiter), Batch::default());
            let widths = std::iter::from_fn(|| Some(rows.next(&mut batch).ok()??.width()));
            let widths: Vec<_> = widths.take(SAMPLE).collect();
            widths
                .iter()
                .filter(|&&width| width > 1 && width == widths[0])
                .count()
        };
        DELIMITERS.into_iter().max_by_key(alike).unwrap_or(b',')
    }

    /// For a file that has none. Every row must be as wide as the first, whatever its cells hold.
    pub(super) fn absent(path: &Path, text: &str, delimiter: u8) -> Result<Self> {
        let (mut rows, mut batch) = (Rows::new(path, text, delimiter), Batch::default());
        rows.keeps_blanks = true;
        let first = rows
            .next(&mut batch)?
            .ok_or_else(|| Error::in_file(path, "is empty"))?;
        Ok(Self {
            delimiter,
            line: first.line,
            names: (1..=first.width()).map(|at| at.to_string()).collect(),
            below_a_title: false,
            is_doubtful: false,
            is_absent: true,
        })
    }

    /// The first row that `is_header` accepts, so that the rows below it have no say. A row of one
    /// name may be a title, and counts only if there is no other. Spec: §19.8.
    pub(super) fn by_names(
        path: &Path,
        text: &str,
        is_header: &dyn Fn(&[String]) -> bool,
    ) -> Option<Self> {
        let samples = DELIMITERS.map(|delimiter| Sample::new(path, text, delimiter).ok());
        let accepted = samples.iter().flatten().flat_map(|sample| {
            let places = (0..sample.rows.len()).filter(|&at| is_header(&sample.rows[at].1));
            places.map(|place| sample.header(place))
        });
        accepted.max_by_key(|header| (header.names.len() > 1, Reverse(header.line)))
    }
}

fn best(path: &Path, text: &str, expected: &[&str], trusted: bool) -> Result<Candidate> {
    let mut candidates = Vec::new();
    for delimiter in DELIMITERS {
        candidates.extend(Sample::new(path, text, delimiter)?.judge(expected, trusted));
    }
    let best = candidates.into_iter().max_by_key(|own| own.evidence);
    best.ok_or_else(|| Error::in_file(path, "is empty; it needs a header and rows"))
}

impl Sample {
    fn new(path: &Path, text: &str, delimiter: u8) -> Result<Self> {
        let (mut reader, mut batch) = (Rows::new(path, text, delimiter), Batch::default());
        let mut rows = Vec::new();
        while rows.len() < SAMPLE {
            let row = match reader.next(&mut batch) {
                Ok(Some(row)) => row,
                Err(error) if rows.is_empty() => return Err(error),
                // If this is the delimiter, the fault is met again when the rows are read.
                Ok(None) | Err(_) => break,
            };
            let last = (0..row.width()).rfind(|&at| !row.cell(at).is_empty());
            let width = last.map_or(0, |at| at + 1);
            room::to_read(path, 64 * row.width(), room::SMALLER_TABLE)?;
            let cells = row.cells().take(width).map(str::to_owned);
            rows.push((row.line, cells.collect()));
        }
        Ok(Self { delimiter, rows })
    }

    fn header(&self, place: usize) -> Header {
        let (line, names) = self.rows[place].clone();
        Header {
            delimiter: self.delimiter,
            line,
            names,
            below_a_title: place > 0,
            is_doubtful: false,
            is_absent: false,
        }
    }

    /// A title is narrower than the table, so the header is the first row that is as wide as most.
    fn judge(&self, expected: &[&str], trusted: bool) -> Option<Candidate> {
        let sample = &self.rows;
        let widths = || sample.iter().map(|(_, cells)| cells.len());
        let frequency = |width| widths().filter(|&other| other == width).count();
        let width = widths().max_by_key(|&width| (frequency(width), width))?;

        let is_expected = |cell: &String| expected.iter().any(|name| same_name(cell, name));
        let wide = |at: &usize| sample[*at].1.len() >= width;
        let places = || 0..sample.len();
        // A name that the user gave vouches for the first wide row. Further down it may be a cell.
        let top = places().find(wide).unwrap_or(0);
        let is_data = |at: usize| {
            let is_vouched = |cell: &String| at <= top && is_expected(cell);
            !trusted && is_data(&sample[at].1, &sample[at + 1..], &is_vouched)
        };
        let named =
            |at: &usize| sample[*at].1.iter().any(is_expected) && (*at == top || !is_data(*at));
        let by_name = places()
            .filter(wide)
            .find(named)
            .or_else(|| places().find(named));
        let place = by_name.unwrap_or(top);
        Some(Candidate {
            header: self.header(place),
            is_data: is_data(place),
            recurring: recurring_words(&sample[place].1, &sample[place + 1..])
                .cloned()
                .collect(),
            evidence: Evidence {
                has_an_expected_name: by_name.is_some(),
                looks_like_names: looks_like_names(&sample[place].1),
                rows_of_equal_width: if width > 1 { frequency(width) } else { 0 },
            },
        })
    }
}

fn looks_like_names(cells: &[String]) -> bool {
    match cells {
        [only] => !is_number(only) && !only.bytes().any(|byte| DELIMITERS.contains(&byte)),
        // pandas numbers the columns of an array, after the blank above its index.
        [blank, zero, ..] if blank.is_empty() && zero == "0" => true,
        _ => 2 * cells.iter().filter(|cell| is_number(cell)).count() < cells.len(),
    }
}
