//! How a command ends.

use clap::error::ErrorKind;

/// An error is printed, and the exit status is 1.
pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// An error that ends the program with the status 2.
pub fn usage<T>(cause: &str) -> Outcome<T> {
    Err(clap::Error::raw(ErrorKind::ArgumentConflict, format!("{cause}\n")).into())
}
