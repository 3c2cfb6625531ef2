//! One party's folder: who it is, and how far it has come. Spec: §16.3.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use super::certificates::{self, Identity};
use super::network::Network;
use super::settings::Settings;
use crate::data::Output;
use crate::data::stored::{self, Stored};
use crate::encoding::Seed;
use crate::net::error::{Error, Result};
use crate::one_round;
use crate::protocol::Party;
use crate::training::Options;

pub(crate) const PARTY_FILE: &str = "party.json";
pub(crate) const SECRETS_FILE: &str = "secrets.json";
pub(crate) const CHECKPOINT_FILE: &str = "checkpoint.json";
pub(crate) const RELEASE_FILE: &str = "release.json";
pub(crate) const KEYS_FILE: &str = "relay.json";
const FINISHED_FILE: &str = "finished.json";

#[derive(Serialize, Deserialize)]
pub(crate) struct PartyFile {
    pub(crate) name: String,
    pub(crate) network: Network,
    pub(crate) settings: Settings,
}

impl Stored for PartyFile {
    fn needs_version_2(&self) -> bool {
        self.settings.need_version_2()
    }
}

#[derive(Serialize, Deserialize)]
struct Finished {}

impl Stored for Finished {}

/// A folder that [`init`](crate::net::init) wrote. No other process can open it meanwhile.
pub struct Folder {
    pub(in crate::net) path: PathBuf,
    pub(in crate::net) party: Party,
    pub(in crate::net) network: Network,
    pub(in crate::net) settings: Settings,
    pub(in crate::net) options: Options,
    pub(in crate::net) one_round: Option<one_round::Options>,
    pub(in crate::net) identity: Identity,
    /// Tells this process from one on a copy of the folder.
    pub(in crate::net) process: String,
    listen: Option<String>,
    _lock: File,
}

impl Folder {
    /// Reads and locks the folder.
    pub fn open(path: &Path) -> Result<Self> {
        let error = |cause: &str| Error::Setup(format!("{} {cause}", path.display()));
        let file = path.join(PARTY_FILE);
        if !file.exists() {
            return Err(error(
                "is not a party's folder; give one that `init` wrote, such as DIR/ttp",
            ));
        }
        let PartyFile {
            name,
            network,
            settings,
        } = stored::read(&file, "a party file")?;
        let (options, one_round) = settings.options()?;
        network.check()?;
        let party = settings
            .parties()
            .find(|&party| settings.name(party) == name);
        let party = party.ok_or_else(|| error("belongs to no party of its run"))?;

        let lock =
            File::open(&file).map_err(|cause| error(&format!("cannot be opened: {cause}")))?;
        let is_held = |cause: &TryLockError| matches!(cause, TryLockError::WouldBlock);
        // Without a lock, two copies of a private TTP could each draw noise for other data.
        let draws_noise = party == Party::Ttp && settings.is_private();
        match while_busy(|| lock.try_lock(), is_held) {
            Err(TryLockError::WouldBlock) => {
                return Err(error("is in use by another process; stop that one first"));
            }
            Err(_) if draws_noise => {
                return Err(error("cannot be locked; move it to a local disk"));
            }
            _ => {}
        }
        Ok(Self {
            identity: Identity::load(path, party)?,
            path: path.to_owned(),
            party,
            network,
            settings,
            options,
            one_round,
            process: hex::encode(&Seed::from_os()?.expose()[..8]),
            listen: None,
            _lock: lock,
        })
    }

    /// The training settings. In one round, only the scheme, the model and the penalties count.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The settings, if this run trains in one round.
    pub fn one_round(&self) -> Option<&one_round::Options> {
        self.one_round.as_ref()
    }

    /// Waits this many seconds for other parties, in place of what [`Network::timeout`] was.
    pub fn set_timeout(&mut self, seconds: u32) {
        self.network.timeout = seconds;
    }

    /// Listens on this `HOST:PORT`, in place of the one that the others dial.
    pub fn set_listen(&mut self, address: String) {
        self.listen = Some(address);
    }

    pub(in crate::net) fn timeout(&self) -> Duration {
        Duration::from_secs(self.network.timeout.into())
    }

    pub(in crate::net) fn address_of(&self, party: Party) -> &str {
        match (&self.listen, party) {
            (Some(listen), _) if party == self.party => listen,
            (_, Party::Ttp) => &self.network.ttp,
            _ => &self.network.aggregator,
        }
    }

