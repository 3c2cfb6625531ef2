//! Why a party stops, and two limits that any input must meet.

/// Why a party, or [`init`](super::init), gave up.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A role refused its parameters or a message.
    #[error(transparent)]
    Protocol(#[from] crate::Error),
    /// A file cannot be read or written.
    #[error(transparent)]
    File(#[from] crate::data::Error),
    /// A folder, a name or an address cannot be used.
    #[error("{0}")]
    Setup(String),
    /// Another party stayed away, or the run was stopped.
    #[error("{0}")]
    Stopped(String),
}

/// The result of running a party.
pub type Result<T> = std::result::Result<T, Error>;

/// Refuses a name, an address or a number that is too long for an error to quote.
pub(crate) fn check_length(what: &str, text: &str) -> Result<()> {
    const MAX_BYTES: usize = 1024;
    match text.len() {
        ..=MAX_BYTES => Ok(()),
        length => Err(Error::Setup(format!(
            "{what} has {length} bytes, past the limit of {MAX_BYTES}; shorten it, or restore the party.json that `init` wrote"
        ))),
    }
}

/// Refuses a message for which the system grants no memory. To find that out by allocating it
/// would abort the process.
pub(crate) fn check_memory(bytes: usize) -> Result<()> {
    Ok(crate::memory::check(
        bytes,
        1,
        "a message",
        "train on less data",
    )?)
}
