//! The fit of `sgp` to a batch, and its bytes. Spec: §22.5 and §22.6.

use blstrs::{G1Affine, G2Affine};

use super::{Ciphertext, EncryptionKey, FunctionKey, Sgp};
use crate::encoding::{Reader, Seed, Writer};
use crate::error::{Result, ensure};
use crate::paper::Shape;
use crate::qmife::curve::{Point, read_points, read_public_points, write_points};
use crate::qmife::{Body, Kind, Scheme};

/// How many points a slot's ciphertext has for `Γ`, and how many for each of `A` and `B`.
///
/// Timing: variable; public inputs only.
fn points(scheme: &Sgp, slot: usize) -> (usize, usize) {
    let entries = scheme.lengths.get(slot).copied().unwrap_or_default();
    (usize::from(slot == 0), 2 * entries)
}

impl Scheme for Sgp {
    const CODE: u8 = 5;

    /// Refuses a shape past [`Sgp::MAX_DIMENSION`], and names the largest batch that fits.
    ///
    /// Timing: variable; public inputs only.
    fn for_shape(shape: &Shape) -> Result<Self> {
        let (samples, keys) = (shape.samples(), shape.width());
        let most = Self::MAX_DIMENSION / (keys + 1);
        ensure!(
            samples <= most,
            Limit,
            "a batch of {samples} samples and {keys} columns is too large for sgp, which encrypts at most {} values in an iteration; lower --batch-size to {most} or less, or use --scheme one-time",
            Self::MAX_DIMENSION
        );
        Ok(Self {
            keys,
            ..Self::new(shape.slot_lengths())?
        })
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

impl Body<Sgp> for EncryptionKey {
    const KIND: Kind = Kind::EncryptionKey;

    /// Timing: variable; public inputs only.
    fn length(_: &Sgp, _: usize) -> usize {
        2 * Seed::LENGTH
    }

    /// Timing: constant in the secret seeds.
    fn write(&self, writer: &mut Writer) {
        writer.put(self.shared.expose());
        writer.put(self.own.expose());
    }

    /// Timing: constant in the secret seeds.
    fn read(_: &Sgp, slot: usize, reader: &mut Reader) -> Result<Self> {
        let shared = Seed::from_known_bytes(reader.take()?);
        let own = Seed::from_known_bytes(reader.take()?);
        Ok(Self { slot, shared, own })
    }
}

impl Body<Sgp> for Ciphertext {
    const KIND: Kind = Kind::Ciphertext;

    /// Timing: variable; public inputs only.
    fn length(scheme: &Sgp, slot: usize) -> usize {
        let (gamma, each) = points(scheme, slot);
        (gamma + each) * G1Affine::LENGTH + each * G2Affine::LENGTH
    }

    /// Timing: constant in the ciphertext.
    fn write(&self, writer: &mut Writer) {
        write_points(self.gamma.as_slice(), writer);
        write_points(&self.a, writer);
        write_points(&self.b, writer);
    }

    /// Timing: variable; ciphertexts are public.
    fn read(scheme: &Sgp, slot: usize, reader: &mut Reader) -> Result<Self> {
        let (gamma, each) = points(scheme, slot);
        Ok(Self {
            slot,
            gamma: read_public_points(reader, gamma)?.pop(),
            a: read_public_points(reader, each)?,
            b: read_public_points(reader, each)?,
        })
    }
}

impl Body<Sgp> for FunctionKey {
    const KIND: Kind = Kind::FunctionKey;

    /// Timing: variable; public inputs only.
    fn length(_: &Sgp, _: usize) -> usize {
        G2Affine::LENGTH
    }

    /// Timing: constant in the secret key.
    fn write(&self, writer: &mut Writer) {
        write_points(&self.0, writer);
    }

    /// Timing: constant in a valid secret key that is not the identity.
    fn read(_: &Sgp, _: usize, reader: &mut Reader) -> Result<Self> {
        read_points(reader, 1).map(Self)
    }
}
