//! Shares work on large tables among threads. Small work stays on the caller's thread, so that it
//! never waits for a pool to start.

use rayon::prelude::*;

/// The least size, in bytes or values, of work that is shared.
const LARGE: usize = 1 << 18;

/// `work` on each item, in order. `size` is that of the whole job.
pub(crate) fn map<T: Send, U: Send>(
    size: usize,
    items: Vec<T>,
    work: impl Fn(T) -> U + Send + Sync,
) -> Vec<U> {
    match size < LARGE {
        true => items.into_iter().map(work).collect(),
        false => items.into_par_iter().with_max_len(1).map(work).collect(),
    }
}

/// Compiles `work`, and what is inlined into it, for the newest instructions that the processor
/// has. Those round in one step, and take more values at once; no result changes.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// Both results.
#[cfg(feature = "data")]
pub(crate) fn join<T: Send, U: Send>(
    size: usize,
    one: impl FnOnce() -> T + Send,
    other: impl FnOnce() -> U + Send,
) -> (T, U) {
    match size < LARGE {
        true => (one(), other()),
        false => rayon::join(one, other),
    }
}

/// Runs `work` among the threads. Entering them once for many steps saves the time that goes to
/// waking them.
#[cfg(feature = "data")]
pub(crate) fn enter<T: Send>(size: usize, work: impl FnOnce() -> T + Send) -> T {
    match size < LARGE {
        true => work(),
        false => rayon::scope(|_| work()),
    }
}
