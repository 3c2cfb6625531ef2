//! The pairing's target group, written additively. Its elements are never serialised.

use std::ops::Add;

use blst::{blst_fp12, blst_p1_affine, blst_p2_affine};
use blstrs::{G1Affine, G2Affine};
use group::CurveAffine;
use rayon::prelude::*;

use super::Wiped;

/// How many pairs `blst` takes through one loop, sharing its squarings.
const SHARED: usize = 16;

/// Points of G1, and as many of G2.
pub(crate) type Vectors<'a> = (&'a [G1Affine], &'a [G2Affine]);

/// An element of the target group. `blstrs` has a type for this, but no multi-Miller loop that
/// shares its squarings and no way to hash an element, so this uses `blst` directly.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Target(pub(super) blst_fp12);

impl Target {
    /// `Σ e(left[j], right[j])` over all the given vectors, with one final exponentiation.
    ///
    /// Timing: constant in secret points, except that an identity is skipped.
    pub(crate) fn pair(vectors: &[Vectors]) -> Self {
        Self(miller_loops(vectors).final_exp())
    }
}

impl Add for Target {
    type Output = Self;

    /// Timing: constant in both secret elements.
    #[expect(clippy::suspicious_arithmetic_impl, reason = "blst multiplies")]
    fn add(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

/// [`Target::pair`] before its final exponentiation. The threads are rayon's: those of `blst`'s own
/// pool cannot be replaced after a fork, so `Cargo.toml` turns that pool off.
///
/// Timing: constant in secret points, except that an identity is skipped.
pub(super) fn miller_loops(vectors: &[Vectors]) -> blst_fp12 {
    let most = vectors.iter().map(|(left, _)| left.len()).sum();
    let mut lefts = Wiped::filled(blst_p1_affine::default(), most);
    let mut rights = Wiped::filled(blst_p2_affine::default(), most);
    let mut count = 0;
    for (left, right) in vectors.iter().flat_map(|&(a, b)| a.iter().zip(b)) {
        // The identity pairs to nothing, and the multi-Miller loop is wrong on it.
        if !bool::from(left.is_identity() | right.is_identity()) {
            (lefts[count], rights[count]) = raw(left, right);
            count += 1;
        }
    }
    (rights[..count].par_chunks(SHARED))
        .zip(lefts[..count].par_chunks(SHARED))
        .map(|(rights, lefts)| blst_fp12::miller_loop_n(rights, lefts))
        .reduce(blst_fp12::default, |a, b| a * b)
}

/// Two points other than the identity, as `blst` takes them.
///
/// Timing: constant in the secret points.
#[cfg(target_endian = "little")]
pub(super) fn raw(left: &G1Affine, right: &G2Affine) -> (blst_p1_affine, blst_p2_affine) {
    (*left.as_ref(), *right.as_ref())
}

/// The same, through bytes. `blst` offers its decoders under the names of a signature scheme.
///
/// Timing: constant in secret points that are valid and not the identity; `blst` branches on both.
#[cfg(target_endian = "big")]
pub(super) fn raw(left: &G1Affine, right: &G2Affine) -> (blst_p1_affine, blst_p2_affine) {
    use blst::min_pk::{PublicKey, Signature};
    let left = PublicKey::deserialize(&left.to_uncompressed()).expect("a member of G1");
    let right = Signature::deserialize(&right.to_uncompressed()).expect("a member of G2");
    (left.into(), right.into())
}
