//! Multi-input functional encryption for quadratic functions: the paper's Definition 1.
//!
//! The schemes on the curve run on rayon's current pool, and start no other thread. The global pool
//! has no threads after a fork, so a forked process must call them within `ThreadPool::install` of
//! a new pool, as the Python package does.

pub mod agt22;
pub(crate) mod curve;
mod function;
pub mod one_time;
pub mod sgp;
mod wire;

pub use function::Quadratic;
pub use wire::{Body, Kind, Scheme};

use crate::encoding::Seed;
use crate::error::Result;

/// Definition 1. A value of the implementing type is the public parameters `PP`.
///
/// Setup and Enc take their coins as a [`Seed`], which should come from [`Seed::from_os`]. Dec is
/// split in two, so that work on the ciphertexts is shared between keys.
///
/// Paper: Definition 1 (`defi-MIFE`). Spec: §5.1.
pub trait Qmife {
    /// `EK_i`. Enc consumes it; a scheme that allows many ciphertexts makes it `Clone`.
    type EncryptionKey;
    /// `MSK`.
    type MasterKey;
    /// `CT_i`.
    type Ciphertext;
    /// `SK`, less the function, which its holder knows.
    type FunctionKey;
    /// One ciphertext from every slot, ready for any number of keys.
    type Combined;

    /// Setup: one encryption key per slot, in slot order, and the master key.
    ///
    /// Timing: constant in the secret `coins`.
    fn setup(&self, coins: Seed) -> Result<(Vec<Self::EncryptionKey>, Self::MasterKey)>;

    /// Enc: encrypts `x` in the key's slot.
    ///
    /// Timing: constant in the secret `key`, `x` and `coins`.
    fn encrypt(&self, key: Self::EncryptionKey, x: &[i64], coins: Seed)
    -> Result<Self::Ciphertext>;

    /// KeyGen: the next key of this instance. Keys are numbered from 0 in the order of issue.
    ///
    /// Timing: constant in the secret `master`; `function` is public.
    fn keygen(
        &self,
        master: &mut Self::MasterKey,
        function: &Quadratic,
    ) -> Result<Self::FunctionKey>;

    /// The first half of Dec: takes one ciphertext per slot, in slot order.
    ///
    /// Timing: variable; ciphertexts are public.
    fn combine(&self, ciphertexts: Vec<Self::Ciphertext>) -> Result<Self::Combined>;

    /// The second half of Dec: the function's value, or an error if its magnitude is past `bound`.
    ///
    /// Timing: variable in the result, which the caller learns anyway.
    fn decrypt(
        &self,
        combined: &Self::Combined,
        key: &Self::FunctionKey,
        function: &Quadratic,
        bound: u128,
    ) -> Result<i128>;
}
