//! The parties as separate programs, over mutual TLS 1.3. Spec: §16.3 to §16.7.
//!
//! [`init`] writes one [`Folder`] per party, and [`run_ttp`], [`run_aggregator`] and
//! [`run_client`] each run one role from its folder: of [`crate::protocol`], or after
//! [`init_with`] also of [`crate::one_round`].
//!
//! Each part uses only those before it:
//!
//! | part | its job |
//! |---|---|
//! | `state` | a party's folder, and what must be on the disk before a message leaves |
//! | `transport` | TLS connections that carry frames |
//! | `rendezvous` | meeting at the TTP, agreeing on the data, and meeting again after a fault |
//! | `descent` | Algorithm 1 within a session |
//! | `one_round` | the steps of a run in one round, and TLS as one carrier of them |
//! | `programs` | the three programs over TLS |
//! | [`relay`] | the other carrier of one round: sealed envelopes through a server |

mod descent;
mod error;
mod monitor;
mod one_round;
mod programs;
pub mod relay;
mod rendezvous;
mod state;
mod table;
mod transport;

pub use error::{Error, Result};
pub use monitor::Monitor;
pub use programs::{run_aggregator, run_client, run_ttp};
pub use state::{Folder, Method, Network, init, init_with};
