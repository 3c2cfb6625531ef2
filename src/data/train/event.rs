//! What a caller can follow while training goes on.

use std::cell::RefCell;

use super::notice::Notice;
use crate::one_round::Solving;
use crate::protocol::{Observer, Phase};

/// Something that happened in a run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A note or a warning, as soon as it is known. The report has it too.
    Notice(&'a Notice),
    /// A step of the protocol begins.
    Phase(Phase),
    /// Algorithm 1 has done so many of so many iterations. The first has 0.
    Iterations(u64, u64),
    /// A factorisation in the solve has taken so many of so many columns. Noise can call for several.
    Columns(u64, u64),
    /// The solve for an L1 penalty has done so many of at most so many sweeps.
    Sweeps(u64, u64),
}

/// Passes events to the caller, and keeps the notices.
pub(super) struct Log<'a> {
    pub(super) watch: &'a mut dyn FnMut(Event),
    pub(super) notices: Vec<Notice>,
    /// How many are done, and how many there will be.
    pub(super) iterations: (u64, u64),
}

impl<'a> Log<'a> {
    pub(super) fn new(watch: &'a mut dyn FnMut(Event)) -> Self {
        Self {
            watch,
            notices: Vec::new(),
            iterations: (0, 0),
        }
    }

    pub(super) fn tell(&mut self, notices: impl IntoIterator<Item = Notice>) {
        for notice in notices {
            (self.watch)(Event::Notice(&notice));
            self.notices.push(notice);
        }
    }

    /// Runs `work`, and tells each line that it notes.
    pub(super) fn noting<T>(&mut self, work: impl FnOnce(&dyn Fn(&str)) -> T) -> T {
        let log = RefCell::new(self);
        work(&|line| log.borrow_mut().tell([Notice::of_line(line)]))
    }
}

impl Observer for Log<'_> {
    fn enter(&mut self, phase: Phase) {
        (self.watch)(Event::Phase(phase));
    }

    fn updated(&mut self, _: &[i128], _: &[i64]) {
        self.iterations.0 += 1;
        (self.watch)(Event::Iterations(self.iterations.0, self.iterations.1));
    }
}

impl From<Solving> for Event<'_> {
    fn from(step: Solving) -> Self {
        match step {
            Solving::Columns(done, total) => Self::Columns(done, total),
            Solving::Sweeps(done, most) => Self::Sweeps(done, most),
        }
    }
}
