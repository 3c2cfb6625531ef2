//! `sfedv calibrate`: a slope and an offset for a logistic model's probabilities, in the clear.

use std::path::PathBuf;

use sfedv::data::{Calibration, Output, Scorecard, Threshold};
use sfedv::flags::usage;
use sfedv::protocol::Model;

use crate::Outcome;
use crate::console::{note, print};
use crate::predict::ApplyingFlags;
use crate::score::LabelFlags;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    applying: ApplyingFlags,
    #[command(flatten)]
    labels: LabelFlags,
    /// Where to write the calibration, for `predict --calibration` and `score --calibration`
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub fn run(args: Args) -> Outcome {
    let job = args.applying.open()?;
    if job.kind == Model::Linear {
        return usage("calibrate needs a logistic model, and this one is linear");
    }
    let output = Output::new(&args.out, &job.inputs)?;
    let mut card = args.labels.score(job, Threshold::default())?;
    let (calibration, before) = (Calibration::fit(&card)?, card.metric("log_loss"));
    card.calibrate(&calibration)?;
    calibration.write(&output)?;

    note(
        "note: the calibration is computed from these rows exactly, so no ε covers them or the file",
    );
    if calibration.slope() <= 0.0 {
        note(
            "warning: the slope is not above 0, so the model does not rank these rows better than chance; check the label, and that the rows are matched",
        );
    }
    if card.metric("log_loss") > before {
        note(
            "warning: the calibration makes the log-loss of these rows worse, as a few extreme scores or very few rows can; check those rows, or do without it",
        );
    }
    print(format_args!(
        "calibration  slope {:.4}, offset {:.4}, written to {}\n\
         log_loss     {} before and {} after, on these {} rows",
        calibration.slope(),
        calibration.offset(),
        args.out.display(),
        Scorecard::show(before),
        Scorecard::show(card.metric("log_loss")),
        card.rows()
    ))
}
