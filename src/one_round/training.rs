//! A whole run in one process. Spec: §18.10.

use super::gram::{self, Federation};
use super::privacy::Budget;
use super::{Codings, Moments, Objective, Plan, Solution, Table};
use crate::encoding::{Decimal, Seed};
use crate::error::{ErrorClass, Result, ensure};
use crate::protocol::{Model, Observer};
use crate::training::{PartyData, SchemeName, label_holder};

/// The settings of a run. Start from [`Options::new`] and change fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// [`SchemeName::Gram`], or [`SchemeName::Plain`] for the same sums with no encryption.
    pub scheme: SchemeName,
    /// What is minimised.
    pub objective: Objective,
    /// The guarantee for every row. Without one, `G` is exact.
    pub budget: Option<Budget>,
    /// Whether a budget gives the label's sums less noise, as [`Plan::with_weighted_privacy`] does.
    /// Set it for a new run. It is off at first, since a stored noise seed must keep its plan.
    pub weighted_label: bool,
}

impl Options {
    /// Encryption, no penalty and no noise.
    ///
    /// Timing: variable; public inputs only.
    pub fn new(model: Model) -> Self {
        let (l2, l1) = (Decimal::default(), Decimal::default());
        Self {
            scheme: SchemeName::Gram,
            objective: Objective { model, l2, l1 },
            budget: None,
            weighted_label: false,
        }
    }

    /// The public parameters for data of this size. `sources` matters only with a budget.
    ///
    /// Timing: variable; public inputs only.
    pub fn plan(
        &self,
        rows: usize,
        features: &[usize],
        sources: &[usize],
        label_holder: usize,
    ) -> Result<Plan> {
        let plan = Plan::new(rows, features, label_holder)?;
        match self.budget {
            Some(budget) => plan.with_noise(budget, sources, self.weighted_label),
            None => Ok(plan),
        }
    }
}

/// A run that is encoded and ready to start. One process sees everything, so this is a simulation.
pub struct Training {
    options: Options,
    plan: Plan,
    codings: Vec<Codings>,
    tables: Vec<Table>,
}

impl Training {
    /// A run without a budget, in which every client standardises its columns.
    ///
    /// Timing: variable in the secret `parties`; encoding is outside the constant-time boundary.
    pub fn standardised_vartime(options: &Options, parties: &[PartyData]) -> Result<Self> {
        let fit = |party| Codings::fit_vartime(options.objective.model, party);
        let codings = parties.iter().map(fit).collect::<Result<_>>()?;
        Self::coded_vartime(options, parties, codings)
    }

    /// A run with the given codings, one set per client. With a budget they must be public.
    ///
    /// Timing: variable in the secret `parties`; encoding is outside the constant-time boundary.
    pub fn coded_vartime(
        options: &Options,
        parties: &[PartyData],
        codings: Vec<Codings>,
    ) -> Result<Self> {
        let (holder, rows) = label_holder(parties)?;
        ensure!(
            codings.len() == parties.len(),
            Shape,
            "each client needs one set of codings"
        );
        let features: Vec<_> = codings.iter().map(Codings::width).collect();
        let sources: Vec<_> = codings.iter().map(|own| own.features.len()).collect();
        let plan = options.plan(rows, &features, &sources, holder)?;
        let encode = |(party, codings)| Table::encode_vartime(&plan, party, codings);
        let tables = parties.iter().zip(&codings).map(encode);
        Ok(Self {
            options: *options,
            tables: tables.collect::<Result<_>>()?,
            plan,
            codings,
        })
    }

    /// The public parameters.
    ///
    /// Timing: reads no secret.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// What each client needs in order to use the model on its own units.
    ///
    /// Timing: reads no secret.
    pub fn codings(&self) -> &[Codings] {
        &self.codings
    }

    /// Trains, with keys and noise from the operating system's randomness. Every private run on
    /// the same people spends its budget again.
    ///
    /// Timing: as the roles that it runs.
    pub fn run(self, observer: &mut dyn Observer) -> Result<Solution> {
        let objective = self.options.objective;
        objective.solve(&self.fresh_moments(observer)?)
    }

    /// All of [`Training::run`] but the solve.
    ///
    /// Timing: as the roles that it runs.
    pub(crate) fn fresh_moments(self, observer: &mut dyn Observer) -> Result<Moments> {
        self.moments(&Seed::from_os()?, observer)
    }

    /// `G + Ξ`, with the noise from `noise`. One seed on two tables would give their difference.
    ///
    /// Timing: as the roles that it runs; `noise` is secret.
    pub(crate) fn moments(self, noise: &Seed, observer: &mut dyn Observer) -> Result<Moments> {
        let noise = self.plan.noise().map(|_| noise);
        match self.options.scheme {
            SchemeName::Gram => {
                Federation::new(&self.plan, self.tables, noise)?.run(Seed::from_os()?, observer)
            }
            SchemeName::Plain => gram::in_the_clear(&self.plan, &self.tables, noise),
            other => Err(ErrorClass::Unsupported.because(format!(
                "the scheme {other} cannot train in one round; use gram or plain"
            ))),
        }
    }
}
