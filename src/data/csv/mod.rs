//! From the bytes of a file to rows of cells.

pub(crate) mod file;
mod header;
mod header_detection;
pub(crate) mod naming;
pub(crate) mod rows;
pub(crate) mod text;
