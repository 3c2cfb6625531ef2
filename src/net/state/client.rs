//! What a client keeps: its secrets, and the records that bind it to its data. Spec: §16.3 and §16.7.

use serde::{Deserialize, Serialize};

use super::folder::{Folder, RELEASE_FILE, SECRETS_FILE};
use super::pending::Durable;
use super::settings::Settings;
use crate::data::stored::{self, Stored};
use crate::data::{SCALERS_FILE, ScalersFile};
use crate::encoding::Seed;
use crate::net::error::Result;

/// What only clients hold, in hexadecimal.
#[derive(Serialize, Deserialize)]
pub(crate) struct ClientSecrets {
    batch_seed: String,
    /// Shared by the clients, so that the TTP cannot test a guess at their ids.
    id_key: String,
    /// This client's own, so that nobody can test a guess at its data.
    data_key: String,
}

impl Stored for ClientSecrets {}

impl ClientSecrets {
    pub(crate) fn new(batch_seed: &Seed, id_key: &Seed, data_key: &Seed) -> Self {
        let [batch_seed, id_key, data_key] =
            [batch_seed, id_key, data_key].map(|seed| hex::encode(seed.expose()));
        Self {
            batch_seed,
            id_key,
            data_key,
        }
    }
}

/// In a private run the scalers' digest says nothing of the values, so this record does.
#[derive(Serialize, Deserialize)]
pub(crate) struct ClientRelease {
    pub(crate) settings: Settings,
    pub(crate) data_digest: String,
    /// Absent if this client or the TTP was of an earlier release.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) noise_commitment: Option<String>,
}

impl Stored for ClientRelease {}

pub(crate) struct ClientState {
    pub(crate) number: usize,
    pub(crate) settings: Settings,
    /// The batch seed, the id key and the data key. An offer keeps only the first.
    pub(crate) secrets: [Seed; 3],
    pub(crate) scalers: Option<ScalersFile>,
    pub(crate) release: Option<ClientRelease>,
}

impl ClientState {
    pub(crate) fn load(folder: &Folder) -> Result<Self> {
        let (number, path) = (folder.client()?, folder.path.join(SECRETS_FILE));
        let secrets: ClientSecrets = stored::read(&path, "a client's secrets")?;
        Ok(Self {
            number,
            settings: folder.settings.clone(),
            secrets: [
                folder.seed(secrets.batch_seed)?,
                folder.seed(secrets.id_key)?,
                folder.seed(secrets.data_key)?,
            ],
            scalers: folder.load(SCALERS_FILE)?,
            release: folder.load(RELEASE_FILE)?,
        })
    }
}

impl Durable for ClientState {
    fn save(&self, folder: &Folder) -> Result<()> {
        (self.release.iter()).try_for_each(|release| folder.save(RELEASE_FILE, release))?;
        (self.scalers.iter()).try_for_each(|scalers| folder.save(SCALERS_FILE, scalers))
    }
}
