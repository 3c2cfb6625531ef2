//! The TTP's check that all parties mean the same run, and the layout that follows. Spec: §16.5.

use crate::net::error::{Error, Result};
use crate::net::state::{Control, Settings};
use crate::protocol::Party;
use crate::session::control::{DataSummary, Layout};

/// Why a commitment is refused, after the names of those who have another.
pub(crate) const OTHER_NOISE: &str = "began this run with other noise, and a second draw would spend the budget twice. The TTP's folder was restored or lost its record, and some party's data, ranges or secrets.json is not what training began with";
pub(crate) const START_OVER: &str =
    "go back to that, or prepare a new run with `init`, which spends more privacy";

pub(crate) fn changed_layout() -> Error {
    Error::Stopped("another client came back with other data; prepare a new run with `init`".into())
}

/// The digest for the layout and the model. In a private run it must not depend on the values.
pub(crate) fn shown_digest(summary: &DataSummary) -> &String {
    (summary.ranges.as_ref()).map_or(&summary.data_digest, |ranges| &ranges.digest)
}

/// What all parties' greetings come to.
pub(crate) struct Agreement {
    pub(crate) layout: Layout,
    /// The first iteration that is not done.
    pub(crate) first: u64,
    /// In a private run the layout has other digests, and these stay with the TTP.
    pub(crate) data_digests: Vec<String>,
    /// Those that parties have on record.
    pub(crate) noise_commitments: Vec<(Party, String)>,
}

/// Nothing, if some client has yet to learn the common ids. Clients come in layout order.
pub(crate) fn agree<'a>(
    ours: &Settings,
    greetings: impl Iterator<Item = (Party, &'a Control)>,
) -> Result<Option<Agreement>> {
    let (mut summaries, mut noise_commitments, mut first) = (Vec::new(), Vec::new(), 0);
    for (party, greeting) in greetings {
        let settings = match greeting {
            Control::Offer {
                settings,
                holding,
                noise_commitment,
            } => {
                summaries.push(holding);
                noise_commitments.extend(noise_commitment.clone().map(|own| (party, own)));
                settings
            }
            Control::Resume {
                settings,
                iteration,
            } => {
                first = *iteration;
                settings
            }
            Control::Unmatched { settings } => settings,
            _ => continue,
        };
        if settings != ours {
            return Err(Error::Stopped(format!(
                "{} has other training settings than the TTP; restore the party.json that `init` wrote",
                ours.describe([party])
            )));
        }
    }
    if ours.intersect && summaries.len() < ours.clients.len() {
        return Ok(None);
    } else if summaries.len() < ours.clients.len() {
        return Err(Error::Stopped(
            "a client asked to match ids, which this run does not do".into(),
        ));
    }
    Ok(Some(Agreement {
        layout: lay_out(ours, &summaries).map_err(Error::Stopped)?,
        first,
        data_digests: summaries
            .iter()
            .map(|own| own.data_digest.clone())
            .collect(),
        noise_commitments,
    }))
}

fn lay_out(settings: &Settings, summaries: &[&DataSummary]) -> std::result::Result<Layout, String> {
    let first = summaries[0];
    for (client, other) in summaries.iter().enumerate() {
        let both = settings.describe([0, client].map(Party::Client));
        let rows = format!("{} and {} rows", first.rows, other.rows);
        if first.id_digest.is_some() != other.id_digest.is_some() {
            return Err(format!(
                "of {both}, only one was given --id; give it to all clients, or to none"
            ));
        } else if first.id_digest != other.id_digest {
            return Err(format!(
                "{both} hold different ids, in {rows}; give them the same ids, or prepare a new run with `init --intersect`"
            ));
        } else if first.rows != other.rows {
            return Err(format!("{both} hold {rows}; give them the same rows"));
        }
    }
    let holders: Vec<_> = (0..summaries.len())
        .filter(|&at| summaries[at].labels)
        .collect();
    let [label_holder] = holders[..] else {
        let who = match holders.is_empty() {
            true => "no client".to_owned(),
            false => settings.describe(holders.into_iter().map(Party::Client)),
        };
        return Err(format!(
            "--label was given to {who}; give it to exactly one"
        ));
    };
    Ok(Layout {
        rows: first.rows,
        features: summaries.iter().map(|own| own.features).collect(),
        label_holder,
        data_digests: summaries
            .iter()
            .map(|own| shown_digest(own).clone())
            .collect(),
        sources: (summaries
            .iter()
            .filter_map(|own| Some(own.ranges.as_ref()?.sources)))
        .collect(),
    })
}
