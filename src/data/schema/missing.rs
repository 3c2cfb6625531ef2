//! Missing cells. Until they are filled, dropped or coded, they are NaN.

/// What to do about empty cells, and marks such as `NA`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Missing {
    /// Fill them with their column's mean over the training rows
    Mean,
    /// Leave out their rows, which only train and score can do
    Drop,
}

impl Missing {
    /// Why a client cannot take [`Missing::Drop`].
    pub const NOT_ALONE: &str = "a client cannot take --missing drop, as the others would keep the rows; use --missing mean, or remove the rows at every client";
}

/// Whether a cell is empty, or one of the usual marks for that.
pub(crate) fn is_missing(cell: &str) -> bool {
    const MARKS: [&str; 10] = [
        "", "nan", "na", "n/a", "#n/a", "<na>", "null", "none", "?", ".",
    ];
    MARKS.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// The mean of the values that are there, if any are.
pub(crate) fn mean(column: &[f64]) -> Option<f64> {
    let present = || column.iter().filter(|value| !value.is_nan());
    let first = *present().next()?;
    // The rounded mean of equal values can differ from them, and would mark the filled rows.
    Some(match present().all(|&value| value == first) {
        true => first,
        false => present().sum::<f64>() / present().count() as f64,
    })
}

pub(crate) fn count(column: &[f64]) -> usize {
    column.iter().filter(|value| value.is_nan()).count()
}

pub(crate) fn fill(column: &mut [f64], with: f64) {
    (column.iter_mut().filter(|value| value.is_nan())).for_each(|value| *value = with);
}
