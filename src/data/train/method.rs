//! Training on files or arrays, by either method.

use std::path::PathBuf;

use super::event::{Event, Log};
use super::notice::Notice;
use super::report::{Report, TrainError};
use crate::data::dataset::reading::Reading;
use crate::data::dataset::values::Dataset;
use crate::data::model::file::ModelFile;
use crate::data::sheet::from_arrays::Series;
use crate::error::{ErrorClass, Result, ensure};
use crate::one_round::{self, Objective};
use crate::protocol::{Model, batch_seed};
use crate::training::{Options, SchemeName, Training};

/// A way to train, with its settings. It gives the model, the warnings and the refusals of
/// `sfedv train`. One process runs every party, so this is a simulation.
///
/// ```
/// use sfedv::data::{Method, Reading, Series, Values};
/// use sfedv::one_round::Options;
/// use sfedv::protocol::Model;
///
/// let series = |name: &str, values: [f64; 4]| Series {
///     name: name.into(),
///     values: Values::Numbers(values.into()),
/// };
/// let parties = vec![vec![series("dose", [1.0, 2.0, 4.0, 8.0])], vec![]];
/// let label = (1, series("effect", [3.0, 5.0, 9.0, 17.0]));
/// let method = Method::OneRound(Options::new(Model::Linear));
/// let report = method.train_on_arrays(parties, label, &Reading::default(), &mut |_| {})?;
/// assert!(report.fit.metric > 0.999);
/// assert!(report.notices.iter().any(|notice| notice.text.starts_with("4 rows are few")));
/// # Ok::<(), sfedv::data::TrainError>(())
/// ```
#[derive(Clone, Debug)]
pub enum Method {
    /// The paper's Algorithm 1, with the number that fixes its batches. The command's is 0.
    Descent(Options, u64),
    /// This project's extension. The run is a new one, so its `weighted_label` always counts as set.
    OneRound(one_round::Options),
}

impl Method {
    /// The loss.
    pub fn model(&self) -> Model {
        match self {
            Self::Descent(options, _) => options.model,
            Self::OneRound(options) => options.objective.model,
        }
    }

    /// The encryption.
    pub fn scheme(&self) -> SchemeName {
        match self {
            Self::Descent(options, _) => options.scheme,
            Self::OneRound(options) => options.scheme,
        }
    }

    /// Whether it has a budget. Such a run, and no other, takes [`Reading::ranges`].
    pub fn is_private(&self) -> bool {
        matches!(self, Self::OneRound(options) if options.budget.is_some())
    }

    /// Trains on one CSV file per party, in layout order. `reading` must name the label. `watch` is
    /// told of each event as it happens, and nothing is printed.
    pub fn train_on_files(
        &self,
        paths: &[PathBuf],
        reading: &Reading,
        watch: &mut dyn FnMut(Event),
    ) -> std::result::Result<Report, TrainError> {
        self.check(reading)?;
        ensure!(
            reading.label.is_some(),
            Parameter,
            "training needs --label, the column to learn"
        );
        let mut log = Log::new(watch);
        let dataset = log.noting(|notes| Dataset::read(paths, reading, self.model(), notes))?;
        Ok(self.train(&dataset, log)?)
    }

    /// The same on columns in memory, which it takes as [`Dataset::from_series`] does.
    pub fn train_on_arrays(
        &self,
        parties: Vec<Vec<Series>>,
        label: (usize, Series),
        reading: &Reading,
        watch: &mut dyn FnMut(Event),
    ) -> std::result::Result<Report, TrainError> {
        self.check(reading)?;
        let (mut log, model) = (Log::new(watch), self.model());
        let dataset =
            log.noting(|notes| Dataset::from_series(parties, label, reading, model, notes))?;
        Ok(self.train(&dataset, log)?)
    }

    fn check(&self, reading: &Reading) -> Result<()> {
        let cause = match (self.is_private(), reading.ranges.is_some()) {
            (false, true) => "--ranges needs --method one-round and --epsilon",
            (true, false) => "--epsilon needs --ranges, with each column's public range",
            _ => return Ok(()),
        };
        Err(ErrorClass::Parameter.because(cause))
    }

