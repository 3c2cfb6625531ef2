//! Judging scores by their true labels.

pub(crate) mod calibration;
mod chart;
pub(crate) mod score;
