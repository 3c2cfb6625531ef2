//! The public parameters, the sizes that follow from them, and their limit. Spec: §12.5, §12.11.
//!
//! Timing: variable; public inputs only.

use std::ops::Range;

use super::ipfe::Ipfe;
use super::mixed::Mixed;
use crate::error::{Result, ensure};
use crate::qmife::curve::REACH_BITS;

/// The public parameters of the bare scheme: `n` slots of `m` entries each. It computes sums of
/// products whose two factors lie in different slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Agt22 {
    pub(super) n: usize,
    pub(super) m: usize,
}

impl Agt22 {
    /// The most points that the encryption keys of an instance may hold together.
    pub const MAX_POINTS: u64 = 1_500_000;
    /// The largest magnitude of a result that Dec finds, whatever bound it is given.
    pub const REACH: u128 = 1 << REACH_BITS;

    /// Parameters for `slots` slots of `entries` entries each.
    pub fn new(slots: usize, entries: usize) -> Result<Self> {
        ensure!(
            slots >= 2 && entries >= 1,
            Shape,
            "agt22 multiplies across slots, so it needs at least two slots of at least one entry"
        );
        let cost = Cost::of(slots, entries);
        ensure!(
            cost.fits(),
            Limit,
            "{slots} slots of {entries} entries are too large for agt22: {cost}; use fewer or shorter slots, or the scheme one-time"
        );
        Ok(Self {
            n: slots,
            m: entries,
        })
    }

    /// `M = nm`, the length of `x`.
    pub(super) fn dimension(self) -> usize {
        self.n * self.m
    }

    /// The positions in `x` of a slot's entries.
    pub(super) fn entries(self, slot: usize) -> Range<usize> {
        slot * self.m..(slot + 1) * self.m
    }

    /// The length of the vectors that `main` takes.
    pub(super) fn main_length(self) -> usize {
        self.dimension() + 3 * self.m + 4
    }

    /// The length of the first vector that the mixed-group layer takes, `L − 3`.
    pub(super) fn mixed_length(self) -> usize {
        self.m * self.dimension() + 3
    }

    /// Where `A_α` lies among a ciphertext's points of G1, and `Ã_α` among those of G2.
    pub(super) fn main_points(self, alpha: usize) -> Range<usize> {
        let (size, j) = (self.main_length() + Ipfe::EXTRA, alpha % self.m);
        j * size..(j + 1) * size
    }

    /// Where `P_i` and `P̃_i` lie. `O_i` and `I_i` take the rest.
    pub(super) fn link_points(self) -> Range<usize> {
        let start = self.main_points(self.m - 1).end;
        start..start + 2 + Ipfe::EXTRA
    }

    /// A ciphertext's number of points in G1 and in G2.
    pub(super) fn ciphertext_points(self) -> (usize, usize) {
        let (outer, inner) = Mixed::points(self.mixed_length());
        let shared = self.link_points().end;
        (shared + outer, shared + inner)
    }

    /// A function key's number of points in G1 and in G2, for each slot.
    pub(super) fn key_points(self) -> (usize, usize) {
        let (outer, inner) = Mixed::points(self.mixed_length());
        (inner, outer)
    }

    /// The number of `γ` in Enc.
    pub(super) fn gammas(self) -> usize {
        2 * self.m + 10
    }

    /// The number of master ciphertexts in an encryption key, `5m + 21`.
    pub(super) fn master_ciphertexts(self) -> usize {
        self.m + 1 + 2 * self.gammas()
    }

    /// The number of pairs of slots `i < k`.
    pub(super) fn slot_pairs(self) -> usize {
        self.n * (self.n - 1) / 2
    }

    /// The place of `σ_{ik}` in a key, for `i < k`: by `k`, then by `i`.
    pub(super) fn slot_pair(i: usize, k: usize) -> usize {
        k * (k - 1) / 2 + i
    }
}

/// What an instance would take. Floats hold any size, and are exact near the limit.
pub(super) struct Cost {
    points: f64,
    bytes: f64,
}

impl Cost {
    /// A whole iteration's CPU time over the points in its encryption keys; see `docs/agt22.md`.
    const SECONDS_PER_POINT: f64 = 125e-6;

    pub(super) fn of(slots: usize, entries: usize) -> Self {
        let (n, m) = (slots as f64, entries as f64);
        let outer = 2.0 * m * m * n + 17.0;
        let shared = m * (n * m + 3.0 * m + 7.0) + 5.0;
        let (g1, g2) = (shared + outer, shared + 7.0);
        let ciphertexts = n * (5.0 * m + 21.0);
        Self {
            points: ciphertexts * (g1 + g2),
            // Affine points, and the matrices `outer_i`.
            bytes: ciphertexts * (96.0 * g1 + 192.0 * g2) + n * outer * outer * 32.0,
        }
    }

    pub(super) fn fits(&self) -> bool {
        self.points <= Agt22::MAX_POINTS as f64
    }
}

impl std::fmt::Display for Cost {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "each instance would need {:.0} curve points (the limit is {}), about {:.1} GB of memory and about {:.0} minutes of CPU time",
            self.points,
            Agt22::MAX_POINTS,
            self.bytes / 1e9,
            self.points * Self::SECONDS_PER_POINT / 60.0
        )
    }
}
