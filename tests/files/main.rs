//! `train` and `predict`, on files as people save them.

#![cfg(feature = "cli")]

mod arrays;
mod descent;
mod forms;
mod fuzz;
mod gaps;
mod limits;
mod mix_ups;
mod naming;
mod neighbours;
mod one_round;
mod outputs;
mod predict;
mod private;
mod refusals;
mod score;
mod support;
mod train;
mod words;
