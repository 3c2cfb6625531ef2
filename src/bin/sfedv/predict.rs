//! `sfedv predict`: a model applied to files, or clients' partial scores added up, in the clear.

use std::path::PathBuf;

use sfedv::data::{Calibration, Missing, ModelFile, Output, Parts, Reading, Threshold};
use sfedv::flags::{FileFlags, usage};
use sfedv::protocol::Model;

use crate::Outcome;
use crate::console::{note, print_raw};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    applying: ApplyingFlags,
    #[command(flatten)]
    deciding: DecidingFlags,
    /// Where to write the predictions [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Leave ids and labels as they are, also those that a spreadsheet would run or alter
    #[arg(long)]
    raw: bool,
}

/// The flags that `predict`, `score` and `calibrate` share.
#[derive(clap::Args)]
pub struct ApplyingFlags {
    /// The model that `train` or `aggregator` wrote
    #[arg(long, value_name = "FILE", required_unless_present = "parts")]
    model: Option<PathBuf>,
    /// In place of the model and the features: one client's partial scores; give it once per client
    #[arg(long = "part", value_name = "FILE", conflicts_with_all = ["model", "scalers"])]
    parts: Vec<PathBuf>,
    /// A CSV file with some of the model's features; give it once per file
    #[arg(long = "party", value_name = "FILE", required_unless_present = "parts")]
    parties: Vec<PathBuf>,
    #[command(flatten)]
    files: FileFlags,
    /// Leave out the ids that some file lacks
    #[arg(long)]
    intersect: bool,
    /// For an aggregator's model: clients' scalers.json files, or folders that hold them
    #[arg(long, value_name = "PATH", num_args = 1..)]
    scalers: Vec<PathBuf>,
}

/// How a logistic model's scores become probabilities and predictions.
#[derive(clap::Args)]
pub struct DecidingFlags {
    /// For a logistic model: the probability above which it predicts 1 [default: 0.5]
    #[arg(long, value_name = "P")]
    threshold: Option<Threshold>,
    /// For a logistic model: the file that `calibrate` wrote for it
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
}

impl DecidingFlags {
    pub fn open(self, job: &mut Applying) -> Outcome<(Threshold, Option<Calibration>)> {
        if job.kind == Model::Linear && (self.threshold.is_some() || self.calibration.is_some()) {
            let flag = self.threshold.map_or("--calibration", |_| "--threshold");
            return usage(&format!(
                "{flag} needs a logistic model, and this one is linear"
            ));
        }
        let calibration = self.calibration.as_deref().map(Calibration::read);
        let calibration = calibration.transpose()?;
        job.inputs.extend(self.calibration);
        Ok((self.threshold.unwrap_or_default(), calibration))
    }
}

/// Where the scores come from.
pub enum Scorer {
    Model(Box<ModelFile>),
    Parts(Parts),
}

/// A model or its parts, and what it is to be applied to.
pub struct Applying {
    pub scorer: Scorer,
    pub parties: Vec<PathBuf>,
    pub reading: Reading,
    pub kind: Model,
    /// Every file that is read.
    pub inputs: Vec<PathBuf>,
}

impl ApplyingFlags {
    pub fn open(self) -> Outcome<Applying> {
        let (kind, scorer, mut inputs) = match &self.model {
            Some(path) => {
                let (model, inputs) = ModelFile::read(path, &self.scalers)?;
                (model.kind(), Scorer::Model(model.into()), inputs)
            }
            None => {
                let parts = Parts::read(&self.parts)?;
                (parts.kind(), Scorer::Parts(parts), self.parts)
            }
        };
        inputs.extend_from_slice(&self.parties);
        let mut reading = self.files.reading();
        reading.intersect = self.intersect;
        Ok(Applying {
            scorer,
            parties: self.parties,
            reading,
            kind,
            inputs,
        })
    }
}

pub fn run(args: Args) -> Outcome {
    let mut job = args.applying.open()?;
    let (threshold, calibration) = args.deciding.open(&mut job)?;
    if job.reading.missing == Some(Missing::Drop) {
        return usage("predict gives every row a prediction, so it takes only --missing mean");
    }
    let output = args.out.map(|path| Output::new(&path, &job.inputs));
    let output = output.transpose()?;
    let (reading, notes) = (&job.reading, |text: &str| note(text));
    let mut predictions = match job.scorer {
        Scorer::Model(model) => model.predict_with(&job.parties, reading, &notes)?,
        Scorer::Parts(_) if !job.parties.is_empty() || reading.missing.is_some() => {
            return usage(
                "with --part, predict reads no rows, so it takes no --party or --missing",
            );
        }
        Scorer::Parts(parts) => parts.predict(reading.intersect, &notes)?,
    };
    predictions.set_threshold(threshold);
    calibration.map_or(Ok(()), |own| predictions.calibrate(&own))?;
    let csv = predictions.to_csv(args.raw)?;
    match output {
        Some(output) => Ok(output.write(csv.as_bytes())?),
        None => print_raw(csv.trim_end()),
    }
}
