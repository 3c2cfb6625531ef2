//! A client under Algorithm 1. Spec: §16.5.

use super::messages::{begin, receive};
use crate::data::{Columns, Dataset};
use crate::encoding::{Precision, Seed};
use crate::memory;
use crate::net::error::Result;
use crate::net::rendezvous::client::{join, take_part};
use crate::net::rendezvous::{Follower, Offer, Run, changed_layout};
use crate::net::state::{ClientState, Control, Durable};
use crate::net::transport::{InSession, Link};
use crate::protocol::{Client, Table};
use crate::qmife::Scheme;
use crate::session::control::{Layout, Start};
use crate::training::PartyData;

pub(crate) fn run<Q: Scheme>(run: &mut Run, state: ClientState, dataset: Dataset) -> Result<()> {
    let (options, rows) = (&run.folder.options, dataset.rows);
    let PartyData { columns, labels } = &dataset.parties[0];
    let precision = Precision::new(options.data_bits, options.weight_bits)?;
    let what = format_args!("encoding {rows} rows of {} features", columns.len());
    memory::check(
        rows,
        8 * (columns.len() + 4),
        what,
        "use fewer rows, columns or levels",
    )?;
    let (table, scalers) =
        Table::encode_vartime(options.model, precision, rows, columns, labels.as_deref())?;
    let mut member = Member::<Q> {
        offer: Offer::new(state, &dataset, Columns::new(&dataset.names[0], &scalers))?,
        table: Some(table),
        joined: None,
    };
    drop(dataset);
    take_part(run, &mut member)?;
    // The first session did this too. It brings the scalers back if they were lost since.
    member.offer.state.save(run.folder)
}

struct Member<Q> {
    offer: Offer,
    /// Until the first session, when it moves into the role.
    table: Option<Table>,
    /// The role outlives sessions, since it remembers the instances that it has served.
    joined: Option<(Layout, Client<Q>)>,
}

impl<Q: Scheme> Follower for Member<Q> {
    fn greeting(&self, _: &Run) -> Control {
        self.offer.greeting()
    }

    fn session(&mut self, run: &mut Run, ttp: &mut Link, start: Start) -> InSession {
        let (folder, state, layout) = (run.folder, &self.offer.state, start.layout);
        let (plan, iterations) = layout.plan(&folder.options)?;
        if let Some(table) = self.table.take() {
            let [batch_seed, ..] = &state.secrets;
            let client = Client::new(plan.setting(), state.number, table, batch_seed)?;
            state.save(folder)?;
            self.joined = Some((layout.clone(), client));
        }
        let same = self.joined.as_mut().filter(|(first, _)| *first == layout);
        let (_, client) = same.ok_or_else(changed_layout)?;

        ttp.wait = begin(run, client.scheme(), &plan, iterations)?;
        let mut aggregator = join(folder, ttp, start.session)?;
        let slots = plan.setting().slots_of(state.number);
        loop {
            let keys = slots
                .iter()
                .map(|&slot| receive(ttp, client.scheme(), slot));
            let keys = keys.collect::<InSession<Vec<_>>>()?;
            let iteration = keys[0].instance.iteration;
            for ciphertext in client.encrypt(keys, Seed::from_os()?)? {
                aggregator.send(&ciphertext.encode(client.scheme())?)?;
            }
            run.reached(iteration.saturating_add(1));
        }
    }
}
