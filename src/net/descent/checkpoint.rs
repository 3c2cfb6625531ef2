//! The aggregator's state under Algorithm 1, from which every session starts. Spec: §16.3.

use serde::{Deserialize, Serialize};

use super::divergence::Divergence;
use crate::data::stored::Stored;
use crate::net::error::Result;
use crate::net::state::checkpoint::{check_saved, damaged};
use crate::net::state::{CHECKPOINT_FILE, Folder, Settings};
use crate::protocol::{Descent, Plan};
use crate::session::control::Layout;

#[derive(Serialize, Deserialize)]
struct Checkpoint {
    settings: Settings,
    layout: Layout,
    iteration: u64,
    exact_weights: Vec<String>,
    #[serde(default, rename = "growth")]
    divergence: Divergence,
}

impl Stored for Checkpoint {}

/// Training as far as it has come.
pub(crate) struct State {
    pub(crate) layout: Layout,
    pub(crate) plan: Plan,
    pub(crate) iterations: u64,
    pub(crate) done: u64,
    pub(crate) descent: Descent,
    pub(crate) divergence: Divergence,
}

impl State {
    pub(crate) fn new(folder: &Folder, layout: Layout) -> Result<Self> {
        let (plan, iterations) = layout.plan(&folder.options)?;
        let descent = Descent::new(plan.clone(), folder.options.rule(&plan))?;
        Ok(Self {
            layout,
            plan,
            iterations,
            done: 0,
            descent,
            divergence: Divergence::default(),
        })
    }

    pub(crate) fn load(folder: &Folder) -> Result<Option<Self>> {
        let Some(saved) = folder.load::<Checkpoint>(CHECKPOINT_FILE)? else {
            return Ok(None);
        };
        check_saved(folder, &saved.settings, &saved.layout)?;
        let restore = || {
            let mut state = Self::new(folder, saved.layout).ok()?;
            let weights = saved.exact_weights.iter().map(|weight| weight.parse().ok());
            let (plan, rule) = (state.plan.clone(), folder.options.rule(&state.plan));
            state.descent = Descent::resume(plan, rule, weights.collect::<Option<_>>()?).ok()?;
            (state.done, state.divergence) = (saved.iteration, saved.divergence);
            (state.done <= state.iterations).then_some(state)
        };
        restore().map(Some).ok_or_else(|| damaged(folder))
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.done == self.iterations
    }

    pub(crate) fn save(&self, folder: &Folder) -> Result<()> {
        let checkpoint = Checkpoint {
            settings: folder.settings.clone(),
            layout: self.layout.clone(),
            iteration: self.done,
            exact_weights: self.descent.weights().iter().map(i64::to_string).collect(),
            divergence: self.divergence.clone(),
        };
        folder.save(CHECKPOINT_FILE, &checkpoint)
    }
}
