//! The aggregator's state, from which every session starts. Spec: §16.3.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::control::Layout;
use super::folder::CHECKPOINT_FILE;
use super::settings::Settings;
use super::{Error, Folder, Result};
use crate::data::{ModelFile, Output};
use crate::protocol::{Descent, Party, Plan};

#[derive(Serialize, Deserialize)]
struct Checkpoint {
    settings: Settings,
    layout: Layout,
    iteration: u64,
    exact_weights: Vec<String>,
}

/// Training as far as it has come.
pub(super) struct State {
    layout: Layout,
    pub(super) plan: Plan,
    pub(super) iterations: u64,
    pub(super) done: u64,
    pub(super) descent: Descent,
}

impl State {
    pub(super) fn new(folder: &Folder, layout: Layout) -> Result<Self> {
        let (plan, iterations) = layout.plan(&folder.options)?;
        let descent = Descent::new(plan.clone(), folder.options.rule(&plan))?;
        Ok(Self {
            layout,
            plan,
            iterations,
            done: 0,
            descent,
        })
    }

    pub(super) fn load(folder: &Folder) -> Result<Option<Self>> {
        let Some(saved) = folder.load::<Checkpoint>(CHECKPOINT_FILE)? else {
            return Ok(None);
        };
        let refusal = |cause: &str| {
            let path = folder.path.join(CHECKPOINT_FILE);
            Error::Setup(format!(
                "{} {cause}, or remove it to train from the start",
                path.display()
            ))
        };
        if saved.settings != folder.settings {
            return Err(refusal(
                "was saved under other settings; restore party.json",
            ));
        }
        let restore = || {
            let mut state = Self::new(folder, saved.layout).ok()?;
            let weights = saved.exact_weights.iter().map(|weight| weight.parse().ok());
            let (plan, rule) = (state.plan.clone(), folder.options.rule(&state.plan));
            state.descent = Descent::resume(plan, rule, weights.collect::<Option<_>>()?).ok()?;
            state.done = saved.iteration;
            (state.done <= state.iterations).then_some(state)
        };
        restore()
            .map(Some)
            .ok_or_else(|| refusal("is damaged; restore it"))
    }

    pub(super) fn is_complete(&self) -> bool {
        self.done == self.iterations
    }

    pub(super) fn save(&self, folder: &Folder) -> Result<()> {
        let checkpoint = Checkpoint {
            settings: folder.settings.clone(),
            layout: self.layout.clone(),
            iteration: self.done,
            exact_weights: self.descent.weights().iter().map(i64::to_string).collect(),
        };
        folder.save(CHECKPOINT_FILE, &checkpoint)
    }

    pub(super) fn check_layout(&self, folder: &Folder, layout: &Layout) -> Result<()> {
        if *layout == self.layout {
            return Ok(());
        }
        let (old, new) = (&self.layout.data_digests, &layout.data_digests);
        let changed = (0..new.len()).filter(|&client| old.get(client) != new.get(client));
        Err(Error::Stopped(format!(
            "the data of {} is not what training began with; go back to that, or prepare a new run with `init`",
            folder.settings.describe(changed.map(Party::Client))
        )))
    }

    pub(super) fn write_model(&self, folder: &Folder, output: &Output) -> Result<()> {
        let mut model = ModelFile::of_weights(&self.plan, &self.descent);
        let clients = folder
            .settings
            .clients
            .iter()
            .zip(&self.layout.data_digests);
        for (share, (client, digest)) in model.parties.iter_mut().zip(clients) {
            (share.client, share.digest) = (Some(client.clone()), Some(digest.clone()));
        }
        let own: Option<PathBuf> = folder.path.canonicalize().ok();
        model.folder = own.and_then(|own| Some(own.parent()?.to_str()?.to_owned()));
        Ok(model.write(output)?)
    }
}
