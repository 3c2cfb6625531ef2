//! `sfedv demo`: two real models, trained by each method, with and without encryption.

use sfedv::conformance::Dataset;
use sfedv::data::{Notice, Scorecard, Threshold};
use sfedv::encoding::Scaler;
use sfedv::one_round::privacy::Budget;
use sfedv::one_round::{self, Coding, Codings};
use sfedv::protocol::{Model, batch_seed};
use sfedv::training::{Length, Options, PartyData, SchemeName, Training};

use crate::Outcome;
use crate::console::{self, tell};
use crate::progress::Progress;

/// The pooled data that no party of a real run would have.
struct Pooled {
    model: Model,
    /// Standardised, in layout order, with the intercept's column.
    columns: Vec<Vec<f64>>,
    /// What the scores `X·w` are fitted to: the standardised label, or `4·(y − 1/2)`.
    target: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn standardise(column: &[f64]) -> Outcome<Vec<f64>> {
    let scaler = Scaler::fit_vartime(column)?;
    Ok(column.iter().map(|&value| scaler.apply(value)).collect())
}

impl Pooled {
    fn new(model: Model, parties: &[PartyData]) -> Outcome<Self> {
        let (mut columns, mut target) = (Vec::new(), Vec::new());
        for party in parties {
            for column in &party.columns {
                columns.push(standardise(column)?);
            }
            if let Some(labels) = &party.labels {
                columns.push(vec![1.0; labels.len()]);
                target = match model {
                    Model::Linear => standardise(labels)?,
                    Model::Logistic => labels.iter().map(|y| 4.0 * (y - 0.5)).collect(),
                };
            }
        }
        Ok(Self {
            model,
            columns,
            target,
        })
    }

    /// Solves `XᵀX·w = Xᵀ·target`. `XᵀX` is positive definite, so elimination needs no pivoting.
    fn optimum(&self) -> Vec<f64> {
        let equation = |a: &Vec<f64>| {
            self.columns
                .iter()
                .chain([&self.target])
                .map(|b| dot(a, b))
                .collect()
        };
        let mut system: Vec<Vec<f64>> = self.columns.iter().map(equation).collect();
        for k in 0..system.len() {
            let pivot: Vec<f64> = system[k].iter().map(|entry| entry / system[k][k]).collect();
            for row in &mut system {
                let factor = row[k];
                row.iter_mut()
                    .zip(&pivot)
                    .for_each(|(entry, p)| *entry -= factor * p);
            }
            system[k] = pivot;
        }
        system.iter().map(|row| row[system.len()]).collect()
    }

