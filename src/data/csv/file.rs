//! A file whose header is known, and whose rows are not yet read.

use std::path::{Path, PathBuf};

use super::header::Header;
use super::rows::{Batch, Rows};
use super::text::{self, Encoding};
use crate::data::error::{Error, Notes, Result, quote};
use crate::data::schema::names::same_name;

pub(crate) struct CsvFile {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    pub(crate) header: Header,
    /// Whether each line must be one row, so that no cell can hide or add another row.
    is_by_line: bool,
}

impl CsvFile {
    /// Judges the encoding, the delimiter and the header by the file's content. Any of the
    /// `expected` names marks the header.
    pub(crate) fn open(
        path: &Path,
        expected: &[&str],
        encoding: Option<Encoding>,
        notes: Notes,
    ) -> Result<Self> {
        let text = text::read_whole(path, encoding, notes)?;
        let header = Header::by_look(path, &text, expected, false)?;
        Ok(Self::new(path, text, header, false, notes))
    }

    /// For a private run: no cell changes how another is read. That holds if `is_header` accepts
    /// every header with which the run could go on. If it accepts none, the likeliest is taken, so
    /// that the refusal can name what it lacks.
    pub(crate) fn open_by_line(
        path: &Path,
        expected: &[&str],
        is_header: &dyn Fn(&[String]) -> bool,
        encoding: Option<Encoding>,
        notes: Notes,
    ) -> Result<Self> {
        let text = text::read_by_cell(path, encoding, notes)?;
        let header = match Header::by_names(path, &text, is_header) {
            Some(header) => header,
            None => Header::by_look(path, &text, expected, true)?,
        };
        Ok(Self::new(path, text, header, true, notes))
    }

    fn new(path: &Path, text: String, header: Header, is_by_line: bool, notes: Notes) -> Self {
        if header.below_a_title {
            notes(&format!(
                "note: {}: line {} is taken as the header, and what is above it is ignored",
                path.display(),
                header.line
            ));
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
        while (rows.next(&mut batch)?).is_some_and(|row| row.line < header.line) {}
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
