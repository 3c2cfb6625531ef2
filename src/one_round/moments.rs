//! `G + Ξ`: all that the aggregator learns. Spec: §18.3.
//!
//! Timing: variable; the aggregator knows the result.

use super::Plan;
use crate::error::{Result, ensure};

/// The inner products of all columns over all rows, with any noise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Moments {
    plan: Plan,
    columns: usize,
    triangle: Vec<i64>,
}

impl Moments {
    /// Takes the entries `(f, g)` with `f ≤ g`, by rising `f` and then `g`, unless no table could
    /// give them. This catches most damage, but it is no integrity check.
    pub fn new(plan: &Plan, triangle: Vec<i64>) -> Result<Self> {
        ensure!(
            triangle.len() == plan.triangle_length(),
            Shape,
            "{} entries are not the triangle of {} columns",
            triangle.len(),
            plan.columns()
        );
        let moments = Self {
            plan: plan.clone(),
            columns: plan.columns(),
            triangle,
        };
        let (entry, bound) = (|f, g| i128::from(moments.get(f, g)), plan.bound().into());
        let is_possible = |(f, g)| match plan.noise().map(|noise| noise.margin() as i128) {
            None if f == g => (0..=bound).contains(&entry(f, f)),
            None => entry(f, g).pow(2) <= entry(f, f) * entry(g, g),
            Some(margin) if f == g => (-margin..=bound + margin).contains(&entry(f, f)),
            Some(margin) => entry(f, g).abs() <= bound + margin,
        };
        ensure!(
            moments.get(plan.intercept(), plan.intercept()) == plan.unit()
                && plan.triangle().all(is_possible),
            Decryption,
            "no table gives the sums that were decrypted: a message is damaged, or from another instance"
        );
        Ok(moments)
    }

    /// The parameters of the run.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The entries, in the order that [`Moments::new`] takes.
    pub fn triangle(&self) -> &[i64] {
        &self.triangle
    }

    /// The entry of two columns, which must exist.
    pub(crate) fn get(&self, f: usize, g: usize) -> i64 {
        let (f, g) = (f.min(g), f.max(g));
        self.triangle[f * (2 * self.columns - f - 1) / 2 + g]
    }

    /// The same as a mean over the rows, on the scale of the coded columns.
    pub(crate) fn mean(&self, f: usize, g: usize) -> f64 {
        self.get(f, g) as f64 / self.plan.unit() as f64
    }
}
