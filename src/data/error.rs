//! Errors and notes, and how they quote a file.

use std::fmt::Display;
use std::path::Path;

/// A file that cannot be used: where, why, and the cure.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(super) String);

/// The result of reading or writing a file.
pub type Result<T> = std::result::Result<T, Error>;

/// Takes the lines that tell a user what was assumed, skipped or waited for.
pub type Notes<'a> = &'a dyn Fn(&str);

impl Error {
    pub(crate) fn in_file(path: &Path, cause: impl Display) -> Self {
        Self(format!("{}: {cause}", path.display()))
    }

    pub(super) fn in_line(path: &Path, line: usize, cause: impl Display) -> Self {
        Self(format!("{}, line {line}: {cause}", path.display()))
    }

    pub(super) fn in_cell(path: &Path, line: usize, column: &str, cause: impl Display) -> Self {
        let (path, column) = (path.display(), quote(column));
        Self(format!("{path}, line {line}, column {column}: {cause}"))
    }
}

/// Text from a file, made short and safe for a terminal.
pub(super) fn quote(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// A library's message, which may quote any amount of a file. Its end says where.
pub(super) fn shortened(message: impl Display) -> String {
    let message = message.to_string();
    let start = message.floor_char_boundary(100);
    match message.ceil_char_boundary(message.len().saturating_sub(100)) {
        end if end > start => format!("{}…{}", &message[..start], &message[end..]),
        _ => message,
    }
}

/// The first few of `names`, quoted.
pub(super) fn quote_some<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(12).map(|name| quote(name)).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// All the values, or else all the errors, one to a line.
pub(super) fn gather<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let (mut values, mut causes) = (Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(Error(cause)) => causes.push(cause),
        }
    }
    causes.dedup();
    match causes.is_empty() {
        true => Ok(values),
        false => Err(Error(causes.join("\n  "))),
    }
}

/// Spells out, as JSON does, each character that could steer a terminal. Line feeds and tabs stay.
pub fn printable(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        match c.is_control() && c != '\n' && c != '\t' || reorders(c) {
            true => safe += &format!("\\u{:04x}", u32::from(c)),
            false => safe.push(c),
        }
    }
    safe
}
