//! The training flags that `train` and `init` share, and the warnings that they call for.

use sfedv::encoding::Decimal;
use sfedv::protocol::{Model, Plan};
use sfedv::training::{Length, Options, SchemeName};

use crate::console::note;

#[derive(clap::Args)]
#[command(next_help_heading = "Training")]
pub struct TrainingFlags {
    /// The loss
    #[arg(long, default_value = "linear")]
    pub model: Model,
    /// How gradients are computed
    #[arg(long, default_value = "one-time")]
    pub scheme: SchemeName,
    /// Rows per iteration; above the row count means all rows [default: 32]
    #[arg(long, value_name = "S")]
    batch_size: Option<usize>,
    /// The smallest batch that the TTP accepts [default: 4]
    #[arg(long, value_name = "S")]
    min_batch_size: Option<usize>,
    /// Passes over the rows
    #[arg(long, value_name = "E", conflicts_with = "iterations")]
    epochs: Option<u64>,
    /// Batches to train on [default: 2000]
    #[arg(long, value_name = "T")]
    iterations: Option<u64>,
    /// The step size [default: 0.01, or 0.05 if logistic; less past 64 columns]
    #[arg(long, value_name = "A")]
    learning_rate: Option<Decimal>,
    /// The weight of the penalty ‖w‖²/2
    #[arg(long, value_name = "L", default_value = "0")]
    l2: Decimal,
    /// The weight of the penalty ‖w‖₁
    #[arg(long, value_name = "L", default_value = "0")]
    l1: Decimal,
    /// Fixes the batches, never the keys [default: 0 in train, random in init]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Fraction bits of a feature [default: 16; 8 for agt22 and fedv]
    #[arg(long, value_name = "a")]
    data_bits: Option<u32>,
    /// Fraction bits of a weight in a key [default: 16; 10 for agt22 and fedv]
    #[arg(long, value_name = "b")]
    weight_bits: Option<u32>,
}

impl TrainingFlags {
    /// The library's defaults, overridden by what was given.
    pub fn options(&self) -> Options {
        let mut options = Options::new(self.scheme, self.model);
        let length = self
            .epochs
            .map(Length::Epochs)
            .or(self.iterations.map(Length::Iterations));
        options.length = length.unwrap_or(options.length);
        options.batch_size = self.batch_size.unwrap_or(options.batch_size);
        options.least_batch = self.min_batch_size.unwrap_or(options.least_batch);
        options.learning_rate = self.learning_rate;
        (options.l2, options.l1) = (self.l2, self.l1);
        options.data_bits = self.data_bits.unwrap_or(options.data_bits);
        options.weight_bits = self.weight_bits.unwrap_or(options.weight_bits);
        options
    }
}

/// Says what the scheme does not protect.
pub fn warn_of_scheme(scheme: SchemeName) {
    match scheme {
        SchemeName::OneTime => note(
            "note: the scheme one-time is this project's own construction and has not been peer reviewed",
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
