//! The signed discrete logarithm, by baby steps and giant steps outward from 0. Spec: §12.8.
//!
//! Timing: variable in the logarithm, which whoever takes it is about to learn.

use std::collections::HashMap;
use std::iter::successors;
use std::ops::Add;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{LazyLock, PoisonError, RwLock, RwLockReadGuard};

use blst::{blst_fp2, blst_fp12};
use blstrs::{G1Affine, G1Projective, G2Affine};
use group::{CurveAffine, Group};
use rayon::prelude::*;

use super::field::{fp2, xi};
use super::{Target, normalise};
use crate::error::{ErrorClass, Result};

/// No search goes past `2^REACH_BITS` in magnitude.
pub(crate) const REACH_BITS: u32 = 40;
/// How many steps are fingerprinted together.
const RUN: i64 = 2048;
/// The table stops growing here, at 71 MB.
pub(super) const MAX_RADIUS: i64 = 3 << 20;

/// A group in which logarithms are taken, to the base of its standard generator.
pub(crate) trait Searchable:
    Copy + PartialEq + Add<Output = Self> + Send + Sync + 'static
{
    /// The baby steps of this process. They only grow.
    fn steps() -> &'static Steps<Self>;

    /// The fingerprints of `count` elements: `start`, `start + step` and so on. A fingerprint is 64
    /// bits of an element, and the same for its negative.
    fn walk(start: Self, step: Self, count: i64) -> Vec<u64>;
}

impl Searchable for G1Projective {
    fn steps() -> &'static Steps<Self> {
        static STEPS: LazyLock<Steps<G1Projective>> =
            LazyLock::new(|| Steps::new(G1Projective::generator(), -G1Projective::generator()));
        &STEPS
    }

    fn walk(start: Self, step: Self, count: i64) -> Vec<u64> {
        let elements = successors(Some(start), |element| Some(element + step));
        let points = normalise::<G1Affine>(&elements.take(count as usize).collect::<Vec<_>>());
        points.iter().map(|point| point.as_ref().x.l[0]).collect()
    }
}

impl Searchable for Target {
    fn steps() -> &'static Steps<Self> {
        static STEPS: LazyLock<Steps<Target>> = LazyLock::new(|| {
            // Not through rayon, which could start a search that waits for this.
            let pair = |left: G1Affine| {
                let miller = blst_fp12::miller_loop(G2Affine::generator().as_ref(), left.as_ref());
                Target(miller.final_exp())
            };
            Steps::new(pair(G1Affine::generator()), pair(-G1Affine::generator()))
        });
        &STEPS
    }

    /// Only the part `u + v·w³` of each element is computed, with 4 products in `F_p²` for 18.
    ///
    /// Those parts form the subfield `F_p⁴`. Over it `step` has the norm 1, and is a root of
    /// `X³ − c·X² + c̄·X − 1`, where the trace `c` is three times its own part. So the parts obey
    /// `z₃ = c·z₂ − c̄·z₁ + z₀`. Negation is conjugation, which leaves `u` alone.
    fn walk(start: Self, step: Self, count: i64) -> Vec<u64> {
        let part = |element: Self| [element.0.fp6[0].fp2[0], element.0.fp6[1].fp2[1]].map(fp2);
        let [a, b] = part(step).map(|half| half + half + half);
        let b_xi = b * fp2(xi());
        let first = [start, start + step, start + step + step].map(part);
        let parts = successors(Some(first), |&[[u0, v0], [u1, v1], [u2, v2]]| {
            let u3 = a * (u2 - u1) + b_xi * (v2 + v1) + u0;
            let v3 = a * (v2 - v1) + b * (u2 + u1) + v0;
            Some([[u1, v1], [u2, v2], [u3, v3]])
        });
        let words = parts.map(|[[u, _], ..]| Into::<blst_fp2>::into(u).fp[0].l[0]);
        words.take(count as usize).collect()
    }
}

/// The fingerprints of `j·g` for `j` from 0 to `radius`, which serve for `−j` too.
struct Baby {
    radius: i64,
    magnitudes: HashMap<u64, u32>,
}

/// The baby steps of a group. No lock is held while steps are taken, since rayon may run another
/// search on the same thread meanwhile.
pub(crate) struct Steps<G> {
    generator: G,
    negative: G,
    table: RwLock<Baby>,
    /// How many giant steps this process has taken.
    spent: AtomicI64,
}

