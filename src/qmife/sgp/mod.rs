//! The scheme `sgp`: a published single-input quadratic FE, with one encryption split among slots.
//!
//! The scheme is Figure 5.1 of `[Ryffel22]` (§1.2), proved there **in the generic bilinear group
//! model**. The split is this project's: Setup draws the randomness of one encryption, and each slot
//! computes its own entries of that ciphertext. **Any encryption key opens every slot**, so clients
//! must not see each other's ciphertexts, and the paper's Definition 2 is not met. Spec: §22.
//!
//! ```
//! use sfedv::encoding::Seed;
//! use sfedv::paper::Term;
//! use sfedv::qmife::{Qmife, Quadratic, sgp::Sgp};
//!
//! let scheme = Sgp::new(vec![1, 1])?;
//! let (keys, mut master) = scheme.setup(Seed::from_os()?)?;
//! let mut ciphertexts = Vec::new();
//! for (key, x) in keys.into_iter().zip([6, -7]) {
//!     ciphertexts.push(scheme.encrypt(key, &[x], Seed::from_os()?)?);
//! }
//! let product = Quadratic::new(2, vec![Term { left: 0, right: 1, coefficient: 1 }])?;
//! let key = scheme.keygen(&mut master, &product)?;
//! assert_eq!(scheme.decrypt(&scheme.combine(ciphertexts)?, &key, &product, 100)?, -42);
//! # Ok::<(), sfedv::Error>(())
//! ```
//!
//! A second use of an encryption key would reveal the inputs of every slot, so it does not compile:
//!
//! ```compile_fail,E0382
//! # use sfedv::encoding::Seed;
//! # use sfedv::qmife::{Qmife, sgp::Sgp};
//! let scheme = Sgp::new(vec![1])?;
//! let key = scheme.setup(Seed::from_os()?)?.0.remove(0);
//! scheme.encrypt(key, &[1], Seed::from_os()?)?;
//! scheme.encrypt(key, &[2], Seed::from_os()?)?;
//! # Ok::<(), sfedv::Error>(())
//! ```

pub(crate) mod coins;
mod decrypt;
mod parts;
#[cfg(test)]
mod tests;
mod wire;

use blstrs::Scalar;
use rayon::prelude::*;

use self::coins::Shared;
pub use self::decrypt::Combined;
pub use self::parts::{Ciphertext, FunctionKey};
use super::curve::{Point, REACH_BITS, generator_multiples, scalar_from, scalar_from_vartime};
use super::{Qmife, Quadratic};
use crate::encoding::{Secret, Seed};
use crate::error::{Result, ensure};
use crate::paper::{Shape, Term};

/// The public parameters: the length of each slot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sgp {
    lengths: Vec<usize>,
    /// How many keys the messages of an instance number. KeyGen itself has no limit.
    keys: usize,
}

/// `EK_i`: the seed of `γ` and `W`, and that of the slot's part of `s` and `t`. Enc consumes it,
/// and it cannot be cloned.
#[derive(Debug)]
pub struct EncryptionKey {
    slot: usize,
    shared: Seed,
    own: Seed,
}

/// `MSK = (s, t)`.
#[derive(Debug)]
pub struct MasterKey {
    parameters: Sgp,
    /// `[s_j, t_j]` for each entry of `x`.
    pub(crate) masks: Secret<[Scalar; 2]>,
}

impl Sgp {
    /// The most entries in all slots together.
    pub const MAX_DIMENSION: usize = 1 << 16;
    /// The largest magnitude of a result that Dec finds, whatever bound it is given.
    pub const REACH: u128 = 1 << REACH_BITS;

    /// Parameters for slots of the given lengths, of which some may be 0.
    ///
    /// Timing: variable; public inputs only.
    pub fn new(lengths: Vec<usize>) -> Result<Self> {
        let dimension = lengths.iter().fold(0, |sum, &m| m.saturating_add(sum));
        ensure!(dimension > 0, Shape, "the scheme needs at least one entry");
        let (slots, most_slots) = (lengths.len(), Shape::MAX_CLIENTS + 1);
        ensure!(
            slots <= most_slots && dimension <= Self::MAX_DIMENSION,
            Limit,
            "sgp takes at most {most_slots} slots and {} entries, and these are {slots} and {dimension}; use fewer or shorter slots",
            Self::MAX_DIMENSION
        );
        let keys = Shape::MAX_COLUMNS;
        Ok(Self { lengths, keys })
    }

    /// Timing: variable; public inputs only.
    fn dimension(&self) -> usize {
        self.lengths.iter().sum()
    }
}

/// Each `a_j = W⁻ᵀ·(x_j, γ·s_j)`, and each `b_j = W·(x_j, −t_j)`.
///
/// Timing: constant in the secret `shared`, `masks` and `x`.
pub(crate) fn exponents(shared: &Shared, masks: &[[Scalar; 2]], x: &[i64]) -> [Secret<Scalar>; 2] {
    let times = |matrix: &[Scalar], [u, v]: [Scalar; 2]| {
        [matrix[0] * u + matrix[1] * v, matrix[2] * u + matrix[3] * v]
    };
    let [mut a, mut b] = [(); 2].map(|()| Secret::zeros(2 * x.len()));
    for (j, (&x_j, [s_j, t_j])) in x.iter().zip(masks).enumerate() {
        let (x_j, pair) = (scalar_from(x_j), 2 * j..2 * j + 2);
        a[pair.clone()].copy_from_slice(&times(shared.dual(), [x_j, shared.gamma() * s_j]));
        b[pair].copy_from_slice(&times(shared.w(), [x_j, -t_j]));
    }
    [a, b]
}

