//! A record of the messages of an iteration.

use crate::protocol::{Observer, Party};
use crate::qmife::Kind;

/// Sender, receiver and bytes, in the order sent. It keeps keys unwiped, so it is only for
/// vectors and demonstrations.
#[derive(Default)]
pub(crate) struct Transcript(pub Vec<(Party, Party, Vec<u8>)>);

impl Observer for Transcript {
    fn taps_wire(&self) -> bool {
        true
    }

    fn message(&mut self, from: Party, to: Party, bytes: &[u8]) {
        self.0.push((from, to, bytes.to_vec()));
    }
}

impl Transcript {
    /// The messages whose header has this kind, in the order sent.
    pub(crate) fn of_kind(&self, kind: Kind) -> Vec<Vec<u8>> {
        let messages = self.0.iter().map(|(_, _, bytes)| bytes);
        messages
            .filter(|bytes| bytes[3] == kind as u8)
            .cloned()
            .collect()
    }
}
