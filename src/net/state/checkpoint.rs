//! What the aggregator's checkpoints of both methods share: they bind a run to its settings and to
//! its first layout. Spec: §16.3 and §16.5.

use std::path::PathBuf;

use super::folder::{CHECKPOINT_FILE, Folder};
use super::settings::Settings;
use crate::data::{ModelFile, Output};
use crate::net::error::{Error, Result};
use crate::one_round;
use crate::protocol::{Party, Plan};
use crate::session::control::Layout;
use crate::training::Options;

fn refusal(folder: &Folder, cause: &str) -> Error {
    let path = folder.path.join(CHECKPOINT_FILE);
    Error::Setup(format!(
        "{} {cause}, or remove it to train from the start",
        path.display()
    ))
}

pub(crate) fn damaged(folder: &Folder) -> Error {
    refusal(folder, "is damaged; restore it")
}

/// Refuses a checkpoint that is not of the folder's run.
pub(crate) fn check_saved(folder: &Folder, settings: &Settings, layout: &Layout) -> Result<()> {
    if *settings != folder.settings {
        let cause = "was saved under other settings; restore party.json";
        return Err(refusal(folder, cause));
    }
    layout
        .fits(settings)
        .then_some(())
        .ok_or_else(|| damaged(folder))
}

impl Layout {
    /// Whether it has an entry for each client.
    pub(crate) fn fits(&self, settings: &Settings) -> bool {
        [self.features.len(), self.data_digests.len()] == [settings.clients.len(); 2]
    }

    /// The plan of Algorithm 1, and its number of iterations.
    pub(crate) fn plan(&self, options: &Options) -> crate::Result<(Plan, u64)> {
        let plan = options.plan(self.rows, &self.features, self.label_holder)?;
        let iterations = options.iterations(&plan)?;
        Ok((plan, iterations))
    }

    /// The plan of one round.
    pub(crate) fn round(&self, options: &one_round::Options) -> crate::Result<one_round::Plan> {
        options.plan(self.rows, &self.features, &self.sources, self.label_holder)
    }

    /// Refuses `layout`, unless it is this one, with which training began.
    pub(crate) fn check_same(&self, settings: &Settings, layout: &Layout) -> Result<()> {
        if layout == self {
            return Ok(());
        }
        let (old, new) = (&self.data_digests, &layout.data_digests);
        let changed = (0..new.len()).filter(|&client| old.get(client) != new.get(client));
        Err(Error::Stopped(format!(
            "the data of {} is not what training began with; go back to that, or prepare a new run with `init`",
            settings.describe(changed.map(Party::Client))
        )))
    }

    /// Writes `model`, with what `predict` needs to find the clients' scalers.
    pub(crate) fn write_model(
        &self,
        folder: &Folder,
        model: &mut ModelFile,
        output: &Output,
    ) -> Result<()> {
        let clients = folder.settings.clients.iter().zip(&self.data_digests);
        for (share, (client, digest)) in model.parties.iter_mut().zip(clients) {
            (share.client, share.digest) = (Some(client.clone()), Some(digest.clone()));
        }
        let own: Option<PathBuf> = folder.path.canonicalize().ok();
        model.folder = own.and_then(|own| Some(own.parent()?.to_str()?.to_owned()));
        Ok(model.write(output)?)
    }
}
