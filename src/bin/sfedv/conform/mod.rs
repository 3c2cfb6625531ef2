//! `sfedv conform`: runs vectors against another program.

mod args;
mod cases;
mod printable;
mod program;
mod report;
mod runner;

use std::path::PathBuf;

use sfedv::data::Output;

pub use self::args::Args;
use self::printable::printable;
use self::report::Report;
use self::runner::Runner;
use crate::{Outcome, console};

pub fn run(args: Args) -> Outcome {
    check(&args).map_err(|cause| printable(&cause.to_string()).into())
}

fn check(args: &Args) -> Outcome {
    let mut inputs = cases::files(args)?;
    let (groups, digest) = cases::select(args, &inputs)?;
    // The adapter and its script are inputs too. A later word may be a file that it writes.
    inputs.extend(args.command.iter().take(2).map(PathBuf::from));
    let open = |path: &Option<PathBuf>| {
        let output = path.as_ref().map(|path| Output::new(path, &inputs));
        output.transpose()
    };
    let (json, junit) = (open(&args.json)?, open(&args.junit)?);
    program::catch_signals()?;
    let mut runner = Runner::new(args);
    let mut report = Report::new(digest, args.fresh);
    for group in &groups {
        if !runner.has_stopped() {
            console::note(format_args!(
                "running {} ({} cases)",
                printable(&group.name),
                group.cases.len()
            ));
        }
        let results = group.cases.iter().map(|case| Ok((case, runner.run(case)?)));
        report
            .groups
            .push((&group.name, results.collect::<Outcome<_>>()?));
    }

    let ending = runner.finish().err();
    report.conclude(ending.map(|breakdown| breakdown.to_string()), args.no_skips);
    // The reports are written even if nobody reads the output any more.
    let printed = console::print(report.text());
    if let Some(file) = json {
        file.write(format!("{:#}\n", report.json()).as_bytes())?;
    }
    if let Some(file) = junit {
        file.write(report.junit().as_bytes())?;
    }
    report.outcome().and(printed)
}
