//! Whole runs, against gradient descent in floating point.

use sfedv::ErrorClass::{Diverged, Limit, Parameter, Range, Shape};
use sfedv::conformance::Dataset;
use sfedv::encoding::Precision;
use sfedv::protocol::{Descent, Model, Table, batch_seed};
use sfedv::training::{Length, Options, PartyData, SchemeName, Training};

use crate::oracle::class;

fn train(options: &Options, parties: &[PartyData]) -> sfedv::Result<Descent> {
    Ok(Training::new(options, parties, &batch_seed(3))?
        .run(&mut ())?
        .descent)
}

fn options(scheme: SchemeName, model: Model, iterations: u64) -> Options {
    let mut options = Options::new(scheme, model);
    options.length = Length::Iterations(iterations);
    (options.l2, options.l1) = ("0.1".parse().unwrap(), "0.01".parse().unwrap());
    options
}

fn standardised(column: &[f64]) -> Vec<f64> {
    let n = column.len() as f64;
    let mean = column.iter().sum::<f64>() / n;
    let deviation = (column.iter().map(|v| v * v).sum::<f64>() / n - mean * mean).sqrt();
    column.iter().map(|v| (v - mean) / deviation).collect()
}

/// Full-batch descent with the penalties of `options`, written from the textbook.
fn float_descent(model: Model, parties: &[PartyData], rate: f64, iterations: u64) -> Vec<f64> {
    let (mut columns, mut y, mut intercept) = (Vec::new(), Vec::new(), 0);
    for party in parties {
        columns.extend(party.columns.iter().map(|column| standardised(column)));
        if let Some(labels) = &party.labels {
            intercept = columns.len();
            columns.push(vec![1.0; labels.len()]);
            y = if model == Model::Linear {
                standardised(labels)
            } else {
                labels.clone()
            };
        }
    }
    let mut w = vec![0.0f64; columns.len()];
    for _ in 0..iterations {
        let slope = |row: usize| {
            let t: f64 = columns.iter().zip(&w).map(|(x, w)| x[row] * w).sum();
            if model == Model::Linear {
                2.0 * (t - y[row])
            } else {
                t / 4.0 + 0.5 - y[row]
            }
        };
        let slopes: Vec<f64> = (0..y.len()).map(slope).collect();
        for (f, w) in w.iter_mut().enumerate() {
            let gradient = columns[f]
                .iter()
                .zip(&slopes)
                .map(|(x, s)| x * s)
                .sum::<f64>()
                / y.len() as f64;
            let penalty = if f == intercept || *w == 0.0 {
                0.0
            } else {
                0.1 * *w + 0.01 * w.signum()
            };
            *w -= rate * (gradient + penalty);
        }
    }
    w
}

#[test]
fn encrypted_training_follows_floating_point_descent() {
    for (dataset, rate) in [(Dataset::DIABETES, 0.01), (Dataset::IRIS, 0.05)] {
        let mut options = options(SchemeName::OneTime, dataset.model, 12);
        options.batch_size = usize::MAX;
        let parties = dataset.parties().unwrap();
        let weights = train(&options, &parties).unwrap().real_weights();
        let expected = float_descent(dataset.model, &parties, rate, 12);
        assert_eq!(weights.len(), expected.len());
        for (weight, expected) in weights.iter().zip(expected) {
            assert!(
                (weight - expected).abs() < 1e-5,
                "{weight} against {expected}"
            );
        }
    }
}

#[test]
fn one_time_and_plain_agree_bit_for_bit() {
    for dataset in [Dataset::DIABETES, Dataset::BREAST_CANCER] {
        let run = |scheme| {
            train(
                &options(scheme, dataset.model, 20),
                &dataset.parties().unwrap(),
            )
            .unwrap()
        };
        assert_eq!(
            run(SchemeName::OneTime).weights(),
            run(SchemeName::Plain).weights()
        );
    }
}

#[test]
fn the_default_rate_halves_as_the_columns_double() {
    let options = Options::new(SchemeName::Plain, Model::Linear);
    let rate = |features| {
        options
            .rule(&options.plan(9, &[features], 0).unwrap())
            .learning_rate
            .to_string()
    };
    assert_eq!(
        [63, 64, 128, 4095].map(rate),
        ["0.01", "0.005", "0.0025", "0.00015625"]
    );
}

#[test]
fn bad_runs_are_refused() {
    let iris = Dataset::IRIS.parties().unwrap();
    let with = |change: fn(&mut Options), parties: &[PartyData]| {
        let mut options = options(SchemeName::OneTime, Model::Logistic, 50);
        change(&mut options);
        class(train(&options, parties))
    };
    assert_eq!(
        with(|o| o.learning_rate = "50".parse().ok(), &iris),
        Some(Diverged)
    );
    assert_eq!(
        with(|o| o.length = Length::Epochs(0), &iris),
        Some(Parameter)
    );
    assert_eq!(
        with(|o| o.length = Length::Epochs(u64::MAX), &iris),
        Some(Limit)
    );
    assert_eq!(with(|_| (), &iris[..1]), Some(Shape));
    assert_eq!(
        with(|_| (), &[iris[1].clone(), iris[1].clone()]),
        Some(Shape)
    );
    let diabetes = Dataset::DIABETES.parties().unwrap();
    assert_eq!(
        with(|_| (), &[iris[1].clone(), diabetes[0].clone()]),
        Some(Shape)
    );
    assert_eq!(with(|_| (), &diabetes), Some(Range));
    let no_rows = Table::encode_vartime(
        Model::Logistic,
        Precision::new(8, 8).unwrap(),
        0,
        &[],
        Some(&[]),
    );
    assert_eq!(class(no_rows), Some(Shape));
    // This label is within every bound.
    let precision = Precision::new(8, 8).unwrap();
    let half = Table::encode_vartime(Model::Logistic, precision, 2, &[], Some(&[1.0, 0.5]));
    assert_eq!(class(half), Some(Range));
}
