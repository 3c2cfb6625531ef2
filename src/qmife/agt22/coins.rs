//! The coins of a master ciphertext, of Enc and of KeyGen, in the order drawn. Spec: §12.7.

use blstrs::Scalar;

use super::Agt22;
use crate::encoding::{Secret, Seed};
use crate::qmife::curve::{draw_scalar, draw_scalars};

/// The coins of one master ciphertext.
pub(super) struct CiphertextCoins {
    /// `s, s̃, r, t, z₁, z₂`.
    pub(super) masks: Secret<Scalar>,
    /// The blinds of each `A_α`, of `P_i` and of `O_i`.
    pub(super) left: Secret<Scalar>,
    /// The blinds of each `Ã_α`, of `P̃_i` and of `I_i`.
    pub(super) right: Secret<Scalar>,
}

impl CiphertextCoins {
    /// For the master ciphertext at `place` in the encryption key of `slot`.
    ///
    /// Timing: constant in the secret `coins`, which are Setup's.
    pub(super) fn draw(scheme: Agt22, coins: &Seed, slot: usize, place: usize) -> Self {
        let index = slot * scheme.master_ciphertexts() + place;
        let stream = &mut coins.stream("agt22/ciphertext", index as u64);
        Self {
            masks: draw_scalars(stream, 6),
            left: draw_scalars(stream, scheme.m + 2),
            right: draw_scalars(stream, scheme.m + 2),
        }
    }
}

/// The `γ` of Enc in `slot`.
///
/// Timing: constant in the secret `coins`.
pub(super) fn gammas(scheme: Agt22, coins: &Seed, slot: usize) -> Secret<Scalar> {
    let stream = &mut coins.stream("agt22/encrypt", slot as u64);
    draw_scalars(stream, scheme.gammas())
}

/// The coins of one function key.
pub(super) struct KeyCoins {
    /// `a₁, a₂`.
    pub(super) a: Secret<Scalar>,
    /// One `ρ_i` per slot. They sum to 0.
    pub(super) rho: Secret<Scalar>,
    /// The blinds of each `Ĩ_i`.
    pub(super) left: Secret<Scalar>,
    /// The blinds of each `Õ_i`.
    pub(super) right: Secret<Scalar>,
}

impl KeyCoins {
    /// For the key with this `number`.
    ///
    /// Timing: constant in the secret `key_seed`.
    pub(super) fn draw(slots: usize, key_seed: &Seed, number: u64) -> Self {
        let stream = &mut key_seed.stream("agt22/key", number);
        let a = draw_scalars(stream, 2);
        let mut rho = Secret::<Scalar>::zeros(slots);
        rho[..slots - 1].fill_with(|| draw_scalar(stream));
        rho[slots - 1] = -rho.iter().sum::<Scalar>();
        Self {
            a,
            rho,
            left: draw_scalars(stream, slots),
            right: draw_scalars(stream, slots),
        }
    }
}
