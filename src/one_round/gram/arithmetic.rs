//! The scheme's formulas over any commutative ring, one entry at a time. Spec: §18.3.
//!
//! Enc is that of `one-time`: `e_g = mask(x_g, r_g)`, and `t_{f,g} = tag(e_g, m_f, z_{f,g})`.

use std::num::Wrapping;

use crate::qmife::one_time::arithmetic::Ring;
pub(super) use crate::qmife::one_time::arithmetic::{mask, tag};

/// An integer modulo 2^64.
pub(crate) type Word = Wrapping<u64>;

impl Ring for Word {
    /// Timing: constant in the secret `value`.
    fn embed(value: i64) -> Self {
        Wrapping(value as u64)
    }
}

/// KeyGen, step 1: `p_f = r_f + m_f`.
///
/// Timing: constant in the secret `r` and `a`, which is the mask `m_f`.
pub(super) fn key_vector<R: Ring>(r: &[R], a: &[R]) -> Vec<R> {
    r.iter().zip(a).map(|(&r, &a)| r + a).collect()
}

/// KeyGen, step 2: `k_{f,g} = ⟨r_f, r_g⟩ − z_{f,g} − z_{g,f} + Ξ_{f,g}`.
///
/// Timing: constant in all its secret arguments.
pub(super) fn key_scalar<R: Ring>(r_f: &[R], r_g: &[R], z_fg: R, z_gf: R, noise: R) -> R {
    tag(r_f, r_g.iter().copied(), noise - z_fg - z_gf)
}

/// Dec: `⟨e_f, e_g⟩ − ⟨p_f, e_g⟩ − ⟨e_f, p_g⟩ + t_{f,g} + t_{g,f} + k_{f,g}`.
///
/// Timing: constant in the secret `p_f`, `p_g` and `k`.
pub(super) fn open<R: Ring>(
    e_f: &[R],
    e_g: &[R],
    p_f: &[R],
    p_g: &[R],
    t_fg: R,
    t_gf: R,
    k: R,
) -> R {
    let plus = tag(e_f, e_g.iter().copied(), t_fg + t_gf + k);
    let first = tag(p_f, e_g.iter().copied(), R::embed(0));
    let minus = tag(e_f, p_g.iter().copied(), first);
    plus - minus
}
