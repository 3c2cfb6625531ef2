//! The keys of a seal are wiped when they are dropped.

// `Poly1305` has a `Drop` with or without its feature `zeroize`, and no trait tells the two apart.
// So this must look at its memory afterwards, which safe Rust cannot.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;

use chacha20poly1305::{KeyInit, XChaCha20Poly1305};
use poly1305::Poly1305;

const _: fn(&XChaCha20Poly1305) -> &dyn zeroize::ZeroizeOnDrop = |cipher| cipher;

#[test]
fn the_one_time_key_of_a_seal_is_wiped() {
    // With one version in the build, this is the type that the seal uses, with the same features.
    let lock = std::fs::read_to_string("Cargo.lock").unwrap();
    assert_eq!(lock.matches("name = \"poly1305\"").count(), 1);

    let mut place = MaybeUninit::new(Poly1305::new(&[7; 32].into()));
    // SAFETY: the value is dropped once. Wiping writes every byte of it, its padding too.
    let left = unsafe {
        place.assume_init_drop();
        std::slice::from_raw_parts(place.as_ptr().cast::<u8>(), size_of::<Poly1305>())
    };
    assert!(left.len() >= 32 && left.iter().all(|&byte| byte == 0));
}
