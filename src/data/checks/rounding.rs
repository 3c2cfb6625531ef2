//! Columns whose values differ by rounding alone. Standardising would scale that noise up to 1.

use std::path::Path;

use crate::data::error::{Notes, quote};

/// A few steps of binary64, or one in the 15 digits that spreadsheets write.
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// Steps of binary32, which real differences can also be as small as.
const SINGLE_ROUNDING: f64 = 2.0 * f32::EPSILON as f64;

/// Whether a feature should count as constant although it is not. Its owner is told of that, and is
/// warned of one that only may be. Spec: §16.1.
pub(crate) fn is_constant_up_to_rounding(
    path: &Path,
    name: &str,
    column: &[f64],
    notes: Notes,
) -> bool {
    let first = column[0];
    let is_within =
        |share: f64| (column.iter()).all(|value| (value - first).abs() <= share * first.abs());
    let is_exact = |value: &f64| value.fract() == 0.0 && value.abs() <= (1u64 << 53) as f64;
    if !is_within(SINGLE_ROUNDING) || is_within(0.0) || column.iter().all(is_exact) {
        return false;
    }
    let (path, name, is_constant) = (path.display(), quote(name), is_within(ROUNDING));
    notes(&match is_constant {
        true => format!(
            "note: {path}: the feature {name} is constant up to rounding, so its weight stays 0"
        ),
        false => format!(
            "warning: {path}: the feature {name} varies only from its seventh digit on; if that is rounding, its coefficient is noise, so ignore it with --drop"
        ),
    });
    is_constant
}
