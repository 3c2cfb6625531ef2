//! The signed discrete logarithm, by baby steps and giant steps outward from 0. Spec: §12.8.
//!
//! Timing: variable in the logarithm, which whoever takes it is about to learn, and in earlier ones.

use std::collections::HashMap;
use std::iter::{repeat_with, successors};
use std::ops::Add;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{LazyLock, PoisonError, RwLock, RwLockReadGuard};

use blst::blst_fp12;
use blstrs::{G1Affine, G1Projective, G2Affine};
use group::{CurveAffine, Group};
use rayon::prelude::*;

use super::target::raw;
use super::{Target, normalise};
use crate::error::{ErrorClass, Result};

/// No search goes past `2^REACH_BITS` in magnitude.
pub(crate) const REACH_BITS: u32 = 40;
/// How many steps follow from one start.
const RUN: i64 = 4096;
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
    fn walk(start: Self, step: Self, count: i64) -> impl Iterator<Item = u64>;
}

impl Searchable for G1Projective {
    fn steps() -> &'static Steps<Self> {
        static STEPS: LazyLock<Steps<G1Projective>> =
            LazyLock::new(|| Steps::new(G1Projective::generator(), -G1Projective::generator()));
        &STEPS
    }

    fn walk(start: Self, step: Self, count: i64) -> impl Iterator<Item = u64> {
        let elements = successors(Some(start), move |element| Some(element + step));
        let mut elements = elements.take(count as usize);
        // The points of a batch share one inversion.
        let batches = repeat_with(move || elements.by_ref().take(256).collect::<Vec<_>>());
        let points = batches.take_while(|batch| !batch.is_empty());
        let points = points.flat_map(|batch| normalise::<G1Affine>(&batch).to_vec());
        #[cfg(target_endian = "little")]
        let word = |point: G1Affine| point.as_ref().x.l[0];
        #[cfg(target_endian = "big")]
        let word = |point: G1Affine| u64::from_be_bytes(point.to_compressed().as_chunks().0[5]);
        points.map(word)
    }
}

impl Searchable for Target {
    fn steps() -> &'static Steps<Self> {
        static STEPS: LazyLock<Steps<Target>> = LazyLock::new(|| {
            // Not through rayon, which could start a search that waits for this.
            let pair = |left: G1Affine| {
                let (left, right) = raw(&left, &G2Affine::generator());
                Target(blst_fp12::miller_loop(&right, &left).final_exp())
            };
            Steps::new(pair(G1Affine::generator()), pair(-G1Affine::generator()))
        });
        &STEPS
    }

    /// A word of each element's constant coefficient. Negation is conjugation, which leaves it alone.
    #[cfg(target_endian = "big")]
    fn walk(start: Self, step: Self, count: i64) -> impl Iterator<Item = u64> {
        let elements = successors(Some(start), move |&element| Some(element + step));
        (elements.take(count as usize)).map(|element| element.0.fp6[0].fp2[0].fp[0].l[0])
    }

    /// Only each element's constant coefficient `u` is computed, with 3 products in `F_p²` for 18.
    ///
    /// Over `F_p⁴ = F_p²[w³]`, `step` has the norm 1 and is a root of `X³ − c·X² + c̄·X − 1`, where `c` is
    /// its trace. Times its conjugate, that is a polynomial over `F_p²`, which gives the recurrence
    /// `u₆ = T·(u₅ + u₁) − (N + T)·(u₄ + u₂) + (T² − 2N + 2)·u₃ − u₀` for `T = c + c̄` and `N = c·c̄`.
    /// Negation is conjugation, which leaves `u` alone.
    #[cfg(target_endian = "little")]
    fn walk(start: Self, step: Self, count: i64) -> impl Iterator<Item = u64> {
        use super::field::{fp2, one, xi};
        use ff::Field;

        let halves = [step.0.fp6[0].fp2[0], step.0.fp6[1].fp2[1]].map(fp2);
        let ([a, b], one) = (halves.map(|x| x.double() + x), fp2(one()));
        let (trace, norm) = (a.double(), a.square() - b.square() * fp2(xi()));
        let (second, third) = (norm + trace, trace.square() + (one - norm).double());
        let (mut u, mut element) = ([one; 6], start);
        for u_k in &mut u {
            (*u_k, element) = (fp2(element.0.fp6[0].fp2[0]), element + step);
        }
        (0..count as usize).map(move |k| {
            let at = |i: usize| &u[(k + i) % 6];
            let word = Into::<blst::blst_fp2>::into(*at(0)).fp[0].l[0];
            let outer = trace * (*at(5) + at(1)) - second * (*at(4) + at(2));
            u[k % 6] = outer + third * at(3) - at(0);
            word
        })
    }
}

/// The fingerprints of `j·g` for `j` from 0 to `radius`, which serve for `−j` too.
struct Baby {
    radius: i64,
    magnitudes: HashMap<u64, u32>,
}

/// The baby steps of a group. No lock is held over parallel work, since rayon may run another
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

    /// A logarithm of `element`. It is found if its magnitude is at most `limit`.
    pub(super) fn search(&self, element: G, limit: i64) -> Option<i64> {
        // Every magnitude below `next` is ruled out.
        let mut next = 0;
        while next <= limit {
            // As many baby steps as giant steps so far: neither side can then waste more than half.
            let radius = self.grow_to(self.spent.load(Relaxed).min(MAX_RADIUS));
            let (first, stride) = (next + radius, 2 * radius + 1);
            let count = RUN.min((limit - next) / stride + 1);
            if let Some(value) = self.scan(element, first, stride, count) {
                return Some(value);
            }
            next += count * stride;
        }
        None
    }

    /// Looks within the radius of `±first`, `±(first + stride)` and so on, for `count` strides.
    fn scan(&self, element: G, first: i64, stride: i64, count: i64) -> Option<i64> {
        let side = |sign: i64| {
            let start = element + self.multiple(-sign * first);
            let centres = (0..).map(move |k| sign * (first + k * stride));
            G::walk(start, self.multiple(-sign * stride), count).zip(centres)
        };
        let (table, mut steps) = (self.read(), 0);
        let mut both = side(1).zip(side(-1)).flat_map(<[_; 2]>::from);
        let found = both.find_map(|(fingerprint, centre)| {
            steps += 1;
            let offset = i64::from(*table.magnitudes.get(&fingerprint)?);
            // A fingerprint hides the sign and can match by chance.
            let candidates = [centre + offset, centre - offset];
            (candidates.into_iter()).find(|&value| self.multiple(value) == element)
        });
        self.spent.fetch_add(steps, Relaxed);
        found
    }
}

/// The `v` with `element = v·g` and `|v| ≤ min(bound, 2^REACH_BITS)`. The table grows with use, so
/// searches whose magnitudes sum to `V` take about `3·√V` group operations in all, whatever the bound.
/// Once it is full, each takes `|v|/MAX_RADIUS`.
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
