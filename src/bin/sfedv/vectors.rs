//! `sfedv vectors`: writes the vector files afresh.

use std::path::PathBuf;

use sfedv::data::Output;

use crate::{Outcome, console};

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write to; it is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(Args { folder }: Args) -> Outcome {
    std::fs::create_dir_all(&folder).map_err(|cause| format!("{}: {cause}", folder.display()))?;
    for group in sfedv::conformance::generate()? {
        let path = folder.join(format!("{}.json", group.name));
        Output::new(&path, &[])?.write(group.to_text().as_bytes())?;
        console::print(format_args!(
            "{}: {} cases",
            path.display(),
            group.cases.len()
        ))?;
    }
    Ok(())
}
