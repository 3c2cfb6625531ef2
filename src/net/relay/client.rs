//! A client as a node. All that it remembers between requests is in its folder. Spec: §21.3.

use std::collections::BTreeSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::envelope::{
    Kind, Sealer, decode_control, encode_all, encode_control, is_call, malformed,
};
use super::limits::{options_of, plan_of};
use crate::data::stored::Stored;
use crate::data::{Notes, Reading};
use crate::encoding::SecretBytes;
use crate::error::ensure;
use crate::net::error::Result;
use crate::net::monitor::{Monitor, noting};
use crate::net::one_round::Client;
use crate::net::state::{ClientState, Control, Folder};
use crate::net::table;
use crate::one_round::gram::{self, Message};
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
/// 1  to a call, answer with the offer, sealed for the TTP
/// 2  else open the key, which must be for exactly the data that the file has now
/// 3  record the data, the noise and the instance, or refuse an instance that is on record
/// 4  encrypt, and seal the ciphertext for the aggregator
/// ```
pub fn answer_as_client(
    folder: &Folder,
    data: &Path,
    reading: &Reading,
    request: &[u8],
    monitor: &mut dyn Monitor,
) -> Result<SecretBytes> {
    let state = ClientState::load(folder)?;
    let (options, sealer) = (options_of(folder)?, Sealer::of(folder)?);
    table::check_flags(folder, reading)?;
    let read = |notes: Notes| -> Result<_> {
        Ok(table::read(folder, "", data, reading, notes)?.finish(reading, notes)?)
    };

    // 1. The offer.
    if is_call(request)? {
        let dataset = noting(monitor, read)?;
        noting(monitor, |notes| {
            table::warn(folder, &dataset, reading, notes)
        })?;
        let greeting = Client::new(options, state, dataset)?.offer.greeting();
        let sealed = sealer.seal(Kind::Offer, Party::Ttp, &[encode_control(&greeting)?])?;
        return sealer.seal(Kind::Hello, Party::Aggregator, &[sealed]);
    }

    // 2. The key. With this check it encrypts one table only, even if the folder's records are lost.
    let opened = sealer.open(Kind::Key, Party::Ttp, request)?;
    // The file's notes were given at the call.
    let mut client = Client::new(options, state, read(&|_| {})?)?;
    let [offered, start, key] = opened.parts()?[..] else {
        return Err(malformed().into());
    };
    ensure!(
        client.offer.is(&decode_control(offered)?),
        Instance,
        "the key was made for other data, ranges or settings than this client has now; start the run again"
    );
    let start = match decode_control(start)? {
        Control::Start(start) if start.layout.fits(&folder.settings) => start,
        _ => return Err(malformed().into()),
    };
    let plan = plan_of(&start.layout, &options)?;
    let pending = client.start(&start, monitor)?;
    monitor.planned(&plan);
    let key = Message::decode(&plan, gram::Kind::EncryptionKey, key)?;

    // 3. The records.
    let mut served: Served = folder.load(SERVED_FILE)?.unwrap_or_default();
    let instance = hex::encode(key.instance.id);
    ensure!(
        served.instances.insert(instance.clone()),
        Reuse,
        "this client already encrypted under instance {instance}; start the run again"
    );
    folder.save(SERVED_FILE, &served)?;
    let (_, role) = pending.save(folder)?;

    // 4. Enc.
    let parts = encode_all(role.encrypt(key)?)?;
    sealer.seal(Kind::Ciphertext, Party::Aggregator, &parts)
}
