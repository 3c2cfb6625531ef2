//! What a user chooses about a run, and the defaults.

use super::SchemeName;
use crate::encoding::{Decimal, Precision};
use crate::error::{Result, ensure};
use crate::protocol::{Model, Plan, Rule};

/// How long to train.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    /// Passes over the rows.
    Epochs(u64),
    /// Batches.
    Iterations(u64),
}

/// The settings of a run. Start from [`Options::new`] and change fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// How gradients are computed.
    pub scheme: SchemeName,
    /// The loss.
    pub model: Model,
    /// `S`; a value above the row count means all rows.
    pub batch_size: usize,
    /// The smallest `S` that the TTP accepts.
    pub least_batch: usize,
    /// How long to train.
    pub length: Length,
    /// `α`; `None` chooses one that is stable for the number of columns.
    pub learning_rate: Option<Decimal>,
    /// `λ` for the L2 penalty.
    pub l2: Decimal,
    /// `λ` for the L1 penalty.
    pub l1: Decimal,
    /// `a`.
    pub data_bits: u32,
    /// `b`.
    pub weight_bits: u32,
}

impl Options {
    /// The most iterations in a run.
    pub const MAX_ITERATIONS: u64 = 10_000_000;

    /// The defaults. Only the precision depends on the scheme.
    pub fn new(scheme: SchemeName, model: Model) -> Self {
        let (data_bits, weight_bits) = match scheme {
            SchemeName::OneTime | SchemeName::Plain | SchemeName::Gram => (16, 16),
            // These end in a discrete logarithm, which must reach the result.
            SchemeName::Agt22 | SchemeName::Sgp | SchemeName::Fedv => (8, 10),
        };
        Self {
            scheme,
            model,
            batch_size: 32,
            least_batch: 4,
            length: Length::Iterations(2000),
            learning_rate: None,
            l2: Decimal::default(),
            l1: Decimal::default(),
            data_bits,
            weight_bits,
        }
    }

    /// The public parameters for data of this size. `features` does not count the intercept.
    pub fn plan(&self, rows: usize, features: &[usize], label_holder: usize) -> Result<Plan> {
        let precision = Precision::new(self.data_bits, self.weight_bits)?;
        Plan::new(
            self.model,
            precision,
            rows,
            self.batch_size,
            features,
            label_holder,
        )
    }

    /// The length of the run in iterations.
    pub fn iterations(&self, plan: &Plan) -> Result<u64> {
        let iterations = match self.length {
            Length::Epochs(epochs) => epochs.saturating_mul(plan.batches_per_epoch()),
            Length::Iterations(iterations) => iterations,
        };
        ensure!(
            iterations > 0,
            Parameter,
            "training needs at least one iteration"
        );
        ensure!(
            iterations <= Self::MAX_ITERATIONS,
            Limit,
            "{iterations} iterations are past the limit of {}; lower --epochs or --iterations",
            Self::MAX_ITERATIONS
        );
        Ok(iterations)
    }

    /// The update rule. The default rate is 0.01, or 0.05 if logistic, for up to 64 columns, and
    /// halves as they double: the curvature of the loss can grow in step with them.
    pub fn rule(&self, plan: &Plan) -> Rule {
        let thousandths = match self.model {
            Model::Linear => 10,
            Model::Logistic => 50,
        };
        let halvings = plan
            .setting()
            .shape()
            .width()
            .div_ceil(64)
            .next_power_of_two()
            .ilog2();
        let default = Decimal::from_thousandths(thousandths, halvings);
        Rule {
            learning_rate: self.learning_rate.unwrap_or(default),
            l2: self.l2,
            l1: self.l1,
        }
    }
}
