//! Statistical tests of the noise of many runs. Spec: §23.4.

use std::ops::RangeInclusive;

use super::repeats::{Checked, Fault, Seen};
use crate::one_round::Plan;

/// With fewer runs, all entries form one series.
const SERIES: usize = 2000;
const MEAN_SQUARE: RangeInclusive<f64> = 0.78..=1.26;
/// In standard deviations of the sum.
const MAX_SUM: f64 = 7.5;
const MAX_CORRELATION: f64 = 0.2;
/// A share may be off by the root of this over the number of samples.
const SHARE_SLACK: f64 = 14.2;
/// The share of a normal distribution within so many standard deviations.
const WITHIN: [(f64, f64); 4] = [
    (0.5, 0.382_925),
    (1.0, 0.682_689),
    (2.0, 0.954_500),
    (3.0, 0.997_300),
];

/// An entry of the triangle, with its scale if noise is due on it, and its samples.
struct Entry {
    name: String,
    scale: Option<f64>,
    samples: Vec<i64>,
}

/// The noise of every run so far.
pub(super) struct Draws {
    entries: Vec<Entry>,
    pairs: Seen,
}

/// So many samples reach this multiple of their scale, but with a probability below 10^−20.
fn tail(samples: usize) -> f64 {
    if samples >= 100_000 { 3.5 } else { 3.0 }
}

fn require(holds: bool, cause: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Fault(cause())) }
}

fn mean_product(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / a.len() as f64
}

impl Draws {
    pub(super) fn new(plan: &Plan) -> Self {
        let name = |g| match g {
            _ if g == plan.intercept() => "the intercept".to_owned(),
            _ if g == plan.label() => "the label".to_owned(),
            _ => format!("column {g}"),
        };
        let entry = |(f, g)| Entry {
            name: format!("the sum of {} times {}", name(f), name(g)),
            scale: (plan
                .noise()
                .filter(|_| (f, g) != (plan.intercept(), plan.intercept())))
            .map(|noise| noise.scale(plan.label(), (f, g)) as f64),
            samples: Vec::new(),
        };
        Self {
            entries: plan.triangle().map(entry).collect(),
            pairs: Seen::default(),
        }
    }

    /// Takes the triangle of one run's noise, which must be there and be fresh.
    pub(super) fn add(&mut self, place: &str, noise: &[i64]) -> Checked {
        let mut previous = None;
        for (
            Entry {
                name,
                scale,
                samples,
            },
            &sample,
        ) in self.entries.iter_mut().zip(noise)
        {
            if scale.is_none() {
                require(sample == 0, || {
                    format!("{place}: {name} is off by {sample}")
                })?;
                continue;
            }
            require(sample != 0, || format!("{place}: {name} has no noise"))?;
            samples.push(sample);
            if let Some(previous) = previous.replace(sample) {
                let pair = [previous, sample].map(i64::to_le_bytes);
                self.pairs.add(
                    format!("the noise on {name} in {place}"),
                    pair.as_flattened(),
                )?;
            }
        }
        Ok(())
    }

    /// Tests the distribution of all that was taken.
    pub(super) fn examine(&self) -> Checked {
        let standardise = |entry: &'_ Entry| {
            let scale = entry.scale?;
            let samples = entry.samples.iter().map(|&sample| sample as f64 / scale);
            Some((entry.name.clone(), samples.collect::<Vec<_>>()))
        };
        let mut series: Vec<_> = self.entries.iter().filter_map(standardise).collect();
        let all: Vec<f64> = series.iter().flat_map(|(_, y)| y.clone()).collect();
        match series.first() {
            None => return Ok(()),
            Some((_, y)) if y.len() < SERIES => series = vec![("all sums".to_owned(), all.clone())],
            Some(_) => {}
        }

