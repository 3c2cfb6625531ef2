//! `sfedv init`, `ttp`, `aggregator` and `client`: each party as a program of its own.

use std::path::PathBuf;

use clap::value_parser;
use sfedv::encoding::Seed;
use sfedv::net::{self, Folder, Monitor, Network};
use sfedv::protocol::{Plan, batch_seed};
use sfedv::training::SchemeName;

use crate::Outcome;
use crate::console::{Progress, note, print};
use crate::flags::{TrainingFlags, warn_of_repeats, warn_of_scheme};
use crate::train::ReadingFlags;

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
    /// How long to wait for a party that stays away [default: 60; 900 for agt22]
    #[arg(long, value_name = "SECONDS", value_parser = value_parser!(u32).range(1..))]
    timeout: Option<u32>,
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
        warn_of_scheme(folder.options().scheme);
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
}

impl Monitor for Display {
    fn note(&mut self, text: &str) {
        self.progress = None;
        note(text);
    }

    fn started(&mut self, plan: &Plan, iterations: u64) {
        // `init` could not warn of this, as it does not know the number of rows.
        if self.iterations.replace(iterations).is_none() {
            warn_of_repeats(plan, iterations);
        }
    }

    fn reached(&mut self, done: u64) {
        let iterations = self.iterations.unwrap_or(done);
        let begin = || {
            note(format_args!(
                "training, at iteration {done} of {iterations}"
            ));
            Progress::new(iterations, false)
        };
        self.progress.get_or_insert_with(begin).set(done);
    }
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Init(args) => init(args),
        Command::Ttp(server) => {
            net::run_ttp(&server.open()?, &mut Display::default())?;
            print("training is done")
        }
        Command::Aggregator { server, out } => {
            net::run_aggregator(&server.open()?, &out, &mut Display::default())?;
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
            let (scalers, reading) = (party.folder.join("scalers.json"), reading.with_label(label));
            net::run_client(&party.open()?, &data, &reading, &mut Display::default())?;
            print(format_args!(
                "training is done; `predict` needs {}",
                scalers.display()
            ))
        }
    }
}

fn init(args: InitArgs) -> Outcome {
    let options = args.training.options();
    let seed = args
        .training
        .seed
        .map_or_else(Seed::from_os, |number| Ok(batch_seed(number)))?;
    let clients: Vec<_> = args
        .clients
        .iter()
        .map(|name| name.trim().to_owned())
        .collect();
    // A party notices a fault only once it stops computing, which under agt22 can take minutes.
    let usual_timeout = match options.scheme {
        SchemeName::Agt22 => 900,
        _ => 60,
    };
    let network = Network {
        ttp: args.ttp,
        aggregator: args.aggregator,
        timeout: args.timeout.unwrap_or(usual_timeout),
    };
    let folders = net::init(&args.dir, &clients, &network, &options, &seed)?;
    warn_of_scheme(options.scheme);
    if args.training.seed.is_some() {
        note(
            "warning: an aggregator that guesses --seed knows the rows of every batch, and a small number is easy to guess; leave it out for a random seed",
        );
    }
    note("Give each party its own folder and no other, over a private channel:");
    folders
        .iter()
        .try_for_each(|folder| print(folder.display()))
}
