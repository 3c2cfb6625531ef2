//! `train` and `predict`, on files as people save them.

#![cfg(feature = "cli")]

mod forms;
mod predict;
mod refusals;
mod support;
mod train;
