//! The module `sfedv._native`. It converts values, and leaves all work to the crate `sfedv`.

mod console;
mod estimators;
mod relay;
mod worker;

// The command's own flags, training and warnings, so that Python cannot drift from it.
#[path = "../../src/bin/sfedv/flags.rs"]
mod flags;
#[path = "../../src/bin/sfedv/reading.rs"]
mod reading;
#[path = "../../src/bin/sfedv/train.rs"]
#[expect(dead_code, reason = "Python has no use for the files and the summary")]
mod train;
#[path = "../../src/bin/sfedv/warnings.rs"]
mod warnings;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

type Failure = Box<dyn std::error::Error + Send + Sync>;
type Outcome<T = ()> = Result<T, Failure>;

/// Reads flags as the command does.
fn parse<T: clap::Args>(flags: Vec<String>) -> Outcome<T> {
    let command = T::augment_args(clap::Command::new("sfedv").no_binary_name(true));
    Ok(T::from_arg_matches(&command.try_get_matches_from(flags)?)?)
}

/// The answer to one request line. Spec: §14.
#[pyfunction]
fn answer(py: Python, line: PyBackedBytes) -> PyResult<String> {
    worker::run(py, move || {
        Ok(sfedv::conformance::answer_line(&line).to_string())
    })
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::answer;
    #[pymodule_export]
    use super::estimators::{estimates, fit, probabilities, read_model, scores, write_model};
    #[pymodule_export]
    use super::relay::{Server, answer_as_client, answer_as_ttp, client_flags, init};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const SPEC_VERSION: u32 = sfedv::SPEC_VERSION;
}
