//! Algorithm 1 over TLS: each role of [`crate::protocol`] within a session, and the aggregator's
//! checkpoint between sessions. Spec: §16.5.

pub(crate) mod aggregator;
mod checkpoint;
pub(crate) mod client;
mod divergence;
mod messages;
pub(crate) mod ttp;
