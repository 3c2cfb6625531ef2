//! An empirical lower bound on ε, from telling two neighbouring tables apart. Spec: §19.1.
//!
//! (ε, δ)-privacy says that a test which fires with probability `p` on one table fires with at most
//! `e^ε·p + δ` on its neighbour.

use super::lab::Lab;
use super::private::{EPSILON, budget};
use super::recover::round::leaning;
use super::recover::solve::dot;
use super::round::Pooled;
use super::trial::{Outcome, Trial};
use crate::encoding::Decimal;
use crate::error::Result;
use crate::one_round::Plan;
use crate::one_round::privacy::Budget;

/// For each table.
const RUNS: u64 = 5000;
/// Further runs on the first table, which only set the threshold.
const TRIAL_RUNS: u64 = 800;
/// How many of those pass it. Further out the true ratio is larger, but too few runs get there.
const PASSING: usize = 50;
/// The chance that each of the two bounds on a probability is wrong.
const DOUBT: f64 = 0.025;
/// What the control's noise is made for.
const LOOSE_EPSILON: &str = "8";

pub(super) fn distinguish(_: &Lab, trial: Trial) -> Result<Outcome> {
    let (stated, actual) = (
        budget(EPSILON)?,
        budget(trial.pick(EPSILON, LOOSE_EPSILON))?,
    );
    let plan = plan(actual)?;
    let tables = [1, -1].map(|sign| neighbour(&plan, sign));
    let candidates = tables.each_ref().map(|table| {
        let entry = |(f, g): (usize, usize)| dot(&table.columns[f], &table.columns[g]);
        plan.triangle().map(entry).collect::<Vec<_>>()
    });
    let score = |which: usize, run| leaning(&tables[which].record(run)?, &candidates);

    // A threshold from the plan's deviation would miss noise that is smaller than the plan says.
    let trials = (0..TRIAL_RUNS).map(|run| score(0, 2 * RUNS + run));
    let mut trials = trials.collect::<Result<Vec<_>>>()?;
    trials.sort_by(|a, b| b.total_cmp(a));
    let mut fired = [0; 2];
    for run in 0..2 * RUNS {
        let which = run as usize % 2;
        fired[which] += u64::from(score(which, run)? > trials[PASSING]);
    }

    let real = |value: Decimal| value.units() as f64 / Decimal::DENOMINATOR as f64;
    let (at_most, at_least) = (
        upper_bound(fired[0], RUNS),
        1.0 - upper_bound(RUNS - fired[1], RUNS),
    );
    let epsilon = ((at_least - real(stated.delta())) / at_most).max(1.0).ln();
    let evidence = format!(
        "the test fires in {} of {RUNS} runs on one table and in {} on the other, so ε ≥ {epsilon:.2} with 95% confidence; {EPSILON} is stated",
        fired[0], fired[1]
    );
    Ok(Outcome::new(epsilon <= real(stated.epsilon()), evidence))
}

/// Nine features at two clients, so that the label has the weight 2.
fn plan(budget: Budget) -> Result<Plan> {
    Plan::new(2, &[4, 5], 0)?.with_weighted_privacy(budget, &[4, 5])
}

/// The two versions of the last row differ in the sign of the label and of three features, and agree
/// in seven columns. With the label counted 2² times they are orthogonal, and as long as is allowed,
/// so `G` moves by the whole sensitivity.
fn neighbour(plan: &Plan, sign: i64) -> Pooled {
    let one = 1 << plan.bits();
    let column = |g| match g {
        _ if g == plan.intercept() => vec![one, one],
        _ if [0, plan.label(), 9, 10].contains(&g) => vec![0, sign * one],
        _ => vec![0, one],
    };
    Pooled {
        plan: plan.clone(),
        columns: (0..plan.columns()).map(column).collect(),
    }
}

/// Clopper and Pearson's bound: the probability at which `hits` or fewer have the chance [`DOUBT`].
fn upper_bound(hits: u64, runs: u64) -> f64 {
    let at_most = |p: f64| {
        let (mut log_term, mut sum) = (runs as f64 * (1.0 - p).ln(), 0.0);
        for k in 0..=hits {
            sum += log_term.exp();
            log_term += ((runs - k) as f64 / (k + 1) as f64 * p / (1.0 - p)).ln();
        }
        sum
    };
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..40 {
        let middle = (low + high) / 2.0;
        match at_most(middle) > DOUBT {
            true => low = middle,
            false => high = middle,
        }
    }
    high
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_agrees_with_its_closed_forms() {
        for runs in [1, 10, RUNS] {
            let root = |chance: f64| chance.powf(1.0 / runs as f64);
            assert!((upper_bound(0, runs) - (1.0 - root(DOUBT))).abs() < 1e-9);
            assert!((upper_bound(runs - 1, runs) - root(1.0 - DOUBT)).abs() < 1e-9);
            assert_eq!(upper_bound(runs, runs), 1.0);
        }
    }

    #[test]
    fn the_neighbours_are_as_far_apart_as_the_budget_allows() {
        let budget = budget(EPSILON).unwrap();
        let plan = plan(budget).unwrap();
        let noise = plan.noise().unwrap();
        assert_eq!(noise.label_weight(), 2);
        let [a, b] = [1, -1].map(|sign| neighbour(&plan, sign).columns);
        let change = |(f, g): (usize, usize)| dot(&a[f], &a[g]) - dot(&b[f], &b[g]);
        let shift = |at| change(at) as f64 / noise.scale(plan.label(), at) as f64;
        let rho: f64 = plan.triangle().map(|at| shift(at).powi(2) / 2.0).sum();
        assert!((rho * 1e18 / budget.rho_units() as f64 - 1.0).abs() < 1e-9);
    }
}
