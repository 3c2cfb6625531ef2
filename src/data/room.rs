//! What the steps on a table need of memory. Each figure is a generous bound, from sizes alone.

use std::fmt::Display;
use std::path::Path;

use super::error::{Error, Result};
use crate::memory;

pub(super) const SMALLER_TABLE: &str = "use fewer rows or columns";

/// Refuses `what` unless the system has `count` items of `size` bytes to spare.
pub(super) fn check(count: usize, size: usize, what: impl Display, cure: &str) -> Result<()> {
    memory::check(count, size, what, cure).map_err(|cause| Error(cause.to_string()))
}

/// The same for `bytes` that reading a file takes.
pub(super) fn to_read(path: &Path, bytes: usize, cure: &str) -> Result<()> {
    let what = format_args!("{}: reading it", path.display());
    check(bytes, 1, what, cure)
}

/// The refusal of a table whose values could not be reserved.
pub(super) fn exhausted(path: &Path, cure: &str) -> Error {
    let cause = format!("does not fit in memory; {cure}, or allow more memory");
    Error::in_file(path, cause)
}

/// For `columns` new columns, and then for checking, joining, sorting and scoring the rows. Their ids
/// or words take `text` bytes more.
pub(super) fn for_rows(path: &Path, rows: usize, columns: usize, text: usize) -> Result<()> {
    let bytes = rows.saturating_mul(128 + 8 * columns);
    let what = format_args!("{}: working on its {rows} rows", path.display());
    check(bytes.saturating_add(text), 1, what, SMALLER_TABLE)
}

/// For the names of features. A column's name is repeated for each of its levels, and a model holds
/// each several times, and again as JSON.
pub(super) fn for_names<'a>(columns: impl Iterator<Item = (&'a str, &'a [String])>) -> Result<()> {
    let bytes = |(name, levels): (&str, &[String])| {
        let repeated = name.len().saturating_mul(levels.len().max(1));
        repeated.saturating_add(levels.iter().map(String::len).sum())
    };
    let total = columns.map(bytes).fold(0, usize::saturating_add);
    let cure = "shorten the names of columns and levels";
    check(total, 32, "the names of the features", cure)
}