    /// Refuses the folder of any other party.
    pub(in crate::net) fn check_owner(&self, party: Party) -> Result<()> {
        match self.party == party {
            true => Ok(()),
            false => Err(self.not_of(&self.settings.describe([party]))),
        }
    }

    /// The owner's number, if it is a client.
    pub(in crate::net) fn client(&self) -> Result<usize> {
        match self.party {
            Party::Client(number) => Ok(number),
            _ => Err(self.not_of("a client")),
        }
    }

    fn not_of(&self, wanted: &str) -> Error {
        let (path, owner) = (self.path.display(), self.settings.describe([self.party]));
        Error::Setup(format!("{path} is the folder of {owner}, not of {wanted}"))
    }

    /// Where the model goes, unless that is, or will be, a file of this folder.
    pub(in crate::net) fn model_output(&self, out: &Path) -> Result<Output> {
        let is_own = |path: &Path| {
            let names = [PARTY_FILE, CHECKPOINT_FILE, FINISHED_FILE, KEYS_FILE];
            let parent = Path::new(".").join(path).parent().map(Path::canonicalize);
            matches!((parent, self.path.canonicalize()), (Some(Ok(parent)), Ok(own)) if parent == own)
                && (names.iter().chain(&certificates::FILES)).any(|name| path.ends_with(name))
        };
        let output = Output::new(out, &[])?;
        if is_own(out) || is_own(output.path()) {
            let cause = "is one of the aggregator's own files; give another --out";
            return Err(Error::Setup(format!("{} {cause}", out.display())));
        }
        Ok(output)
    }

    pub(in crate::net) fn load<T: Stored>(&self, name: &str) -> Result<Option<T>> {
        let path = self.path.join(name);
        let read = || stored::read(&path, "as this party saved it");
        let cure = match name {
            CHECKPOINT_FILE => "restore it, or remove it to train from the start",
            // Without it, nothing here would show that the data is the same.
            RELEASE_FILE => "restore it, or prepare a new run with `init`",
            _ => "restore it, or remove it",
        };
        let read = path.exists().then(read).transpose();
        read.map_err(|cause| Error::Setup(format!("{cause}; {cure}")))
    }

    pub(in crate::net) fn save(&self, name: &str, content: &impl Stored) -> Result<()> {
        Ok(stored::write(
            &Output::private(self.path.join(name)),
            content,
        )?)
    }

    /// A seed from this folder's secrets.
    pub(in crate::net) fn seed(&self, digits: String) -> Result<Seed> {
        let mut bytes = Zeroizing::new([0; Seed::LENGTH]);
        let path = self.path.join(SECRETS_FILE);
        hex::decode_to_slice(Zeroizing::new(digits), &mut *bytes)
            .map(|()| Seed::from_known_bytes(&bytes))
            .map_err(|_| Error::Setup(format!("{} is damaged", path.display())))
    }

    /// Fails now if the folder cannot take what the party must save later.
    pub(in crate::net) fn check_writable(&self) -> Result<()> {
        match tempfile::Builder::new().tempfile_in(&self.path) {
            Err(cause) if !self.is_finished()? => Err(Error::Setup(format!(
                "{} cannot be written ({}); the party saves its state there, so make it writable",
                self.path.display(),
                cause.kind()
            ))),
            _ => Ok(()),
        }
    }

    pub(in crate::net) fn is_finished(&self) -> Result<bool> {
        Ok(self.load::<Finished>(FINISHED_FILE)?.is_some())
    }

    pub(in crate::net) fn mark_finished(&self) -> Result<()> {
        self.save(FINISHED_FILE, &Finished {})
    }
}

/// Tries for two seconds: a process that was just killed may still hold its lock or its port.
pub(crate) fn while_busy<T, E>(
    mut attempt: impl FnMut() -> std::result::Result<T, E>,
    is_busy: impl Fn(&E) -> bool,
) -> std::result::Result<T, E> {
    let deadline = Instant::now() + Duration::from_secs(2);
    loop {
        match attempt() {
            Err(cause) if is_busy(&cause) && Instant::now() < deadline => {
                std::thread::sleep(Duration::from_millis(50))
            }
            outcome => return outcome,
        }
    }
}
