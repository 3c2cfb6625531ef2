//! A file whose header is known, and whose rows are not yet read.

use std::path::{Path, PathBuf};

use super::header::Header;
use super::rows::{Batch, Rows};
use super::text::{self, Encoding};
use crate::data::error::{Error, Notes, Result, quote};
use crate::data::schema::names::same_name;
use crate::data::schema::number::DecimalMark;

pub(crate) struct CsvFile {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    pub(crate) header: Header,
    /// Whether each line must be one row, so that no cell can hide or add another row.
    is_by_line: bool,
}

/// What the user has said of a file.
#[derive(Default)]
pub(crate) struct Opening<'a> {
    /// Any of these names marks the header.
    pub(crate) expected: Vec<&'a str>,
    /// Other names that the header may have.
    pub(crate) others: Vec<&'a str>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) has_no_header: bool,
    pub(crate) decimal: Option<DecimalMark>,
}

impl CsvFile {
    /// Judges the encoding, the delimiter and the header by the file's content.
    pub(crate) fn open(path: &Path, opening: &Opening, notes: Notes) -> Result<Self> {
        let text = text::read_whole(path, opening.encoding, notes)?;
        let header = match opening.has_no_header {
            true => Header::absent(path, &text, Header::likeliest_delimiter(path, &text))?,
            false => Header::by_look(path, &text, (&opening.expected, &opening.others), false)?,
        };
        Ok(Self::new(path, text, header, opening, false, notes))
    }

    /// For a private run: no cell changes how another is read. That holds if `is_header` accepts
    /// every header with which the run could go on. If it accepts none, the likeliest is taken, so
    /// that the refusal can name what it lacks. With no header to show the delimiter, it is a comma.
    pub(crate) fn open_by_line(
        path: &Path,
        opening: &Opening,
        is_header: &dyn Fn(&[String]) -> bool,
        notes: Notes,
    ) -> Result<Self> {
        let text = text::read_by_cell(path, opening.encoding, !opening.has_no_header, notes)?;
        let header = if opening.has_no_header {
            Header::absent(path, &text, b',')?
        } else if let Some(header) = Header::by_names(path, &text, is_header) {
            header
        } else {
            Header::by_look(path, &text, (&opening.expected, &opening.others), true)?
        };
        Ok(Self::new(path, text, header, opening, true, notes))
    }

    fn new(
        path: &Path,
        text: String,
        header: Header,
        opening: &Opening,
        is_by_line: bool,
        notes: Notes,
    ) -> Self {
        if header.below_a_title {
            notes(&format!(
                "note: {}: line {} is taken as the header, and what is above it is ignored",
                path.display(),
                header.line
            ));
        }
        if header.is_doubtful {
            notes(&format!(
                "warning: {}: line {} is taken as the header, although it could be a row of data; if it is one, give --no-header",
                path.display(),
                header.line
            ));
        } else if header.is_absent {
            let (path, count) = (path.display(), header.names.len());
            notes(&format!(
                "note: {path}: the columns are called 1 to {count}"
            ));
            if header.delimiter == b',' && count > 1 && opening.decimal == Some(DecimalMark::Comma)
            {
                notes(&format!(
                    "warning: {path}: commas outside quotes are taken to separate cells; if they are decimal marks, add a header"
                ));
            }
        }
        Self {
            path: path.to_owned(),
            text,
            header,
            is_by_line,
        }
    }

    /// The columns with exactly this name, or else those that differ from it in letter case.
    pub(crate) fn all_named(&self, name: &str) -> Vec<usize> {
        let names = &self.header.names;
        let matching = |same: fn(&str, &str) -> bool| -> Vec<usize> {
            (0..names.len())
                .filter(|&at| same(&names[at], name))
                .collect()
        };
        match matching(|one, other| one == other) {
            exact if exact.is_empty() => matching(same_name),
            exact => exact,
        }
    }

    /// The one column of this name, if there is any.
    pub(crate) fn column(&self, name: &str) -> Result<Option<usize>> {
        match self.all_named(name)[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            [first, second, ..] => Err(self.error(format_args!(
                "columns {} and {} are both named {}; rename one",
                first + 1,
                second + 1,
                quote(name)
            ))),
        }
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.header.names.iter().any(|own| same_name(own, name))
    }

    /// The rows below the header. With `keeps_blanks`, a row of empty cells counts.
    pub(crate) fn rows(&self, keeps_blanks: bool) -> Result<Rows<'_>> {
        let mut rows = Rows::new(&self.path, &self.text, self.header.delimiter);
        let (mut batch, header) = (Batch::default(), &self.header);
        while !header.is_absent
            && (rows.next(&mut batch)?).is_some_and(|row| row.line < header.line)
        {}
        rows.keeps_blanks = keeps_blanks;
        rows.may_span_lines = !self.is_by_line;
        // In a file of one column, an empty line may or may not be a row.
        rows.may_skip_lines = !(keeps_blanks && header.names.len() == 1);
        Ok(rows)
    }

    pub(crate) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::in_line(&self.path, self.header.line, cause)
    }
}
