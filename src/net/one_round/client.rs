//! A client's steps. Spec: §16.7.

use crate::data::{Columns, Dataset};
use crate::net::error::Result;
use crate::net::monitor::Monitor;
use crate::net::rendezvous::{Offer, changed_layout};
use crate::net::state::{ClientState, Pending};
use crate::one_round::{Codings, Options, Plan, Table, gram};
use crate::session::control::{Layout, Start};
use crate::training::PartyData;

pub(crate) struct Client {
    options: Options,
    pub(crate) offer: Offer,
    /// Until the first session, whose layout fixes the fraction bits.
    raw: Option<(PartyData, Codings)>,
    /// The role outlives sessions, since it remembers the instances that it has served.
    joined: Option<(Layout, gram::Client)>,
}

impl Client {
    /// Refuses data other than that with which this client began the run.
    pub(crate) fn new(options: Options, state: ClientState, mut dataset: Dataset) -> Result<Self> {
        let model = options.objective.model;
        let codings = dataset.codings(model)?.remove(0);
        let columns = Columns::coded(&dataset.names[0], &codings, model);
        Ok(Self {
            options,
            offer: Offer::new(state, &dataset, columns)?,
            raw: Some((dataset.parties.remove(0), codings)),
            joined: None,
        })
    }

    /// ```text
    /// 1  refuse other noise than that on record
    /// 2  encode the table, or refuse another layout than the one that it was encoded for
    /// 3  record the data and the noise
    /// ```
    pub(crate) fn start(
        &mut self,
        start: &Start,
        monitor: &mut dyn Monitor,
    ) -> Result<Pending<'_, (Plan, &mut gram::Client)>> {
        // 1. The noise.
        (self.offer).accept_noise(start.noise_commitment.as_ref(), monitor)?;

        // 2. The table.
        let (layout, plan) = (&start.layout, start.layout.round(&self.options)?);
        if let Some((party, codings)) = self.raw.take() {
            let table = Table::encode_vartime(&plan, &party, &codings)?;
            let role = gram::Client::new(&plan, self.offer.state.number, table)?;
            self.joined = Some((layout.clone(), role));
        }
        let same = self.joined.as_mut().filter(|(first, _)| first == layout);
        let (_, role) = same.ok_or_else(changed_layout)?;

        // 3. In every session, since a later one can bring the first commitment.
        Ok(Pending::new(&self.offer.state, (plan, role)))
    }
}
