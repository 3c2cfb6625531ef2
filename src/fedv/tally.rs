//! Counts of Enc and Dec calls, for the paper's Table I.
//!
//! Timing: variable; the counts follow from the public shape.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A count that threads can share.
#[derive(Default)]
pub(crate) struct Counter(AtomicUsize);

impl Counter {
    pub(crate) fn add(&self, amount: usize) {
        self.0.fetch_add(amount, Relaxed);
    }

    pub(crate) fn get(&self) -> usize {
        self.0.load(Relaxed)
    }
}

/// What one role has done so far: encryptions at a client, decryptions at the aggregator.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) multi_input: Counter,
    pub(crate) single_input: Counter,
    /// The matrix entries that a client's single-input calls took.
    pub(crate) entries: Counter,
}
