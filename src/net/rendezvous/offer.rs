//! What a client tells the TTP of its data, and what it holds itself to. Spec: §16.4 and §16.7.

use super::agreement::{OTHER_NOISE, START_OVER, shown_digest};
use crate::data::{Columns, Dataset, Domain, ScalersFile};
use crate::encoding::Seed;
use crate::net::error::{Error, Result};
use crate::net::monitor::Monitor;
use crate::net::state::{ClientRelease, ClientState, Control};
use crate::protocol::Party;
use crate::session::control::DataSummary;
use crate::session::digests::{Held, Range};

pub(crate) struct Offer {
    summary: DataSummary,
    /// Its records are of this data. They must be saved before the first ciphertext.
    pub(crate) state: ClientState,
}

impl Offer {
    /// Refuses data other than that with which this client began the run.
    pub(crate) fn new(mut state: ClientState, dataset: &Dataset, columns: Columns) -> Result<Self> {
        let summary = summarise(dataset, &state.secrets, columns.width());
        // The two keys have served, and replacing them wipes them.
        state.secrets[1..].fill_with(|| Seed::from_known_bytes(&[0; 32]));
        let (settings, digest) = (&state.settings, shown_digest(&summary).clone());
        let old = state.release.take();
        if old.as_ref().is_some_and(|old| old.settings != *settings) {
            let cause =
                "this run began under other settings; restore the party.json that `init` wrote";
            return Err(Error::Setup(cause.into()));
        }
        if state.scalers.is_some_and(|old| old.digest != digest)
            || (old.as_ref()).is_some_and(|old| old.data_digest != summary.data_digest)
        {
            let what = summary.ranges.as_ref().map_or("data", |_| "data or ranges");
            return Err(Error::Setup(format!(
                "{} began this run with other {what}{}; give it the same file and flags as then, or prepare a new run with `init`",
                settings.describe([Party::Client(state.number)]),
                settings.or_other_ids()
            )));
        }
        state.scalers = Some(ScalersFile { digest, columns });
        state.release = settings.is_private().then(|| ClientRelease {
            settings: settings.clone(),
            data_digest: summary.data_digest.clone(),
            noise_commitment: old.and_then(|old| old.noise_commitment),
        });
        Ok(Self { summary, state })
    }

    pub(crate) fn greeting(&self) -> Control {
        let release = self.state.release.as_ref();
        Control::Offer {
            settings: self.state.settings.clone(),
            holding: self.summary.clone(),
            noise_commitment: release.and_then(|own| own.noise_commitment.clone()),
        }
    }

    /// Whether `greeting` offers this data under these settings, before the record or after it.
    pub(crate) fn is(&self, greeting: &Control) -> bool {
        matches!(greeting, Control::Offer { settings, holding, .. } if *settings == self.state.settings && *holding == self.summary)
    }

    /// In a private run, takes the commitment of a `start`, unless this client has had another.
    pub(crate) fn accept_noise(
        &mut self,
        sent: Option<&String>,
        monitor: &mut dyn Monitor,
    ) -> Result<()> {
        let Some(release) = &mut self.state.release else {
            return Ok(());
        };
        let who = release
            .settings
            .describe([Party::Client(self.state.number)]);
        match (&release.noise_commitment, sent) {
            (Some(own), Some(sent)) if own != sent => {
                return Err(Error::Stopped(format!("{who} {OTHER_NOISE}; {START_OVER}")));
            }
            (Some(_), None) => return Err(Error::Stopped(format!(
                "the TTP committed to its noise when {who} began this run, and now does not, so the noise may be drawn a second time; run the TTP with the release that it began with, or a later one"
            ))),
            (None, None) => monitor.note("warning: the TTP is of an earlier release, and does not commit to its noise. If its folder is damaged or restored from a backup, this client cannot notice a second draw; update the TTP's program to guard later attempts"),
            (_, Some(sent)) => release.noise_commitment = Some(sent.clone()),
        }
        Ok(())
    }
}

fn summarise(dataset: &Dataset, secrets: &[Seed; 3], width: usize) -> DataSummary {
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
