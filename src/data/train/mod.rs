//! What `sfedv train` does, for any caller: reading, training, and judging the result.

pub(crate) mod event;
pub(crate) mod method;
pub(crate) mod notice;
pub(crate) mod report;
