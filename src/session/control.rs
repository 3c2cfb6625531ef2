//! The messages that start and end a session. None holds a key or a weight. Spec: §16.4.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::encoding::{HEADER_LENGTH, Header, Instance};
use crate::error::{ErrorClass, Result, ensure};

/// The header of every control message, apart from its length.
pub(crate) const CONTROL: Header = Header {
    scheme: 0,
    kind: 128,
    index: 0,
    instance: Instance {
        id: [0; 16],
        iteration: 0,
    },
};
pub(crate) const MAX_CONTROL_LENGTH: usize = HEADER_LENGTH + (1 << 16);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "kebab-case")]
pub(crate) enum Control<Settings> {
    /// From a client to the TTP.
    Offer {
        settings: Settings,
        holding: DataSummary,
        /// The one that the client has on record, if any.
        #[serde(skip_serializing_if = "Option::is_none")]
        noise_commitment: Option<String>,
    },
    /// From a client to the TTP, in place of `Offer`, until it knows the common ids.
    Unmatched { settings: Settings },
    /// From the TTP to every client: it asks for their tokens.
    Match,
    /// Between a client and the TTP: this many tokens follow.
    Tokens { count: usize },
    /// From a client to the TTP, as it leaves a session: it cannot connect to the aggregator.
    Unreachable,
    /// From the aggregator to the TTP: the first iteration that it still needs.
    Resume { settings: Settings, iteration: u64 },
    /// From the TTP, until all have come and the aggregator has accepted the layout.
    Waiting { missing: String },
    /// From the TTP.
    Start(Start),
    /// From a client to the aggregator.
    Join { session: String },
    /// From the aggregator to the TTP, and from the TTP to all. No error means that training is done.
    End { error: Option<String> },
    /// To the TTP: after `End`, and from the aggregator after `Start` and, in one round, after
    /// the last `Join`.
    Ack,
}

impl<Settings: DeserializeOwned> Control<Settings> {
    /// Reads exactly one frame. Its index and instance, and keys that are unknown, are passed over.
    pub(crate) fn decode(frame: &[u8]) -> Result<Self> {
        Header::open(frame, CONTROL.scheme, CONTROL.kind)?;
        ensure!(
            frame.len() <= MAX_CONTROL_LENGTH,
            Limit,
            "a control message is past the limit of {MAX_CONTROL_LENGTH} bytes"
        );
        let control = Self::from_json(&frame[HEADER_LENGTH..]);
        control.ok_or_else(|| ErrorClass::Kind.because("it sent a malformed control message"))
    }

    pub(crate) fn from_json(text: &[u8]) -> Option<Self> {
        // serde would also take a list, with the type first.
        let is_object = text.trim_ascii_start().starts_with(b"{");
        serde_json::from_slice(text).ok().filter(|_| is_object)
    }
}

/// What opens a session.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Start {
    pub(crate) session: String,
    pub(crate) layout: Layout,
    /// In a private run, unless the TTP is of a release that makes none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) noise_commitment: Option<String>,
}

/// What a client tells the TTP of its data. The specification calls it a holding.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct DataSummary {
    pub(crate) rows: usize,
    pub(crate) features: usize,
    pub(crate) labels: bool,
    /// Absent if rows are matched by position.
    pub(crate) id_digest: Option<String>,
    pub(crate) data_digest: String,
    /// In a private run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ranges: Option<PublicColumns>,
}

/// What depends on a client's ranges, and not on its values.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct PublicColumns {
    pub(crate) sources: usize,
    pub(crate) digest: String,
}

/// The clients' summaries, put together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Layout {
    pub(crate) rows: usize,
    pub(crate) features: Vec<usize>,
    pub(crate) label_holder: usize,
    pub(crate) data_digests: Vec<String>,
    /// In a private run.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) sources: Vec<usize>,
}
