//! The frame that every message shares: a 36-byte header, then the body. Spec: §6.1.

use super::SecretBytes;
use crate::error::{ErrorClass, Result, ensure};

/// The version of the wire format.
pub const FORMAT_VERSION: u16 = 1;
/// The length of a header in bytes.
pub const HEADER_LENGTH: usize = 36;

/// One run of Setup, and the training iteration that it serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instance {
    /// Random, and new on every attempt at an iteration.
    pub id: [u8; 16],
    /// Counted from 0. It tells clients which batch to encrypt.
    pub iteration: u64,
}

impl Instance {
    /// Refuses a message that carries `other`.
    ///
    /// Timing: variable; public inputs only.
    pub fn check(&self, other: &Instance) -> Result<()> {
        ensure!(
            self == other,
            Instance,
            "a message of instance {} (iteration {}) reached instance {} (iteration {})",
            hex::encode(other.id),
            other.iteration,
            hex::encode(self.id),
            self.iteration
        );
        Ok(())
    }
}

/// What a message says about itself. All of it is public.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// The scheme's code.
    pub scheme: u8,
    /// The kind of body.
    pub kind: u8,
    /// The slot or key that the body belongs to.
    pub index: u32,
    /// The instance that the body belongs to.
    pub instance: Instance,
}

impl Header {
    /// Frames a body of `length` bytes, which `body` must write exactly.
    ///
    /// Timing: constant in the secret body, if `body` is.
    pub fn frame(&self, length: usize, body: impl FnOnce(&mut Writer)) -> Result<SecretBytes> {
        let declared = u32::try_from(length).map_err(|_| {
            ErrorClass::Limit.because(format!(
                "a message body of {length} bytes is past the limit of 2^32 − 1"
            ))
        })?;
        let mut bytes = SecretBytes::zeros(HEADER_LENGTH + length);
        let mut writer = Writer(Some(&mut bytes));
        writer.put(&FORMAT_VERSION.to_le_bytes());
        writer.put(&[self.scheme, self.kind]);
        writer.put(&self.index.to_le_bytes());
        writer.put(&self.instance.id);
        writer.put(&self.instance.iteration.to_le_bytes());
        writer.put(&declared.to_le_bytes());
        body(&mut writer);
        ensure!(
            writer.0.is_some_and(|rest| rest.is_empty()),
            Length,
            "this body does not have the {length} bytes that its place requires"
        );
        Ok(bytes)
    }

    /// Splits a message of the given scheme and kind into header and body.
    ///
    /// Timing: constant in the secret body; the header is public.
    pub fn open(bytes: &[u8], scheme: u8, kind: u8) -> Result<(Header, Reader<'_>)> {
        let mut reader = Reader(bytes);
        let version = u16::from_le_bytes(*reader.take()?);
        ensure!(
            version == FORMAT_VERSION,
            Version,
            "the message has format version {version}, and this release reads version {FORMAT_VERSION}"
        );
        let [found_scheme, found_kind] = *reader.take()?;
        let index = u32::from_le_bytes(*reader.take()?);
        let id = *reader.take()?;
        let iteration = u64::from_le_bytes(*reader.take()?);
        let (declared, present) = (u32::from_le_bytes(*reader.take()?) as usize, reader.0.len());
        ensure!(
            found_scheme == scheme,
            Scheme,
            "the message is for scheme {found_scheme}, not scheme {scheme}"
        );
        ensure!(
            found_kind == kind,
            Kind,
            "the message is of kind {found_kind}, not kind {kind}"
        );
        ensure!(
            declared <= present,
            Truncated,
            "the message ends after {present} of its {declared} body bytes"
        );
        ensure!(
            declared == present,
            Trailing,
            "{present} bytes follow a header that declares {declared}"
        );
        let instance = Instance { id, iteration };
        Ok((
            Header {
                scheme,
                kind,
                index,
                instance,
            },
            reader,
        ))
    }
}

/// Fills a message front to back. After an overrun it holds `None`, and framing fails.
pub struct Writer<'a>(Option<&'a mut [u8]>);

impl Writer<'_> {
    /// Appends bytes.
    ///
    /// Timing: constant in the secret `bytes`.
    #[inline]
    pub fn put(&mut self, bytes: &[u8]) {
        let split = self
            .0
            .take()
            .and_then(|rest| rest.split_at_mut_checked(bytes.len()));
        if let Some((head, rest)) = split {
            head.copy_from_slice(bytes);
            self.0 = Some(rest);
        }
    }
}

/// Reads a message front to back.
pub struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    /// Refuses a body that does not have exactly `length` bytes left.
    ///
    /// Timing: reads no secret.
    pub fn expect_length(&self, length: usize) -> Result<()> {
        let present = self.0.len();
        ensure!(
            present == length,
            Length,
            "the message body has {present} bytes where its place requires {length}"
        );
        Ok(())
    }

    /// The next `N` bytes.
    ///
    /// Timing: constant in the secret bytes.
    #[inline]
    pub fn take<const N: usize>(&mut self) -> Result<&'a [u8; N]> {
        let (head, rest) = (self.0.split_first_chunk())
            .ok_or_else(|| ErrorClass::Truncated.because("the message ends early"))?;
        self.0 = rest;
        Ok(head)
    }
}
