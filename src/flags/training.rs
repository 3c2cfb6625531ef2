//! The training flags that `train` and `init` share.

use super::outcome::{Outcome, usage};
use crate::data::Method;
use crate::encoding::Decimal;
use crate::one_round::{self, Objective, privacy::Budget};
use crate::protocol::Model;
use crate::training::{Length, Options, SchemeName};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum MethodName {
    /// The paper's Algorithm 1, whose gradients can give away rows
    Descent,
    /// This project's extension: the exact optimum, from sums over all rows
    OneRound,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Training")]
pub struct TrainingFlags {
    /// The loss
    #[arg(long, default_value = "linear")]
    model: Model,
    /// How the weights are found
    #[arg(long, default_value = "descent")]
    method: MethodName,
    /// The encryption [default: one-time; gram in one round]
    #[arg(long)]
    scheme: Option<SchemeName>,
    /// The weight of the penalty ‖w‖²/2
    #[arg(long, value_name = "L", default_value = "0")]
    l2: Decimal,
    /// The weight of the penalty ‖w‖₁
    #[arg(long, value_name = "L", default_value = "0")]
    l1: Decimal,
    /// Make every row (ε, δ)-differentially private; it needs public --ranges
    #[arg(long, value_name = "E", help_heading = "Only for --method one-round")]
    epsilon: Option<Decimal>,
    /// Keep it far below 1 over the number of rows [default: 0.000001]
    #[arg(
        long,
        value_name = "D",
        requires = "epsilon",
        help_heading = "Only for --method one-round"
    )]
    delta: Option<Decimal>,
    #[command(flatten)]
    pub descent: DescentFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Only for --method descent")]
pub struct DescentFlags {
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
    /// Fixes the batches, never the keys [default: 0 in train, random in init]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Fraction bits of a feature [default: 16; 8 for sgp, agt22 and fedv]
    #[arg(long, value_name = "a")]
    data_bits: Option<u32>,
    /// Fraction bits of a weight in a key [default: 16; 10 for sgp, agt22 and fedv]
    #[arg(long, value_name = "b")]
    weight_bits: Option<u32>,
}

impl DescentFlags {
    /// The first of these flags that was given.
    fn given(&self) -> Option<&'static str> {
        let flags = [
            ("--batch-size", self.batch_size.is_some()),
            ("--min-batch-size", self.min_batch_size.is_some()),
            ("--epochs", self.epochs.is_some()),
            ("--iterations", self.iterations.is_some()),
            ("--learning-rate", self.learning_rate.is_some()),
            ("--seed", self.seed.is_some()),
            ("--data-bits", self.data_bits.is_some()),
            ("--weight-bits", self.weight_bits.is_some()),
        ];
        (flags.into_iter()).find_map(|(flag, is_given)| is_given.then_some(flag))
    }

    fn apply(&self, options: &mut Options) {
        let length = (self.epochs.map(Length::Epochs)).or(self.iterations.map(Length::Iterations));
        options.length = length.unwrap_or(options.length);
        options.batch_size = self.batch_size.unwrap_or(options.batch_size);
        options.least_batch = self.min_batch_size.unwrap_or(options.least_batch);
        options.learning_rate = self.learning_rate;
        options.data_bits = self.data_bits.unwrap_or(options.data_bits);
        options.weight_bits = self.weight_bits.unwrap_or(options.weight_bits);
    }
}

impl TrainingFlags {
    /// The library's defaults, overridden by what was given.
    pub fn method(&self) -> Outcome<Method> {
        let (model, l2, l1) = (self.model, self.l2, self.l1);
        if self.method == MethodName::Descent {
            if self.epsilon.is_some() {
                return usage("--epsilon needs --method one-round");
            } else if self.scheme == Some(SchemeName::Gram) {
                return usage("--scheme gram needs --method one-round");
            }
            let mut options = Options::new(self.scheme.unwrap_or(SchemeName::OneTime), model);
            (options.l2, options.l1) = (l2, l1);
            self.descent.apply(&mut options);
            return Ok(Method::Descent(options, self.descent.seed.unwrap_or(0)));
        }

        let mut options = one_round::Options::new(model);
        options.scheme = self.scheme.unwrap_or(options.scheme);
        if let Some(flag) = self.descent.given() {
            return usage(&format!(
                "{flag} means nothing to --method one-round, which has no batches or steps and chooses its own precision"
            ));
        } else if ![SchemeName::Gram, SchemeName::Plain].contains(&options.scheme) {
            return usage("--method one-round takes --scheme gram or --scheme plain");
        }
        options.objective = Objective { model, l2, l1 };
        let delta = self.delta.map_or_else(|| Budget::USUAL_DELTA.parse(), Ok)?;
        options.budget = (self.epsilon.map(|epsilon| Budget::new(epsilon, delta))).transpose()?;
        options.weighted_label = true;
        Ok(Method::OneRound(options))
    }
}
