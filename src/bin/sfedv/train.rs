//! `sfedv train`: every party in one process.

use std::path::PathBuf;

use sfedv::data::{Event, Output, Scorecard};
use sfedv::flags::{ReadingFlags, TrainingFlags};
use sfedv::protocol::{Model, Observer};
use sfedv::training::SchemeName::{self, Agt22, Fedv, Sgp};

use crate::Outcome;
use crate::console::{note, print};
use crate::progress::Progress;

#[derive(clap::Args)]
pub struct Args {
    /// One party's CSV file; give it once per party
    #[arg(long = "party", value_name = "FILE", required = true)]
    parties: Vec<PathBuf>,
    /// The column to learn, in any of the files; y@0 is that of the first file alone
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

/// Shows the events of a run under `scheme`.
fn display(scheme: SchemeName) -> impl FnMut(Event) {
    let mut shown: Option<Progress> = None;
    move |event| match event {
        Event::Notice(notice) => {
            shown = None;
            note(notice);
        }
        Event::Phase(phase) => shown.iter_mut().for_each(|own| own.enter(phase)),
        Event::Iterations(0, total) => {
            shown = Some(Progress::new(total, matches!(scheme, Agt22 | Sgp | Fedv)));
        }
        step => Progress::count(&mut shown, step),
    }
}

pub fn run(args: Args) -> Outcome {
    let method = args.training.method()?;
    let (kind, is_private) = (method.model(), method.is_private());
    let inputs = [&args.parties[..], args.reading.ranges.as_slice()].concat();
    let mut reading =
        (args.reading).of_all_parties(Some(args.label), is_private, &|text| note(text))?;
    reading.intersect = args.intersect;
    let output = Output::new(&args.out, &inputs)?;
    let trained = method.train_on_files(&args.parties, &reading, &mut display(method.scheme()))?;
    trained.model.write(&output)?;

    let (kind, metric) = match kind {
        Model::Linear => ("linear", format!("R² {:.4}", trained.fit.metric)),
        Model::Logistic => (
            "logistic",
            format!("accuracy {:.2}%", 100.0 * trained.fit.metric),
        ),
    };
    let baseline = trained.fit.majority.map_or(String::new(), |majority| {
        format!(
            "\n          AUC {}; always predicting the majority class scores {:.2}%",
            Scorecard::show(trained.fit.auc),
            100.0 * majority
        )
    });
    print(format_args!(
        "model     {kind}, written to {}\n\
         data      rows {}, features {}, parties {}\n\
         training  {}\n\
         fit       {metric} on the training rows, computed outside the protocol{}{baseline}",
        args.out.display(),
        trained.rows,
        trained.features,
        args.parties.len(),
        trained.method,
        if is_private {
            " and outside the guarantee"
        } else {
            ""
        },
    ))
}
