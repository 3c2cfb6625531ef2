//! Equations 11 to 15: logistic regression through a Taylor series. Labels are 0 or 1.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::linear::{per_sample, sum_of_cross_terms};
use super::{Batch, label_term};
use crate::error::{Result, ensure};

fn ratio(numerator: i32, denominator: i32) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

/// The prediction `1/(1 + e^(−t))` for the score `t = x·w`.
///
/// Paper: Eq. 11 (no label), with erratum E4. Spec: §3.7.
pub fn sigmoid(score: f64) -> f64 {
    1.0 / (1.0 + (-score).exp())
}

/// The loss `(1/S)·Σ_s −y·log f(t) − (1 − y)·log(1 − f(t))` over the scores `t = X·w`.
///
/// Paper: Eq. 12 (`crossentropy`), with erratum E11. Spec: §3.7.
pub fn cross_entropy(scores: &[f64], labels: &[f64]) -> Result<f64> {
    ensure!(
        scores.len() == labels.len() && !scores.is_empty(),
        Shape,
        "{} scores and {} labels do not make a batch",
        scores.len(),
        labels.len()
    );
    // −log f(t), in a form that stays finite where f(t) rounds to 0.
    let surprise = |t: f64| (-t).max(0.0) + (-t.abs()).exp().ln_1p();
    let loss = |(&t, &y): (&f64, &f64)| y * surprise(t) + (1.0 - y) * surprise(-t);
    Ok(scores.iter().zip(labels).map(loss).sum::<f64>() / scores.len() as f64)
}

/// `−t/2 + t²/8 − t⁴/192`, which is `log(1 + e^(−t)) − log 2` up to `O(t⁶)`.
///
/// Paper: Eq. 13 (`TaylorExpansion`), less its irrational constant. Spec: §3.7.
pub fn taylor_series(t: &BigRational) -> BigRational {
    t * ratio(-1, 2) + t.pow(2) * ratio(1, 8) - t.pow(4) * ratio(1, 192)
}

/// The loss that training minimises, less `log 2`: `(1/S)·Σ_s (1/2 − y)·t + t²/8`.
///
/// Paper: Eq. 12 with Eq. 13 cut after `t²` (erratum E12). Spec: §3.7.
pub fn taylor_loss(batch: &Batch, weights: &[BigInt]) -> Result<BigRational> {
    let loss = |(t, y): (BigInt, &BigInt)| (ratio(1, 2) - y) * &t + ratio(1, 8) * t.pow(2);
    let samples = batch.prediction(weights)?.into_iter().zip(batch.labels());
    Ok(per_sample(batch, samples.map(loss).sum::<BigRational>()))
}

/// The gradient of [`taylor_loss`]: `(1/S)·(Xw/4 − y + 1/2)ᵀX`.
///
/// Paper: Eq. 14 (`vec-Taylor-CE-loss`). Spec: §3.7.
pub fn logistic_gradient(batch: &Batch, weights: &[BigInt]) -> Result<Vec<BigRational>> {
    let samples = batch.prediction(weights)?.into_iter().zip(batch.labels());
    let errors: Vec<_> = samples
        .map(|(t, y)| ratio(1, 4) * t - y + ratio(1, 2))
        .collect();
    let entry = |column| {
        let products = errors.iter().zip(batch.column(column)?).map(|(e, x)| e * x);
        Ok(per_sample(batch, products.sum::<BigRational>()))
    };
    batch.shape().columns().map(entry).collect()
}

/// The same gradient by client: `(1/S)·(−(y − 1/2)ᵀX_i + (1/4)·Σ_j w_jᵀX_jᵀX_i)`.
///
/// Paper: Eq. 15 (`non-linear-goal`). Spec: §3.7.
pub fn logistic_gradient_expanded(batch: &Batch, weights: &[BigInt]) -> Result<Vec<BigRational>> {
    let entry = |column| {
        let column_sum: BigInt = batch.column(column)?.iter().sum();
        let labels = ratio(1, 2) * column_sum - label_term(batch, column)?;
        let features = ratio(1, 4) * sum_of_cross_terms(batch, weights, column)?;
        Ok(per_sample(batch, labels + features))
    };
    batch.shape().columns().map(entry).collect()
}
