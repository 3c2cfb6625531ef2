//! `sfedv split` and `sfedv part`: a model used by clients that keep their rows.

use std::path::PathBuf;

use sfedv::data::{Missing, Output, Weights};
use sfedv::flags::{FileFlags, usage};

use crate::Outcome;
use crate::console::{note, print};

#[derive(clap::Args)]
pub struct SplitArgs {
    /// The model that `train` or `aggregator` wrote
    #[arg(long, value_name = "FILE")]
    model: PathBuf,
    /// The folder for the shares, one file per client
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

#[derive(clap::Args)]
pub struct PartArgs {
    /// This client's share, from `split`
    #[arg(long, value_name = "FILE")]
    weights: PathBuf,
    /// For an aggregator's model: this client's folder, or its scalers.json
    #[arg(long, value_name = "PATH")]
    scalers: Option<PathBuf>,
    /// This client's CSV file of new rows
    #[arg(long, value_name = "FILE")]
    data: PathBuf,
    #[command(flatten)]
    files: FileFlags,
    /// Where to write the partial scores
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub fn split(args: SplitArgs) -> Outcome {
    let shares = Weights::split(&args.model)?;
    let path = |share: &Weights| args.out.join(format!("{}.weights.json", share.client()));
    std::fs::create_dir_all(&args.out)
        .map_err(|cause| format!("cannot create {}: {cause}", args.out.display()))?;
    let inputs = [args.model];
    let outputs = shares
        .iter()
        .map(|share| Output::new(&path(share), &inputs));
    for (share, output) in shares.iter().zip(outputs.collect::<Result<Vec<_>, _>>()?) {
        share.write(&output)?;
    }
    note(
        "Give each client its own file and no other. It shows that client the weights of its own columns:",
    );
    shares
        .iter()
        .try_for_each(|share| print(path(share).display()))
}

pub fn part(args: PartArgs) -> Outcome {
    let reading = args.files.reading();
    if reading.missing == Some(Missing::Drop) {
        return usage("part gives every row a number, so it takes only --missing mean");
    }
    let (weights, mut inputs) = Weights::read(&args.weights, args.scalers.as_slice())?;
    inputs.push(args.data.clone());
    let output = Output::new(&args.out, &inputs)?;
    weights
        .apply(&args.data, &reading, &|text| note(text))?
        .write(&output)?;
    note(format_args!(
        "note: {} shows its receiver each row's id and one number, a weighted sum of the row's values. With one or two columns, or only categories, that number gives the values away",
        args.out.display()
    ));
    Ok(())
}
