//! The model file, and what is computed with it.

mod arrays;
pub(crate) mod columns;
pub(crate) mod estimates;
pub(crate) mod file;
pub(crate) mod fit;
mod locate;
pub(crate) mod parts;
mod party;
pub(crate) mod predict;
pub(crate) mod predictions;
pub(crate) mod shares;
