//! The bytes of `one-time`: words of 16 bytes, little-endian. Spec: §6.3.

use std::num::Wrapping;

use super::arithmetic::Word;
use super::{Ciphertext, EncryptionKey, FunctionKey, OneTime};
use crate::encoding::{Reader, Secret, Seed, Writer};
use crate::error::Result;
use crate::paper::Shape;
use crate::qmife::{Body, Kind, Scheme};

const WORD_LENGTH: usize = 16;

/// Timing: constant in the secret `words`.
fn write_words(words: &[Word], writer: &mut Writer) {
    words
        .iter()
        .for_each(|word| writer.put(&word.0.to_le_bytes()));
}

/// Timing: constant in the secret bytes.
fn read_words(words: &mut [Word], reader: &mut Reader) -> Result<()> {
    for word in words {
        *word = Wrapping(u128::from_le_bytes(*reader.take()?));
    }
    Ok(())
}

/// Timing: variable; public inputs only.
fn slot_length(scheme: &OneTime, slot: usize) -> usize {
    scheme.lengths.get(slot).copied().unwrap_or_default()
}

impl Scheme for OneTime {
    const CODE: u8 = 1;

    /// Timing: variable; public inputs only.
    fn for_shape(shape: &Shape) -> Result<Self> {
        Self::new(shape.slot_lengths(), shape.width())
    }

    /// Timing: variable; public inputs only.
    fn slots(&self) -> usize {
        self.lengths.len()
    }

    /// Timing: variable; public inputs only.
    fn keys(&self) -> usize {
        self.keys
    }
}

impl Body<OneTime> for EncryptionKey {
    const KIND: Kind = Kind::EncryptionKey;

    /// Timing: variable; public inputs only.
    fn length(_: &OneTime, _: usize) -> usize {
        Seed::LENGTH
    }

    /// Timing: constant in the secret seed.
    fn write(&self, writer: &mut Writer) {
        writer.put(self.seed.expose());
    }

    /// Timing: constant in the secret seed.
    fn read(_: &OneTime, slot: usize, reader: &mut Reader) -> Result<Self> {
        let seed = Seed::from_known_bytes(reader.take()?);
        Ok(Self { slot, seed })
    }
}

impl Body<OneTime> for Ciphertext {
    const KIND: Kind = Kind::Ciphertext;

    /// Timing: variable; public inputs only.
    fn length(scheme: &OneTime, slot: usize) -> usize {
        WORD_LENGTH * (slot_length(scheme, slot) + scheme.keys)
    }

    /// Timing: constant in the ciphertext.
    fn write(&self, writer: &mut Writer) {
        write_words(&self.e, writer);
        write_words(&self.tags, writer);
    }

    /// Timing: constant in the ciphertext.
    fn read(scheme: &OneTime, slot: usize, reader: &mut Reader) -> Result<Self> {
        let mut e = vec![Wrapping(0); slot_length(scheme, slot)];
        let mut tags = vec![Wrapping(0); scheme.keys];
        read_words(&mut e, reader)?;
        read_words(&mut tags, reader)?;
        Ok(Self { slot, e, tags })
    }
}

impl Body<OneTime> for FunctionKey {
    const KIND: Kind = Kind::FunctionKey;

    /// Timing: variable; public inputs only.
    fn length(scheme: &OneTime, _: usize) -> usize {
        WORD_LENGTH * (scheme.dimension() + 1)
    }

    /// Timing: constant in the secret key.
    fn write(&self, writer: &mut Writer) {
        write_words(&self.words, writer);
    }

    /// Timing: constant in the secret key.
    fn read(scheme: &OneTime, q: usize, reader: &mut Reader) -> Result<Self> {
        let mut words = Secret::zeros(scheme.dimension() + 1);
        read_words(&mut words, reader)?;
        Ok(Self { q, words })
    }
}
