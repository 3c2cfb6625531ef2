//! Standardisation of one column, in binary64 with a fixed order of operations. Spec: §4.2.
//!
//! Timing: variable. It runs once, before any protocol run, outside the constant-time boundary.

use crate::error::{Result, ensure};

/// Maps a column to mean 0 and population variance 1.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Scaler {
    /// What is subtracted.
    pub mean: f64,
    /// What is divided by: the standard deviation, or 1 for a constant column.
    pub scale: f64,
}

impl Scaler {
    /// The largest magnitude of a raw value. Sums of squares stay finite below it.
    pub const MAX_MAGNITUDE: f64 = 1e100;

    /// Measures a column. The result depends on the order of the rows, through rounding.
    pub fn fit_vartime(column: &[f64]) -> Result<Self> {
        ensure!(!column.is_empty(), Shape, "a column has no rows");
        ensure!(
            column
                .iter()
                .all(|value| value.abs() <= Self::MAX_MAGNITUDE),
            Range,
            "a value is not finite, or past 1e100 in magnitude; rescale its column"
        );
        // The rounded mean of equal values can differ from them, and noise would be scaled up to ±1.
        if column.iter().all(|&value| value == column[0]) {
            return Ok(Self {
                mean: column[0],
                scale: 1.0,
            });
        }
        let rows = column.len() as f64;
        let mean = column.iter().fold(0.0, |sum, value| sum + value) / rows;
        let square = |value: &f64| (value - mean) * (value - mean);
        let variance = column.iter().fold(0.0, |sum, value| sum + square(value)) / rows;
        ensure!(
            variance >= f64::MIN_POSITIVE,
            Range,
            "the values of a column differ by too little to standardise; rescale it"
        );
        Ok(Self {
            mean,
            scale: variance.sqrt(),
        })
    }

    /// `(value − mean) / scale`.
    pub fn apply(&self, value: f64) -> f64 {
        (value - self.mean) / self.scale
    }
}
