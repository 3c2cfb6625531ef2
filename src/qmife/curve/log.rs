//! The signed discrete logarithm, by baby steps and giant steps outward from 0. Spec: §12.8.
//!
//! Timing: variable in the logarithm, which whoever takes it is about to learn.

use std::collections::HashMap;
use std::iter::successors;
use std::sync::{LazyLock, PoisonError, RwLock};

use blstrs::{G1Affine, G1Projective, G2Affine};
use group::{CurveAffine, Group};

use super::{Target, normalise};
use crate::error::{ErrorClass, Result};

/// No search goes past `2^REACH_BITS` in magnitude.
pub(crate) const REACH_BITS: u32 = 40;
/// How many steps are fingerprinted together.
const RUN: i64 = 512;

/// A group in which logarithms are taken, to the base of its standard generator.
pub(crate) trait Searchable: Copy + PartialEq + 'static {
    /// The baby steps of this process. They only grow.
    fn steps() -> &'static RwLock<Steps<Self>>;

    /// The group operation.
    fn plus(&self, other: &Self) -> Self;

    /// 64 bits of each element, the same for an element and its negative.
    fn fingerprints(elements: &[Self]) -> Vec<u64>;
}

impl Searchable for G1Projective {
    fn steps() -> &'static RwLock<Steps<Self>> {
        static STEPS: LazyLock<RwLock<Steps<G1Projective>>> =
            LazyLock::new(|| Steps::new(G1Projective::generator(), -G1Projective::generator()));
        &STEPS
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn fingerprints(elements: &[Self]) -> Vec<u64> {
        let points = normalise::<G1Affine>(elements);
        points.iter().map(|point| point.as_ref().x.l[0]).collect()
    }
}

impl Searchable for Target {
    fn steps() -> &'static RwLock<Steps<Self>> {
        static STEPS: LazyLock<RwLock<Steps<Target>>> = LazyLock::new(|| {
            let pair = |left| Target::pair(&[(&[left], &[G2Affine::generator()])]);
            Steps::new(pair(G1Affine::generator()), pair(-G1Affine::generator()))
        });
        &STEPS
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0 * other.0)
    }

    fn fingerprints(elements: &[Self]) -> Vec<u64> {
        // Negation is conjugation, which leaves the first half of the coordinates alone.
        let word = |element: &Self| element.0.fp6[0].fp2[0].fp[0].l[0];
        elements.iter().map(word).collect()
    }
}

/// The fingerprints of `j·g` for `j` from 0 to `radius`, which serve for `−j` too.
pub(crate) struct Steps<G> {
    generator: G,
    negative: G,
    radius: i64,
    magnitudes: HashMap<u64, u32>,
}

impl<G: Searchable> Steps<G> {
    fn new(generator: G, negative: G) -> RwLock<Self> {
        RwLock::new(Self {
            generator,
            negative,
            radius: -1,
            magnitudes: HashMap::new(),
        })
    }

    /// `factor·g`.
    fn multiple(&self, factor: i64) -> G {
        let unit = [self.generator, self.negative][usize::from(factor < 0)];
        let magnitude = factor.unsigned_abs();
        let bits = (0..u64::BITS - magnitude.leading_zeros()).rev();
        bits.fold(self.generator.plus(&self.negative), |sum, bit| {
            match (magnitude >> bit) & 1 {
                1 => sum.plus(&sum).plus(&unit),
                _ => sum.plus(&sum),
            }
        })
    }

    /// The fingerprints of `start`, `start + step` and so on.
    fn walk(start: G, step: G, count: i64) -> Vec<u64> {
        let elements = successors(Some(start), |element| Some(element.plus(&step)));
        G::fingerprints(&elements.take(count as usize).collect::<Vec<_>>())
    }

    fn grow_to(&mut self, radius: i64) {
        while self.radius < radius {
            let first = self.radius + 1;
            let fingerprints = Self::walk(self.multiple(first), self.generator, RUN);
            self.magnitudes
                .extend(fingerprints.into_iter().zip(first as u32..));
            self.radius += RUN;
        }
    }

    #[cfg(test)]
    pub(super) fn is_complete(&self) -> bool {
        self.magnitudes.len() as i64 == self.radius + 1
    }

    /// Looks within `radius` of `count` centres: `first`, `first + stride` and so on.
    fn scan(&self, element: &G, first: i64, stride: i64, count: i64) -> Option<i64> {
        let start = element.plus(&self.multiple(-first));
        let fingerprints = Self::walk(start, self.multiple(-stride), count);
        fingerprints.iter().zip(0..).find_map(|(fingerprint, k)| {
            let offset = i64::from(*self.magnitudes.get(fingerprint)?);
            let centre = first + k * stride;
            // A fingerprint hides the sign and can match by chance.
            let candidates = [centre + offset, centre - offset];
            (candidates.into_iter()).find(|&value| self.multiple(value) == *element)
        })
    }
}

/// The `v` with `element = v·g` and `|v| ≤ min(bound, 2^REACH_BITS)`. The table grows with the
/// distance from 0, so the cost is about `3·√|v|` group operations, whatever the bound.
pub(crate) fn logarithm_vartime<G: Searchable>(element: &G, bound: u128) -> Result<i128> {
    let limit = bound.min(1 << REACH_BITS) as i64;
    // Every magnitude below `next` is ruled out.
    let (mut next, mut found) = (0, None);
    while next <= limit && found.is_none() {
        // A table is whole after every run of steps, so a poisoned lock is still good.
        (G::steps().write().unwrap_or_else(PoisonError::into_inner)).grow_to(next.isqrt());
        let steps = G::steps().read().unwrap_or_else(PoisonError::into_inner);
        let (centre, stride) = (next + steps.radius, 2 * steps.radius + 1);
        let count = RUN.min((limit - next) / stride + 1);
        let scan = |sign: i64| steps.scan(element, sign * centre, sign * stride, count);
        found = scan(1).or_else(|| scan(-1));
        next += count * stride;
    }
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
