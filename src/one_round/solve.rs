//! The weights from `G`, in binary64 with a fixed order of operations. Spec: §18.7 to §18.9.
//!
//! Timing: variable; the aggregator knows `G`, and is outside the constant-time boundary.

use super::cholesky::{Factor, subtract_products};
use super::uncertainty::{Covariance, Uncertainty};
use super::{Moments, Plan};
use crate::encoding::Decimal;
use crate::error::{ErrorClass, Result, ensure};
use crate::protocol::{Descent, Model};

/// What is minimised: the model's loss, and the penalties of §9.3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objective {
    /// The loss.
    pub model: Model,
    /// `λ` for `‖w‖²/2`.
    pub l2: Decimal,
    /// `λ` for `‖w‖₁`.
    pub l1: Decimal,
}

/// The optimum.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// In layout order, with [`Descent::FRACTION_BITS`] fraction bits.
    pub weights: Vec<i128>,
    /// The weights that were set to 0 because their columns add nothing to the earlier ones.
    pub dropped: Vec<usize>,
    /// False if the descent for L1 ran out of sweeps.
    pub converged: bool,
    /// The loss on the training rows, without penalties. Under noise it says nothing of the
    /// fit: the weights were fitted to that same noise, so it can be far too low.
    pub loss: f64,
    /// R² on the training rows, for a linear model whose label varies, in a run without noise.
    pub r_squared: Option<f64>,
    /// For a linear model, in a run without noise.
    pub(crate) uncertainty: Option<Uncertainty>,
    /// Where the errors are known, and the solution is fresh. It is never stored.
    pub(crate) covariance: Option<Covariance>,
}

/// How far a solve has come.
#[cfg_attr(not(feature = "data"), expect(dead_code))]
pub(crate) enum Solving {
    /// So many of a factorisation's so many columns.
    Columns(u64, u64),
    /// So many of at most so many sweeps.
    Sweeps(u64, u64),
}

type Watch<'a> = &'a mut dyn FnMut(Solving);

const ONE: f64 = (1u64 << Descent::FRACTION_BITS) as f64;
const MAX_WEIGHT: f64 = (1u64 << 40) as f64;

impl Solution {
    /// The weights on the scale of the coded columns. Nothing is lost in this.
    pub fn real_weights(&self) -> Vec<f64> {
        self.weights.iter().map(|&w| w as f64 / ONE).collect()
    }
}

/// `2^−exponent`, exactly.
fn half_to_the(exponent: u32) -> f64 {
    1.0 / (1u64 << exponent) as f64
}

/// The column of each weight: all but the label's.
fn column_of(plan: &Plan, weight: usize) -> usize {
    weight + usize::from(weight > plan.intercept())
}

fn bounded(weight: f64) -> Result<f64> {
    ensure!(
        weight.abs() < MAX_WEIGHT,
        Range,
        "a weight is 2^40 or more, as columns nearly repeat each other; give --l2, or drop some"
    );
    Ok(weight)
}

fn with_diagonal(matrix: &[Vec<f64>], addend: f64) -> Vec<Vec<f64>> {
    let mut matrix = matrix.to_vec();
    (matrix.iter_mut().enumerate()).for_each(|(k, row)| row[k] += addend);
    matrix
}

fn factorise(matrix: &[Vec<f64>], tolerance: f64, watch: Watch) -> Factor {
    let mut reached = |done| watch(Solving::Columns(done, matrix.len() as u64));
    Factor::new(matrix, tolerance, &mut reached)
}

/// Noise can make the matrix indefinite. This adds the least number of steps to the diagonal at
/// which it has a factor, and two more. Spec: §19.6.
fn repair(matrix: &[Vec<f64>], step: f64, watch: Watch) -> Result<Vec<Vec<f64>>> {
    let shifted = |steps: u8| with_diagonal(matrix, f64::from(steps) * step);
    let is_definite =
        |&steps: &u8| factorise(&shifted(steps), 0.0, watch).kept.len() == matrix.len();
    let cause = "the sums that were decrypted are further from any table's than noise can explain";
    let least = (0..=64).find(is_definite);
    Ok(shifted(
        2 + least.ok_or_else(|| ErrorClass::Decryption.because(cause))?,
    ))
}

/// Minimises one weight at a time, and says whether the weights came to rest. Unknown 0 is the
/// intercept, which has no penalty. Spec: §18.9.
fn coordinate_descent(
    matrix: &[Vec<f64>],
    b: &[f64],
    penalty: f64,
    watch: Watch,
) -> Result<(Vec<f64>, bool)> {
    let mut w = vec![0.0; b.len()];
    let most = ((1 << 34) / (b.len() as u64).pow(2)).min(1 << 20);
    for sweep in 0..most {
        watch(Solving::Sweeps(sweep, most));
        let mut has_moved = false;
        for (k, row) in matrix.iter().enumerate().filter(|(k, row)| row[*k] > 0.0) {
            let old = std::mem::take(&mut w[k]);
            let rest = subtract_products(b[k], row, &w);
            let threshold = if k == 0 { 0.0 } else { penalty };
            w[k] = bounded((rest - rest.clamp(-threshold, threshold)) / row[k])?;
            has_moved |= (w[k] - old).abs() > half_to_the(40);
        }
        if !has_moved {
            return Ok((w, true));
        }
    }
    Ok((w, false))
}

