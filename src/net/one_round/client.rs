//! A client's session. It writes to the aggregator, and never reads from it. Spec: §16.7.

use std::convert::Infallible;

use super::start;
use crate::data::{Columns, Dataset};
use crate::net::client::{changed_layout, join};
use crate::net::control::{Control, Layout};
use crate::net::follower::Follower;
use crate::net::link::{Break, Link};
use crate::net::offer::Offer;
use crate::net::run::Run;
use crate::net::{Folder, Result};
use crate::one_round::gram::{Client, Kind};
use crate::one_round::{Codings, Options, Table};
use crate::training::PartyData;

pub(in crate::net) fn take_part(
    run: &mut Run,
    options: Options,
    number: usize,
    mut dataset: Dataset,
) -> Result<()> {
    let model = options.objective.model;
    let codings = dataset.codings(model)?.remove(0);
    let columns = Columns::coded(&dataset.names[0], &codings, model);
    let offer = Offer::new(run.folder, &dataset, columns)?;
    let mut member = Member {
        number,
        options,
        offer: &offer,
        raw: Some((dataset.parties.remove(0), codings)),
        joined: None,
    };
    drop(dataset);
    offer.attend(run, &mut member)
}

struct Member<'a> {
    number: usize,
    options: Options,
    offer: &'a Offer,
    /// Until the first session, whose layout fixes the fraction bits.
    raw: Option<(PartyData, Codings)>,
    /// The role outlives sessions, since it remembers the instances that it has served.
    joined: Option<(Layout, Client)>,
}

impl Follower for Member<'_> {
    fn greeting(&self, folder: &Folder) -> Control {
        self.offer.greeting(folder)
    }

    fn accept_noise(&self, run: &mut Run, commitment: Option<String>) -> Result<()> {
        self.offer.accept_noise(run, commitment)
    }

    fn session(
        &mut self,
        run: &mut Run,
        ttp: &mut Link,
        session: String,
        layout: Layout,
    ) -> std::result::Result<Infallible, Break> {
        let plan = layout.round(&self.options)?;
        if let Some((party, codings)) = self.raw.take() {
            let table = Table::encode_vartime(&plan, &party, &codings)?;
            let client = Client::new(&plan, self.number, table)?;
            self.joined = Some((layout.clone(), client));
        }
        let same = self.joined.as_mut().filter(|(first, _)| *first == layout);
        let (_, client) = same.ok_or_else(changed_layout)?;
        // In every session, since a later one can bring the first commitment.
        self.offer.record(run.folder)?;

        ttp.wait = start(run, &plan);
        let key = ttp.receive_part(&plan, Kind::EncryptionKey, self.number)?;
        let mut aggregator = join(run.folder, ttp, session)?;
        for part in client.encrypt(key)? {
            aggregator.send_part(part)?;
        }
        ttp.hear()?;
        Err(ttp.out_of_turn())
    }
}
