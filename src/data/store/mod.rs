//! Reading and writing this crate's own files safely.

pub(crate) mod output;
pub(crate) mod spreadsheet;
pub(crate) mod stored;