impl Objective {
    /// The weights that minimise this on the rows behind `moments`.
    pub fn solve(&self, moments: &Moments) -> Result<Solution> {
        self.solve_watched(moments, &mut |_| {})
    }

    /// The same, telling `watch` how far it has come.
    ///
    /// ```text
    /// 1  order the unknowns with the intercept first, so that it is never the one dropped
    /// 2  form (A + μ)·w = b − ν·sign(w), which says that the gradient is 0
    /// 3  under noise, make A definite
    /// 4  solve: by Cholesky, or by coordinate descent if there is an L1 penalty
    /// 5  round the weights
    /// 6  for a linear model from exact sums, find their standard errors
    /// ```
    pub(crate) fn solve_watched(&self, moments: &Moments, watch: Watch) -> Result<Solution> {
        // 1. The unknowns.
        let plan = moments.plan();
        let (intercept, width) = (plan.intercept(), plan.columns() - 1);
        // The matrix, a shifted copy, and a factor of half the size.
        plan.check_room_for_matrices(20)?;
        let others = (0..width).filter(|&weight| weight != intercept);
        let order: Vec<usize> = [intercept].into_iter().chain(others).collect();
        let columns: Vec<usize> = order.iter().map(|&k| column_of(plan, k)).collect();

        // 2. The equations.
        let (label_factor, penalty_factor) = match self.model {
            Model::Linear => (1.0, 0.5),
            Model::Logistic => (2.0, 4.0),
        };
        let [mu, nu] = [self.l2, self.l1].map(|lambda| penalty_factor * lambda.to_f64());
        let row = |&f: &usize| columns.iter().map(|&g| moments.mean(f, g)).collect();
        let mut matrix: Vec<Vec<f64>> = columns.iter().map(row).collect();
        (1..width).for_each(|k| matrix[k][k] += mu);
        let right_side = |&f: &usize| label_factor * moments.mean(f, intercept + 1);
        let b: Vec<f64> = columns.iter().map(right_side).collect();

        // 3. The repair.
        let mut tolerance = 0.0;
        if let Some(noise) = plan.noise() {
            let deviation = noise.deviation() as f64 / plan.unit() as f64;
            matrix = repair(
                &matrix,
                deviation * (plan.columns() as f64).sqrt() / 4.0,
                watch,
            )?;
        } else {
            tolerance = half_to_the(2 * plan.bits() - 4) + half_to_the(48);
        }

        // 4. The solve.
        let (kept, factor, (w, converged)) = if nu > 0.0 {
            let kept = (0..width).filter(|&k| matrix[k][k] > 0.0).collect();
            (kept, None, coordinate_descent(&matrix, &b, nu, watch)?)
        } else {
            let factor = factorise(&matrix, tolerance, watch);
            let w = factor.solve(&b);
            (factor.kept.clone(), Some(factor), (w, true))
        };

        // 5. Back to layout order, and to integers.
        let mut weights = vec![0; width];
        for (&place, &weight) in order.iter().zip(&w) {
            weights[place] = (bounded(weight)? * ONE).round_ties_even() as i128;
        }
        let dropped = (0..width).filter(|k| kept.binary_search(k).is_err());
        let mut solution = Solution {
            weights,
            dropped: dropped.map(|k| order[k]).collect(),
            converged,
            loss: 0.0,
            r_squared: None,
            uncertainty: None,
            covariance: None,
        };
        solution.loss = self.loss(moments, &solution.real_weights());
        let (mean, square) = (
            moments.mean(intercept, intercept + 1),
            label_square(moments),
        );
        let variance = square - mean * mean;
        if self.model == Model::Linear && variance > 0.0 && plan.noise().is_none() {
            solution.r_squared = Some(1.0 - solution.loss / variance);
        }

        // 6. The standard errors.
        if self.model == Model::Linear && plan.noise().is_none() {
            let size = w.iter().fold(1.0, |sum, w| sum + w.abs());
            let covariance = |factor| {
                Covariance::new(factor, plan.rows(), solution.loss, tolerance * size * size)
            };
            solution.covariance = factor.filter(|_| mu == 0.0).and_then(covariance);
            solution.uncertainty = Some(match &solution.covariance {
                Some(covariance) => covariance.uncertainty(&order),
                None if mu > 0.0 || nu > 0.0 => Uncertainty::Penalised,
                None => Uncertainty::NoResidual,
            });
        }
        Ok(solution)
    }

    /// The loss of §3.1, or the Taylor loss of §3.7, at any `F` weights in layout order.
    pub(crate) fn loss(&self, moments: &Moments, weights: &[f64]) -> f64 {
        let plan = moments.plan();
        let with = |f: usize| -> f64 {
            let terms = weights.iter().enumerate();
            (terms.map(|(k, w)| w * moments.mean(f, column_of(plan, k)))).sum()
        };
        let terms = weights.iter().enumerate();
        let score_square: f64 = terms.map(|(k, w)| w * with(column_of(plan, k))).sum();
        let score_by_label = with(plan.intercept() + 1);
        match self.model {
            // Rounding can take a perfect fit just below 0.
            Model::Linear => (label_square(moments) - 2.0 * score_by_label + score_square).max(0.0),
            Model::Logistic => std::f64::consts::LN_2 - score_by_label / 2.0 + score_square / 8.0,
        }
    }
}

fn label_square(moments: &Moments) -> f64 {
    let label = moments.plan().intercept() + 1;
    moments.mean(label, label)
}
