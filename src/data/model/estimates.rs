//! A linear model's coefficients with their intervals and p-values. Spec: §18.12.

use serde::Serialize;
use serde_json::Value;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::file::ModelFile;
use crate::data::error::{Error, Notes, Result, quote_some};
use crate::one_round::Uncertainty;
use crate::protocol::Model;

/// One coefficient, in the files' units. Without a standard error it has no interval or p-value.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// As in the model's `coefficients`, or `(intercept)`.
    pub name: String,
    /// The coefficient.
    pub coefficient: f64,
    /// Its standard error.
    pub standard_error: Option<f64>,
    /// The 95% confidence interval.
    pub interval: Option<[f64; 2]>,
    /// The two-sided p-value against a coefficient of 0.
    pub p_value: Option<f64>,
}

/// The t beyond which 2.5% of the distribution lies. It is below 13 for any degrees of freedom.
fn critical_value(distribution: &StudentsT) -> f64 {
    let narrow = |(low, high): (f64, f64), _| match f64::midpoint(low, high) {
        middle if distribution.sf(middle) > 0.025 => (middle, high),
        middle => (low, middle),
    };
    (0..60).fold((0.0, 13.0), narrow).1
}

impl ModelFile {
    /// The residual degrees of freedom, or why there are no standard errors.
    fn degrees_of_freedom(&self) -> std::result::Result<usize, &'static str> {
        Err(match &self.uncertainty {
            _ if self.model == Model::Logistic => {
                "a logistic model minimises an approximation of the likelihood, for which the usual formula does not hold"
            }
            _ if self.epsilon.is_some() => {
                "the noise of a private run adds an error and a bias that the usual formula leaves out"
            }
            _ if self.method.is_none() => {
                "Algorithm 1 does not reveal the sums that they follow from; train with --method one-round"
            }
            None => "an earlier release trained it; train it again",
            Some(Uncertainty::Penalised) => {
                "a penalty biases the coefficients; train without --l1 and --l2"
            }
            Some(Uncertainty::NoResidual) => {
                "it fits its rows exactly, up to rounding, which leaves no residuals to estimate them from; check whether a feature holds the label, or use more rows"
            }
            Some(Uncertainty::Known {
                degrees_of_freedom, ..
            }) => return Ok(*degrees_of_freedom),
        })
    }

    /// The intercept and the coefficients of an exact linear model without a penalty, by ordinary
    /// least squares. For any other model the error says why they would be invalid.
    pub fn estimates(&self, notes: Notes) -> Result<Vec<Estimate>> {
        let lacking = |cause| Error(format!("the model has no standard errors: {cause}"));
        let freedom = self.degrees_of_freedom().map_err(lacking)?;
        let damaged = || lacking("it is damaged, or lacks its scalers");
        self.check_room_for_names()?;
        let mut model = Some(self)
            .filter(|own| own.is_consistent())
            .ok_or_else(damaged)?
            .clone();
        model.state_in_own_units();
        let (coefficients, errors) =
            (model.coefficients.zip(model.standard_errors)).ok_or_else(damaged)?;
        let distribution = StudentsT::new(0.0, 1.0, freedom as f64).map_err(|_| damaged())?;

        let critical = critical_value(&distribution);
        let estimate = |name: &str, coefficient: Option<f64>, error: Option<f64>| {
            let coefficient = coefficient.ok_or_else(damaged)?;
            let error = error.filter(|error| error.is_normal() && coefficient.is_finite());
            Ok(Estimate {
                name: name.to_owned(),
                coefficient,
                standard_error: error,
                interval: error
                    .map(|error| [-1.0, 1.0].map(|side| coefficient + side * critical * error)),
                p_value: error.map(|error| 2.0 * distribution.sf((coefficient / error).abs())),
            })
        };
        let intercept = estimate(
            "(intercept)",
            model.intercept,
            model.intercept_standard_error,
        );
        let features = (coefficients.iter().zip(errors.values().map(Value::as_f64)))
            .map(|((name, coefficient), error)| estimate(name, coefficient.as_f64(), error));
        let estimates = [intercept]
            .into_iter()
            .chain(features)
            .collect::<Result<_>>()?;

        notes(&format!(
            "note: with {freedom} degrees of freedom; this assumes independent rows, and errors of one variance"
        ));
        if model.intercept_standard_error.is_none() {
            notes(
                "note: the intercept has no standard error: that takes both the sums and every client's means, and no separate party has both",
            );
        }
        let dropped: Vec<_> = errors
            .iter()
            .filter(|(_, error)| error.is_null())
            .map(|(name, _)| name)
            .collect();
        if !dropped.is_empty() {
            notes(&format!(
                "note: there is none for {}: each is constant or a combination of earlier columns, and the others are those of the model without it",
                quote_some(dropped)
            ));
        }
        if self.columns().any(|own| own.fills) {
            notes(
                "warning: if --missing mean filled any cells, they count as observed, so the errors can be too small and the coefficients biased",
            );
        }
        Ok(estimates)
    }
}
