//! Messages and their one canonical encoding. Spec: §6.

use std::fmt::Display;

use crate::encoding::{HEADER_LENGTH, Header, Instance, Reader, SecretBytes, Writer};
use crate::error::{Result, ensure};
use crate::qmife::{Body, Kind, Scheme};

/// A body, with the instance and the slot or key that it belongs to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message<B> {
    /// The run of Setup that this belongs to.
    pub instance: Instance,
    /// The slot of an encryption key or ciphertext, the number of a function key, or 0.
    pub index: usize,
    /// The content.
    pub body: B,
}

/// The weights of the function vectors. The TTP runs CGEN on them itself, so that no other
/// function can be asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyRequest(pub Vec<i64>);

/// Refuses an index past the `count` messages of its kind.
///
/// Timing: variable; public inputs only.
pub(crate) fn check_index<T: Ord + Display>(index: T, count: T) -> Result<()> {
    ensure!(
        index < count,
        Slot,
        "the message has index {index}, and its kind allows only those below {count}"
    );
    Ok(())
}

impl<B> Message<B> {
    /// The bytes. It consumes the message, so that a sender does not keep a key.
    ///
    /// Timing: constant in the secret body.
    pub fn encode<Q: Scheme>(self, scheme: &Q) -> Result<SecretBytes>
    where
        B: Body<Q>,
    {
        let length = Self::length(scheme, self.index)? - HEADER_LENGTH;
        let header = Header {
            scheme: Q::CODE,
            kind: B::KIND as u8,
            index: self.index as u32,
            instance: self.instance,
        };
        header.frame(length, |writer| self.body.write(writer))
    }

    /// Reads exactly one message. The role that takes it checks the instance.
    ///
    /// Never store the bytes of an encryption key, or decode them twice: each copy can encrypt, and
    /// two ciphertexts under one `one-time` key give away the difference of their inputs.
    ///
    /// Timing: as [`Body::read`], for the secret body.
    pub fn decode<Q: Scheme>(scheme: &Q, bytes: &[u8]) -> Result<Self>
    where
        B: Body<Q>,
    {
        let (header, mut reader) = Header::open(bytes, Q::CODE, B::KIND as u8)?;
        let index = header.index as usize;
        reader.expect_length(Self::length(scheme, index)? - HEADER_LENGTH)?;
        let body = B::read(scheme, index, &mut reader)?;
        Ok(Self {
            instance: header.instance,
            index,
            body,
        })
    }

    /// The exact length of this kind of message at `index`, header included.
    ///
    /// Timing: variable; public inputs only.
    pub fn length<Q: Scheme>(scheme: &Q, index: usize) -> Result<usize>
    where
        B: Body<Q>,
    {
        let count = match B::KIND {
            Kind::EncryptionKey | Kind::Ciphertext => scheme.slots(),
            Kind::KeyRequest => 1,
            Kind::FunctionKey => scheme.keys(),
        };
        check_index(index, count)?;
        Ok(HEADER_LENGTH + B::length(scheme, index))
    }
}

impl<Q: Scheme> Body<Q> for KeyRequest {
    const KIND: Kind = Kind::KeyRequest;

    /// Timing: variable; public inputs only.
    fn length(scheme: &Q, _: usize) -> usize {
        size_of::<i64>() * scheme.keys()
    }

    /// Timing: constant in the weights.
    fn write(&self, writer: &mut Writer) {
        self.0
            .iter()
            .for_each(|weight| writer.put(&weight.to_le_bytes()));
    }

    /// Timing: constant in the weights.
    fn read(scheme: &Q, _: usize, reader: &mut Reader) -> Result<Self> {
        let weight = |_| Ok(i64::from_le_bytes(*reader.take()?));
        (0..scheme.keys())
            .map(weight)
            .collect::<Result<_>>()
            .map(Self)
    }
}
