//! A scheme that counts the calls of Enc and Dec that the protocol's roles make on another.

use std::cell::Cell;

use crate::encoding::{Reader, Seed, Writer};
use crate::error::Result;
use crate::paper::Shape;
use crate::qmife::{Body, Kind, Qmife, Quadratic, Scheme};

thread_local! {
    /// Each role makes its own value of the scheme, so the count cannot live there.
    static CALLS: Cell<usize> = const { Cell::new(0) };
}

/// The calls of Enc and Dec on this thread since the last call of this.
pub(super) fn take_calls() -> usize {
    CALLS.take()
}

/// The scheme `T`, or one of its bodies, with the same bytes.
#[derive(Clone)]
pub(super) struct Counted<T>(T);

impl<Q: Scheme> Qmife for Counted<Q> {
    type EncryptionKey = Counted<Q::EncryptionKey>;
    type MasterKey = Q::MasterKey;
    type Ciphertext = Counted<Q::Ciphertext>;
    type FunctionKey = Counted<Q::FunctionKey>;
    type Combined = Q::Combined;

    fn setup(&self, coins: Seed) -> Result<(Vec<Self::EncryptionKey>, Q::MasterKey)> {
        let (keys, master) = self.0.setup(coins)?;
        Ok((keys.into_iter().map(Counted).collect(), master))
    }

    fn encrypt(
        &self,
        key: Self::EncryptionKey,
        x: &[i64],
        coins: Seed,
    ) -> Result<Self::Ciphertext> {
        CALLS.set(CALLS.get() + 1);
        self.0.encrypt(key.0, x, coins).map(Counted)
    }

    fn keygen(&self, master: &mut Q::MasterKey, function: &Quadratic) -> Result<Self::FunctionKey> {
        self.0.keygen(master, function).map(Counted)
    }

    fn combine(&self, ciphertexts: Vec<Self::Ciphertext>) -> Result<Q::Combined> {
        (self.0).combine(ciphertexts.into_iter().map(|body| body.0).collect())
    }

    fn decrypt(
        &self,
        combined: &Q::Combined,
        key: &Self::FunctionKey,
        function: &Quadratic,
        bound: u128,
    ) -> Result<i128> {
        CALLS.set(CALLS.get() + 1);
        self.0.decrypt(combined, &key.0, function, bound)
    }
}

impl<Q: Scheme> Scheme for Counted<Q> {
    const CODE: u8 = Q::CODE;

    fn for_shape(shape: &Shape) -> Result<Self> {
        Q::for_shape(shape).map(Self)
    }

    fn slots(&self) -> usize {
        self.0.slots()
    }

    fn keys(&self) -> usize {
        self.0.keys()
    }
}

impl<Q, B: Body<Q>> Body<Counted<Q>> for Counted<B> {
    const KIND: Kind = B::KIND;

    fn length(scheme: &Counted<Q>, index: usize) -> usize {
        B::length(&scheme.0, index)
    }

    fn write(&self, writer: &mut Writer) {
        self.0.write(writer);
    }

    fn read(scheme: &Counted<Q>, index: usize, reader: &mut Reader) -> Result<Self> {
        B::read(&scheme.0, index, reader).map(Self)
    }
}
