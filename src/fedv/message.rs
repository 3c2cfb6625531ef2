//! The eight kinds of message, and their bytes. Spec: §13.5.

use blstrs::G1Affine;

use super::{multi_input, single_input};
use crate::encoding::{Header, Reader, SecretBytes, Writer};
use crate::error::{Result, ensure};
use crate::paper::Shape;
use crate::protocol::Message;
use crate::qmife::curve::{
    Point, SCALAR_LENGTH, read_points, read_scalars, write_points, write_scalars,
};

const SCHEME: u8 = 3;

/// The kinds, in the order in which they are sent. Their codes follow those of SFedV.
pub(crate) mod kind {
    pub(crate) const ENCRYPTION_KEYS: u8 = 5;
    pub(crate) const WEIGHTS: u8 = 6;
    pub(crate) const SHARES: u8 = 7;
    pub(crate) const COLUMNS: u8 = 8;
    pub(crate) const FUSION_REQUEST: u8 = 9;
    pub(crate) const FUSION_KEY: u8 = 10;
    pub(crate) const GRADIENT_REQUEST: u8 = 11;
    pub(crate) const GRADIENT_KEY: u8 = 12;
}

/// What a client encrypts with, under each scheme.
pub(crate) struct EncryptionKeys {
    pub(super) shares: multi_input::EncryptionKey,
    pub(super) columns: single_input::PublicKey,
}

/// A client's share of each sample's prediction error, encrypted.
pub(crate) struct Shares(pub(crate) Vec<G1Affine>);

/// Each of a client's columns, encrypted.
pub(crate) struct Columns(pub(crate) Vec<single_input::Ciphertext>);

/// A body that is a list of integers in the clear.
pub(crate) struct Integers<const KIND: u8>(pub(crate) Vec<i64>);
/// `w_i`.
pub(crate) type Weights = Integers<{ kind::WEIGHTS }>;
/// The fusion vector `v`.
pub(crate) type FusionRequest = Integers<{ kind::FUSION_REQUEST }>;
/// The prediction error `u`.
pub(crate) type GradientRequest = Integers<{ kind::GRADIENT_REQUEST }>;

/// The content of a message. Its index is a client's number, or 0 between aggregator and TTP.
pub(crate) trait Body: Sized {
    const KIND: u8;

    /// Timing: constant in the secret parts of `self`.
    fn write(&self, writer: &mut Writer);

    /// Reads a body whose index and length are right.
    ///
    /// Timing: constant in the secret parts of a valid body.
    fn read(shape: &Shape, index: usize, reader: &mut Reader) -> Result<Self>;
}

/// The length of a body in bytes. It refuses an index outside the kind's range.
///
/// Timing: variable; public inputs only.
fn body_length(kind: u8, shape: &Shape, index: usize) -> Result<usize> {
    let count = match kind {
        ..=kind::COLUMNS => shape.clients(),
        _ => 1,
    };
    ensure!(
        index < count,
        Slot,
        "a message of kind {kind} has index {index}, which is not below {count}"
    );
    let (samples, width) = (shape.samples(), shape.features()[index]);
    let (integers, scalars, points) = match kind {
        kind::ENCRYPTION_KEYS => (0, 1, 2 * samples),
        kind::WEIGHTS => (width, 0, 0),
        kind::SHARES => (0, 0, samples),
        kind::COLUMNS => (0, 0, width * (samples + 1)),
        kind::FUSION_REQUEST => (shape.clients(), 0, 0),
        kind::FUSION_KEY => (0, 1, samples),
        kind::GRADIENT_REQUEST => (samples, 0, 0),
        _ => (0, 1, 0),
    };
    Ok(integers * size_of::<i64>() + scalars * SCALAR_LENGTH + points * G1Affine::LENGTH)
}

/// The bytes. It consumes the message, so that a key does not exist twice.
///
/// Timing: constant in the secret body.
pub(crate) fn encode<B: Body>(shape: &Shape, message: Message<B>) -> Result<SecretBytes> {
    let header = Header {
        scheme: SCHEME,
        kind: B::KIND,
        index: message.index as u32,
        instance: message.instance,
    };
    let length = body_length(B::KIND, shape, message.index)?;
    header.frame(length, |writer| message.body.write(writer))
}

