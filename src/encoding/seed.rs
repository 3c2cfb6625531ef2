//! Seeds, and the ChaCha20 streams that SHAKE256 derives from them. Spec: §4.4.

use chacha20::ChaCha20Rng;
use chacha20::rand_core::{Rng, SeedableRng};
use sha3::Shake256;
use sha3::digest::{ExtendableOutput, Update};

use super::SecretBytes;
use crate::error::{ErrorClass, Result};

const DOMAIN: &[u8] = b"SFedV/1";

/// 32 secret bytes from which all of an algorithm's coins are drawn. It cannot be cloned.
///
/// **That does not make it unique.** [`Seed::derive`] with one label and index, and
/// [`batch_seed`](crate::protocol::batch_seed) with one number, give the same seed every time. As
/// coins it would repeat every pad, which destroys privacy. Take coins from [`Seed::from_os`].
#[derive(Debug)]
pub struct Seed(SecretBytes);

impl Seed {
    /// The length of a seed in bytes.
    pub const LENGTH: usize = 32;

    /// A fresh seed from the operating system. This is where keys come from.
    ///
    /// Timing: constant in the secret result.
    pub fn from_os() -> Result<Self> {
        let mut bytes = SecretBytes::zeros(Self::LENGTH);
        getrandom::fill(&mut bytes).map_err(|cause| {
            ErrorClass::Randomness
                .because(format!("the operating system gave no randomness: {cause}"))
        })?;
        Ok(Self(bytes))
    }

    /// A seed with chosen bytes, for vectors and stored seeds. Using the same bytes twice as the
    /// coins of an instance repeats its keys, which destroys privacy.
    ///
    /// Timing: constant in the secret `bytes`.
    pub fn from_known_bytes(bytes: &[u8; Self::LENGTH]) -> Self {
        let mut copy = SecretBytes::zeros(Self::LENGTH);
        copy.copy_from_slice(bytes);
        Self(copy)
    }

    /// The seed's bytes, to store or send it.
    ///
    /// Timing: constant in the secret seed.
    pub fn expose(&self) -> &[u8] {
        &self.0
    }

    /// The first 32 bytes of `SHAKE256("SFedV/1" ‖ seed ‖ LE64(index) ‖ label)`.
    ///
    /// The same label and index give the same seed again, so use each pair once for coins.
    ///
    /// Timing: constant in the secret seed; `label` and `index` are public.
    pub fn derive(&self, label: &str, index: u64) -> Self {
        let mut child = SecretBytes::zeros(Self::LENGTH);
        self.derive_into(label, index, &mut child);
        Self(child)
    }

    /// The ChaCha20 keystream under the key [`Seed::derive`] gives, with nonce and counter 0.
    ///
    /// Timing: constant in the secret seed; `label` and `index` are public.
    pub fn stream(&self, label: &str, index: u64) -> Stream {
        let mut key = zeroize::Zeroizing::new([0; Self::LENGTH]);
        self.derive_into(label, index, &mut *key);
        Stream(ChaCha20Rng::from_seed(*key))
    }

    /// Timing: constant in the secret seed and the secret `child`.
    fn derive_into(&self, label: &str, index: u64, child: &mut [u8]) {
        let shake = Shake256::default().chain(DOMAIN).chain(&*self.0);
        shake
            .chain(index.to_le_bytes())
            .chain(label)
            .finalize_xof_into(child);
    }
}

/// A keystream, read front to back. Its state is overwritten on drop; copies that a move left on
/// the stack are not.
pub struct Stream(ChaCha20Rng);

impl Stream {
    /// The next 8 bytes, little-endian.
    ///
    /// Timing: constant in the secret stream.
    #[inline]
    pub fn next_u64(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// The next 16 bytes, little-endian.
    ///
    /// Timing: constant in the secret stream.
    #[inline]
    pub fn next_u128(&mut self) -> u128 {
        let (low, high) = (self.next_u64(), self.next_u64());
        u128::from(low) + (u128::from(high) << 64)
    }
}
