//! A client as a program. It writes to the aggregator, and never reads from it. Spec: §16.5.

use std::convert::Infallible;

use sha3::Shake256;
use sha3::digest::{ExtendableOutput, Update};

use super::control::{Control, Holding, Layout};
use super::follower::{Follower, follow, take_leave};
use super::link::{Break, Link};
use super::run::Run;
use super::settings::with_scheme;
use super::{Error, Folder, Monitor, Result};
use crate::data::{Columns, Dataset, Reading, SCALERS_FILE, Saved};
use crate::encoding::{Precision, Seed};
use crate::protocol::{Client, Party, Table};
use crate::qmife::Scheme;
use crate::training::PartyData;

/// Runs a client on the CSV file `data` until training ends. It holds the labels if `reading`
/// names them, and saves its scalers in its folder.
pub fn run_client(
    folder: &Folder,
    data: &std::path::Path,
    reading: &Reading,
    monitor: &mut dyn Monitor,
) -> Result<()> {
    let Party::Client(number) = folder.party else {
        return Err(folder.not_of("a client"));
    };
    let shared = std::cell::RefCell::new(monitor);
    let notes = |text: &str| shared.borrow_mut().note(text);
    let dataset = Dataset::read(&[data.to_owned()], reading, folder.options.model, &notes)?;
    with_scheme!(
        folder.options.scheme,
        take_part(folder, number, dataset, shared.into_inner())
    )
}

fn take_part<Q: Scheme>(
    folder: &Folder,
    number: usize,
    dataset: Dataset,
    monitor: &mut dyn Monitor,
) -> Result<()> {
    let [batch_seed, id_key, data_key] = folder.client_secrets()?;
    let (options, rows) = (&folder.options, dataset.rows);
    let PartyData { columns, labels } = &dataset.parties[0];
    let precision = Precision::new(options.data_bits, options.weight_bits)?;
    let (table, scalers) =
        Table::encode_vartime(options.model, precision, rows, columns, labels.as_deref())?;
    let holding = holding(&dataset, &batch_seed, &id_key, &data_key);
    let saved = Saved {
        digest: holding.data_digest.clone(),
        columns: Columns::new(&dataset.names[0], &scalers),
    };
    drop(dataset);
    if folder
        .load::<Saved>(SCALERS_FILE)?
        .is_some_and(|old| old.digest != saved.digest)
    {
        return Err(Error::Setup(format!(
            "{} began this run with other data; give it the same file and flags as then, or prepare a new run with `init`",
            folder.settings.describe([folder.party])
        )));
    }

    let mut run = Run::new(folder, monitor);
    let mut member = Member::<Q> {
        number,
        batch_seed,
        holding,
        saved,
        table: Some(table),
        joined: None,
    };
    if folder.is_finished()? {
        take_leave(&mut run, &member.greeting(folder));
    } else {
        follow(&mut run, &mut member)?;
    }
    // The first session saved them too. This brings them back if they were lost since.
    folder.save(SCALERS_FILE, &member.saved)
}

/// What the TTP is told. Spec: §16.4.
fn holding(dataset: &Dataset, batch_seed: &Seed, id_key: &Seed, data_key: &Seed) -> Holding {
    let count = |count: usize| (count as u64).to_le_bytes();
    let keyed = |domain: &str, key: &Seed| {
        let mut shake = Shake256::default().chain(domain).chain(key.expose());
        shake.update(&count(dataset.ids.len()));
        for id in &dataset.ids {
            shake.update(&count(id.len()));
            shake.update(id.as_bytes());
        }
        shake
    };
    let finish = |shake: Shake256| hex::encode(shake.finalize_boxed(32));

    let PartyData { columns, labels } = &dataset.parties[0];
    let mut data = keyed("SFedV/1 data", data_key).chain(batch_seed.expose());
    data.update(&count(dataset.rows));
    data.update(&count(columns.len()));
    for value in columns.iter().chain(labels).flatten() {
        data.update(&value.to_le_bytes());
    }
    Holding {
        rows: dataset.rows,
        features: columns.len(),
        labels: labels.is_some(),
        id_digest: (!dataset.ids.is_empty()).then(|| finish(keyed("SFedV/1 ids", id_key))),
        data_digest: finish(data),
    }
}

struct Member<Q> {
    number: usize,
    batch_seed: Seed,
    holding: Holding,
    saved: Saved,
    /// Until the first session, when it moves into the role.
    table: Option<Table>,
    /// The role outlives sessions, since it remembers the instances that it has served.
    joined: Option<(Layout, Client<Q>)>,
}

impl<Q: Scheme> Follower for Member<Q> {
    fn greeting(&self, folder: &Folder) -> Control {
        Control::Offer {
            settings: folder.settings.clone(),
            holding: self.holding.clone(),
        }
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
            folder.save(SCALERS_FILE, &self.saved)?;
            self.joined = Some((layout.clone(), client));
        }
        let Some((_, client)) = self.joined.as_mut().filter(|(first, _)| *first == layout) else {
            let cause = "another client came back with other data; prepare a new run with `init`";
            return Err(Error::Stopped(cause.into()).into());
        };

        ttp.wait = run.start(client.scheme(), &plan, iterations)?;
        let join = Control::Join { session };
        let mut aggregator = Link::dial(folder, Party::Aggregator, &join, folder.timeout())?;
        aggregator.wait = ttp.wait;
        aggregator.watch(ttp);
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
