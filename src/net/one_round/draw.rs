//! The TTP's side of drawing a run's noise only once. Spec: §16.7 and §19.7.

use serde::{Deserialize, Serialize};

use crate::data::stored::{self, Stored};
use crate::encoding::Seed;
use crate::net::folder::{RELEASE_FILE, SECRETS_FILE};
use crate::net::offer::{OTHER_NOISE, START_OVER};
use crate::net::run::Run;
use crate::net::settings::Settings;
use crate::net::ttp::Agreement;
use crate::net::{Error, Result};
use crate::one_round::Options;
use crate::protocol::Party;
use crate::session::digests::{key_digest, noise_commitment, noise_seed};

/// What only the TTP of a private run holds, in hexadecimal.
#[derive(Serialize, Deserialize)]
pub(in crate::net) struct TtpSecrets {
    noise_key: String,
    /// Absent in the folders of earlier releases.
    key_digest: Option<String>,
}

impl Stored for TtpSecrets {}

impl TtpSecrets {
    pub(in crate::net) fn new(key: &Seed, settings: &Settings) -> Self {
        Self {
            noise_key: hex::encode(key.expose()),
            key_digest: Some(key_digest(key, &settings.run)),
        }
    }
}

/// What the noise was first used on.
#[derive(Serialize, Deserialize)]
struct Released {
    settings: Settings,
    data_digests: Vec<String>,
    /// Absent in the records of earlier releases.
    noise_commitment: Option<String>,
}

impl Stored for Released {}

/// In a private run, the noise seed and its commitment, once they are on record as the only ones.
///
/// ```text
/// 1  refuse other settings or data than those on record
/// 2  refuse a noise key that is not the run's
/// 3  refuse a seed if any party has the commitment of another
/// 4  write the record
/// ```
pub(in crate::net) fn commit_to_noise(
    run: &mut Run,
    options: &Options,
    agreement: &Agreement,
) -> Result<Option<(Seed, String)>> {
    let Some(budget) = options.budget else {
        return Ok(None);
    };
    let folder = run.folder;
    let (settings, digests) = (&folder.settings, &agreement.data_digests);
    let refuse = |cause: String| Err(Error::Stopped(format!("{cause}; {START_OVER}")));

    // 1. The record.
    let old = folder.load::<Released>(RELEASE_FILE)?;
    if let Some(old) = &old {
        let changed = (0..digests.len()).filter(|&i| old.data_digests.get(i) != digests.get(i));
        let changed = settings.describe(changed.map(Party::Client));
        if old.settings != *settings {
            return refuse("the settings are not what training began with".into());
        } else if !changed.is_empty() {
            return refuse(format!(
                "the data or the ranges of {changed} are not what training began with{}",
                settings.or_other_ids()
            ));
        }
    }

    // 2. The key. With the same settings and data, nothing else can change the seed.
    let secrets: TtpSecrets = stored::read(&folder.path.join(SECRETS_FILE), "the TTP's secrets")?;
    let key = folder.seed(secrets.noise_key)?;
    let seed = noise_seed(&key, budget, options.weighted_label, digests);
    let commitment = noise_commitment(&seed);
    // No release made a run with a weighted label and no digest.
    let is_own_key = match &secrets.key_digest {
        Some(digest) => *digest == key_digest(&key, &settings.run),
        None => !options.weighted_label,
    };
    let recorded = old.as_ref().and_then(|old| old.noise_commitment.as_ref());
    if !is_own_key {
        return refuse(format!(
            "the TTP's {SECRETS_FILE} is damaged, or is not what `init` wrote for this run"
        ));
    } else if recorded.is_some_and(|recorded| *recorded != commitment) {
        return refuse(format!(
            "the TTP's {SECRETS_FILE} or {RELEASE_FILE} is not what it was when the TTP committed to its noise, so the noise would be drawn a second time"
        ));
    }

    // 3. The others' records. This precedes the write, so that going back to the old data works.
    let others = (agreement.noise_commitments.iter()).filter(|(_, own)| *own != commitment);
    let others = settings.describe(others.map(|&(party, _)| party));
    if !others.is_empty() {
        return refuse(match recorded {
            Some(_) => format!(
                "{others} and the TTP have different noise on record. Either a client's {RELEASE_FILE} is damaged, or the TTP's folder was restored and used again, so one of them is not what training began with"
            ),
            None => format!("{others} {OTHER_NOISE}"),
        });
    } else if old.is_some()
        && recorded.is_none()
        && secrets.key_digest.is_none()
        && agreement.noise_commitments.is_empty()
    {
        run.note(format!(
            "warning: an earlier release began this run, so nothing shows that the key in {SECRETS_FILE} is still the one that it used. If it has changed, this attempt spends the budget again; compare that file with a backup"
        ));
    }

    // 4. Also when it was found: the process that wrote it may have died before it reached the disk.
    let record = Released {
        settings: settings.clone(),
        data_digests: digests.clone(),
        noise_commitment: Some(commitment.clone()),
    };
    folder.save(RELEASE_FILE, &record)?;
    Ok(Some((seed, commitment)))
}
