//! Asks for memory before a step that needs much of it. Rust ends a process whose allocation fails,
//! so each such step first reserves its whole need in one piece, which can fail cleanly.
//!
//! No limit is fixed here: a larger machine takes more. A system that grants memory which it does
//! not have, as Linux may without `ulimit -v`, can still kill the process later.

use std::fmt::Display;

use crate::error::{Result, ensure};

/// Less than this is not asked for.
const SMALL: usize = 1 << 16;
/// Left over for the many small allocations that nobody counts.
const SPARE: usize = 64 << 20;

/// Whether `bytes` more can be had. It touches none of them.
pub(crate) fn has_room(bytes: usize) -> bool {
    if bytes < SMALL {
        return true;
    }
    let mut room = Vec::<u8>::new();
    let is_granted = room.try_reserve_exact(bytes.saturating_add(SPARE)).is_ok();
    // The compiler may drop an allocation that nothing reads.
    std::hint::black_box(&room);
    is_granted
}

/// Refuses `what` unless `count` items of `size` bytes can be had.
pub(crate) fn check(count: usize, size: usize, what: impl Display, cure: &str) -> Result<()> {
    let bytes = count.saturating_mul(size);
    ensure!(
        has_room(bytes),
        Limit,
        "{what} would take about {} MB more memory, which the system refuses; {cure}, or allow more memory",
        bytes.saturating_add(SPARE).div_ceil(1_000_000)
    );
    Ok(())
}
