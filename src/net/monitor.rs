//! What a party reports while it runs.

use std::cell::RefCell;

use crate::data::{ModelFile, Notes};
use crate::one_round::{self, Solution};
use crate::protocol::Plan;

/// Watches a party run.
pub trait Monitor {
    /// Something that the operator may want to know, such as who is awaited.
    fn note(&mut self, text: &str);

    /// All parties have met. This happens again after a fault.
    fn started(&mut self, plan: &Plan, iterations: u64);

    /// This party has done its part of the first `done` iterations.
    fn reached(&mut self, done: u64);

    /// The aggregator has decrypted a batch's gradient, of this length on the standardised scale.
    fn gradient(&mut self, _length: f64) {}

    /// All parties of a run in one round have met. This happens again after a fault.
    fn planned(&mut self, _plan: &one_round::Plan) {}

    /// The aggregator of a run in one round has come this far in its solve.
    fn solving(&mut self, _step: crate::data::Event) {}

    /// The aggregator of a run in one round has written this model.
    fn solved(&mut self, _plan: &one_round::Plan, _solution: &Solution, _model: &ModelFile) {}
}

/// Runs `work`, whose notes go to the monitor.
pub(crate) fn noting<T>(monitor: &mut dyn Monitor, work: impl FnOnce(Notes) -> T) -> T {
    let monitor = RefCell::new(monitor);
    work(&|text| monitor.borrow_mut().note(text))
}
