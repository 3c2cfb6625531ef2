//! `sfedv init`, `ttp`, `aggregator` and `client`: each party as a program of its own.

use std::path::PathBuf;

use clap::value_parser;
use sfedv::data::{Method, ModelFile, Notice};
use sfedv::encoding::Seed;
use sfedv::flags::{ReadingFlags, TrainingFlags};
use sfedv::net::{self, Folder, Monitor, Network};
use sfedv::one_round::{self, Solution};
use sfedv::protocol::{Model, Plan, batch_seed};
use sfedv::training::SchemeName;

use crate::Outcome;
use crate::console::{note, print, show_times, tell};
use crate::progress::Progress;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Prepare a run with separate parties: one folder for each
    Init(InitArgs),
    /// Run the trusted third party, which makes the keys
    Ttp(ServerArgs),
    /// Run the aggregator, which learns the model
    Aggregator {
        #[command(flatten)]
        server: ServerArgs,
        /// Where to write the model
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
    /// Run a client, which holds some of the columns
    Client {
        #[command(flatten)]
        party: PartyArgs,
        /// This client's CSV file
        #[arg(long, value_name = "FILE")]
        data: PathBuf,
        /// The column to learn; exactly one client gives it
        #[arg(long, value_name = "COLUMN")]
        label: Option<String>,
        #[command(flatten)]
        reading: ReadingFlags,
    },
}

#[derive(clap::Args)]
pub struct InitArgs {
    /// Where to put the folders
    dir: PathBuf,
    /// The clients' names, in layout order, with commas between them
    #[arg(long, value_name = "NAMES", value_delimiter = ',', required = true)]
    clients: Vec<String>,
    /// Where the others reach the TTP
    #[arg(long, value_name = "HOST:PORT")]
    ttp: String,
    /// Where the clients reach the aggregator
    #[arg(long, value_name = "HOST:PORT")]
    aggregator: String,
    /// How long to wait for a party that stays away [default: 60; 900 for agt22 and sgp]
    #[arg(long, value_name = "SECONDS", value_parser = value_parser!(u32).range(1..))]
    timeout: Option<u32>,
    /// Train on the ids that all clients have; no id leaves a client
    #[arg(long)]
    intersect: bool,
    #[command(flatten)]
    training: TrainingFlags,
}

#[derive(clap::Args)]
pub struct PartyArgs {
    /// This party's folder from `init`
    folder: PathBuf,
    /// How long to wait for a party that stays away [default: as given to init]
    #[arg(long, value_name = "SECONDS", value_parser = value_parser!(u32).range(1..))]
    timeout: Option<u32>,
}

#[derive(clap::Args)]
pub struct ServerArgs {
    #[command(flatten)]
    party: PartyArgs,
    /// Where to listen, such as 0.0.0.0:7001 [default: as given to init]
    #[arg(long, value_name = "HOST:PORT")]
    listen: Option<String>,
}

impl PartyArgs {
    fn open(self) -> Outcome<Folder> {
        let mut folder = Folder::open(&self.folder)?;
        if let Some(seconds) = self.timeout {
            folder.set_timeout(seconds);
        }
        tell(Notice::of_scheme(folder.options().scheme));
        Ok(folder)
    }
}

impl ServerArgs {
    fn open(self) -> Outcome<Folder> {
        let mut folder = self.party.open()?;
        if let Some(address) = self.listen {
            folder.set_listen(address);
        }
        Ok(folder)
    }
}

/// Shows a party's notes and progress.
#[derive(Default)]
struct Display {
    progress: Option<Progress>,
    iterations: Option<u64>,
    /// The length of the last gradient, at the aggregator.
    gradient: Option<f64>,
    has_planned: bool,
    /// What the aggregator of one round knows of the fit.
    solution: Option<Solution>,
}

impl Monitor for Display {
    fn note(&mut self, text: &str) {
        self.progress = None;
        note(text);
    }

    fn started(&mut self, plan: &Plan, iterations: u64) {
        // `init` could not warn of this, as it does not know the number of rows.
        if self.iterations.replace(iterations).is_none() {
            tell(Notice::of_repeats(plan, iterations));
        }
    }

