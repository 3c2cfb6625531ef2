//! The module `sfedv._native`. It converts values, and leaves all work to the crate `sfedv`.

mod arrays;
mod estimators;
mod relay;
mod worker;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use sfedv::flags::Outcome;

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
