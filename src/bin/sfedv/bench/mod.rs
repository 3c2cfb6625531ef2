//! `sfedv bench`: each scheme by phase, against a baseline that is measured in the same run.

mod agt22;
mod fedv;
mod gram;
mod measure;
mod one_time;
mod priced;
mod section;
mod sgp;

use serde_json::{Map, Value};

use crate::{Outcome, console};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Benchmark {
    OneTime,
    Fedv,
    Agt22,
    Sgp,
    Gram,
}

#[derive(clap::Args)]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Time only this scheme
    #[arg(long)]
    scheme: Option<Benchmark>,
    /// Time agt22 at sizes up to S = 8, F = 10, which takes minutes
    #[arg(long)]
    growth: bool,
}

pub fn run(args: Args) -> Outcome {
    if cfg!(debug_assertions) {
        console::note("warning: this is a debug build; time a release build");
    }
    let mut report = Map::from_iter([("version".to_owned(), 1.into())]);
    // The smallest first, because peak memory is that of the whole process so far.
    let all = [
        ("one-time", Benchmark::OneTime),
        ("fedv", Benchmark::Fedv),
        ("agt22", Benchmark::Agt22),
        ("sgp", Benchmark::Sgp),
        ("gram", Benchmark::Gram),
    ];
    for (name, benchmark) in all {
        if args.scheme.is_some_and(|chosen| chosen != benchmark) {
            continue;
        }
        console::note(format_args!("timing {name}"));
        let section = match benchmark {
            Benchmark::OneTime => one_time::run()?,
            Benchmark::Gram => gram::run()?,
            Benchmark::Sgp => sgp::run()?,
            Benchmark::Fedv => fedv::run()?,
            Benchmark::Agt22 => agt22::run(args.growth)?,
        };
        if !args.json {
            console::print(format_args!("{}\n", section.text))?;
        }
        report.insert(name.to_owned(), section.json);
    }
    if args.json {
        console::print(format_args!("{:#}", Value::Object(report)))?;
    }
    Ok(())
}
