//! Test vectors, and the means to check any implementation against them.

mod datasets;

pub use datasets::Dataset;
