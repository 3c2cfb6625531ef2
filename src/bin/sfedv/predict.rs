//! `sfedv predict`: a model applied to files, in the clear.

use std::path::PathBuf;

use sfedv::data::{DecimalMark, ModelFile, Output};

use crate::Outcome;
use crate::console::{note, print};

#[derive(clap::Args)]
pub struct Args {
    /// The model that `train` or `aggregator` wrote
    #[arg(long, value_name = "FILE")]
    model: PathBuf,
    /// A CSV file with some of the model's features; give it once per file
    #[arg(long = "party", value_name = "FILE", required = true)]
    parties: Vec<PathBuf>,
    /// The column that rows are matched on [default: as in training, or else their order]
    #[arg(long, value_name = "COLUMN")]
    id: Option<String>,
    /// For an aggregator's model: clients' scalers.json files, or folders that hold them
    #[arg(long, value_name = "PATH", num_args = 1..)]
    scalers: Vec<PathBuf>,
    /// The decimal mark, if a number such as 1,234 leaves it in doubt
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// Where to write the predictions [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Put no apostrophe before ids that a spreadsheet would run or alter
    #[arg(long)]
    raw: bool,
}

pub fn run(args: Args) -> Outcome {
    let (model, mut inputs) = ModelFile::read(&args.model, &args.scalers)?;
    inputs.extend_from_slice(&args.parties);
    let output = args
        .out
        .map(|path| Output::new(&path, &inputs))
        .transpose()?;
    let id = args.id.as_deref();
    let predictions = model.predict(&args.parties, id, args.decimal, &|text| note(text))?;
    let csv = predictions.to_csv(args.raw)?;
    match output {
        Some(output) => Ok(output.write(csv.as_bytes())?),
        None => print(csv.trim_end()),
    }
}
