//! Arithmetic on `blst`'s field elements. `blstrs` has it, but does not export the types, so an
//! element is taken from a coordinate of a point. `F_p¹²` is `F_p²[w]/(w⁶ − ξ)`, with `ξ = 1 + i`.
//!
//! Timing: constant; these only copy.

use blst::{blst_fp, blst_fp2, blst_fp12};
use blstrs::{G1Affine, G2Affine};
use ff::Field;

#[inline]
pub(super) fn fp(value: blst_fp) -> impl Field + Into<blst_fp> {
    G1Affine::from_raw_unchecked(value.into(), Field::ZERO, false).x()
}

#[inline]
pub(super) fn fp2(value: blst_fp2) -> impl Field + Into<blst_fp2> {
    G2Affine::from_raw_unchecked(value.into(), Field::ZERO, false).x()
}

#[inline]
pub(super) fn one() -> blst_fp2 {
    G2Affine::from_raw_unchecked(Field::ONE, Field::ZERO, false)
        .x()
        .into()
}

/// `ξ`.
#[inline]
pub(super) fn xi() -> blst_fp2 {
    blst_fp2 {
        fp: [one().fp[0]; 2],
    }
}

/// `Σ c[k]·w^k`.
#[inline]
pub(super) fn polynomial(c: [blst_fp2; 6]) -> blst_fp12 {
    let fp6 = [[c[0], c[2], c[4]], [c[1], c[3], c[5]]].map(|fp2| blst::blst_fp6 { fp2 });
    blst_fp12 { fp6 }
}