/// Reads exactly one message. The role that takes it checks the instance.
///
/// Timing: constant in the secret parts of a valid body.
pub(crate) fn decode<B: Body>(shape: &Shape, bytes: &[u8]) -> Result<Message<B>> {
    let (header, mut reader) = Header::open(bytes, SCHEME, B::KIND)?;
    let index = header.index as usize;
    reader.expect_length(body_length(B::KIND, shape, index)?)?;
    Ok(Message {
        instance: header.instance,
        index,
        body: B::read(shape, index, &mut reader)?,
    })
}

/// Timing: variable; these points are public.
fn read_sample_points(shape: &Shape, reader: &mut Reader) -> Result<Vec<G1Affine>> {
    Ok(read_points(reader, shape.samples())?.to_vec())
}

/// Timing: constant in the secret scalar of `key`.
fn write_key(key: &multi_input::Key, writer: &mut Writer) {
    write_scalars(&key.secret, writer);
    write_points(&key.labels, writer);
}

/// Timing: constant in the secret scalar, up to the declassified verdict.
fn read_key(shape: &Shape, reader: &mut Reader) -> Result<multi_input::Key> {
    Ok(multi_input::Key {
        secret: read_scalars(reader, 1)?,
        labels: read_sample_points(shape, reader)?,
    })
}

impl Body for EncryptionKeys {
    const KIND: u8 = kind::ENCRYPTION_KEYS;

    /// Timing: constant in the secret `k_i`.
    fn write(&self, writer: &mut Writer) {
        write_key(&self.shares.0, writer);
        write_points(&self.columns.0, writer);
    }

    /// Timing: constant in the secret `k_i`, up to the declassified verdict.
    fn read(shape: &Shape, _: usize, reader: &mut Reader) -> Result<Self> {
        Ok(Self {
            shares: multi_input::EncryptionKey(read_key(shape, reader)?),
            columns: single_input::PublicKey(read_sample_points(shape, reader)?),
        })
    }
}

impl Body for Shares {
    const KIND: u8 = kind::SHARES;

    /// Timing: constant in the ciphertexts.
    fn write(&self, writer: &mut Writer) {
        write_points(&self.0, writer);
    }

    /// Timing: variable; ciphertexts are public.
    fn read(shape: &Shape, _: usize, reader: &mut Reader) -> Result<Self> {
        read_sample_points(shape, reader).map(Self)
    }
}

impl Body for Columns {
    const KIND: u8 = kind::COLUMNS;

    /// Timing: constant in the ciphertexts.
    fn write(&self, writer: &mut Writer) {
        for column in &self.0 {
            write_points(&[column.coin], writer);
            write_points(&column.entries, writer);
        }
    }

    /// Timing: variable; ciphertexts are public.
    fn read(shape: &Shape, client: usize, reader: &mut Reader) -> Result<Self> {
        let column = |_| {
            Ok(single_input::Ciphertext {
                coin: read_points(reader, 1)?[0],
                entries: read_sample_points(shape, reader)?,
            })
        };
        let columns = shape.column_numbers(client)?.map(column);
        columns.collect::<Result<_>>().map(Self)
    }
}

impl<const KIND: u8> Body for Integers<KIND> {
    const KIND: u8 = KIND;

    /// Timing: constant in the integers.
    fn write(&self, writer: &mut Writer) {
        (self.0.iter()).for_each(|value| writer.put(&value.to_le_bytes()));
    }

    /// Timing: constant in the integers.
    fn read(shape: &Shape, index: usize, reader: &mut Reader) -> Result<Self> {
        let count = body_length(KIND, shape, index)? / size_of::<i64>();
        let values = (0..count).map(|_| Ok(i64::from_le_bytes(*reader.take()?)));
        values.collect::<Result<_>>().map(Self)
    }
}

impl Body for multi_input::FunctionKey {
    const KIND: u8 = kind::FUSION_KEY;

    /// Timing: constant in the secret `d`.
    fn write(&self, writer: &mut Writer) {
        write_key(&self.0, writer);
    }

    /// Timing: constant in the secret `d`, up to the declassified verdict.
    fn read(shape: &Shape, _: usize, reader: &mut Reader) -> Result<Self> {
        read_key(shape, reader).map(Self)
    }
}

impl Body for single_input::FunctionKey {
    const KIND: u8 = kind::GRADIENT_KEY;

    /// Timing: constant in the secret `e`.
    fn write(&self, writer: &mut Writer) {
        write_scalars(&self.0, writer);
    }

    /// Timing: constant in the secret `e`, up to the declassified verdict.
    fn read(_: &Shape, _: usize, reader: &mut Reader) -> Result<Self> {
        read_scalars(reader, 1).map(Self)
    }
}