/// `sᵀCt`.
///
/// Timing: constant in the secret `masks`; `terms` is public.
pub(crate) fn key_exponent(masks: &[[Scalar; 2]], terms: &[Term<i64>]) -> Secret<Scalar> {
    let mut sum = Secret::zeros(1);
    for term in terms {
        let ([s, _], [_, t]) = (&masks[term.left], &masks[term.right]);
        sum[0] += scalar_from_vartime(term.coefficient) * s * t;
    }
    sum
}

/// `[v]` for each `v`, on all cores.
///
/// Timing: constant in the secret `exponents`.
fn lift<P: Point>(exponents: &[Scalar]) -> Vec<P> {
    let parts = exponents.par_chunks(64);
    parts
        .flat_map_iter(|part| generator_multiples(part).to_vec())
        .collect()
}

impl Qmife for Sgp {
    type EncryptionKey = EncryptionKey;
    type MasterKey = MasterKey;
    type Ciphertext = Ciphertext;
    type FunctionKey = FunctionKey;
    type Combined = Combined;

    /// The figure's SetUp, and the two draws of its Enc. Its public key is never computed.
    ///
    /// ```text
    /// 1  s, t ← Z_ℓ^M, each slot's part from a seed of its own; MSK = (s, t)
    /// 2  γ ← Z_ℓ and W ← GL₂, from one seed; EK_i is that seed and the slot's
    /// ```
    ///
    /// Timing: constant in the secret `coins`.
    fn setup(&self, coins: Seed) -> Result<(Vec<EncryptionKey>, MasterKey)> {
        // 1. Draw s and t, slot by slot.
        let (mut masks, mut start) = (Secret::zeros(self.dimension()), 0);
        for (slot, length) in self.lengths.iter().enumerate() {
            let seed = coins::slot_seed(&coins, slot);
            coins::draw_masks(&seed, &mut masks[start..start + length]);
            start += length;
        }

        // 2. Give every slot the seed of γ and W, and its own.
        let keys = (0..self.lengths.len()).map(|slot| EncryptionKey {
            slot,
            shared: coins::shared_seed(&coins),
            own: coins::slot_seed(&coins, slot),
        });
        let parameters = self.clone();
        Ok((keys.collect(), MasterKey { parameters, masks }))
    }

    /// The figure's Enc on `(x, x)`, for the entries `j` of one slot.
    ///
    /// ```text
    /// 1  expand γ, W, and each s_j and t_j
    /// 2  a_j = W⁻ᵀ·(x_j, γ·s_j) and b_j = W·(x_j, −t_j)
    /// 3  A_j = [a_j]₁ and B_j = [b_j]₂; in slot 0 also Γ = [γ]₁
    /// ```
    ///
    /// The key holds all the randomness, so `_coins` is not used.
    ///
    /// Timing: constant in the secret `key` and `x`.
    fn encrypt(&self, key: EncryptionKey, x: &[i64], _coins: Seed) -> Result<Ciphertext> {
        let slot = key.slot;
        ensure!(
            self.lengths.get(slot) == Some(&x.len()),
            Shape,
            "{} entries do not fit slot {slot}",
            x.len()
        );

        // 1. Expand the two seeds.
        let (shared, mut masks) = (Shared::draw(&key.shared), Secret::zeros(x.len()));
        coins::draw_masks(&key.own, &mut masks);

        // 2. Mask each entry, once for each group.
        let [a, b] = exponents(&shared, &masks, x);

        // 3. Lift the exponents into the groups.
        let (a, b) = rayon::join(|| lift(&a), || lift(&b));
        let gamma = (slot == 0).then(|| generator_multiples(&[*shared.gamma()])[0]);
        Ok(Ciphertext { slot, gamma, a, b })
    }

    /// The figure's KeyGen: `K = [sᵀCt]₂`.
    ///
    /// Timing: constant in the secret `master`; `function` is public.
    fn keygen(&self, master: &mut MasterKey, function: &Quadratic) -> Result<FunctionKey> {
        ensure!(
            master.parameters == *self,
            Shape,
            "the master key was made for other parameters"
        );
        let exponent = key_exponent(&master.masks, function.terms(self.dimension())?);
        Ok(FunctionKey(generator_multiples(&exponent)))
    }

    /// Joins the slots' parts into the figure's one ciphertext.
    ///
    /// Timing: variable; ciphertexts are public.
    fn combine(&self, ciphertexts: Vec<Ciphertext>) -> Result<Combined> {
        Combined::join(&self.lengths, ciphertexts)
    }

    /// The figure's Dec, with its terms grouped; [`Combined::decrypt_literally`] has it as printed.
    /// A result past [`Sgp::REACH`] is an error too.
    ///
    /// Timing: variable in the result, in `function` and in earlier calls, which the caller knows.
    fn decrypt(
        &self,
        combined: &Combined,
        key: &FunctionKey,
        function: &Quadratic,
        bound: u128,
    ) -> Result<i128> {
        combined.decrypt(key, function, bound)
    }
}
