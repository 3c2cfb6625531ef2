//! The building block: function-hiding inner-product encryption. Spec: §12.3.
//!
//! Vectors stay in the exponent here; `points` takes them into G1 and G2.

use blstrs::Scalar;
use ff::Field;
use subtle::ConditionallySelectable;

use crate::encoding::{Secret, Stream};
use crate::qmife::curve::draw_scalars;

/// Joins the parts of a vector.
///
/// Timing: constant in the secret `parts`.
pub(super) fn join(parts: &[&[Scalar]]) -> Secret<Scalar> {
    let mut vector = Secret::zeros(parts.iter().map(|part| part.len()).sum());
    for (to, from) in vector.iter_mut().zip(parts.iter().copied().flatten()) {
        *to = *from;
    }
    vector
}

/// `0^length`. The scheme's zero entries are there for its security proof.
///
/// Timing: reads no secret.
pub(super) fn zeros(length: usize) -> Vec<Scalar> {
    vec![Scalar::ZERO; length]
}

/// Timing: constant in the secret `a` and `b`.
fn dot(a: &[Scalar], b: &[Scalar]) -> Scalar {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// `to += factor·row`.
///
/// Timing: constant in the secret `to`, `factor` and `row`.
fn add_multiple(to: &mut [Scalar], factor: Scalar, row: &[Scalar]) {
    for (to, entry) in to.iter_mut().zip(row) {
        *to += factor * entry;
    }
}

/// `IPFE(d)`: a random invertible matrix `B` of size `d + 3`, and `B* = (B⁻¹)ᵀ`.
///
/// `B` is drawn as its two triangular factors. So it is always invertible, and applying its
/// inverse is substitution, which has no pivot to search for.
#[derive(Debug)]
pub(super) struct Ipfe {
    /// The lower factor below the diagonal, its own diagonal being ones; the upper on the rest.
    factors: Secret<Scalar>,
    diagonal_inverses: Secret<Scalar>,
}

impl Ipfe {
    /// How many entries an encoding adds to a vector.
    pub(super) const EXTRA: usize = 3;

    /// Timing: constant in the secret `stream`.
    pub(super) fn draw(mut stream: Stream, d: usize) -> Self {
        let size = d + Self::EXTRA;
        Self::from_entries(draw_scalars(&mut stream, size * size), size)
    }

    /// Takes the factors row by row. A zero on the diagonal becomes 1.
    ///
    /// Timing: constant in the secret `factors`.
    pub(super) fn from_entries(mut factors: Secret<Scalar>, size: usize) -> Self {
        let mut diagonal_inverses = Secret::zeros(size);
        let diagonal = factors.iter_mut().step_by(size + 1);
        for (entry, inverse) in diagonal.zip(diagonal_inverses.iter_mut()) {
            entry.conditional_assign(&Scalar::ONE, entry.is_zero());
            *inverse = entry.invert().unwrap_or(Scalar::ONE);
        }
        Self {
            factors,
            diagonal_inverses,
        }
    }

    /// The size of `B`.
    ///
    /// Timing: reads no secret.
    pub(super) fn size(&self) -> usize {
        self.diagonal_inverses.len()
    }

    /// The exponents of `left(a) = (a, blind, 0, 0)·B`.
    ///
    /// Timing: constant in the secret matrix, `a` and `blind`.
    pub(super) fn left(&self, a: &[Scalar], blind: Scalar) -> Secret<Scalar> {
        self.times_basis(join(&[a, &[blind, Scalar::ZERO, Scalar::ZERO]]))
    }

    /// The exponents of `right(b) = (b, 0, blind, 0)·B*`.
    ///
    /// Timing: constant in the secret matrix, `b` and `blind`.
    pub(super) fn right(&self, b: &[Scalar], blind: Scalar) -> Secret<Scalar> {
        self.times_dual(join(&[b, &[Scalar::ZERO, blind, Scalar::ZERO]]))
    }

    /// `v·B`: times the lower factor, then times the upper.
    ///
    /// Timing: constant in the secret matrix and `v`.
    pub(super) fn times_basis(&self, mut v: Secret<Scalar>) -> Secret<Scalar> {
        debug_assert_eq!(v.len(), self.size());
        let rows = self.factors.chunks_exact(self.size()).enumerate();
        for (i, row) in rows.clone() {
            let factor = v[i];
            add_multiple(&mut v[..i], factor, row);
        }
        for (i, row) in rows.rev() {
            let factor = std::mem::take(&mut v[i]);
            add_multiple(&mut v[i..], factor, &row[i..]);
        }
        v
    }

    /// `v·B*`, which is the `y` with `B·yᵀ = vᵀ`: forward substitution, then backward.
    ///
    /// Timing: constant in the secret matrix and `v`.
    pub(super) fn times_dual(&self, mut v: Secret<Scalar>) -> Secret<Scalar> {
        debug_assert_eq!(v.len(), self.size());
        let rows = self.factors.chunks_exact(self.size()).enumerate();
        for (i, row) in rows.clone() {
            v[i] = v[i] - dot(&v[..i], row);
        }
        for (i, row) in rows.rev() {
            v[i] = (v[i] - dot(&v[i + 1..], &row[i + 1..])) * self.diagonal_inverses[i];
        }
        v
    }
}
