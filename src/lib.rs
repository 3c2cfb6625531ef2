//! The reference implementation of SFedV: organisations that hold different columns of the same
//! rows let an aggregator train a linear or logistic model. It decrypts only gradients, or in one
//! round only sums, but those can still give away rows: `docs/methods.md` says what each method reveals.
//!
//! "Paper" is Chen, Modi, Agrawal and Khisti, *Quadratic Functional Encryption for Secure Training
//! in Vertical Federated Learning*, arXiv:2305.08358. "Spec" is the folder `spec/`, which is
//! normative. Start at [`paper`] to read, or at [`training`] to train. `docs/reading.md` is a short
//! guide, and `examples/` has one program for the equations and one for the three roles.
//!
//! Each module uses only those before it:
//!
//! 1. the paper's path: [`paper`], [`encoding`], [`qmife`] and [`protocol`];
//! 2. the paper's baseline [`fedv`], and whole runs in [`training`];
//! 3. this project's extensions: [`one_round`], and the logic that separate parties share;
//! 4. the checks: [`audit`] and [`conformance`];
//! 5. files and the network, under the features `data` and `net`.

#![forbid(unsafe_code)]
// `bls12_381` has some methods itself that `blstrs` has through traits.
#![cfg_attr(target_endian = "big", allow(unused_imports))]
// `.ci/constant-time` builds the library several times, and saves time by leaving out the checks.
#![cfg_attr(roles_only, allow(dead_code, unused_imports))]

#[cfg(not(roles_only))]
pub mod audit;
#[cfg(not(roles_only))]
pub mod conformance;
#[cfg(feature = "data")]
pub mod data;
pub mod encoding;
mod error;
pub mod fedv;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod flags;
mod memory;
#[cfg(feature = "net")]
pub mod net;
pub mod one_round;
pub mod paper;
pub mod protocol;
pub mod qmife;
mod session;
mod threads;
pub mod training;

pub use error::{Error, ErrorClass, Result};
pub use threads::start_threads;

/// The version of `spec/` that this release implements.
pub const SPEC_VERSION: u32 = 1;

/// Makes `cargo test` compile the manual's example.
#[cfg(all(doctest, feature = "data"))]
#[doc = include_str!("../docs/training.md")]
struct Manual;
