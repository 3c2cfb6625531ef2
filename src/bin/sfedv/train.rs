//! `sfedv train`: every party in one process.

use std::path::PathBuf;

use sfedv::data::{Dataset, Fit, ModelFile, Output, Scorecard};
use sfedv::one_round::{self, Objective};
use sfedv::protocol::{Model, batch_seed};
use sfedv::training::{Options, SchemeName, Training};

use crate::Outcome;
use crate::console::{Progress, note, print};
use crate::flags::{Method, TrainingFlags};
pub use crate::reading::ReadingFlags;
use crate::warnings::{warn_of_repeats, warn_of_round, warn_of_scheme, warn_of_solution};

#[derive(clap::Args)]
pub struct Args {
    /// One party's CSV file; give it once per party
    #[arg(long = "party", value_name = "FILE", required = true)]
    parties: Vec<PathBuf>,
    /// The column to learn, in any of the files; y@0 is that of the first file alone
    #[arg(long, value_name = "COLUMN")]
    label: String,
    /// Where to write the model
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    reading: ReadingFlags,
    /// Leave out the ids that some file lacks
    #[arg(long, requires = "id")]
    intersect: bool,
    #[command(flatten)]
    training: TrainingFlags,
}

/// A model, and what the summary says of it.
pub struct Trained {
    pub model: ModelFile,
    fit: Fit,
    rows: usize,
    features: usize,
    method: String,
}

pub fn run(args: Args) -> Outcome {
    let (method, kind) = (args.training.method()?, args.training.model);
    let is_private = matches!(method, Method::OneRound(options) if options.budget.is_some());
    let inputs = [&args.parties[..], args.reading.ranges.as_slice()].concat();
    let mut reading = args.reading.of_all_parties(Some(args.label), is_private)?;
    reading.intersect = args.intersect;
    let output = Output::new(&args.out, &inputs)?;
    let dataset = Dataset::read(&args.parties, &reading, kind, &|text| note(text))?;
    let trained = train(method, args.training.descent.seed, &dataset)?;
    trained.model.write(&output)?;

    let (kind, metric) = match kind {
        Model::Linear => ("linear", format!("R² {:.4}", trained.fit.metric)),
        Model::Logistic => (
            "logistic",
            format!("accuracy {:.2}%", 100.0 * trained.fit.metric),
        ),
    };
    let baseline = trained.fit.majority.map_or(String::new(), |majority| {
        format!(
            "\n          AUC {}; always predicting the majority class scores {:.2}%",
            Scorecard::show(trained.fit.auc),
            100.0 * majority
        )
    });
    print(format_args!(
        "model     {kind}, written to {}\n\
         data      rows {}, features {}, parties {}\n\
         training  {}\n\
         fit       {metric} on the training rows, computed outside the protocol{}{baseline}",
        args.out.display(),
        trained.rows,
        trained.features,
        args.parties.len(),
        trained.method,
        if is_private {
            " and outside the guarantee"
        } else {
            ""
        },
    ))
}

/// The Python package compiles this file too, so that it trains and warns alike.
pub fn train(method: Method, seed: Option<u64>, dataset: &Dataset) -> Outcome<Trained> {
    match method {
        Method::Descent(options) => descend(&options, seed, dataset),
        Method::OneRound(options) => in_one_round(&options, dataset),
    }
}

fn descend(options: &Options, seed: Option<u64>, dataset: &Dataset) -> Outcome<Trained> {
    let training = Training::new(options, dataset.parties(), &batch_seed(seed.unwrap_or(0)))?;
    let (plan, iterations) = (training.plan().clone(), training.iterations());
    let (shape, rate) = (plan.setting().shape(), options.rule(&plan).learning_rate);
    warn_of_scheme(options.scheme);
    warn_of_repeats(&plan, iterations);
    dataset.warn_of_rare_rows(shape.samples(), iterations, &|text| note(text));

    let is_slow = matches!(
        options.scheme,
        SchemeName::Agt22 | SchemeName::Sgp | SchemeName::Fedv
    );
    let trained = training.run(&mut Progress::new(iterations, is_slow))?;
    let model = ModelFile::new(&plan, &trained, dataset);
    let fit = model.fit(dataset);
    let objective = Objective {
        model: options.model,
        l2: options.l2,
        l1: options.l1,
    };
    let weights = trained.descent.real_weights();
    if fit.blew_up {
        return Err(sfedv::ErrorClass::Diverged.because(format!(
            "training diverged: the weights grew until they fit far worse than all-zero weights, as one outlier can cause, so no model was written; use --method one-round, or lower --learning-rate from {rate}"
        )).into());
    } else if fit.worse_than_zero {
        note(format_args!(
            "warning: the model fits worse than all-zero weights, so training is diverging or the features say nothing of the label; lower --learning-rate from {rate}"
        ));
    // A table on which the optimum cannot be computed still has its model.
    } else if let Ok(Some(gap)) = objective.shortfall(dataset.parties(), &weights) {
        note(format_args!(
            "warning: training has not converged: it stopped short of the optimum by {:.1}% of the starting loss, so the coefficients may be far off; use --method one-round for the optimum, or more --iterations",
            100.0 * gap
        ));
    }
    let (scheme, samples) = (options.scheme, shape.samples());
    Ok(Trained {
        model,
        fit,
        rows: plan.rows(),
        features: shape.width() - 1,
        method: format!("scheme {scheme}, iterations {iterations}, batch size {samples}"),
    })
}

fn in_one_round(options: &one_round::Options, dataset: &Dataset) -> Outcome<Trained> {
    let kind = options.objective.model;
    let codings = dataset.codings(kind)?;
    let training = one_round::Training::coded_vartime(options, dataset.parties(), codings.clone())?;
    let plan = training.plan().clone();
    warn_of_scheme(options.scheme);
    warn_of_round(&plan);
    let mut method = format!("method one-round, scheme {}", options.scheme);
    match options.budget {
        Some(budget) => method += &format!(", ε {}, δ {}", budget.epsilon(), budget.delta()),
        None => dataset.warn_of_small_groups(&|text| note(text)),
    }

    let solution = training.run(&mut ())?;
    let model = ModelFile::one_round(kind, &plan, &solution, &codings, dataset);
    warn_of_solution(&plan, &solution, &model);
    Ok(Trained {
        fit: model.fit(dataset),
        model,
        rows: plan.rows(),
        features: plan.columns() - 2,
        method,
    })
}
