//! What a user is told of a run's scheme, plan and result.

use sfedv::data::ModelFile;
use sfedv::one_round::privacy::Budget;
use sfedv::one_round::{self, Solution};
use sfedv::protocol::Plan;
use sfedv::training::SchemeName;

use crate::console::note;

/// Says what the scheme does not protect.
pub fn warn_of_scheme(scheme: SchemeName) {
    match scheme {
        SchemeName::OneTime => note(
            "note: the scheme one-time is this project's own construction and has not been peer reviewed",
        ),
        SchemeName::Gram => note(
            "note: the method one-round and its scheme gram are this project's own extension of the paper, and have not been peer reviewed",
        ),
        SchemeName::Sgp => note(
            "note: the scheme sgp is proved secure in the generic group model only; its split among the clients is this project's own, and any client can read a ciphertext that reaches it",
        ),
        SchemeName::Fedv => note(
            "warning: fedv leaks every row's prediction error to the aggregator and the TTP, which gives away the first batch's labels and, over time, whole rows; it also leaks each client's weights to that client",
        ),
        SchemeName::Plain => note("note: the scheme plain uses no encryption"),
        _ => {}
    }
}

/// Warns if the run repeats a batch often enough to give away its Gram matrix.
pub fn warn_of_repeats(plan: &Plan, iterations: u64) {
    if plan.repeats_a_batch(iterations) {
        let shape = plan.setting().shape();
        note(format_args!(
            "warning: {iterations} batches of {} out of {} rows repeat a batch at least {} times, which gives the aggregator its XᵀX and Xᵀy; use fewer iterations, or a batch size that is further from the row count",
            shape.samples(),
            plan.rows(),
            shape.width()
        ));
    }
}

pub fn warn_of_spending(budget: Budget) {
    note(format_args!(
        "note: this run spends ε = {} and δ = {}; every new run on the same people spends more privacy",
        budget.epsilon(),
        budget.delta()
    ));
}

/// Says what follows from the sizes of a run in one round. None of it depends on a value.
pub fn warn_of_round(plan: &one_round::Plan) {
    let (rows, columns) = (plan.rows(), plan.columns());
    let Some(noise) = plan.noise() else {
        if rows < 2 * columns {
            note(format_args!(
                "warning: {rows} rows are few for {} features. The sums can give away the whole table, and the model will overfit; use fewer features, or --l2 for the fit and --epsilon for the rows",
                columns - 2
            ));
        }
        return;
    };
    warn_of_spending(noise.budget());
    let deviation = noise.deviation() as f64 / 4f64.powi(plan.bits() as i32);
    let of_label = match f64::from(noise.label_weight()) {
        1.0 => String::new(),
        weight => format!(
            "; the sums with the label get only {:.1}",
            deviation / weight
        ),
    };
    note(format_args!(
        "note: each sum over the {rows} rows gets noise with a standard deviation of {deviation:.1} rows' worth, {:.2}% of the row count{of_label}",
        100.0 * deviation / rows as f64
    ));
    // The noise moves the matrix by about σ·√n, and a scaled column's variance is often about 0.1.
    let enough = 20.0 * deviation * (columns as f64).sqrt();
    if (rows as f64) < enough {
        note(format_args!(
            "warning: the noise is likely to drown the data: these columns and this ε call for about {enough:.0} rows; use more rows or fewer columns, or raise --epsilon"
        ));
    }
    if noise.budget().delta().to_f64() * rows as f64 > 0.1 {
        note(format_args!(
            "warning: δ = {} is not well below 1 over the {rows} rows, which weakens the guarantee; lower --delta",
            noise.budget().delta()
        ));
    }
}

/// Names the columns that the solve passed over, and says if it gave up.
pub fn warn_of_solution(plan: &one_round::Plan, solution: &Solution, model: &ModelFile) {
    if !solution.dropped.is_empty() {
        let names = model.weight_names();
        let dropped: Vec<&str> = solution.dropped.iter().map(|&k| &*names[k]).collect();
        let cause = match plan.rows() < plan.columns() {
            true => "there are more features than the rows can fix",
            false => {
                "each is constant, repeats another, or is a combination of earlier ones, up to rounding"
            }
        };
        note(format_args!(
            "note: the weight is 0 for {}, as {cause}; --l2 would share the weight among such columns",
            dropped.join(", ")
        ));
    }
    if !solution.converged {
        note(
            "warning: the solve for --l1 has not converged, as columns nearly repeat each other; add a little --l2, or raise --l1",
        );
    }
}
