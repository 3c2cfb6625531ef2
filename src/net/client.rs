//! A client as a program. It writes to the aggregator, and never reads from it. Spec: §16.5.

use std::convert::Infallible;

use super::control::{Control, Layout};
use super::follower::Follower;
use super::link::{Break, Link};
use super::matching::match_ids;
use super::offer::Offer;
use super::run::Run;
use super::settings::with_scheme;
use super::{Error, Folder, Monitor, Network, Result, one_round};
use crate::data::{Columns, Dataset, Joined, Missing, Reading};
use crate::encoding::{Precision, Seed};
use crate::protocol::{Client, Party, Table};
use crate::qmife::Scheme;
use crate::training::PartyData;

/// Runs a client on the CSV file `data` until training ends. It holds the labels if `reading`
/// names them, and saves its scalers in its folder. `reading` has ranges if the run is private.
pub fn run_client(
    folder: &Folder,
    data: &std::path::Path,
    reading: &Reading,
    monitor: &mut dyn Monitor,
) -> Result<()> {
    let Party::Client(number) = folder.party else {
        return Err(folder.not_of("a client"));
    };
    check_reading(folder, reading)?;
    folder.check_writable()?;
    let (run, options) = (&mut Run::new(folder, monitor), &folder.options);
    let mut joined =
        run.noting(|notes| Joined::read(&[data.to_owned()], reading, options.model, notes))?;
    run.note(introduction(folder, &joined));
    if folder.settings.intersect {
        let Some(kept) = match_ids(run, joined.ids())? else {
            return Ok(());
        };
        let common = kept.iter().filter(|&&is_kept| is_kept).count();
        run.note(format!(
            "{common} of this client's {} ids are common to all clients",
            kept.len()
        ));
        joined.keep(&kept);
    }
    let dataset = run.noting(|notes| joined.finish(reading, notes))?;
    run.noting(|notes| dataset.warn_of_keys(reading, notes));
    if folder.one_round.is_none() {
        // Other clients' columns do not change the batches, so this can come before any ciphertext.
        let iterations = options.iterations(&options.plan(dataset.rows, &[0], 0)?)?;
        run.noting(|notes| dataset.warn_of_rare_rows(options.batch_size, iterations, notes));
    } else if !folder.is_private() {
        run.noting(|notes| dataset.warn_of_small_groups(notes));
    }
    match folder.one_round {
        Some(options) => one_round::take_part(run, options, number, dataset),
        None => with_scheme!(options.scheme, take_part(run, number, dataset)),
    }
}

/// Refuses flags that do not suit a client of this run.
pub(super) fn check_reading(folder: &Folder, reading: &Reading) -> Result<()> {
    let cause = if folder.is_private() != reading.ranges.is_some() {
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

/// What the operator agrees to by letting the client run.
fn introduction(folder: &Folder, joined: &Joined) -> String {
    let Network {
        ttp, aggregator, ..
    } = &folder.network;
    format!(
        "this is {} of {}, with the TTP at {ttp} and the aggregator at {aggregator}\nsettings: {}\n{}",
        folder.settings.describe([folder.party]),
        folder.settings.clients.join(", "),
        folder.settings.summary(),
        joined.summary()
    )
}

fn take_part<Q: Scheme>(run: &mut Run, number: usize, dataset: Dataset) -> Result<()> {
    let (folder, rows) = (run.folder, dataset.rows);
    let ([batch_seed, ..], options) = (folder.client_secrets()?, &folder.options);
    let PartyData { columns, labels } = &dataset.parties[0];
    let precision = Precision::new(options.data_bits, options.weight_bits)?;
    let (table, scalers) =
        Table::encode_vartime(options.model, precision, rows, columns, labels.as_deref())?;
    let offer = Offer::new(folder, &dataset, Columns::new(&dataset.names[0], &scalers))?;
    drop(dataset);
    let mut member = Member::<Q> {
        number,
        batch_seed,
        offer: &offer,
        table: Some(table),
        joined: None,
    };
    offer.attend(run, &mut member)
}

pub(super) fn changed_layout() -> Error {
    Error::Stopped("another client came back with other data; prepare a new run with `init`".into())
}

/// Connects to the aggregator for this session.
pub(super) fn join(
    folder: &Folder,
    ttp: &mut Link,
    session: String,
) -> std::result::Result<Link, Break> {
    let join = Control::Join { session };
    // In half the time-out, so that the TTP hears of a failure before it gives up.
    let dialled = Link::dial(folder, Party::Aggregator, &join, folder.timeout() / 2);
    let mut aggregator = dialled.inspect_err(|_| drop(ttp.tell(&Control::Unreachable)))?;
    aggregator.wait = ttp.wait;
    aggregator.watch(ttp);
    Ok(aggregator)
}

struct Member<'a, Q> {
    number: usize,
    batch_seed: Seed,
    offer: &'a Offer,
    /// Until the first session, when it moves into the role.
    table: Option<Table>,
    /// The role outlives sessions, since it remembers the instances that it has served.
    joined: Option<(Layout, Client<Q>)>,
}

impl<Q: Scheme> Follower for Member<'_, Q> {
    fn greeting(&self, folder: &Folder) -> Control {
        self.offer.greeting(folder)
    }

    fn session(
        &mut self,
        run: &mut Run,
        ttp: &mut Link,
        session: String,
        layout: Layout,
    ) -> std::result::Result<Infallible, Break> {
        let folder = run.folder;
        let (plan, iterations) = layout.plan(&folder.options)?;
        if let Some(table) = self.table.take() {
            let client = Client::new(plan.setting(), self.number, table, &self.batch_seed)?;
            self.offer.record(folder)?;
            self.joined = Some((layout.clone(), client));
        }
        let same = self.joined.as_mut().filter(|(first, _)| *first == layout);
        let (_, client) = same.ok_or_else(changed_layout)?;

        ttp.wait = run.start(client.scheme(), &plan, iterations)?;
        let mut aggregator = join(folder, ttp, session)?;
        let slots = plan.setting().slots_of(self.number);
        loop {
            let keys = slots.iter().map(|&slot| ttp.receive(client.scheme(), slot));
            let keys = keys.collect::<std::result::Result<Vec<_>, _>>()?;
            let iteration = keys[0].instance.iteration;
            for ciphertext in client.encrypt(keys, Seed::from_os()?)? {
                aggregator.send(client.scheme(), ciphertext)?;
            }
            run.reached(iteration.saturating_add(1));
        }
    }
}
