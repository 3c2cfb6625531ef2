//! What the protocol needs of a scheme beyond Definition 1: a fit to a batch, and bytes.

use super::Qmife;
use crate::encoding::{Reader, Writer};
use crate::error::Result;
use crate::paper::Shape;

/// The kinds of message, with their codes. Spec: §6.2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// From the TTP to a client; its index is the slot.
    EncryptionKey = 1,
    /// From a client to the aggregator; its index is the slot.
    Ciphertext = 2,
    /// From the aggregator to the TTP; its index is 0.
    KeyRequest = 3,
    /// From the TTP to the aggregator; its index is the column's number.
    FunctionKey = 4,
}

/// The body of a message under scheme `Q`. The protocol checks `index` before it calls these.
pub trait Body<Q>: Sized {
    /// Which message this is the body of.
    const KIND: Kind;

    /// The exact number of bytes, which the receiver knows before it reads any.
    ///
    /// Timing: variable; public inputs only.
    fn length(scheme: &Q, index: usize) -> usize;

    /// Writes the one canonical encoding.
    ///
    /// Timing: constant in the secret parts of `self`.
    fn write(&self, writer: &mut Writer);

    /// Reads a body of the right length.
    ///
    /// Timing: constant in the secret parts of a valid body, but for which points are the identity.
    fn read(scheme: &Q, index: usize, reader: &mut Reader) -> Result<Self>;
}

/// A quadratic MIFE that SFedV can run on.
pub trait Scheme:
    Qmife<EncryptionKey: Body<Self>, Ciphertext: Body<Self>, FunctionKey: Body<Self>> + Clone
{
    /// The scheme's code in a header.
    const CODE: u8;

    /// Public parameters for the `N + 1` slots and `F` keys of one iteration.
    ///
    /// Timing: variable; public inputs only.
    fn for_shape(shape: &Shape) -> Result<Self>;

    /// The number of slots, `N + 1`.
    ///
    /// Timing: variable; public inputs only.
    fn slots(&self) -> usize;

    /// The number of keys per instance, `F`.
    ///
    /// Timing: variable; public inputs only.
    fn keys(&self) -> usize;
}