    /// Accuracy or R² on the training rows.
    fn metric(&self, weights: &[f64]) -> Outcome<String> {
        let terms = || self.columns.iter().zip(weights);
        let score = |row: usize| terms().map(|(x, w)| x[row] * w).sum();
        let scores: Vec<f64> = (0..self.target.len()).map(score).collect();
        let label = |&target: &f64| match self.model {
            Model::Linear => target,
            Model::Logistic => f64::from(target > 0.0),
        };
        let labels: Vec<_> = self.target.iter().map(label).collect();
        let card = Scorecard::new(self.model, &scores, &labels, Threshold::default())?;
        Ok(match card.metric("accuracy") {
            Some(share) => format!("{:.2}%", 100.0 * share),
            None => Scorecard::show(card.metric("r2")),
        })
    }
}

/// A line of a table of results.
fn row(name: &str, value: String) -> Vec<String> {
    vec![format!("  {name}"), value]
}

fn show(title: &str, dataset: Dataset) -> Outcome {
    let parties = dataset.parties()?;
    let prepare = |scheme| {
        Training::new(
            &Options::new(scheme, dataset.model),
            &parties,
            &batch_seed(0),
        )
    };
    let training = prepare(SchemeName::OneTime)?;
    let (plan, iterations) = (training.plan().clone(), training.iterations());
    let encrypted = training.run(&mut Progress::new(iterations, false))?.descent;
    let plain = prepare(SchemeName::Plain)?.run(&mut ())?.descent;
    let in_one_round = |scheme| {
        let mut options = one_round::Options::new(dataset.model);
        options.scheme = scheme;
        one_round::Training::standardised_vartime(&options, &parties)?.run(&mut ())
    };
    let round = in_one_round(SchemeName::Gram)?;
    if encrypted.weights() != plain.weights() || round != in_one_round(SchemeName::Plain)? {
        return Err("the encrypted run and the plaintext run gave different weights".into());
    }

    let pooled = Pooled::new(dataset.model, &parties)?;
    let (metric, optimum) = match dataset.model {
        Model::Linear => ("training R²", "closed-form optimum (least squares)"),
        Model::Logistic => ("training accuracy", "closed-form optimum (Taylor loss)"),
    };
    let table = console::table(&[
        row("", metric.to_owned()),
        row(
            "Algorithm 1, encrypted (one-time)",
            pooled.metric(&encrypted.real_weights())?,
        ),
        row(
            "Algorithm 1, plaintext",
            pooled.metric(&plain.real_weights())?,
        ),
        row(
            "one round, encrypted (gram)",
            pooled.metric(&round.real_weights())?,
        ),
        row(optimum, pooled.metric(&pooled.optimum())?),
    ]);
    let shape = plan.setting().shape();
    console::print(format_args!(
        "{title}\n{} rows, {} features over {} clients; Algorithm 1 takes {iterations} batches of {}\n{table}\n\
         Under each method, the encrypted and plaintext weights are equal, bit for bit.\n",
        plan.rows(),
        shape.width() - 1,
        shape.clients(),
        shape.samples(),
    ))
}

/// A short run on the published scheme, at the real batch size.
fn show_published() -> Outcome {
    const ITERATIONS: u64 = 30;
    let (parties, model) = (
        Dataset::BREAST_CANCER.parties()?,
        Dataset::BREAST_CANCER.model,
    );
    // Both runs have the precision of `sgp`.
    let mut options = Options::new(SchemeName::Sgp, model);
    options.length = Length::Iterations(ITERATIONS);
    let training = Training::new(&options, &parties, &batch_seed(0))?;
    let encrypted = training.run(&mut Progress::new(ITERATIONS, false))?.descent;
    options.scheme = SchemeName::Plain;
    let plain = Training::new(&options, &parties, &batch_seed(0))?
        .run(&mut ())?
        .descent;
    if encrypted.weights() != plain.weights() {
        return Err("the run under sgp and the plaintext run gave different weights".into());
    }

    let pooled = Pooled::new(model, &parties)?;
    let table = console::table(&[
        row("", "training accuracy".into()),
        row(
            "Algorithm 1, encrypted (sgp)",
            pooled.metric(&encrypted.real_weights())?,
        ),
        row(
            "Algorithm 1, plaintext",
            pooled.metric(&plain.real_weights())?,
        ),
    ]);
    console::print(format_args!(
        "Breast Cancer Wisconsin again, on a published pairing-based scheme\n\
         {ITERATIONS} batches of {}, at {} data bits and {} weight bits\n{table}\n\
         The encrypted and plaintext weights are equal, bit for bit.\n",
        options.batch_size, options.data_bits, options.weight_bits
    ))
}

/// One private run. Its noise is fresh, as it must be, so the result varies.
fn show_private() -> Outcome {
    let (parties, model) = (Dataset::IRIS.parties()?, Dataset::IRIS.model);
    let mut options = one_round::Options::new(model);
    let budget = Budget::new("4".parse()?, Budget::USUAL_DELTA.parse()?)?;
    options.budget = Some(budget);
    // Each client has a length and a width. No iris is past these, in centimetres.
    let most = [8.0, 4.5];
    let codings = |party: &PartyData| Codings {
        features: most.map(|high| Coding::Range { low: 0.0, high }).into(),
        label: party.labels.as_ref().map(|_| Coding::CLASSES),
    };
    let codings = parties.iter().map(codings).collect();
    let training = one_round::Training::coded_vartime(&options, &parties, codings)?;
    let rows = training.plan().rows();
    let private = training.run(&mut ())?.real_weights();

    let exact = Pooled::new(model, &parties)?;
    let mut scaled = Pooled::new(model, &parties)?;
    let raw = parties
        .iter()
        .flat_map(|party| party.columns.iter().zip(most));
    // The label holder is the last client, so the intercept comes after all features.
    for (column, (raw, high)) in scaled.columns.iter_mut().zip(raw) {
        *column = raw.iter().map(|value| 2.0 * value / high - 1.0).collect();
    }
    let (epsilon, delta) = (budget.epsilon(), budget.delta());
    let table = console::table(&[
        row("", "training accuracy".into()),
        row(
            &format!("one round, ε = {epsilon}, δ = {delta}"),
            scaled.metric(&private)?,
        ),
        row(
            "closed-form optimum (Taylor loss)",
            exact.metric(&exact.optimum())?,
        ),
    ]);
    console::print(format_args!(
        "Differentially private logistic regression on the iris data\n\
         {rows} rows, with public ranges in place of standardisation\n{table}\n\
         The noise is fresh in every run, and matters less the more rows there are.\n"
    ))
}

pub fn run() -> Outcome {
    tell(Notice::of_scheme(SchemeName::OneTime));
    tell(Notice::of_scheme(SchemeName::Gram));
    show(
        "Logistic regression on Breast Cancer Wisconsin",
        Dataset::BREAST_CANCER,
    )?;
    show("Linear regression on the diabetes data", Dataset::DIABETES)?;
    show_private()?;
    tell(Notice::of_scheme(SchemeName::Sgp));
    show_published()?;
    console::print(
        "Metrics and optima are computed outside the protocol, on the pooled training rows.",
    )
}
