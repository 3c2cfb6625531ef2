//! `sfedv summary`: a linear model's coefficients, with standard errors, intervals and p-values.

use std::path::PathBuf;

use sfedv::data::{Estimate, ModelFile};

use crate::Outcome;
use crate::console::{note, print, table};

#[derive(clap::Args)]
pub struct Args {
    /// A linear model from `--method one-round`, with no penalty and no --epsilon
    #[arg(long, value_name = "FILE")]
    model: PathBuf,
    /// For an aggregator's model: clients' scalers.json files, or folders that hold them
    #[arg(long, value_name = "PATH", num_args = 1..)]
    scalers: Vec<PathBuf>,
    /// Print a JSON list in place of the table
    #[arg(long)]
    json: bool,
}

/// To so many significant `digits`, with an exponent only where that is shorter to read.
fn show(value: Option<f64>, digits: usize) -> String {
    let Some(value) = value else {
        return "none".into();
    };
    match value.abs().log10().floor() as i32 {
        _ if value == 0.0 => "0".into(),
        power @ -4..=8 => format!("{value:.0$}", (digits as i32 - 1 - power).max(0) as usize),
        _ => format!("{value:.0$e}", digits - 1),
    }
}

pub fn run(args: Args) -> Outcome {
    let (model, _) = ModelFile::read(&args.model, &args.scalers)?;
    let estimates = model.estimates(&|text| note(text))?;
    if args.json {
        return print(serde_json::to_string(&estimates)?);
    }
    let row = |own: Estimate| {
        let [low, high] = [0, 1].map(|end| own.interval.map(|ends| ends[end]));
        let sizes =
            [Some(own.coefficient), own.standard_error, low, high].map(|value| show(value, 6));
        [&[own.name][..], &sizes, &[show(own.p_value, 3)]].concat()
    };
    let head = [
        "",
        "coefficient",
        "standard error",
        "95% from",
        "to",
        "p-value",
    ];
    let mut rows = vec![head.map(String::from).to_vec()];
    rows.extend(estimates.into_iter().map(row));
    print(table(&rows))
}