    fn reached(&mut self, done: u64) {
        let iterations = self.iterations.unwrap_or(done);
        let gradient = self
            .gradient
            .map(|length| format!("(gradient {length:.4})"));
        let describe = |state: &str| {
            let line = format!("{state}, at iteration {done} of {iterations}");
            note(
                [line]
                    .iter()
                    .chain(&gradient)
                    .cloned()
                    .collect::<Vec<_>>()
                    .join(" "),
            );
        };
        let progress = self.progress.get_or_insert_with(|| {
            describe("training");
            Progress::new(iterations, false)
        });
        progress.say(gradient.clone().unwrap_or_default());
        progress.set(done);
        if done == iterations && gradient.is_some() {
            self.progress = None;
            describe("trained");
        }
    }

    fn gradient(&mut self, length: f64) {
        self.gradient = Some(length);
    }

    fn planned(&mut self, plan: &one_round::Plan) {
        if !std::mem::replace(&mut self.has_planned, true) {
            tell(Notice::of_round(plan));
        }
    }

    fn solving(&mut self, step: sfedv::data::Event) {
        Progress::count(&mut self.progress, step);
    }

    fn solved(&mut self, plan: &one_round::Plan, solution: &Solution, model: &ModelFile) {
        self.progress = None;
        if self.solution.replace(solution.clone()).is_none() {
            tell(Notice::of_solution(plan, solution, model));
        }
    }
}

pub fn run(command: Command) -> Outcome {
    if !matches!(command, Command::Init(_)) {
        show_times();
    }
    match command {
        Command::Init(args) => init(args),
        Command::Ttp(server) => {
            net::run_ttp(&server.open()?, &mut Display::default())?;
            print("training is done")
        }
        Command::Aggregator { server, out } => {
            let (folder, mut display) = (server.open()?, Display::default());
            net::run_aggregator(&folder, &out, &mut display)?;
            if let Some(solution) = display.solution {
                print(describe_fit(&folder, &solution))?;
            }
            print(format_args!(
                "training is done; the model is in {}",
                out.display()
            ))
        }
        Command::Client {
            party,
            data,
            label,
            reading,
        } => {
            let (scalers, folder) = (party.folder.join("scalers.json"), party.open()?);
            let reading = reading.reading(label, is_private(&folder), &|text| note(text))?;
            net::run_client(&folder, &data, &reading, &mut Display::default())?;
            print(format_args!(
                "training is done; `predict` needs {}",
                scalers.display()
            ))
        }
    }
}

fn is_private(folder: &Folder) -> bool {
    folder
        .one_round()
        .is_some_and(|options| options.budget.is_some())
}

fn describe_fit(folder: &Folder, solution: &Solution) -> String {
    if is_private(folder) {
        return "the noisy sums do not show how well the model fits; `score` on held-out rows does"
            .into();
    }
    let loss = match folder.options().model {
        Model::Linear => "mean squared error of the scaled label",
        Model::Logistic => "Taylor loss",
    };
    let r_squared = (solution.r_squared).map_or(String::new(), |share| format!("R² {share:.4}, "));
    format!(
        "fit on the training rows, from the sums: {r_squared}{loss} {:.4}",
        solution.loss
    )
}

fn init(args: InitArgs) -> Outcome {
    let (method, number) = (args.training.method()?, args.training.descent.seed);
    let scheme = method.scheme();
    let clients: Vec<_> = args
        .clients
        .iter()
        .map(|name| name.trim().to_owned())
        .collect();
    // A party notices a fault only once it stops computing, which under pairings can take minutes.
    let usual_timeout = match scheme {
        SchemeName::Agt22 | SchemeName::Sgp => 900,
        _ => 60,
    };
    let network = Network {
        ttp: args.ttp,
        aggregator: args.aggregator,
        timeout: args.timeout.unwrap_or(usual_timeout),
    };
    let seed = number.map_or_else(Seed::from_os, |number| Ok(batch_seed(number)))?;
    let (method, budget) = match &method {
        Method::Descent(options, _) => (net::Method::Descent(options, &seed), None),
        Method::OneRound(options) => (net::Method::OneRound(options), options.budget),
    };
    let folders = net::init_with(&args.dir, &clients, &network, method, args.intersect)?;
    tell(budget.map(Notice::of_budget));
    if args.intersect {
        note(
            "note: whoever keeps a copy of a client's folder, and sees what the TTP is sent, can test guesses at the ids; delete your copies",
        );
    }
    tell(Notice::of_scheme(scheme));
    if number.is_some() {
        note(
            "warning: an aggregator that guesses --seed knows the rows of every batch, and a small number is easy to guess; leave it out for a random seed",
        );
    }
    note("Give each party its own folder and no other, over a private channel:");
    folders
        .iter()
        .try_for_each(|folder| print(folder.display()))
}
