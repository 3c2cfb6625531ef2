//! What a table's owner is told of it. None of it leaves the client.

pub(crate) mod clipping;
pub(crate) mod id_checks;
pub(crate) mod leak_warnings;
pub(crate) mod rounding;
pub(crate) mod row_order;
