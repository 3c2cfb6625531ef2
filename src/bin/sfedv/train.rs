//! `sfedv train`: every party in one process.

use std::path::PathBuf;

use sfedv::data::{Dataset, DecimalMark, ModelFile, Output, Reading};
use sfedv::protocol::{Model, batch_seed};
use sfedv::training::{SchemeName, Training};

use crate::Outcome;
use crate::console::{Progress, note, print};
use crate::flags::{TrainingFlags, warn_of_repeats, warn_of_scheme};

#[derive(clap::Args)]
pub struct Args {
    /// One party's CSV file; give it once per party
    #[arg(long = "party", value_name = "FILE", required = true)]
    parties: Vec<PathBuf>,
    /// The column to learn, in any of the files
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

/// The flags that `train` and `client` share.
#[derive(clap::Args)]
pub struct ReadingFlags {
    /// The column that rows are matched on [default: their order]
    #[arg(long, value_name = "COLUMN")]
    id: Option<String>,
    /// The label value that becomes 1
    #[arg(
        long,
        value_name = "VALUE",
        requires = "label",
        allow_hyphen_values = true
    )]
    positive: Option<String>,
    /// Columns to ignore, with commas between them
    #[arg(long, value_name = "COLUMNS")]
    drop: Vec<String>,
    /// The decimal mark, if a number such as 1,234 leaves it in doubt
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
}

impl ReadingFlags {
    pub fn with_label(self, label: Option<String>) -> Reading {
        let mut reading = Reading::default();
        (reading.id, reading.label, reading.positive) = (self.id, label, self.positive);
        (reading.drop, reading.decimal) = (self.drop, self.decimal);
        reading
    }
}

pub fn run(args: Args) -> Outcome {
    let options = args.training.options();
    let output = Output::new(&args.out, &args.parties)?;
    let mut reading = args.reading.with_label(Some(args.label));
    reading.intersect = args.intersect;
    let dataset = Dataset::read(&args.parties, &reading, options.model, &|text| note(text))?;
    let seed = batch_seed(args.training.seed.unwrap_or(0));
    let training = Training::new(&options, dataset.parties(), &seed)?;
    let (plan, iterations) = (training.plan().clone(), training.iterations());
    warn_of_scheme(options.scheme);
    warn_of_repeats(&plan, iterations);

    let is_slow = matches!(options.scheme, SchemeName::Agt22 | SchemeName::Fedv);
    let trained = training.run(&mut Progress::new(iterations, is_slow))?;
    let model = ModelFile::new(&plan, &trained, &dataset);
    model.write(&output)?;

    let (fit, shape) = (model.fit(&dataset), plan.setting().shape());
    if fit.worse_than_zero {
        note(format_args!(
            "warning: the model fits worse than all-zero weights, so training is diverging or the features say nothing of the label; lower --learning-rate from {}",
            options.rule(&plan).learning_rate
        ));
    }
    let (kind, metric) = match options.model {
        Model::Linear => ("linear", format!("R² {:.4}", fit.metric)),
        Model::Logistic => ("logistic", format!("accuracy {:.2}%", 100.0 * fit.metric)),
    };
    print(format_args!(
        "model     {kind}, written to {}\n\
         data      rows {}, features {}, parties {}\n\
         training  scheme {}, iterations {iterations}, batch size {}\n\
         fit       {metric} on the training rows, computed outside the protocol",
        args.out.display(),
        plan.rows(),
        shape.width() - 1,
        shape.clients(),
        options.scheme,
        shape.samples(),
    ))
}
