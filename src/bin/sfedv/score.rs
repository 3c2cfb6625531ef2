//! `sfedv score`: a model judged on files that also have the label, in the clear.

use std::path::PathBuf;

use serde_json::{Map, Value};
use sfedv::data::{Output, Scorecard, Threshold};
use sfedv::flags::usage;

use crate::Outcome;
use crate::console::{note, print, table};
use crate::predict::{Applying, ApplyingFlags, DecidingFlags, Scorer};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    applying: ApplyingFlags,
    #[command(flatten)]
    labels: LabelFlags,
    #[command(flatten)]
    deciding: DecidingFlags,
    #[command(flatten)]
    report: ReportFlags,
}

/// The flags that `score` and `calibrate` share.
#[derive(clap::Args)]
pub struct LabelFlags {
    /// The column of true values [default: as in training]
    #[arg(long, value_name = "COLUMN")]
    label: Option<String>,
    /// The label value that is 1, if these files have other values than training had
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    positive: Option<String>,
}

impl LabelFlags {
    /// The scores of the job's rows, beside their labels.
    pub fn score(self, mut job: Applying, threshold: Threshold) -> Outcome<Scorecard> {
        (job.reading.label, job.reading.positive) = (self.label, self.positive);
        let notes = |text: &str| note(text);
        Ok(match (job.scorer, &job.parties[..]) {
            (Scorer::Model(model), all) => model.score(all, &job.reading, threshold, &notes)?,
            (Scorer::Parts(parts), [labels]) => {
                parts.score(labels, &job.reading, threshold, &notes)?
            }
            _ => return usage("with --part, give --party once: the file that has the labels"),
        })
    }
}

#[derive(clap::Args)]
pub struct ReportFlags {
    /// Print one JSON object in place of the table
    #[arg(long)]
    json: bool,
    /// Also draw the ROC curve, or predicted against true, into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

/// Where and how a scorecard is shown.
pub struct Report {
    json: bool,
    picture: Option<Output>,
}

impl ReportFlags {
    /// Checks, before any long work, that the picture can be written and is none of the `inputs`.
    pub fn open(self, inputs: &[PathBuf]) -> Outcome<Report> {
        let picture = self.svg.map(|path| Output::new(&path, inputs));
        Ok(Report {
            json: self.json,
            picture: picture.transpose()?,
        })
    }
}

impl Report {
    pub fn show(&self, card: &Scorecard) -> Outcome {
        // First, so that a closed pipe does not cost the picture.
        if let Some(picture) = &self.picture {
            picture.write(card.to_svg().as_bytes())?;
        }
        if card.metrics().contains(&("auc", None)) {
            note(
                "warning: all rows are of one class, so there is no AUC; check the label, and --positive",
            );
        }
        let metrics = card.metrics().into_iter();
        if self.json {
            let mut object = Map::from_iter([("rows".to_owned(), card.rows().into())]);
            object.extend(metrics.map(|(name, value)| (name.to_owned(), value.into())));
            return print(Value::Object(object));
        }
        let mut rows = vec![vec!["rows".to_owned(), card.rows().to_string()]];
        rows.extend(metrics.map(|(name, value)| vec![name.to_owned(), Scorecard::show(value)]));
        print(table(&rows))
    }
}

pub fn run(args: Args) -> Outcome {
    let mut job = args.applying.open()?;
    let (threshold, calibration) = args.deciding.open(&mut job)?;
    let report = args.report.open(&job.inputs)?;
    let mut card = args.labels.score(job, threshold)?;
    calibration.map_or(Ok(()), |own| card.calibrate(&own))?;
    report.show(&card)
}
