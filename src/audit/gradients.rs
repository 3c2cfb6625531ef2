//! The demonstrations that need nothing but the gradients. Spec: §11.3.

use super::lab::{Lab, Run, Truth};
use super::recover::gradients::{moments, row};
use super::recover::solve::dot;
use super::trial::{Outcome, Trial};
use super::view::Transcript;
use crate::error::Result;
use crate::protocol::{Model, Party, Plan, Schedule, Table, batch_seed};
use crate::training::{Length, Options, PartyData, Training};

const ROWS: usize = 8;
const FEATURES: [usize; 2] = [1, 2];

pub(super) fn single_row(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let mut truth = Truth::made_up((trial.pick(1, 2), lab.size.1), 0)?;
    let (intercept, one) = (lab.size.1[0] - 1, 16);
    truth.columns[intercept].fill(one);
    let run = Run::record(lab.scheme, truth, 0)?;
    let first_row: Vec<i128> = run.truth.columns.iter().map(|x| x[0].into()).collect();
    let recovered = row(&run.view(Party::Aggregator), intercept, one);
    Outcome::compare("the row", recovered, &first_row)
}

pub(super) fn repeated_linear(lab: &Lab, trial: Trial) -> Result<Outcome> {
    repeated_batch(lab, trial, Model::Linear)
}

pub(super) fn repeated_logistic(lab: &Lab, trial: Trial) -> Result<Outcome> {
    repeated_batch(lab, trial, Model::Logistic)
}

/// Ordinary training on all rows, for the fewest iterations that `train` warns of. The weights are
/// those that descent gives; the aggregator chooses nothing.
fn repeated_batch(lab: &Lab, trial: Trial, model: Model) -> Result<Outcome> {
    let parties = parties(model)?;
    let mut options = Options::new(lab.scheme, model);
    let iterations = FEATURES.iter().sum::<usize>() as u64 + 2;
    options.length = Length::Iterations(iterations);
    options.batch_size = trial.pick(ROWS, ROWS / 2);
    let training = Training::new(&options, &parties, &batch_seed(0))?;
    let (plan, mut transcript) = (training.plan().clone(), Transcript::default());
    training.run(&mut transcript)?;

    let view = transcript.view(plan.setting(), Party::Aggregator);
    let warns = plan.repeats_a_batch(iterations);
    let warning = if warns { "warns" } else { "does not warn" };
    let one = 1 << plan.precision().data_bits();
    let Some((found, needed)) = moments(&view, plan.intercept(), one)? else {
        let evidence = format!("no one batch fits the gradients, and train {warning}");
        return Ok(Outcome::new(false, evidence));
    };
    let count = found.len();
    let exact = found == first_batch_moments(&plan, &parties)?;
    let result = if exact { "exactly" } else { "wrongly" };
    let evidence = format!(
        "recovered the {count} entries of Xᵀy and XᵀX {result} from {needed} iterations with F = {}; train {warning} at {iterations}",
        plan.setting().shape().width()
    );
    Ok(Outcome::new(exact && warns, evidence))
}

fn parties(model: Model) -> Result<[PartyData; 2]> {
    let truth = Truth::made_up((ROWS, FEATURES), 0)?;
    let real = |column: &Vec<i64>| column.iter().map(|&value| value as f64).collect();
    let labels = match model {
        Model::Linear => real(&truth.labels),
        Model::Logistic => (0..ROWS).map(|row| f64::from(row % 3 == 0)).collect(),
    };
    let (first, second) = truth.columns.split_at(FEATURES[0]);
    let parties = [(first, Some(labels)), (second, None)];
    Ok(parties.map(|(columns, labels)| PartyData {
        columns: columns.iter().map(real).collect(),
        labels,
    }))
}

/// `Xᵀy` and the lower triangle of `XᵀX`, from the clients' own encoded values.
fn first_batch_moments(plan: &Plan, parties: &[PartyData]) -> Result<Vec<i128>> {
    let samples = plan.setting().shape().samples();
    let mut schedule = Schedule::new(&batch_seed(0), ROWS, samples)?;
    let (mut x, mut y) = (Vec::new(), Vec::new());
    for PartyData { columns, labels } in parties {
        let (table, _) = Table::encode_vartime(
            plan.model(),
            plan.precision(),
            ROWS,
            columns,
            labels.as_deref(),
        )?;
        let inputs = table.inputs(schedule.batch_vartime(0));
        x.extend(inputs[0].chunks(samples).map(<[i64]>::to_vec));
        y.extend(inputs[1..].iter().flat_map(|labels| labels.iter()));
    }
    let mut moments: Vec<i128> = x.iter().map(|column| dot(column, &y)).collect();
    for (f, column) in x.iter().enumerate() {
        moments.extend(x[..=f].iter().map(|other| dot(column, other)));
    }
    Ok(moments)
}
