//! From cells to columns. Files and arrays share one builder, so that they agree on every cell.

mod amounts;
mod arrange;
pub(crate) mod builder;
pub(crate) mod columns;
mod faults;
pub(crate) mod from_arrays;
pub(crate) mod from_csv;
pub(crate) mod ids;
pub(crate) mod join;
pub(crate) mod marks;
pub(crate) mod selection;
pub(crate) mod tally;
