//! How the aggregator tells, from its gradients alone, that training blew up. Spec: §9.4.

use serde::{Deserialize, Serialize};

use crate::protocol::{Descent, Model, Plan};

/// How many of the last batches are judged by their median.
const RECENT: usize = 15;

/// What is kept of the gradients so far, on a scale where the labels have a mean square of 1.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Divergence {
    /// `−⟨w, z⟩/S` of the last batches.
    recent: Vec<f64>,
    /// The longest `z/U` of any batch, where `U` estimates the length of that batch's errors.
    witness: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn rescale(plan: &Plan, values: impl Iterator<Item = f64>, bits: u32) -> Vec<f64> {
    let label_bits = i32::from(plan.model() == Model::Logistic);
    let unit = 2f64.powi(label_bits - bits as i32);
    values.map(|value| value * unit).collect()
}

fn real(plan: &Plan, weights: &[i64]) -> Vec<f64> {
    let bits = plan.precision().weight_bits();
    rescale(plan, weights.iter().map(|&w| w as f64), bits)
}

/// The length of the batch's gradient, without penalties. Spec: §9.3.
pub(crate) fn gradient_length(plan: &Plan, products: &[i128]) -> f64 {
    let bits = plan.precision().product_bits();
    let z = rescale(plan, products.iter().map(|&z| z as f64), bits);
    // That scale has doubled a logistic z, whose factor is 1.
    let factor = if plan.model() == Model::Linear {
        2.0
    } else {
        0.5
    };
    factor * dot(&z, &z).sqrt() / plan.setting().shape().samples() as f64
}

impl Divergence {
    /// Takes one iteration's function-vector weights and decryptions.
    pub(crate) fn observe(&mut self, plan: &Plan, weights: &[i64], products: &[i128]) {
        let bits = plan.precision().product_bits();
        let z = rescale(plan, products.iter().map(|&z| z as f64), bits);
        // This is ‖u‖² − ⟨y, u⟩.
        let excess = -dot(&real(plan, weights), &z);
        let (rows, samples) = (plan.rows() as f64, plan.setting().shape().samples() as f64);
        let error_given = |y: f64| (y + (y * y + 4.0 * excess).max(0.0).sqrt()) / 2.0;
        // If one row's label is far out, its error shows in the intercept's entry, which is Σu.
        let usual = samples.sqrt();
        let estimate = error_given(usual).max(usual.hypot(z[plan.intercept()]));
        let most_error = estimate.min(error_given(rows.sqrt()));
        let witness: Vec<f64> = z.iter().map(|z| z / most_error).collect();
        if dot(&witness, &witness) > dot(&self.witness, &self.witness) {
            self.witness = witness;
        }
        self.recent.push(excess / samples);
        self.recent
            .drain(..self.recent.len().saturating_sub(RECENT));
    }

    /// Whether the weights fit far worse than all-zero weights: on most of the last batches, or
    /// through the rows of one batch, as when an outlier is the cause.
    pub(crate) fn blew_up(&self, plan: &Plan, descent: &Descent) -> bool {
        let bad = self
            .recent
            .iter()
            .filter(|&&excess| excess > 2.0 + std::f64::consts::SQRT_2);
        // By Cauchy–Schwarz, the scores X·w are at least this long.
        let scores = dot(&real(plan, &descent.function_weights()), &self.witness).abs();
        2 * bad.count() > self.recent.len() || scores > 2.0 * (plan.rows() as f64).sqrt()
    }
}
