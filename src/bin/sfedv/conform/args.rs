//! The flags of `sfedv conform`.

use std::ffi::OsString;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Run the vector files in this folder, and not the built-in ones
    #[arg(long, value_name = "DIR")]
    pub(super) vectors: Option<PathBuf>,
    /// Check the program's own randomness and noise, in place of the vectors
    #[arg(long, conflicts_with_all = ["vectors", "random", "seed"])]
    pub(super) fresh: bool,
    /// Run only these groups
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    pub(super) group: Vec<String>,
    /// Run only the case with this id
    #[arg(long, value_name = "ID")]
    pub(super) case: Option<String>,
    /// Add this many fresh random cases to each group; a tenth as many to those on curves
    #[arg(long, value_name = "COUNT", default_value = "0", value_parser = clap::value_parser!(u64).range(..=10_000))]
    pub(super) random: u64,
    /// The seed of the random cases [default: a new one, which their ids show]
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,
    /// Seconds to wait for one answer; ten times that for a case flagged Slow
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = clap::value_parser!(u64).range(1..=86_400))]
    pub(super) timeout: u64,
    /// Fail if any case is skipped
    #[arg(long)]
    pub(super) no_skips: bool,
    /// Stop at the first failure
    #[arg(long)]
    pub(super) fail_fast: bool,
    /// Write a JSON report
    #[arg(long, value_name = "FILE")]
    pub(super) json: Option<PathBuf>,
    /// Write a JUnit XML report
    #[arg(long, value_name = "FILE")]
    pub(super) junit: Option<PathBuf>,
    /// The program to test, which speaks the protocol of `sfedv eval`
    #[arg(last = true, required = true, value_name = "COMMAND")]
    pub(super) command: Vec<OsString>,
}
