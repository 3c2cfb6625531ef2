//! `sfedv ranges`: a template for the public ranges of a private run.

use std::path::PathBuf;

use sfedv::data::{Encoding, Output, Reading};

use crate::Outcome;
use crate::console::{note, print};

#[derive(clap::Args)]
pub struct Args {
    /// One party's CSV file; give it once per party
    #[arg(long = "party", value_name = "FILE", required = true)]
    parties: Vec<PathBuf>,
    /// The column that rows are matched on, which needs no range; or one for each file
    #[arg(long, value_name = "COLUMN")]
    id: Vec<String>,
    /// The encoding of files that are not UTF-8, such as gbk or shift-jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// The files start with a row; their columns are called 1, 2 and so on
    #[arg(long)]
    no_header: bool,
    /// Columns to leave out, with commas between them
    #[arg(long, value_name = "COLUMNS")]
    drop: Vec<String>,
    /// Where to write the template; it must be a new file [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(args: Args) -> Outcome {
    if let Some(path) = args.out.as_ref().filter(|path| path.is_file()) {
        let path = path.display();
        return Err(
            format!("{path} exists, and its ranges would be lost; give another --out").into(),
        );
    }
    let mut reading = Reading::default();
    (reading.ids, reading.drop, reading.encoding) = (args.id, args.drop, args.encoding);
    reading.no_header = args.no_header;
    let template = reading.template(&args.parties, &|text| note(text))?;
    match args.out {
        Some(path) => Output::new(&path, &args.parties)?.write(template.as_bytes())?,
        None => print(template.trim_end())?,
    }
    note(
        "Give each number its low and high, and each text column its levels, with | between them. A logistic label of 0 and 1 needs neither.\n\
         Take them from public knowledge, and never from the data: the model shows them without noise, and a maximum or a rare level is one person's value.",
    );
    Ok(())
}
