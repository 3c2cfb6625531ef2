//! The aggregator's session and its checkpoint. Spec: §16.7.

use serde::{Deserialize, Serialize};

use super::start;
use crate::data::stored::Stored;
use crate::data::{ModelFile, Output};
use crate::net::aggregator::{Collector, admit, collect};
use crate::net::checkpoint::{check_saved, damaged};
use crate::net::control::{Control, Layout};
use crate::net::folder::CHECKPOINT_FILE;
use crate::net::link::{Break, Link};
use crate::net::lobby::Lobby;
use crate::net::run::Run;
use crate::net::settings::Settings;
use crate::net::{Folder, Result};
use crate::one_round::gram::Aggregator;
use crate::one_round::{Options, Solution, Uncertainty};
use crate::protocol::Party;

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

pub(in crate::net) struct Round {
    options: Options,
    /// From the first session on.
    layout: Option<Layout>,
    solution: Option<Solution>,
}

pub(in crate::net) fn aggregate(run: &mut Run, options: Options, output: &Output) -> Result<()> {
    collect(run, Round::load(run.folder, options)?, output)
}

impl Round {
    pub(in crate::net) fn load(folder: &Folder, options: Options) -> Result<Self> {
        let (mut layout, mut solution) = (None, None);
        if let Some(saved) = folder.load::<Checkpoint>(CHECKPOINT_FILE)? {
            check_saved(folder, &saved.settings)?;
            let plan = saved.layout.round(&options).map_err(|_| damaged(folder))?;
            let restore = |solved: Solved| {
                let weights = solved
                    .exact_weights
                    .iter()
                    .map(|weight| weight.parse().ok());
                let weights: Vec<i128> = weights.collect::<Option<_>>()?;
                let fits = weights.len() + 1 == plan.columns()
                    && solved.dropped.iter().all(|&k| k < weights.len());
                fits.then_some(Solution {
                    weights,
                    dropped: solved.dropped,
                    converged: solved.converged,
                    loss: solved.loss,
                    uncertainty: solved.uncertainty,
                    covariance: None,
                    // Earlier releases stored one under noise too, which was no estimate of the fit.
                    r_squared: solved.r_squared.filter(|_| plan.noise().is_none()),
                })
            };
            let restored = |solved| restore(solved).ok_or_else(|| damaged(folder));
            (layout, solution) = (Some(saved.layout), saved.result.map(restored).transpose()?);
        }
        Ok(Self {
            options,
            layout,
            solution,
        })
    }

    /// Saves the layout, unless training began with another.
    pub(in crate::net) fn accept(&mut self, folder: &Folder, layout: &Layout) -> Result<()> {
        (self.layout.get_or_insert_with(|| layout.clone())).check_same(folder, layout)?;
        self.save(folder, layout)
    }

    /// Solves, once `aggregator` has every message, and saves the result.
    pub(in crate::net) fn solve(
        &mut self,
        folder: &Folder,
        layout: &Layout,
        aggregator: Aggregator,
    ) -> Result<()> {
        self.solution = Some(self.options.objective.solve(&aggregator.finish()?)?);
        self.save(folder, layout)
    }

    fn save(&self, folder: &Folder, layout: &Layout) -> Result<()> {
        let solved = |solution: &Solution| Solved {
            exact_weights: solution.weights.iter().map(i128::to_string).collect(),
            dropped: solution.dropped.clone(),
            converged: solution.converged,
            loss: solution.loss,
            r_squared: solution.r_squared,
            uncertainty: solution.uncertainty.clone(),
        };
        let checkpoint = Checkpoint {
            settings: folder.settings.clone(),
            layout: layout.clone(),
            result: self.solution.as_ref().map(solved),
        };
        folder.save(CHECKPOINT_FILE, &checkpoint)
    }
}

impl Collector for Round {
    fn done(&self) -> u64 {
        self.solution.is_some().into()
    }

    fn is_complete(&self) -> bool {
        self.solution.is_some()
    }

    /// ```text
    /// 1  accept the layout, unless training began with another
    /// 2  tell the TTP when every client has joined
    /// 3  take each message from the party that it is due from
    /// 4  solve, and save the result
    /// ```
    fn train(
        &mut self,
        run: &mut Run,
        (lobby, ttp): (&Lobby, &mut Link),
        session: &str,
        layout: Layout,
    ) -> std::result::Result<(), Break> {
        // 1. The layout.
        let (folder, plan) = (run.folder, layout.round(&self.options)?);
        self.accept(folder, &layout)?;
        ttp.wait = start(run, &plan);
        ttp.tell(&Control::Ack)?;
        if self.is_complete() {
            return Ok(());
        }

        // 2. The clients.
        let mut clients = admit(folder, lobby, ttp, session, plan.clients())?;
        ttp.tell(&Control::Ack)?;

        // 3. Dec.
        let mut aggregator = Aggregator::new(&plan);
        while let Some((sender, kind, index)) = aggregator.awaits() {
            let link = match sender {
                Party::Client(number) => &mut clients[number],
                _ => &mut *ttp,
            };
            let message = link.receive_part(&plan, kind, index)?;
            (aggregator.receive(message)).map_err(|cause| link.lost(cause))?;
        }

        // 4. The solve.
        Ok(self.solve(folder, &layout, aggregator)?)
    }

    fn write_model(&self, run: &mut Run, output: &Output) -> Result<()> {
        let Some((layout, solution)) = self.layout.as_ref().zip(self.solution.as_ref()) else {
            return Ok(());
        };
        let plan = layout.round(&self.options)?;
        let mut model = ModelFile::of_solution(self.options.objective.model, &plan, solution);
        layout.write_model(run.folder, &mut model, output)?;
        run.monitor.solved(&plan, solution, &model);
        Ok(())
    }
}
