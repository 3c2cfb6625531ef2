//! The messages of `gram`, and their one canonical encoding. Spec: §18.5.

use crate::encoding::{HEADER_LENGTH, Header, Instance, Secret, SecretBytes, Seed};
use crate::error::{Result, ensure};
use crate::one_round::Plan;
use crate::protocol::check_index;

/// The scheme's code in a header.
const CODE: u8 = 4;
const WORD_LENGTH: usize = size_of::<u64>();
pub(super) const SEED_WORDS: usize = Seed::LENGTH / WORD_LENGTH;

/// The kinds of message, with their codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// From the TTP to a client; its index is the client.
    EncryptionKey = 1,
    /// A client's `e` on one block of rows; its index is `block·N + client`.
    Block = 2,
    /// A client's `t`; its index is the client.
    Tags = 3,
    /// The TTP's `p` on one block of rows; its index is the block.
    KeyBlock = 4,
    /// The TTP's `k`; its index is 0.
    KeyScalars = 5,
}

/// A message. It cannot be cloned, and its body is wiped on drop and never printed.
#[derive(Debug)]
pub struct Message {
    /// The run of Setup that this belongs to.
    pub instance: Instance,
    /// What the body is.
    pub kind: Kind,
    /// Which of its kind this is.
    pub index: usize,
    pub(super) words: Secret<u64>,
}

impl Message {
    /// The exact length of a message, header included.
    ///
    /// Timing: variable; public inputs only.
    pub fn length(plan: &Plan, kind: Kind, index: usize) -> Result<usize> {
        let (clients, columns) = (plan.clients(), plan.columns());
        // There can be 2^32 blocks in all.
        let count = match kind {
            Kind::EncryptionKey | Kind::Tags => clients as u64,
            Kind::Block => plan.blocks() as u64 * clients as u64,
            Kind::KeyBlock => plan.blocks() as u64,
            Kind::KeyScalars => 1,
        };
        check_index(index as u64, count)?;
        let words = match kind {
            Kind::EncryptionKey => 2 * SEED_WORDS,
            Kind::Block => {
                plan.columns_of(index % clients).len() * plan.rows_of(index / clients).len()
            }
            Kind::Tags => columns * plan.columns_of(index).len(),
            Kind::KeyBlock => columns * plan.rows_of(index).len(),
            Kind::KeyScalars => plan.triangle_length(),
        };
        Ok(HEADER_LENGTH + WORD_LENGTH * words)
    }

    /// The bytes. It consumes the message, so that a sender does not keep a key.
    ///
    /// Timing: constant in the secret body.
    pub fn encode(mut self) -> Result<SecretBytes> {
        ensure!(
            u32::try_from(self.index).is_ok(),
            Slot,
            "an index must fit 32 bits"
        );
        let header = Header {
            scheme: CODE,
            kind: self.kind as u8,
            index: self.index as u32,
            instance: self.instance,
        };
        self.words.iter_mut().for_each(|word| *word = word.to_le());
        let body: &[u8] = bytemuck::cast_slice(&self.words);
        header.frame(body.len(), |writer| writer.put(body))
    }

    /// Reads exactly one message of this kind. The role that takes it checks its instance and place.
    ///
    /// Never store the bytes of an encryption key, or decode them twice: each copy can encrypt, and
    /// two ciphertexts under one key give away the difference of their tables.
    ///
    /// Timing: constant in the secret body.
    pub fn decode(plan: &Plan, kind: Kind, bytes: &[u8]) -> Result<Self> {
        let (header, reader) = Header::open(bytes, CODE, kind as u8)?;
        let index = header.index as usize;
        reader.expect_length(Self::length(plan, kind, index)? - HEADER_LENGTH)?;
        let mut words = Secret::zeros((bytes.len() - HEADER_LENGTH) / WORD_LENGTH);
        read_words(&mut words, &bytes[HEADER_LENGTH..]);
        Ok(Self {
            instance: header.instance,
            kind,
            index,
            words,
        })
    }

    /// Refuses a message that is not the one of this kind and index under `plan`.
    ///
    /// Timing: reads no secret.
    pub(super) fn check_place(&self, plan: &Plan, kind: Kind, index: usize) -> Result<()> {
        let misplaced = || {
            let (found, number) = (self.kind, self.index);
            format!(
                "{found:?} {number} came where {kind:?} {index} was due: a message is missing, repeated or out of order"
            )
        };
        ensure!(self.kind == kind, Kind, "{}", misplaced());
        ensure!(self.index == index, Slot, "{}", misplaced());
        ensure!(
            HEADER_LENGTH + WORD_LENGTH * self.words.len() == Self::length(plan, kind, index)?,
            Length,
            "{kind:?} {index} was made under another plan"
        );
        Ok(())
    }
}

/// Timing: constant in the secret `bytes`.
pub(super) fn read_words(words: &mut [u64], bytes: &[u8]) {
    for (word, bytes) in words.iter_mut().zip(bytes.as_chunks().0) {
        *word = u64::from_le_bytes(*bytes);
    }
}

/// The seed that [`read_words`] made these words of.
///
/// Timing: constant in the secret `words`.
pub(super) fn seed_of(words: &[u64]) -> Seed {
    let mut bytes = zeroize::Zeroizing::new([0; Seed::LENGTH]);
    for (bytes, word) in bytes.as_chunks_mut().0.iter_mut().zip(words) {
        *bytes = word.to_le_bytes();
    }
    Seed::from_known_bytes(&bytes)
}
