//! Miller loops against points of G2 that are paired many times.
//!
//! The loop for `e(P, Q)` walks through multiples of `Q`, and multiplies together the lines through
//! them, evaluated at `P`. The lines depend on `Q` alone, so they are kept. `blst` can do that too,
//! but only through `unsafe`. Its field arithmetic and its final exponentiation are used here.
//!
//! Timing: variable; the points are public. [`Prepared::pair`] takes secret ones separately.

use blst::{blst_fp, blst_fp2, blst_fp12};
use blstrs::{G1Affine, G2Affine};
use ff::Field;
use group::CurveAffine;
use rayon::prelude::*;

use super::coordinates::invert_all;
use super::field::{fp, fp2, one, polynomial, xi};
use super::target::{Target, Vectors, miller_loops};

/// The curve's parameter is minus this, and the loop runs over its bits.
const PARAMETER: u64 = 0xd201_0000_0001_0000;
/// A point's lines take 13 kB, so this many take 53 MB. Further points are paired the plain way.
const MAX_KEPT: usize = 4096;

/// One doubling or addition of the loop, for every point.
struct Step {
    doubles: bool,
    /// `[λ·x − y, λ]` for the line of slope `λ` through the running point `(x, y)`.
    lines: Vec<[blst_fp2; 2]>,
}

/// A list of points of G2, with their lines.
pub(crate) struct Prepared {
    /// The places of the points that have lines. The identity has none, and pairs to nothing.
    places: Vec<usize>,
    steps: Vec<Step>,
    /// The points from place `kept` on.
    rest: Vec<G2Affine>,
    kept: usize,
}

impl Prepared {
    /// The points must be members of G2.
    pub(crate) fn new(points: &[G2Affine]) -> Self {
        Self::keeping(points, MAX_KEPT)
    }

    pub(super) fn keeping(points: &[G2Affine], most: usize) -> Self {
        let kept = most.min(points.len());
        let places: Vec<_> = (0..kept)
            .filter(|&place| !bool::from(points[place].is_identity()))
            .collect();
        let starts: Vec<_> = (places.iter())
            .map(|&place| (points[place].x(), points[place].y()))
            .collect();
        let bits = (0..PARAMETER.ilog2()).rev();
        let doublings = bits.flat_map(|bit| &[true, false][..1 + (PARAMETER >> bit & 1) as usize]);

        // The running point is k·Q with 1 ≤ k < 2^64, far below the order, so no line is vertical.
        let mut running = starts.clone();
        let step = |&doubles: &bool| {
            let run = |(&(x, y), &(x_q, _)): (&(_, _), &(_, _))| match doubles {
                true => Field::double(&y),
                false => x - x_q,
            };
            let mut runs: Vec<_> = running.iter().zip(&starts).map(run).collect();
            invert_all(&mut runs, |run| run.invert().unwrap_or(Field::ZERO));
            let mut lines = Vec::with_capacity(starts.len());
            for (((x, y), &(x_q, y_q)), inverse) in running.iter_mut().zip(&starts).zip(runs) {
                let (rise, x_other) = match doubles {
                    true => (x.square().mul3(), *x),
                    false => (*y - y_q, x_q),
                };
                let slope = rise * inverse;
                let constant = slope * *x - *y;
                *x = slope.square() - *x - x_other;
                *y = constant - slope * *x;
                lines.push([constant.into(), slope.into()]);
            }
            Step { doubles, lines }
        };
        Self {
            steps: doublings.map(step).collect(),
            places,
            rest: points[kept..].to_vec(),
            kept,
        }
    }

    /// `Σ e(left[j], points[j])`, plus the pairings of `more`, whose points may be secret.
    pub(crate) fn pair(&self, left: &[G1Affine], more: Vectors) -> Target {
        let (prepared, plain) = rayon::join(
            || self.miller_loop(left),
            || miller_loops(&[(&left[self.kept..], &self.rest), more]),
        );
        Target((prepared * plain).final_exp())
    }

    /// A line at `P = (x, y)` is `constant − λ·x·w² + y·w³`. It is divided by `y` here, since the
    /// final exponentiation removes any factor that lies in a subfield.
    fn miller_loop(&self, left: &[G1Affine]) -> blst_fp12 {
        let pairs = self.places.iter().map(|&place| left[place]).enumerate();
        let pairs: Vec<_> = (pairs.filter(|(_, p)| !bool::from(p.is_identity()))).collect();
        let mut inverses: Vec<_> = pairs.iter().map(|(_, p)| p.y()).collect();
        invert_all(&mut inverses, |y| y.invert().unwrap_or(Field::ZERO));
        // The parameter is negative, so the lines are evaluated at −P.
        let factors: Vec<(usize, [blst_fp; 2])> = (pairs.iter().zip(inverses))
            .map(|((line, p), inverse)| (*line, [(-inverse).into(), (p.x() * inverse).into()]))
            .collect();

        let product = |step: &Step| {
            let evaluate = |&(line, factors): &(usize, [blst_fp; 2])| {
                [0, 1].map(|i| scaled(step.lines[line][i], factors[i]))
            };
            let parts = factors.chunks(2).map(|two| match two {
                [first, second] => two_lines(evaluate(first), evaluate(second)),
                _ => one_line(evaluate(&two[0])),
            });
            parts.reduce(|a, b| a * b).unwrap_or_default()
        };
        let products: Vec<_> = self.steps.par_iter().map(product).collect();
        let steps = self.steps.iter().zip(products);
        steps.fold(blst_fp12::default(), |f, (step, lines)| {
            lines * if step.doubles { f * f } else { f }
        })
    }
}

#[inline]
fn scaled(value: blst_fp2, factor: blst_fp) -> blst_fp2 {
    let fp = value.fp.map(|part| (fp(part) * fp(factor)).into());
    blst_fp2 { fp }
}

/// `a + b·w² + w³`.
fn one_line([a, b]: [blst_fp2; 2]) -> blst_fp12 {
    let zero = blst_fp2::default();
    polynomial([a, zero, b, one(), zero, zero])
}

/// `(a + b·w² + w³)·(c + d·w² + w³)`, with three multiplications where a full product has 18.
#[inline]
fn two_lines(first: [blst_fp2; 2], second: [blst_fp2; 2]) -> blst_fp12 {
    let ([a, b], [c, d]) = (first.map(fp2), second.map(fp2));
    let (ac, bd) = (a * c, b * d);
    let cross = (a + b) * (c + d) - ac - bd;
    polynomial([ac + fp2(xi()), Field::ZERO, cross, a + c, bd, b + d].map(Into::into))
}
