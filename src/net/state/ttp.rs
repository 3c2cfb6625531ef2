//! What the TTP of a private run keeps. No key of a scheme is among it. Spec: §16.7.

use serde::{Deserialize, Serialize};

use super::folder::{Folder, RELEASE_FILE, SECRETS_FILE};
use super::pending::Durable;
use super::settings::Settings;
use crate::data::stored::{self, Stored};
use crate::encoding::Seed;
use crate::net::error::Result;
use crate::session::digests::key_digest;

/// What only the TTP of a private run holds, in hexadecimal.
#[derive(Serialize, Deserialize)]
pub(crate) struct TtpSecrets {
    noise_key: String,
    /// Absent in the folders of earlier releases.
    key_digest: Option<String>,
}

impl Stored for TtpSecrets {}

impl TtpSecrets {
    pub(crate) fn new(key: &Seed, settings: &Settings) -> Self {
        Self {
            noise_key: hex::encode(key.expose()),
            key_digest: Some(key_digest(key, &settings.run)),
        }
    }
}

/// What the noise was first used on.
#[derive(Serialize, Deserialize)]
pub(crate) struct TtpRelease {
    pub(crate) settings: Settings,
    pub(crate) data_digests: Vec<String>,
    /// Absent in the records of earlier releases.
    pub(crate) noise_commitment: Option<String>,
}

impl Stored for TtpRelease {}

/// In a run without noise it has only the settings.
pub(crate) struct TtpState {
    pub(crate) settings: Settings,
    /// With its digest.
    pub(crate) noise_key: Option<(Seed, Option<String>)>,
    pub(crate) release: Option<TtpRelease>,
}

impl TtpState {
    pub(crate) fn load(folder: &Folder) -> Result<Self> {
        let (mut noise_key, mut release) = (None, None);
        if folder.settings.is_private() {
            release = folder.load(RELEASE_FILE)?;
            let path = folder.path.join(SECRETS_FILE);
            let secrets: TtpSecrets = stored::read(&path, "the TTP's secrets")?;
            noise_key = Some((folder.seed(secrets.noise_key)?, secrets.key_digest));
        }
        Ok(Self {
            settings: folder.settings.clone(),
            noise_key,
            release,
        })
    }
}

impl Durable for TtpState {
    fn save(&self, folder: &Folder) -> Result<()> {
        (self.release.iter()).try_for_each(|release| folder.save(RELEASE_FILE, release))
    }
}
