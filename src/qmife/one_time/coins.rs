//! How a slot's seed expands into its pad and masks. Spec: §5.2.

use std::iter::repeat_with;
use std::num::Wrapping;

use super::arithmetic::Word;
use crate::encoding::Seed;

/// The seed of slot `i`, which is `EK_i`.
///
/// Timing: constant in the secret `coins`.
pub(crate) fn slot_seed(coins: &Seed, slot: usize) -> Seed {
    coins.derive("one-time/slot", slot as u64)
}

/// The pad `r_i`, without end.
///
/// Timing: constant in the secret `seed`.
pub(crate) fn pad(seed: &Seed) -> impl Iterator<Item = Word> + use<> {
    let mut stream = seed.stream("one-time/pad", 0);
    repeat_with(move || Wrapping(stream.next_u128()))
}

/// The scalar `z_{i,q}`, and then the vector `s_{i,q}` without end.
///
/// Timing: constant in the secret `seed`; `q` is public.
pub(crate) fn masks(seed: &Seed, q: usize) -> (Word, impl Iterator<Item = Word> + use<>) {
    let mut stream = seed.stream("one-time/mask", q as u64);
    let z = Wrapping(stream.next_u128());
    (z, repeat_with(move || Wrapping(stream.next_u128())))
}
