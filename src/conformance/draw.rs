//! Seeded numbers and examples.

use super::example::Example;
use crate::encoding::{Seed, Stream};
use crate::protocol::batch_seed;

/// A source of small numbers. Every draw takes one word.
pub(super) struct Draw(Stream);

impl Draw {
    pub(super) fn new(seed: &Seed, label: &str, index: u64) -> Self {
        Self(seed.stream(label, index))
    }

    /// A source that depends on `name` alone, so that adding a case changes no other.
    pub(super) fn named(name: &str) -> Self {
        Self::new(&batch_seed(0), name, 0)
    }

    pub(super) fn below(&mut self, count: usize) -> usize {
        (self.0.next_u128() % count as u128) as usize
    }

    /// `count` values from `−bound` to `bound`.
    pub(super) fn values(&mut self, count: usize, bound: u64) -> Vec<i64> {
        let value = |_| {
            ((self.0.next_u128() % (2 * u128::from(bound) + 1)) as i128 - i128::from(bound)) as i64
        };
        (0..count).map(value).collect()
    }

    pub(super) fn seed(&mut self) -> [u8; 32] {
        let words = [
            self.0.next_u128().to_le_bytes(),
            self.0.next_u128().to_le_bytes(),
        ];
        std::array::from_fn(|k| words[k / 16][k % 16])
    }

    /// Columns in layout order, then labels, then weights, all within `bound`.
    pub(super) fn example(
        &mut self,
        samples: usize,
        features: &[usize],
        label_holder: usize,
        bound: u64,
    ) -> Example {
        let width = features.iter().sum();
        Example {
            samples,
            features: features.to_vec(),
            label_holder,
            bound,
            columns: (0..width).map(|_| self.values(samples, bound)).collect(),
            y: self.values(samples, bound),
            weights: self.values(width, bound),
        }
    }

    /// One case of the operation `accumulate`, in the draw order of §14.7.
    pub(super) fn accumulated(&mut self) -> Example {
        let (samples, clients) = (1 + self.below(4), 1 + self.below(3));
        let mut features: Vec<usize> = (0..clients).map(|_| self.below(4)).collect();
        let label_holder = self.below(clients);
        if features.iter().all(|&width| width == 0) {
            features[0] = 1;
        }
        let bound = 1 << self.below(41);
        self.example(samples, &features, label_holder, bound)
    }
}
