//! What a column is, and how one cell becomes a number.

pub(crate) mod amount;
pub(crate) mod categories;
pub(crate) mod cell;
pub(crate) mod label;
pub(crate) mod missing;
pub(crate) mod names;
pub(crate) mod number;
pub(crate) mod public;
