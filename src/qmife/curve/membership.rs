//! Reading many public points, with their order tested together. Spec: §22.5.
//!
//! A point of the curve is a member of the group plus a remainder, which is 0 for members. If some
//! remainder is not 0, the sum of a random subset of the points is a member with probability at most
//! 1/2: adding or dropping that point changes the sum's remainder. Random multiples would be
//! no surer, since remainders can have the order 3.

use group::{Curve, Group};
use rayon::prelude::*;

use super::point::{Point, encoding, not_a_point, read_points};
use crate::encoding::{Reader, Seed, Stream};
use crate::error::Result;

/// A list with a point outside the group passes with probability at most `2^−SUBSETS`.
const SUBSETS: usize = 128;
/// Below this many points, testing each one is as fast.
pub(super) const LEAST_TOGETHER: usize = 3 * SUBSETS;

/// As [`read_points`], and faster for many points.
///
/// Timing: variable; the points are public, and the subsets are drawn once the bytes are fixed.
pub(crate) fn read_public_points<P: Point>(reader: &mut Reader, count: usize) -> Result<Vec<P>> {
    if count < LEAST_TOGETHER {
        return Ok(read_points(reader, count)?.to_vec());
    }
    let encodings: Vec<_> = (0..count).map(|_| P::take(reader)).collect::<Result<_>>()?;
    // This checks the flags, the range of x and the curve's equation.
    let on_curve = |bytes| P::from_bytes_unchecked(&encoding::<P>(bytes)).into_option();
    let points: Option<Vec<P>> = encodings.into_par_iter().map(on_curve).collect();
    let coins = Seed::from_os()?;
    let points = points.filter(|points| are_members(points, &coins));
    points.ok_or_else(not_a_point::<P>)
}

/// Timing: variable; the points are public, and `coins` serves this test alone.
fn are_members<P: Point>(points: &[P], coins: &Seed) -> bool {
    // About 16 points to a bucket make the fewest additions.
    let width = (points.len().ilog2() as usize - 4).min(10);
    (0..SUBSETS.div_ceil(width)).into_par_iter().all(|round| {
        let sums = subset_sums(points, width, coins.stream("membership", round as u64));
        sums.iter().all(|sum| sum.to_affine().is_member())
    })
}

/// The sums of `width` independent random subsets, for about one addition per point. Each point
/// falls into a random bucket, and subset `k` is the buckets whose number has bit `k`.
///
/// Timing: variable; the points are public, and `stream` serves this test alone.
pub(super) fn subset_sums<P: Point>(
    points: &[P],
    width: usize,
    mut stream: Stream,
) -> Vec<P::Curve> {
    let mut buckets = vec![P::Curve::identity(); 1 << width];
    for point in points {
        buckets[stream.next_u64() as usize % (1 << width)] += point;
    }
    let subset = |bit: usize| {
        let upper = buckets.split_off(1 << bit);
        buckets.iter_mut().zip(&upper).for_each(|(a, b)| *a += b);
        upper.into_iter().sum()
    };
    (0..width).rev().map(subset).collect()
}