        for (name, y) in &series {
            let (square, m) = (mean_product(y, y), y.len() as f64);
            require(MEAN_SQUARE.contains(&square), || {
                format!(
                    "the noise on {name} has {:.2} times its scale, over {m} samples",
                    square.sqrt()
                )
            })?;
            let sum: f64 = y.iter().sum();
            require(sum.abs() <= MAX_SUM * m.sqrt(), || {
                format!(
                    "the noise on {name} is not centred: its mean is {:.2} times its scale",
                    sum / m
                )
            })?;
        }
        for (k, (name, y)) in series.iter().enumerate() {
            for (other, earlier) in &series[..k] {
                let correlation = mean_product(y, earlier);
                require(correlation.abs() <= MAX_CORRELATION, || {
                    format!(
                        "the noise on {name} has a correlation of {correlation:.2} with that on {other}"
                    )
                })?;
            }
        }

        let reach = tail(all.len());
        require(all.iter().any(|y| y.abs() >= reach), || {
            format!(
                "the noise has no tail: of {} samples, none reaches {reach} times its scale",
                all.len()
            )
        })?;
        let check_share = |what: String, count: usize, expected: f64| {
            let (share, slack) = (
                count as f64 / all.len() as f64,
                (SHARE_SLACK / all.len() as f64).sqrt(),
            );
            require((share - expected).abs() <= slack, || {
                format!(
                    "the noise is no discrete Gaussian: the share of {what} is {share:.3}, and not {expected:.3}"
                )
            })
        };
        for (width, expected) in WITHIN {
            let count = all.iter().filter(|y| y.abs() < width).count();
            check_share(
                format!("samples within {width} times their scale"),
                count,
                expected,
            )?;
        }
        let samples = self.entries.iter().flat_map(|entry| &entry.samples);
        check_share(
            "odd samples".to_owned(),
            samples.filter(|&sample| sample % 2 != 0).count(),
            0.5,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conformance::eval::plan_of;
    use crate::conformance::fresh_checks;

    /// Chernoff's bound on a mean of `m` squares of normal values passing `x`, on either side of 1.
    fn chernoff(m: usize, x: f64) -> f64 {
        (-(m as f64) * (x - 1.0 - x.ln()) / 2.0).exp()
    }

    #[test]
    fn the_thresholds_give_the_stated_probabilities() {
        let (mut honest, mut counts) = (0.0, [0; 3]);
        for check in fresh_checks().unwrap().pop().unwrap().cases {
            let runs = 5 * check.request["count"].as_u64().unwrap() as usize;
            let entries = Draws::new(&plan_of(&check.request).unwrap()).entries;
            let scales: Vec<f64> = entries.iter().filter_map(|entry| entry.scale).collect();
            assert!(scales.iter().all(|&scale| scale > 2f64.powi(53)));
            let samples = runs * scales.len();
            let (series, m) = if runs < SERIES {
                (1, samples)
            } else {
                (scales.len(), runs)
            };
            assert!(m >= SERIES);
            let pairs = series * (series - 1) / 2;

            let zero = 2f64.powi(-54);
            let scale = chernoff(m, *MEAN_SQUARE.start()) + chernoff(m, *MEAN_SQUARE.end());
            let centre = 2.0 * (-MAX_SUM * MAX_SUM / 2.0).exp();
            // A product of two normal values has the generating function (1 − λ²)^(−1/2).
            let lambda: f64 = 0.19;
            let rate = lambda * MAX_CORRELATION + (1.0 - lambda * lambda).ln() / 2.0;
            honest += samples as f64 * zero + (samples as f64 * zero).powi(2);
            honest +=
                series as f64 * (scale + centre) + pairs as f64 * 2.0 * (-(m as f64) * rate).exp();
            honest += 5.0 * 2.0 * (-2.0 * SHARE_SLACK).exp();
            let beyond: f64 = if tail(samples) == 3.0 {
                2.699e-3
            } else {
                4.652e-4
            };
            assert!((1.0 - beyond).powf(samples as f64) < 1e-20);
            counts = [counts[0] + series, counts[1] + pairs, counts[2] + samples];
        }
        assert_eq!(counts, [64, 1467, 146_925]);
        assert!(honest < 2e-10, "{honest}");
        assert!(chernoff(SERIES, MEAN_SQUARE.start() / 0.64) < 1e-9);
    }
}
