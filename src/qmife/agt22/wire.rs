//! The bytes of `agt22`, bare and fitted. Spec: §12.10.

use super::points::Points;
use super::{Agt22, Bundle, Ciphertext, EncryptionKey, Fitted, FunctionKey};
use crate::encoding::{Reader, Writer};
use crate::error::Result;
use crate::qmife::curve::{SCALAR_LENGTH, read_scalars, write_scalars};
use crate::qmife::{Body, Kind};

impl Body<Agt22> for EncryptionKey {
    const KIND: Kind = Kind::EncryptionKey;

    /// Timing: variable; public inputs only.
    fn length(scheme: &Agt22, _: usize) -> usize {
        scheme.master_ciphertexts() * Points::length(scheme.ciphertext_points())
    }

    /// Timing: constant in the secret key.
    fn write(&self, writer: &mut Writer) {
        (self.ciphertexts.iter()).for_each(|points| points.write(writer));
    }

    /// Timing: constant in a valid secret key that does not hold the identity.
    fn read(scheme: &Agt22, slot: usize, reader: &mut Reader) -> Result<Self> {
        let ciphertexts = (0..scheme.master_ciphertexts())
            .map(|_| Points::read(reader, scheme.ciphertext_points()))
            .collect::<Result<_>>()?;
        Ok(Self {
            scheme: *scheme,
            slot,
            ciphertexts,
        })
    }
}

impl Body<Agt22> for Ciphertext {
    const KIND: Kind = Kind::Ciphertext;

    /// Timing: variable; public inputs only.
    fn length(scheme: &Agt22, _: usize) -> usize {
        Points::length(scheme.ciphertext_points())
    }

    /// Timing: constant in the ciphertext.
    fn write(&self, writer: &mut Writer) {
        self.points.write(writer);
    }

    /// Timing: variable; ciphertexts are public.
    fn read(scheme: &Agt22, slot: usize, reader: &mut Reader) -> Result<Self> {
        Ok(Self {
            scheme: *scheme,
            slot,
            points: Points::read(reader, scheme.ciphertext_points())?,
        })
    }
}

impl Body<Agt22> for FunctionKey {
    const KIND: Kind = Kind::FunctionKey;

    /// Timing: variable; public inputs only.
    fn length(scheme: &Agt22, _: usize) -> usize {
        scheme.slot_pairs() * SCALAR_LENGTH + scheme.n * Points::length(scheme.key_points())
    }

    /// Timing: constant in the secret key.
    fn write(&self, writer: &mut Writer) {
        write_scalars(&self.sigma, writer);
        self.shares.iter().for_each(|share| share.write(writer));
    }

    /// Timing: constant in a valid secret key that does not hold the identity.
    fn read(scheme: &Agt22, _: usize, reader: &mut Reader) -> Result<Self> {
        let sigma = read_scalars(reader, scheme.slot_pairs())?;
        let shares = (0..scheme.n).map(|_| Points::read(reader, scheme.key_points()));
        Ok(Self {
            scheme: *scheme,
            sigma,
            shares: shares.collect::<Result<_>>()?,
        })
    }
}

impl<T: Body<Agt22>> Body<Fitted> for Bundle<T> {
    const KIND: Kind = T::KIND;

    /// Timing: variable; public inputs only.
    fn length(scheme: &Fitted, slot: usize) -> usize {
        let parts = scheme.bare_slots(slot).into_iter();
        parts.map(|bare| T::length(&scheme.bare, bare)).sum()
    }

    /// Timing: constant in the secret parts.
    fn write(&self, writer: &mut Writer) {
        self.parts.iter().for_each(|part| part.write(writer));
    }

    /// Timing: as its parts, which may be secret.
    fn read(scheme: &Fitted, slot: usize, reader: &mut Reader) -> Result<Self> {
        let parts = (scheme.bare_slots(slot).into_iter())
            .map(|bare| T::read(&scheme.bare, bare, reader))
            .collect::<Result<_>>()?;
        Ok(Self { slot, parts })
    }
}

impl Body<Fitted> for FunctionKey {
    const KIND: Kind = Kind::FunctionKey;

    /// Timing: variable; public inputs only.
    fn length(scheme: &Fitted, q: usize) -> usize {
        <Self as Body<Agt22>>::length(&scheme.bare, q)
    }

    /// Timing: constant in the secret key.
    fn write(&self, writer: &mut Writer) {
        <Self as Body<Agt22>>::write(self, writer);
    }

    /// Timing: constant in a valid secret key that does not hold the identity.
    fn read(scheme: &Fitted, q: usize, reader: &mut Reader) -> Result<Self> {
        <Self as Body<Agt22>>::read(&scheme.bare, q, reader)
    }
}
