//! One batch in the clear, and the vector operations that the paper applies to it. Spec: §2.

use num_bigint::BigInt;

use super::{Column, Shape};
use crate::error::{Result, ensure};

/// The most entries that a dense vector may have.
const MAX_DENSE: u64 = 1 << 20;

/// The matrices `X_0, …, X_{N−1}` and the labels `y`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Batch {
    shape: Shape,
    x: Vec<BigInt>,
}

impl Batch {
    /// Takes `matrices[client][sample][column]` and `labels[sample]`.
    pub fn new(matrices: &[Vec<Vec<BigInt>>], labels: &[BigInt]) -> Result<Self> {
        let (mut features, mut x) = (Vec::new(), Vec::new());
        for (client, rows) in matrices.iter().enumerate() {
            ensure!(
                rows.len() == labels.len(),
                Shape,
                "client {client} has {} rows for {} labels",
                rows.len(),
                labels.len()
            );
            features.push(rows.first().map_or(0, Vec::len));
            x.extend(vec(rows)?);
        }
        x.extend_from_slice(labels);
        Self::from_x(Shape::new(labels.len(), features)?, x)
    }

    /// Takes `x` already laid out.
    pub fn from_x(shape: Shape, x: Vec<BigInt>) -> Result<Self> {
        ensure!(
            x.len() == shape.dimension(),
            Shape,
            "x has {} entries where the shape needs {}",
            x.len(),
            shape.dimension()
        );
        Ok(Self { shape, x })
    }

    /// The sizes.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// `x = x_0 ‖ … ‖ x_{N−1} ‖ y`.
    pub fn x(&self) -> &[BigInt] {
        &self.x
    }

    /// `x_j = vec(X_j)`.
    pub fn client(&self, j: usize) -> Result<&[BigInt]> {
        let (numbers, samples) = (self.shape.column_numbers(j)?, self.shape.samples());
        Ok(&self.x[numbers.start * samples..numbers.end * samples])
    }

    /// `D_i^p`.
    pub fn column(&self, column: Column) -> Result<&[BigInt]> {
        let (number, samples) = (self.shape.column_number(column)?, self.shape.samples());
        Ok(&self.x[number * samples..][..samples])
    }

    /// `y`.
    pub fn labels(&self) -> &[BigInt] {
        &self.x[self.x.len() - self.shape.samples()..]
    }

    /// `X_j·w_j`, one value per sample.
    pub fn partial_prediction(&self, weights: &[BigInt], j: usize) -> Result<Vec<BigInt>> {
        let w_j = self.shape.client_weights(weights, j)?;
        Ok(self.combine_columns(self.client(j)?, w_j))
    }

    /// `X·w`, one value per sample.
    pub fn prediction(&self, weights: &[BigInt]) -> Result<Vec<BigInt>> {
        self.shape.check_weights(weights)?;
        Ok(self.combine_columns(&self.x, weights))
    }

    fn combine_columns(&self, columns: &[BigInt], weights: &[BigInt]) -> Vec<BigInt> {
        let samples = self.shape.samples();
        let row = |s: usize| columns.chunks(samples).map(move |column| &column[s]);
        let sum = |s: usize| row(s).zip(weights).map(|(x, w)| x * w).sum();
        (0..samples).map(sum).collect()
    }
}

/// `vec(X)`: the columns of a matrix, given by rows, stacked into one vector.
///
/// Paper: Section IV. Spec: §2.1.
pub fn vec<T: Clone>(rows: &[Vec<T>]) -> Result<Vec<T>> {
    let width = rows.first().map_or(0, Vec::len);
    ensure!(
        rows.iter().all(|row| row.len() == width),
        Shape,
        "the rows of a matrix differ in length"
    );
    let column = |f: usize| rows.iter().map(move |row| row[f].clone());
    Ok((0..width).flat_map(column).collect())
}

/// `a⊗b`: entry `i·len(b) + j` is `a[i]·b[j]`.
///
/// Paper: Section III-B. Spec: §2.2.
pub fn kronecker(a: &[BigInt], b: &[BigInt]) -> Result<Vec<BigInt>> {
    check_dense((a.len() as u64).saturating_mul(b.len() as u64))?;
    let scaled = |factor| b.iter().map(move |entry| factor * entry);
    Ok(a.iter().flat_map(scaled).collect())
}

/// `⟨a, b⟩`.
pub fn dot(a: &[BigInt], b: &[BigInt]) -> Result<BigInt> {
    ensure!(
        a.len() == b.len(),
        Shape,
        "vectors of {} and {} entries have no inner product",
        a.len(),
        b.len()
    );
    Ok(a.iter().zip(b).map(|(a, b)| a * b).sum())
}

pub(super) fn check_dense(entries: u64) -> Result<()> {
    ensure!(
        entries <= MAX_DENSE,
        Limit,
        "a dense vector of {entries} entries is past the limit of {MAX_DENSE}; use the sparse form"
    );
    Ok(())
}
