//! The keys that `init` fixes: one for each two parties that exchange messages. Spec: §21.1.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use zeroize::{Zeroize, Zeroizing};

use super::folder::{Folder, KEYS_FILE};
use super::settings::Settings;
use crate::data::stored::Stored;
use crate::encoding::Seed;
use crate::net::error::{Error, Result};
use crate::protocol::Party;

/// One party's keys in hexadecimal, by the name of the other party.
#[derive(Serialize, Deserialize)]
pub(crate) struct RelayKeys {
    keys: BTreeMap<String, String>,
}

impl Stored for RelayKeys {}

impl Drop for RelayKeys {
    fn drop(&mut self) {
        self.keys.values_mut().for_each(Zeroize::zeroize);
    }
}

impl RelayKeys {
    /// The keys of `party`, from a secret that serves all folders of a run and is never stored.
    pub(crate) fn of(party: Party, settings: &Settings, secret: &Seed) -> Self {
        let is_peer = |&other: &Party| {
            other != party && !matches!((party, other), (Party::Client(_), Party::Client(_)))
        };
        let key = |other: Party| {
            let pair = [party.min(other), party.max(other)].map(|one| settings.name(one));
            let key = secret.derive(&pair.join(" "), 0);
            (settings.name(other).to_owned(), hex::encode(key.expose()))
        };
        Self {
            keys: settings.parties().filter(is_peer).map(key).collect(),
        }
    }

    pub(crate) fn load(folder: &Folder) -> Result<Self> {
        folder.load(KEYS_FILE)?.ok_or_else(|| {
            Error::Setup(format!(
                "{} has no {KEYS_FILE}, which a run through a relay needs; restore it, or prepare a new run with `init`",
                folder.path.display()
            ))
        })
    }

    /// The key that the owner of `folder` shares with `other`.
    pub(crate) fn with(&self, folder: &Folder, other: Party) -> Result<Zeroizing<[u8; 32]>> {
        let mut key = Zeroizing::new([0; 32]);
        match self.keys.get(folder.settings.name(other)) {
            Some(digits) if hex::decode_to_slice(digits, &mut *key).is_ok() => Ok(key),
            _ => Err(Error::Setup(format!(
                "{} is damaged; restore the one that `init` wrote",
                folder.path.join(KEYS_FILE).display()
            ))),
        }
    }
}
