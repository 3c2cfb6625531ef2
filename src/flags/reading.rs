//! The flags that say how CSV files are read.

use std::path::PathBuf;

use super::outcome::{Outcome, usage};
use crate::data::{DecimalMark, Encoding, Missing, Notes, Ranges, Reading};

/// The flags that `train`, `client`, `predict` and `score` share.
#[derive(clap::Args)]
pub struct FileFlags {
    /// The column that rows are matched on; A,B is a key of two columns, or one column for each file [default: their order, unless a model has ids]
    #[arg(long, value_name = "COLUMNS")]
    id: Vec<String>,
    /// What to do about empty cells and marks such as NA [default: refuse them]
    #[arg(long, value_name = "HOW")]
    missing: Option<Missing>,
    /// The decimal mark, if a number such as 1,234 leaves it in doubt
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The encoding of files that are not UTF-8, such as gbk or shift-jis [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// The files start with a row; their columns are called 1, 2 and so on
    #[arg(long)]
    no_header: bool,
}

impl FileFlags {
    /// The default reading, overridden by what was given.
    pub fn reading(self) -> Reading {
        let mut reading = Reading::default();
        (reading.ids, reading.missing) = (self.id, self.missing);
        (reading.decimal, reading.encoding) = (self.decimal, self.encoding);
        reading.no_header = self.no_header;
        reading
    }
}

/// The flags that `train` and `client` share.
#[derive(clap::Args)]
pub struct ReadingFlags {
    #[command(flatten)]
    files: FileFlags,
    /// The label value that becomes 1; all others become 0
    #[arg(
        long,
        value_name = "VALUE",
        requires = "label",
        allow_hyphen_values = true
    )]
    positive: Option<String>,
    /// Columns to ignore, with commas between them; x@1 is that of the second file alone
    #[arg(long, value_name = "COLUMNS")]
    drop: Vec<String>,
    /// Columns to one-hot encode although they hold numbers, with commas between them
    #[arg(long, value_name = "COLUMNS")]
    categorical: Vec<String>,
    /// A mark such as NA that is a level in categorical columns, and not a missing value
    #[arg(long, value_name = "MARK")]
    not_missing: Vec<String>,
    /// For a run with --epsilon: each column's public range; `sfedv ranges` gives a template
    #[arg(long, value_name = "FILE")]
    pub ranges: Option<PathBuf>,
}

impl ReadingFlags {
    /// For a client, which has only its own file.
    pub fn reading(
        self,
        label: Option<String>,
        is_private: bool,
        notes: Notes,
    ) -> Outcome<Reading> {
        let reading = self.of_all_parties(label, is_private, notes)?;
        match reading.missing {
            Some(Missing::Drop) => usage(Missing::NOT_ALONE),
            _ => Ok(reading),
        }
    }

    /// Reads any ranges, which a private run must have and no other may.
    pub fn of_all_parties(
        self,
        label: Option<String>,
        is_private: bool,
        notes: Notes,
    ) -> Outcome<Reading> {
        let mut reading = self.files.reading();
        (reading.label, reading.positive) = (label, self.positive);
        (reading.drop, reading.categorical) = (self.drop, self.categorical);
        reading.not_missing = self.not_missing;
        if let Some(cause) = reading.conflict_with_privacy().filter(|_| is_private) {
            return usage(cause);
        }
        let read = |path| Ranges::read_in(path, reading.encoding, reading.decimal, notes);
        reading.ranges = match (&self.ranges, is_private) {
            (None, false) => None,
            (Some(path), true) => Some(read(path)?),
            (Some(_), false) => {
                return usage("--ranges needs a run with --method one-round and --epsilon");
            }
            (None, true) => {
                return usage(
                    "a run with --epsilon needs --ranges FILE, with each column's public range; `sfedv ranges` gives a template",
                );
            }
        };
        Ok(reading)
    }
}
