//! `train` and `predict`, on files as people save them.

#![cfg(feature = "cli")]

mod advice;
mod arrays;
mod as_saved;
mod calibrate;
mod caller;
mod descent;
mod forms;
mod fuzz;
mod gaps;
mod guesses;
mod keys;
mod limits;
mod mix_ups;
mod naming;
mod neighbours;
mod one_round;
mod outputs;
mod predict;
mod private;
mod quoting;
mod refusals;
#[cfg(target_os = "linux")]
mod scarce;
mod score;
mod summary;
mod support;
mod train;
mod words;
