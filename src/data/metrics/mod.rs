//! Judging scores by their true labels.

mod chart;
pub(crate) mod score;
