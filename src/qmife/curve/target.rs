//! The pairing's target group, written additively. Its elements are never serialised.

use blst::{blst_fp12, blst_p1_affine, blst_p2_affine};
use blstrs::{G1Affine, G2Affine};
use group::CurveAffine;

use super::Wiped;

/// An element of the target group. `blstrs` has a type for this, but no multi-Miller loop that
/// shares its squarings and no way to hash an element, so this uses `blst` directly.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Target(pub(super) blst_fp12);

impl Target {
    /// `Σ e(left[j], right[j])` over all the given vectors, with one final exponentiation.
    ///
    /// Timing: constant in secret points, except that an identity is skipped.
    pub(crate) fn pair(vectors: &[(&[G1Affine], &[G2Affine])]) -> Self {
        let most = vectors.iter().map(|(left, _)| left.len()).sum();
        let mut lefts = Wiped::filled(blst_p1_affine::default(), most);
        let mut rights = Wiped::filled(blst_p2_affine::default(), most);
        let mut count = 0;
        for (left, right) in vectors.iter().flat_map(|&(a, b)| a.iter().zip(b)) {
            // The identity pairs to nothing, and the multi-Miller loop is wrong on it.
            if !bool::from(left.is_identity() | right.is_identity()) {
                (lefts[count], rights[count]) = (*left.as_ref(), *right.as_ref());
                count += 1;
            }
        }
        Self(match count {
            0 => blst_fp12::default(),
            _ => blst_fp12::miller_loop_n(&rights[..count], &lefts[..count]).final_exp(),
        })
    }
}
