//! A run in one round. **This is this project's extension.** Spec: §16.7 and §19.7.
//!
//! `ttp`, `client` and `aggregator` are the roles' steps. They do no I/O, read no clock and draw no
//! randomness: a carrier loads their state, and moves their messages. What a step gives is
//! [`Pending`](super::state::Pending) until the carrier has saved that state. The two carriers are
//! `tls` and [`relay`](super::relay).
//!
//! | step | saves | and only then gives |
//! |---|---|---|
//! | `Ttp::start` | what the noise serves | the attempt, which `Ttp::setup` needs to make keys |
//! | `aggregator::start` | the layout | the plan to decrypt under |
//! | `Client::start` | its data's digest, and the noise that it accepted | the role that encrypts |
//! | `aggregator::finish` | the result | |
//!
//! A client's role remembers the instances that it has served. A relay's node may be a new process
//! each time, so that carrier also keeps them in a file.

pub(crate) mod aggregator;
mod client;
pub(crate) mod tls;
mod ttp;

pub(crate) use client::Client;
pub(crate) use ttp::Ttp;
