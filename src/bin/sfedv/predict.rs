//! A command.

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> crate::Outcome {
    Err("this command is not built".into())
}
