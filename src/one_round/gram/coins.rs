//! How seeds expand into pads, masks and the words `z`. Spec: §18.3.

use chacha20::ChaCha20;
use chacha20::cipher::{KeyIvInit, StreamCipher};
use rayon::prelude::*;

use super::kernel::least_share;
use crate::encoding::Seed;

/// The labels of the streams, whose index is a column.
pub(super) const PAD: &str = "gram/pad";
pub(super) const MASK: &str = "gram/mask";
pub(super) const TAG: &str = "gram/tag";

/// The seed of a client's own `r` and `z`.
///
/// Timing: constant in the secret `coins`.
pub(crate) fn client_seed(coins: &Seed, client: usize) -> Seed {
    coins.derive("gram/client", client as u64)
}

/// The seed of every `m_f`.
///
/// Timing: constant in the secret `coins`.
pub(crate) fn mask_seed(coins: &Seed) -> Seed {
    coins.derive("gram/masks", 0)
}

/// One stream per column. They have the bytes of [`Seed::stream`], made in bulk, and are wiped on
/// drop.
pub(super) struct Streams(Vec<ChaCha20>);

impl Streams {
    /// The stream `label` of each column, under that column's seed.
    ///
    /// Timing: constant in the secret seeds.
    pub(super) fn new(label: &str, columns: &[(usize, &Seed)]) -> Self {
        let stream = |&(column, seed): &(usize, &Seed)| {
            let mut key = zeroize::Zeroizing::new([0; Seed::LENGTH]);
            key.copy_from_slice(seed.derive(label, column as u64).expose());
            ChaCha20::new((&*key).into(), &[0; 12].into())
        };
        Self(columns.iter().map(stream).collect())
    }

    /// Fills `columns`, of `length` words each, with the next words of their streams.
    ///
    /// Timing: constant in the secret streams.
    pub(super) fn fill(&mut self, columns: &mut [u64], length: usize) {
        let pairs = self.0.par_iter_mut().zip(columns.par_chunks_mut(length));
        // A word of keystream costs about as much as sixteen products.
        let pairs = pairs.with_min_len(least_share(16 * length));
        pairs.for_each(|(stream, column)| {
            stream.write_keystream(bytemuck::cast_slice_mut(column));
            column
                .iter_mut()
                .for_each(|word| *word = u64::from_le(*word));
        });
    }
}
