//! The parties' columns, joined and ready for training.

mod arrays;
pub(crate) mod files;
pub(crate) mod ranges;
pub(crate) mod reading;
pub(crate) mod values;
