//! A command.

pub fn run() -> crate::Outcome {
    Err("this command is not built".into())
}
