//! Code that leaks. A check that does not catch it has checked nothing.

use std::hint::black_box;

use sfedv::Result;

use crate::seed;

pub fn branch() -> Result<()> {
    if seed(5, true).stream("control", 0).next_u64() & 1 == 1 {
        black_box(seed(0, false));
    }
    Ok(())
}

pub fn address() -> Result<()> {
    let table = black_box([7u8; 256]);
    black_box(table[usize::from(seed(6, true).derive("control", 0).expose()[0])]);
    Ok(())
}

/// For `.ci/divisions.py`, which must find an instruction here, and a call of the compiler's helper.
pub fn divisions(secret: u128) {
    black_box(secret as u32 / black_box(3329));
    black_box(secret % black_box(3329));
}
