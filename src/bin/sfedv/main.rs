//! The `sfedv` command. Exit status is 0 on success, 1 for a failed check or refused input, and 2
//! for wrong usage.

#![forbid(unsafe_code)]
// `bls12_381` has some methods itself that `blstrs` has through traits.
#![cfg_attr(target_endian = "big", allow(unused_imports))]

mod apart;
mod audit;
mod bench;
mod calibrate;
mod conform;
mod console;
mod demo;
mod eval;
mod explain;
#[cfg(feature = "net")]
mod parties;
mod predict;
mod progress;
mod ranges;
mod score;
mod summary;
mod train;
mod vectors;

use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{Parser, Subcommand};
use sfedv::flags::Outcome;

/// SFedV: train on columns that several organisations hold, without pooling them.
#[derive(Parser)]
#[command(name = "sfedv", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Train on built-in data by each method, with and without encryption
    Demo,
    /// Train on one CSV file per party, simulating all parties in this process
    Train(Box<train::Args>),
    /// Apply a model to CSV files
    Predict(predict::Args),
    /// Score a model on CSV files that also have the label
    Score(score::Args),
    /// Fit a logistic model's probabilities to CSV files that also have the label
    Calibrate(calibrate::Args),
    /// Show a linear model's standard errors, 95% intervals and p-values
    Summary(summary::Args),
    /// Cut a model into one file of weights per client, to predict without pooling rows
    Split(apart::SplitArgs),
    /// Turn one client's new rows into partial scores, for `predict --part` and `score --part`
    Part(apart::PartArgs),
    /// List the columns that need public ranges for --epsilon, as a file to fill in
    Ranges(ranges::Args),
    /// Draw a function vector
    Explain(explain::Args),
    /// Answer JSON requests on standard input, one per line
    Eval,
    /// Check another implementation against the test vectors
    Conform(conform::Args),
    /// Generate the test vectors into a folder
    Vectors(vectors::Args),
    /// Run the demonstrations of what leaks and what does not
    Audit(audit::Args),
    /// Time each scheme, by phase
    Bench(bench::Args),
    #[cfg(feature = "net")]
    #[command(flatten)]
    Parties(parties::Command),
}

fn main() -> ExitCode {
    let outcome = match Cli::try_parse() {
        Ok(cli) => run(cli.command),
        // Answered here, so that the vectors are hashed only when asked for.
        Err(asked) if asked.kind() == ErrorKind::DisplayVersion => console::print(format_args!(
            "sfedv {}\nspec version {}\nvectors {}",
            env!("CARGO_PKG_VERSION"),
            sfedv::SPEC_VERSION,
            sfedv::conformance::built_in_digest()
        )),
        Err(usage) => usage.exit(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            if let Some(usage) = error.downcast_ref::<clap::Error>() {
                usage.exit();
            }
            console::note(format_args!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> Outcome {
    sfedv::start_threads();
    match command {
        Command::Demo => demo::run(),
        Command::Train(args) => train::run(*args),
        Command::Predict(args) => predict::run(args),
        Command::Score(args) => score::run(args),
        Command::Calibrate(args) => calibrate::run(args),
        Command::Summary(args) => summary::run(args),
        Command::Split(args) => apart::split(args),
        Command::Part(args) => apart::part(args),
        Command::Ranges(args) => ranges::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Eval => eval::run(),
        Command::Conform(args) => conform::run(args),
        Command::Vectors(args) => vectors::run(args),
        Command::Audit(args) => audit::run(args),
        Command::Bench(args) => bench::run(args),
        #[cfg(feature = "net")]
        Command::Parties(command) => parties::run(command),
    }
}
