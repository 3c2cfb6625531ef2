//! Function vectors: Algorithms 2 and 3 as printed, with errata applied, and their sparse form.

use std::ops::Neg;

use num_bigint::BigInt;

use super::batch::check_dense;
use super::{Column, Shape};
use crate::error::Result;

/// `coefficient · x[left] · x[right]`: entry `left·M + right` of a function vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term<T> {
    /// The position in `x` of the first factor.
    pub left: usize,
    /// The position in `x` of the second factor.
    pub right: usize,
    /// What the product is multiplied by.
    pub coefficient: T,
}

fn zeros(length: usize) -> Vec<BigInt> {
    vec![BigInt::ZERO; length]
}

/// CGEN: the function vector `c_{i,p}`, for which `⟨c_{i,p}, x⊗x⟩ = (uᵀX_i)[p]`.
///
/// ```text
/// 1  for each client n:
/// 2      if n ≠ i: a_n = 0^(S²(F+1)F_n)
/// 3      else:     a_n = d_0 ‖ … ‖ d_{F_i−1}, with d_p = SUBCGEN(w) and the others 0^(S²(F+1))
/// 4  a_N = 0^(S²(F+1))
/// 5  return a_0 ‖ … ‖ a_N
/// ```
///
/// Paper: Algorithm 2 (`alg:makec`), with erratum E2. Spec: §3.5.
pub fn cgen(shape: &Shape, weights: &[BigInt], column: Column) -> Result<Vec<BigInt>> {
    shape.column_number(column)?;
    let d = subcgen(shape, weights)?;
    let block = shape.samples().pow(2) * (shape.width() + 1);
    let mut c = Vec::new();

    // 1. Each client has a part a_n.
    for (n, &width) in shape.features().iter().enumerate() {
        // 2. Another client's part is zero.
        if n != column.client {
            c.extend(zeros(block * width));
            continue;
        }

        // 3. Client i's part is d at column p, and zero at the others.
        for f in 0..width {
            let d_f = if f == column.index {
                d.clone()
            } else {
                zeros(block)
            };
            c.extend(d_f);
        }
    }

    // 4. The labels' part is zero.
    c.extend(zeros(block));

    // 5. The parts, joined.
    Ok(c)
}

/// SUBCGEN: the vector `d`, for which `⟨d, D_i^p ⊗ x⟩ = (uᵀX_i)[p]` whatever the column.
///
/// ```text
/// 1  for each sample s:
/// 2      for each client j: append −d_{s,j}
/// 3      append d_{s,N}
/// ```
///
/// Paper: Algorithm 3 (`alg:subc`); the minus in step 2 is erratum E1. Spec: §3.5.
pub fn subcgen(shape: &Shape, weights: &[BigInt]) -> Result<Vec<BigInt>> {
    check_dense(shape.square_dimension())?;
    let mut d = Vec::new();

    // 1. Each sample has a row of blocks.
    for s in 0..shape.samples() {
        // 2. Each client's block, negated.
        for j in 0..shape.clients() {
            d.extend(subcgen_block(shape, weights, s, j)?.iter().map(Neg::neg));
        }

        // 3. The labels' block.
        d.extend(subcgen_label_block(shape, s)?);
    }
    Ok(d)
}

/// The unsigned block `d_{s,j}`: `w_j[f]` at `f·S + s`, and 0 elsewhere.
///
/// Paper: Algorithm 3, lines 6 to 9. Spec: §3.4.
pub fn subcgen_block(shape: &Shape, weights: &[BigInt], s: usize, j: usize) -> Result<Vec<BigInt>> {
    shape.check_sample(s)?;
    let w_j = shape.client_weights(weights, j)?;
    let mut block = zeros(shape.samples() * w_j.len());
    for (f, weight) in w_j.iter().enumerate() {
        block[f * shape.samples() + s] = weight.clone();
    }
    Ok(block)
}

/// The block `d_{s,N}`: 1 at `s`, and 0 elsewhere.
///
/// Paper: Algorithm 3, lines 11 and 12. Spec: §3.4.
pub fn subcgen_label_block(shape: &Shape, s: usize) -> Result<Vec<BigInt>> {
    shape.check_sample(s)?;
    let mut block = zeros(shape.samples());
    block[s] = BigInt::from(1);
    Ok(block)
}

/// The `S(F+1)` entries of `c_{i,p}` that can be nonzero, by rising index.
///
/// For each sample `s`, row `D_i^p[s]` holds `−w[f]` against `D^f[s]` and 1 against `y[s]`. A zero
/// weight keeps its term.
///
/// Paper: Algorithms 2 and 3. Spec: §3.6.
///
/// # Panics
///
/// If `T` cannot negate a weight, as with `i64::MIN`. Without overflow checks that weight wraps
/// instead. Weights that passed [`Setting::check_weights`](crate::protocol::Setting::check_weights)
/// are safe.
pub fn sparse_cgen<T>(shape: &Shape, weights: &[T], column: Column) -> Result<Vec<Term<T>>>
where
    T: Clone + Neg<Output = T> + From<i8>,
{
    shape.check_weights(weights)?;
    let (samples, number) = (shape.samples(), shape.column_number(column)?);
    let row: Vec<T> = weights
        .iter()
        .cloned()
        .map(T::neg)
        .chain([T::from(1)])
        .collect();
    let mut terms = Vec::with_capacity(shape.dimension());
    for s in 0..samples {
        terms.extend(row.iter().enumerate().map(|(f, coefficient)| Term {
            left: number * samples + s,
            right: f * samples + s,
            coefficient: coefficient.clone(),
        }));
    }
    Ok(terms)
}
