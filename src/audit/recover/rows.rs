//! Whole rows, exactly, from the aggregator's `w` and `z`. It is not told which columns are rare.
//!
//! If column `q` takes the encoded values `common` and `rare`, and `Σu` is `z[intercept]/2^a`, then
//!
//! ```text
//! z[q] − common·Σu = (rare − common)·(the sum of u over the batch's rows that have rare)
//! ```
//!
//! So a batch with one such row shows its `u = y − x·w`: one linear equation in `x` and `y`.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::solve::{dot, solve};
use crate::protocol::Plan;

/// How many equations, beyond those that determine a row, must hold exactly before it is believed.
const CONFIRMATIONS: usize = 5;
/// How many of an equation's nearest neighbours may belong to other rows.
const STRANGERS: usize = 4;

/// One iteration at the aggregator.
pub(in crate::audit) struct Gradient {
    /// The weights of the function vectors.
    pub(in crate::audit) w: Vec<i64>,
    /// The decryptions.
    pub(in crate::audit) z: Vec<i128>,
}

/// A column of two values, one of which many batches lack.
struct RareColumn {
    place: usize,
    common: i64,
    rare: i64,
    /// The iterations whose batch had the rare value, each with the sum of `u` over those rows.
    errors: Vec<(usize, i128)>,
}

/// `value = y − x·w` over the columns that are not known yet, if the batch had just one rare row.
struct Equation {
    w: Vec<i64>,
    value: i128,
}

/// The rows that are rare in one column and common in the other such columns. Each has its encoded
/// values in layout order, and then its label.
pub(in crate::audit) fn rare_rows(plan: &Plan, gradients: &[Gradient]) -> Vec<Vec<i64>> {
    let (width, intercept) = (plan.setting().shape().width(), plan.intercept());
    let one = 1 << plan.precision().data_bits();
    let totals: Vec<i128> = (gradients.iter())
        .map(|gradient| gradient.z[intercept] / i128::from(one))
        .collect();
    let columns: Vec<_> = (0..width)
        .filter_map(|place| rare_column(place, gradients, &totals))
        .collect();
    let mut usual = vec![0; width];
    usual[intercept] = one;
    (columns.iter()).for_each(|column| usual[column.place] = column.common);
    let is_known = |f| f == intercept || columns.iter().any(|column| column.place == f);
    let unknown: Vec<usize> = (0..width).filter(|&f| !is_known(f)).collect();

    let mut rows = Vec::new();
    for column in &columns {
        let mut known = usual.clone();
        known[column.place] = column.rare;
        let equation = |&(iteration, u): &(usize, i128)| {
            let w = &gradients[iteration].w;
            Equation {
                w: unknown.iter().map(|&f| w[f]).collect(),
                value: u + dot(&known, w),
            }
        };
        for (x, y) in separate(column.errors.iter().map(equation).collect(), one) {
            let mut row = known.clone();
            (unknown.iter().zip(x)).for_each(|(&f, value)| row[f] = value);
            rows.extend(i64::try_from(y).map(|y| [row, vec![y]].concat()));
        }
    }
    rows
}

/// In a batch without the rare value, `z[place]/Σu` is exactly the common one.
fn rare_column(place: usize, gradients: &[Gradient], totals: &[i128]) -> Option<RareColumn> {
    let pairs = || (gradients.iter().map(|gradient| gradient.z[place])).zip(totals);
    let mut ratios = BTreeMap::new();
    for (z, total) in pairs().filter(|&(z, &total)| z.checked_rem(total) == Some(0)) {
        *ratios.entry(z / total).or_insert(0) += 1;
    }
    let (common, count) = ratios.into_iter().max_by_key(|&(_, count)| count)?;
    let excesses = pairs().map(|(z, total)| z - common * total).enumerate();
    let excesses: Vec<_> = excesses.filter(|&(_, excess)| excess != 0).collect();
    // The errors have no common factor, and the two values of a centred column differ in sign.
    let step = -common.signum() * (excesses.iter()).fold(0, |gcd, (_, excess)| gcd.gcd(excess));
    if count <= CONFIRMATIONS || step == 0 {
        return None;
    }
    Some(RareColumn {
        place,
        common: common.try_into().ok()?,
        rare: (common + step).try_into().ok()?,
        errors: excesses.iter().map(|&(t, e)| (t, e / step)).collect(),
    })
}

/// Each `(x, y)` that many of the equations confirm. They are a mixture: each is of one of several
/// rows, or of none if its batch had more than one.
fn separate(mut equations: Vec<Equation>, one: i64) -> Vec<(Vec<i64>, i128)> {
    let mut rows = Vec::new();
    // The cheap searches go first, and what they explain is out of the way of the others.
    for strangers in 0..=STRANGERS {
        let mut next = 0;
        while next < equations.len() {
            match row_through(&equations[next], &equations, strangers, one) {
                Some((x, y)) => {
                    equations.retain(|equation| equation.label(&x) != y);
                    rows.push((x, y));
                }
                None => next += 1,
            }
        }
    }
    rows
}

/// Fits `first` with choices of its nearest neighbours, since one row has nearly the same `u` under
/// nearly the same weights. The choices leave out `strangers` neighbours that are nearer.
fn row_through(
    first: &Equation,
    equations: &[Equation],
    strangers: usize,
    one: i64,
) -> Option<(Vec<i64>, i128)> {
    let unknowns = first.w.len();
    let reach = unknowns + strangers;
    let others = equations.iter().filter(|other| other.w != first.w);
    let mut near: Vec<_> = others.map(|e| (first.distance(e, one), e)).collect();
    if unknowns == 0 || near.len() < reach {
        return None;
    }
    near.select_nth_unstable_by_key(reach - 1, |&(distance, _)| distance);
    near[..reach].sort_by_key(|&(distance, _)| distance);

    // A smaller reach has tried the choices without the farthest.
    let choices = (1u64 << (reach - 1)..1 << reach).filter(|c| c.count_ones() as usize == unknowns);
    let fit = |choice: u64| {
        let chosen = (0..reach).filter(|place| choice >> place & 1 == 1);
        let chosen: Vec<&Equation> = chosen.map(|place| near[place].1).collect();
        let x = solve(chosen.iter().map(|other| first.minus(other)).collect())?;
        let x: Vec<i64> = x.iter().map(|value| value.round() as i64).collect();
        let y = first.label(&x);
        let holds = |equation: &Equation| equation.label(&x) == y;
        let believed = chosen.into_iter().all(holds)
            && equations.iter().filter(|e| holds(e)).count() > unknowns + CONFIRMATIONS;
        believed.then_some((x, y))
    };
    choices.filter_map(fit).next()
}

impl Equation {
    /// The `y` at which `x` satisfies this.
    fn label(&self, x: &[i64]) -> i128 {
        self.value + dot(x, &self.w)
    }

    /// The difference of two equations of one row, which is free of `y`.
    fn minus(&self, other: &Self) -> Vec<f64> {
        let w = self.w.iter().zip(&other.w).map(|(a, b)| (b - a) as f64);
        w.chain([(self.value - other.value) as f64]).collect()
    }

    /// In units of `u`, for a row whose values are about `one`.
    fn distance(&self, other: &Self, one: i64) -> i128 {
        let moved: i64 = (self.w.iter().zip(&other.w))
            .map(|(a, b)| (a - b).abs())
            .sum();
        (self.value - other.value).abs() + i128::from(moved * one / self.w.len() as i64)
    }
}
