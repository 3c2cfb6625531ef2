//! What a client tells the TTP of its data, and what it records of that. Spec: §16.4 and §16.7.

use std::cell::OnceCell;

use serde::{Deserialize, Serialize};

use super::control::{Control, Holding};
use super::folder::RELEASE_FILE;
use super::follower::{Follower, follow, take_leave};
use super::run::Run;
use super::settings::Settings;
use super::{Error, Folder, Result};
use crate::data::stored::Stored;
use crate::data::{Columns, Dataset, Domain, SCALERS_FILE, ScalersFile};
use crate::encoding::Seed;
use crate::session::digests::{Held, Range};

/// Why a commitment is refused, after the names of those who have another.
pub(super) const OTHER_NOISE: &str = "began this run with other noise, and a second draw would spend the budget twice. The TTP's folder was restored or lost its record, and some party's data, ranges or secrets.json is not what training began with";
pub(super) const START_OVER: &str =
    "go back to that, or prepare a new run with `init`, which spends more privacy";

pub(super) struct Offer {
    holding: Holding,
    saved: ScalersFile,
    /// From the record, or else the first that the TTP sends.
    noise_commitment: OnceCell<String>,
}

/// In a private run the scalers' digest says nothing of the values, so this record does.
#[derive(Serialize, Deserialize)]
struct Released {
    settings: Settings,
    data_digest: String,
    /// Absent if this client or the TTP was of an earlier release.
    #[serde(skip_serializing_if = "Option::is_none")]
    noise_commitment: Option<String>,
}

impl Stored for Released {}

impl Offer {
    /// Refuses data other than that with which this client began the run.
    pub(super) fn new(folder: &Folder, dataset: &Dataset, columns: Columns) -> Result<Self> {
        let holding = holding(dataset, &folder.client_secrets()?, columns.width());
        let digest = holding.shown_digest().clone();
        let (saved, released) = (
            folder.load(SCALERS_FILE)?,
            folder.load::<Released>(RELEASE_FILE)?,
        );
        if released
            .as_ref()
            .is_some_and(|old| old.settings != folder.settings)
        {
            let cause =
                "this run began under other settings; restore the party.json that `init` wrote";
            return Err(Error::Setup(cause.into()));
        }
        if saved.is_some_and(|old: ScalersFile| old.digest != digest)
            || released
                .as_ref()
                .is_some_and(|old| old.data_digest != holding.data_digest)
        {
            let what = holding.ranges.as_ref().map_or("data", |_| "data or ranges");
            return Err(Error::Setup(format!(
                "{} began this run with other {what}{}; give it the same file and flags as then, or prepare a new run with `init`",
                folder.settings.describe([folder.party]),
                folder.settings.or_other_ids()
            )));
        }
        let saved = ScalersFile { digest, columns };
        let recorded = released.and_then(|old| old.noise_commitment);
        Ok(Self {
            holding,
            saved,
            noise_commitment: recorded.map_or_else(OnceCell::new, OnceCell::from),
        })
    }

    pub(super) fn greeting(&self, folder: &Folder) -> Control {
        Control::Offer {
            settings: folder.settings.clone(),
            holding: self.holding.clone(),
            noise_commitment: self.noise_commitment.get().cloned(),
        }
    }

    /// Whether `greeting` offers this data under these settings, before the record or after it.
    pub(super) fn is(&self, folder: &Folder, greeting: &Control) -> bool {
        matches!(greeting, Control::Offer { settings, holding, .. } if *settings == folder.settings && *holding == self.holding)
    }

    /// Takes the commitment of a `start`, unless this client has had another.
    pub(super) fn accept_noise(&self, run: &mut Run, sent: Option<String>) -> Result<()> {
        let who = run.folder.settings.describe([run.folder.party]);
        match (self.noise_commitment.get(), sent) {
            _ if !run.folder.is_private() => Ok(()),
            (_, Some(sent)) if *self.noise_commitment.get_or_init(|| sent.clone()) == sent => {
                Ok(())
            }
            (_, Some(_)) => Err(Error::Stopped(format!("{who} {OTHER_NOISE}; {START_OVER}"))),
            (Some(_), None) => Err(Error::Stopped(format!(
                "the TTP committed to its noise when {who} began this run, and now does not, so the noise may be drawn a second time; run the TTP with the release that it began with, or a later one"
            ))),
            (None, None) => {
                run.note("warning: the TTP is of an earlier release, and does not commit to its noise. If its folder is damaged or restored from a backup, this client cannot notice a second draw; update the TTP's program to guard later attempts".into());
                Ok(())
            }
        }
    }

    /// Binds the folder to this data, and to the noise that it accepted. It comes before the first ciphertext.
    pub(super) fn record(&self, folder: &Folder) -> Result<()> {
        if self.holding.ranges.is_some() {
            let record = Released {
                settings: folder.settings.clone(),
                data_digest: self.holding.data_digest.clone(),
                noise_commitment: self.noise_commitment.get().cloned(),
            };
            folder.save(RELEASE_FILE, &record)?;
        }
        folder.save(SCALERS_FILE, &self.saved)
    }

    /// Takes part as `member` until the run ends.
    pub(super) fn attend(&self, run: &mut Run, member: &mut impl Follower) -> Result<()> {
        let folder = run.folder;
        run.restart_clock();
        if folder.is_finished()? {
            take_leave(run, &self.greeting(folder));
        } else {
            follow(run, member)?;
        }
        // The first session did this too. It brings the scalers back if they were lost since.
        self.record(folder)
    }
}

fn holding(dataset: &Dataset, secrets: &[Seed; 3], width: usize) -> Holding {
    let ranges = dataset.names[0].domains.as_ref().map(|domains| {
        let domains = domains.features.iter().chain(&domains.label);
        let ranges = domains.map(|domain| match domain {
            Domain::Numbers(low, high) => Range::Numbers(*low, *high),
            Domain::Levels(levels) => Range::Levels(levels),
        });
        ranges.collect()
    });
    let held = Held {
        ids: &dataset.ids,
        rows: dataset.rows,
        party: &dataset.first_as_read(),
        words: dataset.names[0].coded().collect(),
        ranges,
    };
    held.holding(secrets, width)
}
