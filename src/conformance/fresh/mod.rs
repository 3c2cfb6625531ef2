//! Checks of a program that draws its own coins, against which this crate plays the other roles.
//! They are this project's, and not the paper's. Spec: §23.

mod checks;
mod descent;
mod noise;
mod repeats;
mod round;

pub use checks::{FRESH_COPIES, FRESH_LIMITS, fresh_checks, judge_fresh};
