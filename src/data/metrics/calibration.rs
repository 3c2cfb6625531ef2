//! Platt scaling: a slope and an offset that turn a logistic model's scores into probabilities
//! that can be trusted. This is this project's extension. Spec: §20.4.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::score::{ModelTag, Scorecard};
use crate::data::error::{Error, Result};
use crate::data::store::output::Output;
use crate::data::store::stored::{self, Stored};
use crate::paper::sigmoid;
use crate::protocol::Model;

/// The log-odds of a row become `slope · score + offset`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Calibration {
    slope: f64,
    offset: f64,
    model: ModelTag,
}

impl Stored for Calibration {}

/// The cross-entropy of `rows`, each a score and a target, under a slope and an offset.
fn loss(rows: &[(f64, f64)], [slope, offset]: [f64; 2]) -> f64 {
    let of_row = |&(x, target): &(f64, f64)| {
        let z = slope * x + offset;
        (z.max(0.0) - target * z) + (-z.abs()).exp().ln_1p()
    };
    rows.iter().map(of_row).sum()
}

/// Newton's method from `start`, with each step halved until it lowers the loss.
fn minimise(rows: &[(f64, f64)], start: [f64; 2]) -> [f64; 2] {
    let (mut point, mut least) = (start, loss(rows, start));
    for _ in 0..200 {
        // The small start keeps the step finite where all scores are equal.
        let (mut gradient, [mut xx, mut x1, mut ones]) = ([0.0; 2], [1e-12, 0.0, 1e-12]);
        for &(x, target) in rows {
            let p = sigmoid(point[0] * x + point[1]);
            let weight = p * (1.0 - p);
            gradient = [gradient[0] + (p - target) * x, gradient[1] + p - target];
            [xx, x1, ones] = [xx + weight * x * x, x1 + weight * x, ones + weight];
        }
        let step = [
            ones * gradient[0] - x1 * gradient[1],
            xx * gradient[1] - x1 * gradient[0],
        ]
        .map(|part| part / (xx * ones - x1 * x1));
        let mut tried = (0..40).map(|halvings| {
            let next = [0, 1].map(|at| point[at] - step[at] * 0.5f64.powi(halvings));
            (next, loss(rows, next))
        });
        match tried.find(|&(_, loss)| loss < least) {
            Some(better) => (point, least) = better,
            None => break,
        }
    }
    point
}

impl Calibration {
    /// Fits the rows of a logistic model's scorecard, exactly: no privacy budget covers them.
    pub fn fit(card: &Scorecard) -> Result<Self> {
        let (rows, ones) = (
            card.rows() as f64,
            card.rows.iter().map(|row| row.1).sum::<f64>(),
        );
        if card.model != Model::Logistic {
            return Err(Error(
                "only a logistic model has probabilities to calibrate".into(),
            ));
        } else if ones == 0.0 || ones == rows {
            let cause = "all rows are of one class; calibrate on rows of both, and check the label";
            return Err(Error(cause.into()));
        }
        let mut sorted = card.rows.clone();
        sorted.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        let scores_of = |class: f64| {
            sorted
                .iter()
                .filter(move |row| row.1 == class)
                .map(|row| row.0)
        };
        let overlaps = |one, other| scores_of(one).next() < scores_of(other).next_back();
        // Where the score separates the classes, targets short of 0 and 1 keep the slope finite.
        let targets = match overlaps(0.0, 1.0) && overlaps(1.0, 0.0) {
            true => [0.0, 1.0],
            false => [1.0 / (rows - ones + 2.0), (ones + 1.0) / (ones + 2.0)],
        };
        // Newton's method does best on scores near 0, and no outlier may decide that.
        let tenth = |count: usize| sorted[count * (sorted.len() - 1) / 10].0;
        let spreads = [tenth(9) - tenth(1), tenth(10) - tenth(0)];
        let reach = spreads
            .into_iter()
            .find(|spread| (1e-100..1e100).contains(spread));
        let (centre, reach) = (tenth(5), reach.unwrap_or(1.0));
        let scaled =
            |&(score, y): &(f64, f64)| ((score - centre) / reach, targets[usize::from(y == 1.0)]);
        let scaled: Vec<_> = card.rows.iter().map(scaled).collect();
        let [slope, offset] = minimise(&scaled, [0.0, (ones / (rows - ones)).ln()]);
        Ok(Self {
            slope: slope / reach,
            offset: offset - slope * (centre / reach),
            model: card.tag.clone(),
        })
    }

    /// What a score is multiplied by.
    pub fn slope(&self) -> f64 {
        self.slope
    }

    /// What is then added.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// Writes the file.
    pub fn write(&self, output: &Output) -> Result<()> {
        stored::write(output, self)
    }

    /// Reads a file that [`Calibration::write`] wrote.
    pub fn read(path: &Path) -> Result<Self> {
        stored::read(path, "a file from `calibrate`")
    }

    /// Calibrates `scores`, unless they are another model's.
    pub(crate) fn apply<'a>(
        &self,
        of: &ModelTag,
        scores: impl Iterator<Item = &'a mut f64>,
    ) -> Result<()> {
        let is_own = match (&self.model.weights, &of.weights) {
            (Some(own), Some(theirs)) => own == theirs,
            _ => self.model == *of || self.model.split.is_some() && self.model.split == of.split,
        };
        if !is_own {
            let cause = "the calibration was made for another model; run `calibrate` on this one";
            return Err(Error(cause.into()));
        }
        scores.for_each(|score| {
            *score = (self.slope * *score + self.offset).clamp(f64::MIN, f64::MAX)
        });
        Ok(())
    }
}

impl Scorecard {
    /// Judges the calibrated scores from now on. It refuses another model's calibration.
    pub fn calibrate(&mut self, calibration: &Calibration) -> Result<()> {
        calibration.apply(&self.tag, self.rows.iter_mut().map(|row| &mut row.0))
    }
}
