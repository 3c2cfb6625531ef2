//! A client's own table, as both carriers read it, and what its operator is told.

use std::path::Path;

use super::error::{Error, Result};
use super::state::Folder;
use crate::data::{Dataset, Joined, Missing, Notes, Reading};

/// Refuses flags that do not suit a client of this run.
pub(super) fn check_flags(folder: &Folder, reading: &Reading) -> Result<()> {
    let cause = if folder.settings.is_private() != reading.ranges.is_some() {
        "a run with --epsilon, and no other, takes --ranges"
    } else if folder.settings.intersect && reading.id_names().is_empty() {
        "this run trains on the ids that all clients have, so each needs --id"
    } else if reading.missing == Some(Missing::Drop) {
        Missing::NOT_ALONE
    } else {
        return Ok(());
    };
    Err(Error::Setup(cause.into()))
}

/// Reads the file, and shows what the operator agrees to. `place` follows the client's name.
pub(super) fn read(
    folder: &Folder,
    place: &str,
    data: &Path,
    reading: &Reading,
    notes: Notes,
) -> Result<Joined> {
    let joined = Joined::read(&[data.to_owned()], reading, folder.options.model, notes)?;
    let (who, settings) = (
        folder.settings.describe([folder.party]),
        folder.settings.summary(),
    );
    notes(&format!(
        "this is {who}{place}\nsettings: {settings}\n{}",
        joined.summary()
    ));
    Ok(joined)
}

/// Warns of what training would give away. Other clients' columns do not change that, so this can
/// come before any ciphertext.
pub(super) fn warn(
    folder: &Folder,
    dataset: &Dataset,
    reading: &Reading,
    notes: Notes,
) -> Result<()> {
    let options = &folder.options;
    dataset.warn_of_keys(reading, notes);
    if folder.one_round.is_none() {
        let iterations = options.iterations(&options.plan(dataset.rows, &[0], 0)?)?;
        dataset.warn_of_rare_rows(options.batch_size, iterations, notes);
    } else if !folder.settings.is_private() {
        dataset.warn_of_small_groups(notes);
    }
    Ok(())
}
