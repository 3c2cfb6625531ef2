//! Connections between the parties: TLS 1.3 over TCP, on which every wait and every frame has a
//! limit. Spec: §16.4 and §16.6.

mod address;
mod link;
mod lobby;
mod socket;

pub(crate) use link::{InSession, Link, SessionEnd};
pub(crate) use lobby::{Arrivals, Lobby};
