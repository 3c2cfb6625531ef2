//! Equations 1 to 10: the gradient of a linear model, taken apart down to one sample.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::{Batch, Column, cgen, dot, kronecker, subcgen_block, subcgen_label_block};
use crate::error::Result;

/// The prediction error `u = y − Σ_j X_j·w_j`.
///
/// Paper: Eq. 1 (`u-error`). Spec: §3.1.
pub fn prediction_error(batch: &Batch, weights: &[BigInt]) -> Result<Vec<BigInt>> {
    let predictions = batch.prediction(weights)?;
    Ok(batch
        .labels()
        .iter()
        .zip(predictions)
        .map(|(y, t)| y - t)
        .collect())
}

/// The loss `L(w) = ‖u‖²/S`, whose gradient Eq. 2 and 3 give.
///
/// Paper: Section II-A. Spec: §3.1.
pub fn squared_loss(batch: &Batch, weights: &[BigInt]) -> Result<BigRational> {
    let u = prediction_error(batch, weights)?;
    Ok(per_sample(batch, dot(&u, &u)?))
}

/// The gradient, expanded: `−(2/S)·(yᵀX_i − Σ_j w_jᵀX_jᵀX_i)` for each client `i`.
///
/// Paper: Eq. 2 (`q-goal`). Spec: §3.1.
pub fn gradient_expanded(batch: &Batch, weights: &[BigInt]) -> Result<Vec<BigRational>> {
    let entry = |column| {
        Ok(per_sample(
            batch,
            -2 * product_by_terms(batch, weights, column)?,
        ))
    };
    batch.shape().columns().map(entry).collect()
}

/// The gradient, through the error: `−(2/S)·(uᵀX_0 ‖ … ‖ uᵀX_{N−1})`.
///
/// Paper: Eq. 3 (`gradient_u`). Spec: §3.1.
pub fn gradient_by_error(batch: &Batch, weights: &[BigInt]) -> Result<Vec<BigRational>> {
    let u = prediction_error(batch, weights)?;
    let entry = |column| Ok(per_sample(batch, -2 * dot(&u, batch.column(column)?)?));
    batch.shape().columns().map(entry).collect()
}

/// `z_i[p] = (uᵀX_i)[p]`: what one decryption yields.
///
/// Paper: Eq. 4 (`eq:b-def`). Spec: §3.2.
pub fn product(batch: &Batch, weights: &[BigInt], column: Column) -> Result<BigInt> {
    dot(&prediction_error(batch, weights)?, batch.column(column)?)
}

/// `b_j^i[p] = (w_jᵀX_jᵀX_i)[p]`: client `j`'s part of `z_i[p]`.
///
/// Paper: Eq. 4 (`eq:b-def`). Spec: §3.2.
pub fn cross_term(batch: &Batch, weights: &[BigInt], j: usize, column: Column) -> Result<BigInt> {
    dot(
        &batch.partial_prediction(weights, j)?,
        batch.column(column)?,
    )
}

/// `b_y^i[p] = (yᵀX_i)[p]`: the labels' part of `z_i[p]`.
///
/// Paper: Eq. 4 (`eq:b-def`). Spec: §3.2.
pub fn label_term(batch: &Batch, column: Column) -> Result<BigInt> {
    dot(batch.labels(), batch.column(column)?)
}

/// `z_i[p] = ⟨c_{i,p}, x⊗x⟩`, with both vectors written out in full.
///
/// Paper: Eq. 5 (`eq6`). Spec: §3.3.
pub fn product_by_function_vector(
    batch: &Batch,
    weights: &[BigInt],
    column: Column,
) -> Result<BigInt> {
    let c = cgen(batch.shape(), weights, column)?;
    dot(&c, &kronecker(batch.x(), batch.x())?)
}

/// `z_i[p] = b_y^i[p] − Σ_j b_j^i[p]`.
///
/// Paper: Eq. 6 (`eq5`). Spec: §3.3.
pub fn product_by_terms(batch: &Batch, weights: &[BigInt], column: Column) -> Result<BigInt> {
    Ok(label_term(batch, column)? - sum_of_cross_terms(batch, weights, column)?)
}

/// `b_j^i[p] = Σ_s Σ_f w_j[f]·D_j^f[s]·D_i^p[s]`.
///
/// Paper: Eq. 7 (`eq12`), with erratum E3. Spec: §3.4.
pub fn cross_term_by_sums(
    batch: &Batch,
    weights: &[BigInt],
    j: usize,
    column: Column,
) -> Result<BigInt> {
    let samples = 0..batch.shape().samples();
    samples
        .map(|s| sample_cross_term(batch, weights, j, column, s))
        .sum()
}

/// `b_j^i[p] = Σ_s ⟨d_{s,j}, D_i^p[s]·x_j⟩`.
///
/// Paper: Eq. 8 (`eq10`). Spec: §3.4.
pub fn cross_term_by_blocks(
    batch: &Batch,
    weights: &[BigInt],
    j: usize,
    column: Column,
) -> Result<BigInt> {
    let samples = 0..batch.shape().samples();
    samples
        .map(|s| sample_cross_term_by_block(batch, weights, j, column, s))
        .sum()
}

/// `b_y^i[p] = Σ_s ⟨d_{s,N}, D_i^p[s]·y⟩`.
///
/// Paper: Eq. 9 (no label). Spec: §3.4.
pub fn label_term_by_blocks(batch: &Batch, column: Column) -> Result<BigInt> {
    let share = |(s, factor): (usize, &BigInt)| {
        let block = subcgen_label_block(batch.shape(), s)?;
        dot(&block, &scaled(factor, batch.labels()))
    };
    batch.column(column)?.iter().enumerate().map(share).sum()
}

/// One sample's share of `b_j^i[p]`: `Σ_f w_j[f]·D_j^f[s]·D_i^p[s]`.
///
/// Paper: Eq. 10 (`eq13`), left side. Spec: §3.4.
pub fn sample_cross_term(
    batch: &Batch,
    weights: &[BigInt],
    j: usize,
    column: Column,
    s: usize,
) -> Result<BigInt> {
    batch.shape().check_sample(s)?;
    let factor = &batch.column(column)?[s];
    let w_j = batch.shape().client_weights(weights, j)?;
    let term = |(index, weight): (usize, &BigInt)| {
        Ok(weight * &batch.column(Column { client: j, index })?[s] * factor)
    };
    w_j.iter().enumerate().map(term).sum()
}

/// The same share through a block: `⟨d_{s,j}, D_i^p[s]·x_j⟩`.
///
/// Paper: Eq. 10 (`eq13`), right side. Spec: §3.4.
pub fn sample_cross_term_by_block(
    batch: &Batch,
    weights: &[BigInt],
    j: usize,
    column: Column,
    s: usize,
) -> Result<BigInt> {
    let block = subcgen_block(batch.shape(), weights, s, j)?;
    dot(&block, &scaled(&batch.column(column)?[s], batch.client(j)?))
}

pub(super) fn sum_of_cross_terms(
    batch: &Batch,
    weights: &[BigInt],
    column: Column,
) -> Result<BigInt> {
    let clients = 0..batch.shape().clients();
    clients.map(|j| cross_term(batch, weights, j, column)).sum()
}

pub(super) fn per_sample(batch: &Batch, total: impl Into<BigRational>) -> BigRational {
    total.into() / BigInt::from(batch.shape().samples())
}

fn scaled(factor: &BigInt, vector: &[BigInt]) -> Vec<BigInt> {
    vector.iter().map(|entry| factor * entry).collect()
}
