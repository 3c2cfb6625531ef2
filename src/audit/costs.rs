//! The paper's Table I from counted calls, and the messages and bytes of an iteration.

use serde::Serialize;

use super::lab::{Calls, Lab, Run, TINY, Truth};
use super::trial::{Outcome, Trial};
use crate::error::Result;
use crate::protocol::Party;
use crate::training::SchemeName;

/// What one iteration took. In FedV, calls are listed for the multi-input scheme and then for the
/// single-input one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// The scheme.
    pub scheme: SchemeName,
    /// `S`.
    pub samples: usize,
    /// Each `F_i`. Client 0 holds the labels.
    pub features: Vec<usize>,
    /// For each encryption scheme, the calls of Enc at each client.
    pub encryptions: Vec<Vec<usize>>,
    /// For each encryption scheme, the calls of Dec at the aggregator.
    pub decryptions: Vec<usize>,
    /// All messages.
    pub messages: usize,
    /// The messages from the aggregator to clients.
    pub messages_to_clients: usize,
    /// The bytes of all messages, with their headers.
    pub bytes: usize,
}

impl Cost {
    fn of(scheme: SchemeName, run: &Run) -> Self {
        let (shape, messages) = (run.truth.setting.shape(), &run.transcript.0);
        let downward = (messages.iter())
            .filter(|(from, to, _)| matches!((from, to), (Party::Aggregator, Party::Client(_))));
        Self {
            scheme,
            samples: shape.samples(),
            features: shape.features().to_vec(),
            encryptions: run
                .calls
                .iter()
                .map(|calls| calls.encryptions.clone())
                .collect(),
            decryptions: run.calls.iter().map(|calls| calls.decryptions).collect(),
            messages: messages.len(),
            messages_to_clients: downward.count(),
            bytes: messages.iter().map(|(_, _, bytes)| bytes.len()).sum(),
        }
    }
}

/// The cost at the lab's size, and at the one size that all schemes are run at.
pub(super) fn measure(lab: &Lab) -> Result<Vec<Cost>> {
    let mut costs = vec![Cost::of(lab.scheme, lab.earlier()?)];
    if lab.size != TINY {
        let run = Run::record(lab.scheme, Truth::made_up(TINY, 0)?, 0)?;
        costs.push(Cost::of(lab.scheme, &run));
    }
    Ok(costs)
}

/// Compares the counts with the paper's, as corrected. The control holds the counts of one size
/// against the formulas at one more column for each client.
pub(super) fn table_1(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let (samples, features) = lab.size;
    let features = features.map(|width| width + trial.pick(0, 1));
    let (run, width) = (lab.earlier()?, features.iter().sum());
    let calls = |encryptions: [usize; 2], decryptions| Calls {
        encryptions: encryptions.into(),
        decryptions,
    };
    let (agrees, counted) = match &run.calls[..] {
        [multi, single] => (
            *multi == calls([samples; 2], samples)
                && *single == calls(features, width)
                && run.entries == features.map(|width| samples * width),
            format!(
                "multi-input Enc {:?}, Dec {}; single-input Enc {:?} over {:?} entries, Dec {}. The paper's S·F_i counts entries, and one call takes a column",
                multi.encryptions,
                multi.decryptions,
                single.encryptions,
                run.entries,
                single.decryptions
            ),
        ),
        counts => (
            counts == [calls([2, 1], width)],
            format!(
                "Enc {:?}, Dec {}. The paper's 1 leaves out the label holder's second ciphertext (erratum E6)",
                counts[0].encryptions, counts[0].decryptions
            ),
        ),
    };
    let size = format!("S = {samples}, F_i = {features:?}");
    Ok(match agrees {
        true => Outcome::new(true, format!("at {size}: {counted}")),
        false if trial == Trial::Control => {
            Outcome::new(false, format!("the counts are not those of {size}"))
        }
        false => Outcome::new(false, format!("unexpected at {size}: {counted}")),
    })
}
