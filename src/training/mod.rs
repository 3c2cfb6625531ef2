//! A whole training run in one process, under any scheme. Spec: §9.
//!
//! ```
//! use sfedv::protocol::{Model, batch_seed};
//! use sfedv::training::{Options, PartyData, SchemeName, Training};
//!
//! let parties = [
//!     PartyData { columns: vec![vec![1.0, 2.0, 3.0, 4.0]], labels: None },
//!     PartyData { columns: vec![], labels: Some(vec![10.0, 20.0, 30.0, 40.0]) },
//! ];
//! let options = Options::new(SchemeName::OneTime, Model::Linear);
//! let trained = Training::new(&options, &parties, &batch_seed(0))?.run(&mut ())?;
//! assert!((trained.descent.real_weights()[0] - 1.0).abs() < 1e-3);
//! # Ok::<(), sfedv::Error>(())
//! ```

mod options;
mod plain;
mod scheme;
mod transcript;

pub use options::{Length, Options};
pub use scheme::SchemeName;
pub(crate) use transcript::Transcript;

use crate::encoding::Seed;
use crate::error::{Result, ensure};
use crate::protocol::{Descent, Observer, Plan, Products, Scalers, Table};
use crate::{memory, threads};

/// One client's raw values, with rows in the order that all clients share.
#[derive(Clone)]
pub struct PartyData {
    /// The features, column by column.
    pub columns: Vec<Vec<f64>>,
    /// The labels, at exactly one client.
    pub labels: Option<Vec<f64>>,
}

/// The one client that holds labels, and how many it holds.
pub(crate) fn label_holder(parties: &[PartyData]) -> Result<(usize, usize)> {
    let labels =
        |(client, party): (usize, &PartyData)| Some((client, party.labels.as_ref()?.len()));
    let holders: Vec<_> = parties.iter().enumerate().filter_map(labels).collect();
    ensure!(
        holders.len() == 1,
        Shape,
        "{} clients hold labels, where exactly one must",
        holders.len()
    );
    Ok(holders[0])
}

/// Refuses a run for which the system lacks the memory. It goes by the public sizes alone.
fn check_room(scheme: SchemeName, plan: &Plan) -> Result<()> {
    let (shape, rows) = (plan.setting().shape(), plan.rows());
    let (samples, features) = (shape.samples(), shape.width() - 1);
    // The tables, each client's order of the rows, and the scores that judge the result.
    let tables = rows.saturating_mul(8 * (shape.width() + shape.clients()) + 96);
    let what = format_args!("encoding {rows} rows of {features} features");
    memory::check(tables, 1, what, "use fewer rows, columns or levels")?;
    let what = format_args!("a batch of {samples} rows and {features} features under {scheme}");
    let bytes = tables.saturating_add(scheme.bytes_of_an_iteration(shape));
    memory::check(bytes, 1, what, "lower --batch-size")
}

/// A run that is checked, encoded and ready to start.
pub struct Training {
    plan: Plan,
    iterations: u64,
    products: Box<dyn Products>,
    state: Trained,
}

/// What a run leaves behind.
#[derive(Clone, Debug)]
pub struct Trained {
    /// The aggregator's weights.
    pub descent: Descent,
    /// Each client's scalers.
    pub scalers: Vec<Scalers>,
}

impl Training {
    /// Checks the options against the data, and encodes it.
    pub fn new(options: &Options, parties: &[PartyData], batch_seed: &Seed) -> Result<Self> {
        let (label_holder, rows) = label_holder(parties)?;
        let features: Vec<usize> = parties.iter().map(|party| party.columns.len()).collect();
        let plan = options.plan(rows, &features, label_holder)?;
        let iterations = options.iterations(&plan)?;
        let descent = Descent::new(plan.clone(), options.rule(&plan))?;

        check_room(options.scheme, &plan)?;
        threads::start_threads();

        let encode = |party: &PartyData| {
            Table::encode_vartime(
                plan.model(),
                plan.precision(),
                rows,
                &party.columns,
                party.labels.as_deref(),
            )
        };
        let (tables, scalers) = parties.iter().map(encode).collect::<Result<_>>()?;
        let products =
            options
                .scheme
                .federation(plan.setting(), tables, batch_seed, options.least_batch)?;
        Ok(Self {
            plan,
            iterations,
            products,
            state: Trained { descent, scalers },
        })
    }

    /// The public parameters.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// How many iterations [`Training::run`] will do.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// Trains, with a fresh instance from the operating system's randomness in every iteration.
    pub fn run(mut self, observer: &mut dyn Observer) -> Result<Trained> {
        let descent = &mut self.state.descent;
        for iteration in 0..self.iterations {
            let weights = descent.function_weights();
            let z = self
                .products
                .products(iteration, &weights, Seed::from_os()?, observer)?;
            descent.step(&z)?;
            observer.updated(&z, descent.weights());
        }
        Ok(self.state)
    }
}
