//! What the aggregator of one round keeps: the layout, and then the result. Spec: §16.7.

use serde::{Deserialize, Serialize};

use super::checkpoint::{check_saved, damaged};
use super::folder::{CHECKPOINT_FILE, Folder};
use super::pending::Durable;
use super::settings::Settings;
use crate::data::stored::Stored;
use crate::data::{ModelFile, Output};
use crate::net::error::Result;
use crate::net::monitor::Monitor;
use crate::one_round::{Options, Plan, Solution, Uncertainty};
use crate::session::control::Layout;

/// It holds the result and not `G`, which tells more.
#[derive(Serialize, Deserialize)]
struct Checkpoint {
    settings: Settings,
    layout: Layout,
    result: Option<Solved>,
}

#[derive(Serialize, Deserialize)]
struct Solved {
    exact_weights: Vec<String>,
    dropped: Vec<usize>,
    converged: bool,
    loss: f64,
    r_squared: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    uncertainty: Option<Uncertainty>,
}

impl Stored for Checkpoint {
    fn needs_version_2(&self) -> bool {
        true
    }
}

impl Solved {
    fn new(solution: &Solution) -> Self {
        Self {
            exact_weights: solution.weights.iter().map(i128::to_string).collect(),
            dropped: solution.dropped.clone(),
            converged: solution.converged,
            loss: solution.loss,
            r_squared: solution.r_squared,
            uncertainty: solution.uncertainty.clone(),
        }
    }

    fn restore(self, plan: &Plan) -> Option<Solution> {
        let weights = self.exact_weights.iter().map(|weight| weight.parse().ok());
        let weights: Vec<i128> = weights.collect::<Option<_>>()?;
        let fits =
            weights.len() + 1 == plan.columns() && self.dropped.iter().all(|&k| k < weights.len());
        fits.then_some(Solution {
            weights,
            dropped: self.dropped,
            converged: self.converged,
            loss: self.loss,
            uncertainty: self.uncertainty,
            covariance: None,
            // Earlier releases stored one under noise too, which was no estimate of the fit.
            r_squared: self.r_squared.filter(|_| plan.noise().is_none()),
        })
    }
}

pub(crate) struct RoundState {
    pub(crate) options: Options,
    /// From the first session on.
    pub(crate) layout: Option<Layout>,
    pub(crate) solution: Option<Solution>,
}

impl RoundState {
    pub(crate) fn load(folder: &Folder, options: Options) -> Result<Self> {
        let (mut layout, mut solution) = (None, None);
        if let Some(saved) = folder.load::<Checkpoint>(CHECKPOINT_FILE)? {
            check_saved(folder, &saved.settings, &saved.layout)?;
            let plan = saved.layout.round(&options).map_err(|_| damaged(folder))?;
            let restore = |solved: Solved| solved.restore(&plan).ok_or_else(|| damaged(folder));
            (layout, solution) = (Some(saved.layout), saved.result.map(restore).transpose()?);
        }
        Ok(Self {
            options,
            layout,
            solution,
        })
    }

    /// Writes the model if there is a result, and says if there was.
    pub(crate) fn write_model(
        &self,
        folder: &Folder,
        output: &Output,
        monitor: &mut dyn Monitor,
    ) -> Result<bool> {
        let Some((layout, solution)) = self.layout.as_ref().zip(self.solution.as_ref()) else {
            return Ok(false);
        };
        let plan = layout.round(&self.options)?;
        let mut model = ModelFile::of_solution(self.options.objective.model, &plan, solution);
        layout.write_model(folder, &mut model, output)?;
        monitor.solved(&plan, solution, &model);
        Ok(true)
    }
}

impl Durable for RoundState {
    fn save(&self, folder: &Folder) -> Result<()> {
        self.layout.iter().try_for_each(|layout| {
            let checkpoint = Checkpoint {
                settings: folder.settings.clone(),
                layout: layout.clone(),
                result: self.solution.as_ref().map(Solved::new),
            };
            folder.save(CHECKPOINT_FILE, &checkpoint)
        })
    }
}
