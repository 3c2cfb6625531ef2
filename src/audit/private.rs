//! The recoveries of one round again, against a run with noise. Spec: §19.

use super::lab::Lab;
use super::people::{LEVELS, People, ROWS};
use super::recover::round::level_sums;
use super::round::Pooled;
use super::trial::{Outcome, Trial};
use crate::error::Result;
use crate::one_round::privacy::Budget;
use crate::one_round::{Coding, Codings, Plan};
use crate::protocol::Model;

/// The ε that the lines on privacy state.
pub(super) const EPSILON: &str = "1";

pub(super) fn budget(epsilon: &str) -> Result<Budget> {
    Budget::new(epsilon.parse()?, Budget::USUAL_DELTA.parse()?)
}

pub(super) fn lone_row(_: &Lab, trial: Trial) -> Result<Outcome> {
    against_a_guess(&People::flagged(1), trial, 200)
}

pub(super) fn group_sums(_: &Lab, trial: Trial) -> Result<Outcome> {
    against_a_guess(&People::category(LEVELS), trial, 4)
}

/// Estimates each group's sums of the numbers and the label, in each of `runs` separate runs. A
/// guess puts every value in the middle of its range, or tosses a coin for the side that it is on.
fn against_a_guess(people: &People, trial: Trial, runs: u64) -> Result<Outcome> {
    let table = ranged(people, trial.pick(Some(budget(EPSILON)?), None))?;
    let (plan, levels) = (&table.plan, table.plan.columns_of(2));
    let truth: Vec<_> = people.flags.iter().map(|flag| table.sums(flag)).collect();
    let mut pairs = Vec::new();
    for run in 0..runs {
        let estimates = level_sums(&table.record(run)?, levels.clone())?;
        for (estimate, truth) in estimates.iter().zip(&truth) {
            let secret = (0..levels.start).filter(|&f| f != plan.intercept());
            pairs.extend(secret.map(|f| (estimate[f], truth[f])));
        }
    }

    let exact = pairs.iter().filter(|(estimate, truth)| estimate == truth);
    let (exact, count) = (exact.count(), pairs.len());
    let squares = |miss: fn(&(i128, i128)) -> i128| pairs.iter().map(|p| miss(p).pow(2)).sum();
    let [ours, guess]: [i128; 2] = [squares(|(a, b)| a - b), squares(|&(_, truth)| truth)];
    let ratio = (ours as f64 / guess as f64).sqrt();
    let sided = pairs.iter().filter(|&&(_, truth)| truth != 0);
    let right = sided.clone().filter(|(a, b)| a.signum() == b.signum());
    let (right, tosses) = (right.count() as f64, sided.count() as f64);
    // Three standard errors of a fair coin.
    let is_a_guess = ratio >= 1.0 && right <= tosses / 2.0 + 1.5 * tosses.sqrt();
    let evidence = format!(
        "over {runs} runs, {exact} of {count} values are exact, {:.1}% are on the right side of the middle, and the error is {ratio:.0} times a guess's",
        100.0 * right / tosses
    );
    // A control that merely beat a guess would not show that the recovery works.
    Ok(Outcome::new(
        trial.pick(is_a_guess, exact < count),
        evidence,
    ))
}

/// The table under public ranges, with its 0/1 columns as the levels of one text column.
fn ranged(people: &People, budget: Option<Budget>) -> Result<Pooled> {
    let (low, high) = (0.0, 100.0);
    let parties = people.numbered().parties();
    let mut codings = parties.each_ref().map(|party| Codings {
        features: vec![Coding::Range { low, high }; party.columns.len()],
        label: party.labels.as_ref().map(|_| match people.model {
            Model::Linear => Coding::Range { low, high },
            Model::Logistic => Coding::CLASSES,
        }),
    });
    codings[2].features = vec![Coding::Levels(people.flags.len())];
    let mut plan = Plan::new(ROWS, &codings.each_ref().map(Codings::width), 0)?;
    if let Some(budget) = budget {
        plan =
            plan.with_weighted_privacy(budget, &codings.each_ref().map(|own| own.features.len()))?;
    }
    Pooled::encode(plan, &parties, &codings)
}
