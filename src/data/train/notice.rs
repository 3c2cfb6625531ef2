//! What a user is told of a run's data, scheme, plan and result.

use std::fmt;

use crate::data::model::file::ModelFile;
use crate::one_round::privacy::Budget;
use crate::one_round::{self, Solution};
use crate::protocol::Plan;
use crate::training::SchemeName;

/// A note or a warning. It displays as the line that the command prints.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notice {
    /// Whether the model may be poor, or the run may give away rows. A note only informs.
    pub is_warning: bool,
    /// The cause and any cure, in the terms of the command's flags. It may quote a cell.
    pub text: String,
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = if self.is_warning { "warning" } else { "note" };
        write!(f, "{level}: {}", self.text)
    }
}

impl Notice {
    pub(super) fn note(text: impl Into<String>) -> Self {
        Self {
            is_warning: false,
            text: text.into(),
        }
    }

    pub(super) fn warning(text: impl Into<String>) -> Self {
        Self {
            is_warning: true,
            text: text.into(),
        }
    }

    /// From a line that a reader passed to its [`crate::data::Notes`].
    pub(super) fn of_line(line: &str) -> Self {
        match line.strip_prefix("warning: ") {
            Some(text) => Self::warning(text),
            None => Self::note(line.strip_prefix("note: ").unwrap_or(line)),
        }
    }

    /// What the scheme does not protect.
    pub fn of_scheme(scheme: SchemeName) -> Option<Self> {
        Some(match scheme {
            SchemeName::OneTime => Self::note(
                "the scheme one-time is this project's own construction and has not been peer reviewed",
            ),
            SchemeName::Gram => Self::note(
                "the method one-round and its scheme gram are this project's own extension of the paper, and have not been peer reviewed",
            ),
            SchemeName::Sgp => Self::note(
                "the scheme sgp is proved secure in the generic group model only; its split among the clients is this project's own, and any client can read a ciphertext that reaches it",
            ),
            SchemeName::Fedv => Self::warning(
                "fedv leaks every row's prediction error to the aggregator and the TTP, which gives away the first batch's labels and, over time, whole rows; it also leaks each client's weights to that client",
            ),
            SchemeName::Plain => Self::note("the scheme plain uses no encryption"),
            SchemeName::Agt22 => return None,
        })
    }

    /// A warning if Algorithm 1 repeats a batch often enough to give away its Gram matrix.
    pub fn of_repeats(plan: &Plan, iterations: u64) -> Option<Self> {
        let shape = plan.setting().shape();
        plan.repeats_a_batch(iterations).then(|| {
            Self::warning(format!(
                "{iterations} batches of {} out of {} rows repeat a batch at least {} times, which gives the aggregator its XᵀX and Xᵀy; use fewer iterations, or a batch size that is further from the row count",
                shape.samples(),
                plan.rows(),
                shape.width()
            ))
        })
    }

    /// What a private run spends.
    pub fn of_budget(budget: Budget) -> Self {
        Self::note(format!(
            "this run spends ε = {} and δ = {}; every new run on the same people spends more privacy",
            budget.epsilon(),
            budget.delta()
        ))
    }

    /// What follows from the sizes of a run in one round. None of it depends on a value.
    pub fn of_round(plan: &one_round::Plan) -> Vec<Self> {
        let (rows, columns) = (plan.rows(), plan.columns());
        let Some(noise) = plan.noise() else {
            return Vec::from_iter((rows < 2 * columns).then(|| {
                Self::warning(format!(
                    "{rows} rows are few for {} features. The sums can give away the whole table, and the model will overfit; use fewer features, or --l2 for the fit and --epsilon for the rows",
                    columns - 2
                ))
            }));
        };
        let deviation = noise.deviation() as f64 / 4f64.powi(plan.bits() as i32);
        let with_label = deviation / f64::from(noise.label_weight());
        let of_label = match noise.label_weight() {
            1 => String::new(),
            _ => format!("; the sums with the label get only {with_label:.1}"),
        };
        let mut notices = vec![
            Self::of_budget(noise.budget()),
            Self::note(format!(
                "each sum over the {rows} rows gets noise with a standard deviation of {deviation:.1} rows' worth, {:.2}% of the row count{of_label}",
                100.0 * deviation / rows as f64
            )),
        ];
        // The noise moves the label's sums by about (σ/t)·√n, and a scaled column's variance is often
        // about 0.1. That in the other sums mostly shrinks the weights, through the repair of §19.6.
        let enough = 20.0 * with_label * (columns as f64).sqrt();
        if (rows as f64) < enough {
            notices.push(Self::warning(format!(
                "the noise is likely to drown the data: these columns and this ε call for about {enough:.0} rows; use more rows or fewer columns, or raise --epsilon"
            )));
        }
        if noise.budget().delta().to_f64() * rows as f64 > 0.1 {
            notices.push(Self::warning(format!(
                "δ = {} is not well below 1 over the {rows} rows, which weakens the guarantee; lower --delta",
                noise.budget().delta()
            )));
        }
        notices
    }

    /// The columns that the solve passed over, and whether it gave up.
    pub fn of_solution(
        plan: &one_round::Plan,
        solution: &Solution,
        model: &ModelFile,
    ) -> Vec<Self> {
        let mut notices = Vec::new();
        if !solution.dropped.is_empty() {
            let names = model.weight_names();
            let dropped = solution.dropped.iter().filter_map(|&k| names.get(k));
            let dropped: Vec<&str> = dropped.map(String::as_str).collect();
            let cause = match plan.rows() < plan.columns() {
                true => "there are more features than the rows can fix",
                false => {
                    "each is constant, repeats another, or is a combination of earlier ones, up to rounding"
                }
            };
            notices.push(Self::note(format!(
                "the weight is 0 for {}, as {cause}; --l2 would share the weight among such columns",
                dropped.join(", ")
            )));
        }
        if !solution.converged {
            notices.push(Self::warning(
                "the solve for --l1 has not converged, as columns nearly repeat each other; add a little --l2, or raise --l1",
            ));
        }
        notices
    }
}
