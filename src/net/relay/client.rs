//! A client as a node. All that it remembers between requests is in its folder. Spec: §21.3.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::envelope::{Kind, Post, decode_control, encode_control, is_call, malformed};
use super::{options_of, plan_of};
use crate::data::stored::Stored;
use crate::data::{Columns, Joined, Reading};
use crate::encoding::SecretBytes;
use crate::error::ensure;
use crate::net::client::check_reading;
use crate::net::control::Control;
use crate::net::offer::Offer;
use crate::net::run::Run;
use crate::net::{Folder, Monitor, Result};
use crate::one_round::Table;
use crate::one_round::gram::{self, Client, Message};
use crate::protocol::Party;

const SERVED_FILE: &str = "served.json";

/// The ids of the instances under which this client has encrypted.
#[derive(Default, Serialize, Deserialize)]
struct Served {
    instances: BTreeSet<String>,
}

impl Stored for Served {}

/// A client's reply to one request of the [`Server`](super::Server), from the CSV file `data`.
/// An error or a note may quote that file, so none may be passed on to the server.
///
/// ```text
/// 1  read the file, and refuse other data than the run began with
/// 2  to a call, answer with the offer, sealed for the TTP
/// 3  open the key, which must be for exactly that data, and for no other noise than before
/// 4  record the data, the noise and the instance, or refuse an instance that is on record
/// 5  encrypt, and seal the ciphertext for the aggregator
/// ```
pub fn answer_as_client(
    folder: &Folder,
    data: &Path,
    reading: &Reading,
    request: &[u8],
    monitor: &mut dyn Monitor,
) -> Result<SecretBytes> {
    let Party::Client(number) = folder.party else {
        return Err(folder.not_of("a client"));
    };
    let (options, post) = (options_of(folder)?, Post::of(folder)?);
    check_reading(folder, reading)?;
    let open = || post.open(Kind::Key, Party::Ttp, request);
    let opened = (!is_call(request)?).then(open).transpose()?;

    // 1. The data. Its notes were given at the call.
    let (model, shared) = (options.objective.model, RefCell::new(monitor));
    let notes = |text: &str| {
        if opened.is_none() {
            shared.borrow_mut().note(text);
        }
    };
    let joined = Joined::read(&[data.to_owned()], reading, model, &notes)?;
    let (name, settings) = (
        folder.settings.name(folder.party),
        folder.settings.summary(),
    );
    notes(&format!(
        "this is client {name}\nsettings: {settings}\n{}",
        joined.summary()
    ));
    let dataset = joined.finish(reading, &notes)?;
    dataset.warn_of_keys(reading, &notes);
    let codings = dataset.codings(model)?.remove(0);
    let columns = Columns::coded(&dataset.names[0], &codings, model);
    let offer = Offer::new(folder, &dataset, columns)?;

    // 2. The offer.
    let Some(opened) = &opened else {
        if !folder.is_private() {
            dataset.warn_of_small_groups(&notes);
        }
        let greeting = encode_control(&offer.greeting(folder))?;
        let sealed = post.seal(Kind::Offer, Party::Ttp, &[greeting])?;
        return post.seal(Kind::Hello, Party::Aggregator, &[sealed]);
    };

    // 3. The key. With this check it encrypts one table only, even if the folder's records are lost.
    let [offered, start, key] = opened.parts()?[..] else {
        return Err(malformed().into());
    };
    ensure!(
        offer.is(folder, &decode_control(offered)?),
        Instance,
        "the key was made for other data, ranges or settings than this client has now; start the run again"
    );
    let Control::Start {
        layout,
        noise_commitment,
        ..
    } = decode_control(start)?
    else {
        return Err(malformed().into());
    };
    let plan = plan_of(&layout, &options)?;
    let run = &mut Run::new(folder, shared.into_inner());
    offer.accept_noise(run, noise_commitment)?;
    run.monitor.planned(&plan);
    let key = Message::decode(&plan, gram::Kind::EncryptionKey, key)?;
    let table = Table::encode_vartime(&plan, &dataset.parties[0], &codings)?;
    let mut client = Client::new(&plan, number, table)?;
    drop(dataset);

    // 4. The records.
    let mut served: Served = folder.load(SERVED_FILE)?.unwrap_or_default();
    let instance = hex::encode(key.instance.id);
    ensure!(
        served.instances.insert(instance.clone()),
        Reuse,
        "this client already encrypted under instance {instance}; start the run again"
    );
    offer.record(folder)?;
    folder.save(SERVED_FILE, &served)?;

    // 5. Enc.
    let parts = client.encrypt(key)?.map(Message::encode);
    let parts = parts.collect::<crate::Result<Vec<_>>>()?;
    post.seal(Kind::Ciphertext, Party::Aggregator, &parts)
}
