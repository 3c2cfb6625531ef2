//! How the parties meet at the TTP, match their ids and agree on a layout. What a session then does
//! is up to the method. `offer` and `agreement` do no I/O, and serve the relay too.
//! Spec: §16.5 and §20.2.
//!
//! There is one way to recover. After any fault a party drops its connections, which makes the
//! others drop theirs, and all meet again for a new session with new instances. Only the TTP sees
//! who does not come back, so the others name whom it names.

pub(crate) mod aggregator;
mod agreement;
pub(crate) mod client;
mod follower;
pub(crate) mod host;
mod matching;
mod offer;
mod run;

pub(crate) use agreement::{Agreement, OTHER_NOISE, START_OVER, agree, changed_layout};
pub(crate) use follower::Follower;
pub(crate) use offer::Offer;
pub(crate) use run::Run;
