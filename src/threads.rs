//! Shares work on large tables among threads. Small work stays on the caller's thread, so that it
//! never waits for a pool to start.

use std::error::Error;
use std::sync::OnceLock;

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use crate::memory;

/// The least size, in bytes or values, of work that is shared.
const LARGE: usize = 1 << 18;

/// The address space for a thread. Half of it goes to its stack and to its arena in `malloc`.
const THREAD_BYTES: usize = 128 << 20;

/// Starts rayon's global pool, unless there is one. If the system refuses its threads, the caller's
/// thread does all its parallel work alone from now on, where rayon would panic.
///
/// Reading and training call this themselves. A program that uses a scheme or a role directly may
/// call it first.
pub fn start_threads() {
    static HAS_POOL: OnceLock<bool> = OnceLock::new();
    let start = || {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        // Under a cap on memory, many threads would leave none for the work. With 0, rayon chooses.
        let count = usize::from(!memory::has_room(cores.saturating_mul(THREAD_BYTES)));
        let built = ThreadPoolBuilder::new().num_threads(count).build_global();
        // An error has a source only if the system caused it. Any other says that there is a pool.
        !built.is_err_and(|cause| cause.source().is_some())
    };
    if rayon::current_thread_index().is_none() && !HAS_POOL.get_or_init(start) {
        let alone = ThreadPoolBuilder::new().num_threads(1).use_current_thread();
        std::mem::forget(alone.build());
    }
}

/// Whether work of this size is shared. If so, the threads are ready.
fn is_shared(size: usize) -> bool {
    (size >= LARGE).then(start_threads).is_some()
}

/// `work` on each item, in order. `size` is that of the whole job.
pub(crate) fn map<T: Send, U: Send>(
    size: usize,
    items: Vec<T>,
    work: impl Fn(T) -> U + Send + Sync,
) -> Vec<U> {
    match is_shared(size) {
        false => items.into_iter().map(work).collect(),
        true => {
            let mut places: Vec<_> = items.into_iter().map(|item| (Some(item), None)).collect();
            let work = &work;
            let mut jobs: Vec<_> = (places.iter_mut())
                .map(|(item, result)| move || *result = item.take().map(work))
                .collect();
            run_all(jobs.iter_mut().map(|job| job as Job).collect());
            drop(jobs);
            places.into_iter().filter_map(|place| place.1).collect()
        }
    }
}

/// Its type is erased, so that rayon's machinery is compiled once, and not for every closure.
type Job<'a> = &'a mut (dyn FnMut() + Send);

fn run_all(jobs: Vec<Job>) {
    jobs.into_par_iter().with_max_len(1).for_each(|job| job());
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
    match is_shared(size) {
        false => (one(), other()),
        true => rayon::join(one, other),
    }
}

/// Runs `work` among the threads. Entering them once for many steps saves the time that goes to
/// waking them.
#[cfg(feature = "data")]
pub(crate) fn enter<T: Send>(size: usize, work: impl FnOnce() -> T + Send) -> T {
    match is_shared(size) {
        false => work(),
        true => rayon::scope(|_| work()),
    }
}