    fn train(&self, dataset: &Dataset, log: Log) -> Result<Report> {
        match self {
            Self::Descent(options, seed) => descend(options, *seed, dataset, log),
            Self::OneRound(options) => in_one_round(*options, dataset, log),
        }
    }
}

fn descend(options: &Options, seed: u64, dataset: &Dataset, mut log: Log) -> Result<Report> {
    let training = Training::new(options, dataset.parties(), &batch_seed(seed))?;
    let (plan, iterations) = (training.plan().clone(), training.iterations());
    let (shape, rate) = (plan.setting().shape(), options.rule(&plan).learning_rate);
    let (scheme, samples) = (options.scheme, shape.samples());
    log.tell(Notice::of_scheme(scheme));
    log.tell(Notice::of_repeats(&plan, iterations));
    log.noting(|notes| dataset.warn_of_rare_rows(samples, iterations, notes));

    log.iterations = (0, iterations);
    (log.watch)(Event::Iterations(0, iterations));
    let trained = training.run(&mut log)?;
    let model = ModelFile::new(&plan, &trained, dataset);
    let fit = model.fit(dataset);
    ensure!(
        !fit.blew_up,
        Diverged,
        "training diverged: the weights grew until they fit far worse than all-zero weights, as one outlier can cause, so no model was written; use --method one-round, or lower --learning-rate from {rate}"
    );
    log.tell(match fit.worse_than_zero {
        true => Some(Notice::warning(format!(
            "the model fits worse than all-zero weights, so training is diverging or the features say nothing of the label; lower --learning-rate from {rate}"
        ))),
        false => shortfall(options, dataset, &trained.descent.real_weights()),
    });
    Ok(Report {
        model,
        fit,
        notices: log.notices,
        rows: plan.rows(),
        features: shape.width() - 1,
        method: format!("scheme {scheme}, iterations {iterations}, batch size {samples}"),
    })
}

/// A warning if `weights` are far from the optimum.
fn shortfall(options: &Options, dataset: &Dataset, weights: &[f64]) -> Option<Notice> {
    let Options { model, l2, l1, .. } = *options;
    match (Objective { model, l2, l1 }).shortfall(dataset.parties(), weights) {
        Ok(gap) => Some(Notice::warning(format!(
            "training has not converged: it stopped short of the optimum by {:.1}% of the starting loss, so the coefficients may be far off; use --method one-round for the optimum, or more --iterations",
            100.0 * gap?
        ))),
        // A table on which the optimum cannot be computed still has its model.
        Err(error) => (error.class() == ErrorClass::Limit)
            .then(|| Notice::note(format!("convergence was not checked, as {error}"))),
    }
}

fn in_one_round(
    mut options: one_round::Options,
    dataset: &Dataset,
    mut log: Log,
) -> Result<Report> {
    options.weighted_label = true;
    let kind = options.objective.model;
    let codings = dataset.codings(kind)?;
    let training =
        one_round::Training::coded_vartime(&options, dataset.parties(), codings.clone())?;
    let plan = training.plan().clone();
    log.tell(Notice::of_scheme(options.scheme));
    log.tell(Notice::of_round(&plan));
    let mut method = format!("method one-round, scheme {}", options.scheme);
    match options.budget {
        Some(budget) => method += &format!(", ε {}, δ {}", budget.epsilon(), budget.delta()),
        None => log.noting(|notes| dataset.warn_of_small_groups(notes)),
    }

    let moments = training.fresh_moments(&mut log)?;
    let solution = options
        .objective
        .solve_watched(&moments, &mut |step| (log.watch)(step.into()))?;
    let model = ModelFile::one_round(kind, &plan, &solution, &codings, dataset);
    log.tell(Notice::of_solution(&plan, &solution, &model));
    Ok(Report {
        fit: model.fit(dataset),
        model,
        notices: log.notices,
        rows: plan.rows(),
        features: plan.columns() - 2,
        method,
    })
}