impl<G: Searchable> Steps<G> {
    pub(super) fn new(generator: G, negative: G) -> Self {
        let table = RwLock::new(Baby {
            radius: -1,
            magnitudes: HashMap::new(),
        });
        Self {
            generator,
            negative,
            table,
            spent: AtomicI64::new(0),
        }
    }

    fn read(&self) -> RwLockReadGuard<'_, Baby> {
        // The radius is raised after its steps are in, so a poisoned lock is still good.
        self.table.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// `factor·g`.
    fn multiple(&self, factor: i64) -> G {
        let unit = [self.generator, self.negative][usize::from(factor < 0)];
        let magnitude = factor.unsigned_abs();
        let bits = (0..u64::BITS - magnitude.leading_zeros()).rev();
        bits.fold(self.generator + self.negative, |sum, bit| {
            match (magnitude >> bit) & 1 {
                1 => sum + sum + unit,
                _ => sum + sum,
            }
        })
    }

    /// Grows the table to at least `wanted`, and gives its radius.
    pub(super) fn grow_to(&self, wanted: i64) -> i64 {
        let radius = self.read().radius;
        if wanted <= radius {
            return radius;
        }
        // Two runs at least, for two cores.
        let (first, runs) = (radius + 1, 2 + (wanted - radius) / RUN);
        let run = |k| G::walk(self.multiple(first + k * RUN), self.generator, RUN);
        let fingerprints: Vec<_> = (0..runs).into_par_iter().flat_map_iter(run).collect();
        let mut table = self.table.write().unwrap_or_else(PoisonError::into_inner);
        let steps = fingerprints.into_iter().zip(first as u32..);
        table.magnitudes.extend(steps);
        table.radius = table.radius.max(radius + runs * RUN);
        table.radius
    }

    /// The number of distinct fingerprints, and the number of baby steps.
    #[cfg(test)]
    pub(super) fn size(&self) -> (i64, i64) {
        let table = self.read();
        (table.magnitudes.len() as i64, table.radius + 1)
    }

    /// Looks within the radius of `count` centres: `first`, `first + stride` and so on.
    fn scan(&self, element: G, first: i64, stride: i64, count: i64) -> Option<i64> {
        let start = element + self.multiple(-first);
        let fingerprints = G::walk(start, self.multiple(-stride), count);
        self.spent.fetch_add(count, Relaxed);
        let table = self.read();
        fingerprints.iter().zip(0..).find_map(|(fingerprint, k)| {
            let offset = i64::from(*table.magnitudes.get(fingerprint)?);
            let centre = first + k * stride;
            // A fingerprint hides the sign and can match by chance.
            let candidates = [centre + offset, centre - offset];
            (candidates.into_iter()).find(|&value| self.multiple(value) == element)
        })
    }

    /// A logarithm of `element`. It is found if its magnitude is at most `limit`.
    pub(super) fn search(&self, element: G, limit: i64) -> Option<i64> {
        // Every magnitude below `next` is ruled out.
        let (mut next, mut run) = (0, RUN / 16);
        while next <= limit {
            // As many baby steps as giant steps so far: neither side can then waste more than half.
            let radius = self.grow_to(self.spent.load(Relaxed).min(MAX_RADIUS));
            let (centre, stride) = (next + radius, 2 * radius + 1);
            let count = run.min((limit - next) / stride + 1);
            let scan = |sign: i64| self.scan(element, sign * centre, sign * stride, count);
            if let (Some(value), _) | (_, Some(value)) = rayon::join(|| scan(1), || scan(-1)) {
                return Some(value);
            }
            (next, run) = (next + count * stride, RUN.min(2 * run));
        }
        None
    }
}

/// The `v` with `element = v·g` and `|v| ≤ min(bound, 2^REACH_BITS)`. The table grows with use, so
/// searches whose magnitudes sum to `V` take about `3·√V` group operations in all, whatever the bound.
pub(crate) fn logarithm_vartime<G: Searchable>(element: &G, bound: u128) -> Result<i128> {
    let limit = bound.min(1 << REACH_BITS) as i64;
    let found = G::steps().search(*element, limit);
    let found = found.filter(|value| value.abs() <= limit);
    found.map(i128::from).ok_or_else(|| {
        let searched = match bound > limit as u128 {
            true => format!("2^{REACH_BITS}, the reach of the discrete logarithm (the bound is {bound})"),
            false => format!("the bound of {bound}"),
        };
        ErrorClass::Decryption.because(format!(
            "decryption found no result of magnitude up to {searched}: either the result is larger, so lower --data-bits, --weight-bits or --batch-size, or a key or ciphertext is damaged or from another instance"
        ))
    })
}
