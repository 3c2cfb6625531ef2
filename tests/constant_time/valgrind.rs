//! Valgrind's client requests. They need `unsafe`: a request is a sequence of
//! instructions that Valgrind recognises, and Rust has no safe way to emit one.

const RUNNING_ON_VALGRIND: usize = 0x1001;
const COUNT_ERRORS: usize = 0x1201;
const MEMCHECK: usize = (b'M' as usize) << 24 | (b'C' as usize) << 16;
const MAKE_UNDEFINED: usize = MEMCHECK + 1;
const MAKE_DEFINED: usize = MEMCHECK + 2;
const GET_VALIDITY_BITS: usize = MEMCHECK + 8;

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
fn request(code: usize, [a, b, c]: [usize; 3]) -> usize {
    let (arguments, mut result) = ([code, a, b, c, 0, 0], 0);
    // SAFETY: the rotations add up to 128 bits and the exchange is of a register with itself, so a
    // processor changes only the flags. Valgrind reads `arguments`, sets rdx, and writes only to
    // the buffer that `is_secret` owns.
    unsafe {
        std::arch::asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") arguments.as_ptr(),
            inout("rdx") result,
            options(nostack),
        );
    }
    result
}

#[cfg(target_arch = "aarch64")]
#[allow(unsafe_code)]
fn request(code: usize, [a, b, c]: [usize; 3]) -> usize {
    let (arguments, mut result) = ([code, a, b, c, 0, 0], 0);
    // SAFETY: as above, with an OR of a register with itself. Valgrind sets x3.
    unsafe {
        std::arch::asm!(
            "ror x12, x12, #3", "ror x12, x12, #13", "ror x12, x12, #51", "ror x12, x12, #61",
            "orr x10, x10, x10",
            in("x4") arguments.as_ptr(),
            inout("x3") result,
            options(nostack),
        );
    }
    result
}

/// Elsewhere the harness reports that it is not under Valgrind, and fails.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
fn request(_: usize, _: [usize; 3]) -> usize {
    0
}

pub fn is_running() -> bool {
    request(RUNNING_ON_VALGRIND, [0; 3]) != 0
}

/// How many errors memcheck has seen, on all threads.
pub fn errors() -> usize {
    request(COUNT_ERRORS, [0; 3])
}

/// From now on, a branch or address that depends on `values` is an error.
pub fn make_secret<T>(values: &mut [T]) {
    request(
        MAKE_UNDEFINED,
        [values.as_mut_ptr() as usize, size_of_val(values), 0],
    );
}

pub fn make_public(bytes: &[u8]) {
    request(MAKE_DEFINED, [bytes.as_ptr() as usize, bytes.len(), 0]);
}

/// Whether any bit of `bytes` depends on a secret.
pub fn is_secret(bytes: &[u8]) -> bool {
    let mut bits = vec![0u8; bytes.len()];
    request(
        GET_VALIDITY_BITS,
        [
            bytes.as_ptr() as usize,
            bits.as_mut_ptr() as usize,
            bytes.len(),
        ],
    );
    bits.iter().any(|&undefined| undefined != 0)
}
