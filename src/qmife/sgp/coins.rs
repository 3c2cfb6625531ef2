//! How Setup's coins expand into `γ`, `W`, `s` and `t`. Spec: §22.3.

use blstrs::Scalar;
use ff::Field;
use subtle::ConditionallySelectable;

use crate::encoding::{Secret, Seed};
use crate::qmife::curve::{draw_scalar, draw_scalars};

/// The seed of `γ` and `W`, which is in every encryption key.
///
/// Timing: constant in the secret `coins`.
pub(crate) fn shared_seed(coins: &Seed) -> Seed {
    coins.derive("sgp/shared", 0)
}

/// The seed of one slot's part of `s` and `t`.
///
/// Timing: constant in the secret `coins`.
pub(crate) fn slot_seed(coins: &Seed, slot: usize) -> Seed {
    coins.derive("sgp/slot", slot as u64)
}

/// Fills `masks` with `[s_j, t_j]` for each entry of a slot.
///
/// Timing: constant in the secret `seed`.
pub(crate) fn draw_masks(seed: &Seed, masks: &mut [[Scalar; 2]]) {
    let stream = &mut seed.stream("sgp/masks", 0);
    masks.as_flattened_mut().fill_with(|| draw_scalar(stream));
}

/// The randomness of the one encryption.
pub(crate) struct Shared {
    /// `γ`, then `W` row by row.
    drawn: Secret<Scalar>,
    dual: Secret<Scalar>,
}

impl Shared {
    /// Timing: constant in the secret `seed`.
    pub(crate) fn draw(seed: &Seed) -> Self {
        Self::new(draw_scalars(&mut seed.stream("sgp/encryption", 0), 5))
    }

    /// Timing: constant in the secret `drawn`.
    pub(super) fn new(mut drawn: Secret<Scalar>) -> Self {
        let w = &mut drawn[1..];
        let inverse = (w[0] * w[3] - w[1] * w[2]).invert();
        // About one draw in 2^255 is singular. Replacing it needs no branch, as drawing again would.
        let identity = [Scalar::ONE, Scalar::ZERO, Scalar::ZERO, Scalar::ONE];
        for (entry, fallback) in w.iter_mut().zip(&identity) {
            entry.conditional_assign(fallback, inverse.is_none());
        }
        let inverse = inverse.unwrap_or(Scalar::ONE);
        let dual = Secret::copy_of(&[w[3], -w[2], -w[1], w[0]].map(|entry| entry * inverse));
        Self { drawn, dual }
    }

    /// `γ`.
    ///
    /// Timing: constant in the secret `γ`.
    pub(crate) fn gamma(&self) -> &Scalar {
        &self.drawn[0]
    }

    /// `W`, row by row.
    ///
    /// Timing: constant in the secret `W`.
    pub(crate) fn w(&self) -> &[Scalar] {
        &self.drawn[1..]
    }

    /// `W⁻ᵀ`, row by row.
    ///
    /// Timing: constant in the secret `W`.
    pub(crate) fn dual(&self) -> &[Scalar] {
        &self.dual
    }
}
