//! What the aggregator of one round can read off `G`.

use std::ops::Range;

use crate::audit::view::RoundView;
use crate::error::Result;
use crate::one_round::Moments;
use crate::one_round::gram::{Aggregator, Message};

/// The aggregator's role, run on the bytes that it received.
pub(in crate::audit) fn decrypt(view: &RoundView) -> Result<Moments> {
    let mut role = Aggregator::new(&view.plan);
    for bytes in &view.messages {
        let Some((_, kind, _)) = role.awaits() else {
            break;
        };
        role.receive(Message::decode(&view.plan, kind, bytes)?)?;
    }
    role.finish()
}

/// For each feature that has two values: every column's sum over the rows that have the higher.
/// The intercept's sum counts those rows. It is not told which features these are.
pub(in crate::audit) fn group_sums(view: &RoundView) -> Result<Vec<Vec<i128>>> {
    let (moments, intercept) = (decrypt(view)?, view.plan.intercept());
    let features = (0..view.plan.columns()).filter(|&q| q != intercept && q != intercept + 1);
    let group = |q| Some(sums(&moments, q, two_values(&moments, q)?));
    Ok(features.filter_map(group).collect())
}

/// The mean row of each such group, which for a group of one is its member.
pub(in crate::audit) fn group_means(view: &RoundView) -> Result<Vec<Vec<i128>>> {
    let mut groups = group_sums(view)?;
    for sums in &mut groups {
        let members = sums[view.plan.intercept()] >> view.plan.bits();
        sums.iter_mut().for_each(|sum| *sum /= members);
    }
    Ok(groups)
}

/// `G[q][f] − low·Σx_f = (high − low)·(the sum of x_f over the rows that have high)`.
fn sums(moments: &Moments, q: usize, (low, high): (i128, i128)) -> Vec<i128> {
    let sum = |f| (i128::from(moments.get(q, f)) - low * total(moments, f)) / (high - low);
    (0..moments.plan().columns()).map(sum).collect()
}

/// `Σx_f` over all rows.
fn total(moments: &Moments, f: usize) -> i128 {
    let plan = moments.plan();
    (moments.get(plan.intercept(), f) >> plan.bits()).into()
}

/// The integers `low < high` that give column `q` its sum and its sum of squares, with the fewest
/// rows at `high`. With `k` such rows, `R·Σx² − (Σx)² = k·(R − k)·(high − low)²`.
fn two_values(moments: &Moments, q: usize) -> Option<(i128, i128)> {
    let (rows, sum) = (moments.plan().rows() as i128, total(moments, q));
    let spread = rows * i128::from(moments.get(q, q)) - sum * sum;
    (1..rows).filter(|_| spread > 0).find_map(|k| {
        let step = (spread / (k * (rows - k))).isqrt();
        let low = (sum - k * step) / rows;
        let fits = k * (rows - k) * step * step == spread && rows * low + k * step == sum;
        fits.then_some((low, low + step))
    })
}

/// Every column's sum over each of these levels of a text column, whose coding is public. With
/// noise these are unbiased estimates.
pub(in crate::audit) fn level_sums(
    view: &RoundView,
    levels: Range<usize>,
) -> Result<Vec<Vec<i128>>> {
    let (moments, coded) = (decrypt(view)?, (0, 1 << view.plan.bits()));
    Ok(levels.map(|q| sums(&moments, q, coded)).collect())
}

/// How far the result lies from the first candidate for `G` towards the second. Each entry counts
/// by the inverse of its noise's variance, so the likelihood ratio rises with this.
pub(in crate::audit) fn leaning(view: &RoundView, [from, to]: &[Vec<i128>; 2]) -> Result<f64> {
    let moments = decrypt(view)?;
    let term = |((f, g), (from, to)): ((usize, usize), (&i128, &i128))| {
        let scale = (view.plan.noise()).map_or(1, |noise| noise.scale(view.plan.label(), (f, g)));
        (to - from) as f64 * (i128::from(moments.get(f, g)) - from) as f64 / (scale as f64).powi(2)
    };
    let entries = view.plan.triangle().zip(from.iter().zip(to));
    Ok(entries.map(term).sum())
}
