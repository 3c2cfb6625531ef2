//! A list of parts, sealed by one party for another with XChaCha20-Poly1305. Spec: §21.2.

use chacha20poly1305::{AeadInOut, KeyInit, XChaCha20Poly1305};

use crate::encoding::{HEADER_LENGTH, Header, Instance, SecretBytes, Seed};
use crate::error::{ErrorClass, ensure};
use crate::net::error::{Result, check_memory};
use crate::net::state::{Control, Folder, RelayKeys};
use crate::one_round::gram::Message;
use crate::protocol::Party;
use crate::session::control::MAX_CONTROL_LENGTH;

const NONCE_LENGTH: usize = 24;
const TAG_LENGTH: usize = 16;
const COUNT_LENGTH: usize = size_of::<u64>();
/// The largest function key has fewer than 2^13.
const MAX_PARTS: usize = 1 << 16;

/// The kinds of frame, with their codes. Each has one direction, so none can be sent back.
#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// From the aggregator to any node. It is empty, and alone is not sealed.
    Call = 192,
    /// From the TTP or a client to the aggregator.
    Hello = 193,
    /// From a client to the TTP.
    Offer = 194,
    /// From the aggregator to the TTP.
    Resume = 195,
    /// From the TTP to the aggregator.
    Start = 196,
    /// From the TTP to a client.
    Key = 197,
    /// From a client to the aggregator.
    Ciphertext = 198,
}

impl Kind {
    fn header(self, index: usize) -> Header {
        Header {
            scheme: 0,
            kind: self as u8,
            index: index as u32,
            instance: Instance {
                id: [0; 16],
                iteration: 0,
            },
        }
    }

    /// The index of `frame`, which must be whole and of this kind. Nothing vouches for it yet.
    pub(super) fn index_of(self, frame: &[u8]) -> crate::Result<usize> {
        Ok(Header::open(frame, 0, self as u8)?.0.index as usize)
    }
}

pub(super) fn call() -> Result<SecretBytes> {
    Ok(Kind::Call.header(0).frame(0, |_| {})?)
}

pub(super) fn is_call(request: &[u8]) -> Result<bool> {
    Ok(*request == *call()?)
}

pub(super) fn encode_control(control: &Control) -> Result<SecretBytes> {
    let text = serde_json::to_vec(control)
        .map_err(|cause| ErrorClass::Request.because(cause.to_string()))?;
    copy_of(&text)
}

pub(super) fn decode_control(part: &[u8]) -> Result<Control> {
    let most = MAX_CONTROL_LENGTH - HEADER_LENGTH;
    ensure!(
        part.len() <= most,
        Limit,
        "a control message is past the limit of {most} bytes"
    );
    Ok(Control::from_json(part).ok_or_else(malformed)?)
}

/// Each message as a part. It stops while there is still memory to make the next.
pub(super) fn encode_all(messages: impl Iterator<Item = Message>) -> Result<Vec<SecretBytes>> {
    let mut length = 0;
    let encode = |message: Message| {
        let part = message.encode()?;
        // Sealing will need as much again.
        length += part.len();
        check_memory(length)?;
        Ok(part)
    };
    messages.map(encode).collect()
}

pub(super) fn copy_of(part: &[u8]) -> Result<SecretBytes> {
    check_memory(part.len())?;
    let mut copy = SecretBytes::zeros(part.len());
    copy.copy_from_slice(part);
    Ok(copy)
}

/// For an envelope that opened, and so is from a party that runs another version or is faulty.
pub(super) fn malformed() -> crate::Error {
    ErrorClass::Length.because("an envelope does not hold the parts that its kind requires")
}

/// What an envelope held. It is wiped on drop.
pub(super) struct Opened(SecretBytes);

impl Opened {
    pub(super) fn parts(&self) -> Result<Vec<&[u8]>> {
        let (mut parts, mut rest) = (Vec::new(), &self.0[..]);
        while !rest.is_empty() && parts.len() < MAX_PARTS {
            let (count, after) = rest.split_first_chunk().ok_or_else(malformed)?;
            let length = usize::try_from(u64::from_le_bytes(*count)).map_err(|_| malformed())?;
            let (part, after) = after.split_at_checked(length).ok_or_else(malformed)?;
            parts.push(part);
            rest = after;
        }
        Ok(rest.is_empty().then_some(parts).ok_or_else(malformed)?)
    }
}

/// Seals and opens in the name of one folder's owner.
pub(super) struct Sealer<'a> {
    folder: &'a Folder,
    keys: RelayKeys,
}

impl<'a> Sealer<'a> {
    pub(super) fn of(folder: &'a Folder) -> Result<Self> {
        crate::threads::start_threads();
        let keys = RelayKeys::load(folder)?;
        Ok(Self { folder, keys })
    }

    fn cipher(&self, other: Party) -> Result<XChaCha20Poly1305> {
        let key = self.keys.with(self.folder, other)?;
        Ok(XChaCha20Poly1305::new((&*key).into()))
    }

    /// Timing: constant in the secret key and parts, as far as `chacha20poly1305` is.
    pub(super) fn seal(&self, kind: Kind, to: Party, parts: &[SecretBytes]) -> Result<SecretBytes> {
        let parties = self.folder.settings.parties();
        let sender = parties.take_while(|&one| one != self.folder.party).count();
        let mut nonce = [0; NONCE_LENGTH];
        nonce.copy_from_slice(&Seed::from_os()?.expose()[..NONCE_LENGTH]);
        let length: usize = parts.iter().map(|part| COUNT_LENGTH + part.len()).sum();
        check_memory(length)?;
        let mut frame =
            (kind.header(sender)).frame(NONCE_LENGTH + length + TAG_LENGTH, |body| {
                body.put(&nonce);
                for part in parts {
                    body.put(&(part.len() as u64).to_le_bytes());
                    body.put(part);
                }
                body.put(&[0; TAG_LENGTH]);
            })?;

        let (header, body) = frame.split_at_mut(HEADER_LENGTH);
        let (text, tag) = body[NONCE_LENGTH..].split_at_mut(length);
        let sealed = (self.cipher(to)?).encrypt_inout_detached(&nonce.into(), header, text.into());
        let too_long = |_| ErrorClass::Limit.because("an envelope is too long to seal");
        tag.copy_from_slice(&sealed.map_err(too_long)?);
        Ok(frame)
    }

    /// Opens an envelope of this kind that `from` sealed for this party, and no other.
    ///
    /// Timing: constant in the secret key and parts, up to the verdict.
    pub(super) fn open(&self, kind: Kind, from: Party, frame: &[u8]) -> Result<Opened> {
        let (settings, sender) = (&self.folder.settings, kind.index_of(frame)?);
        let who = settings.describe([from]);
        ensure!(
            settings.parties().nth(sender) == Some(from),
            Slot,
            "an envelope from another party came where that of {who} was due"
        );
        let (header, body) = frame.split_at(HEADER_LENGTH);
        let short = || ErrorClass::Length.because("an envelope has no room for its nonce and tag");
        let (nonce, rest) = body.split_first_chunk::<NONCE_LENGTH>().ok_or_else(short)?;
        let (sealed, tag) = rest.split_last_chunk::<TAG_LENGTH>().ok_or_else(short)?;

        let mut text = copy_of(sealed)?;
        let (cipher, buffer) = (self.cipher(from)?, (&mut text[..]).into());
        ensure!(
            (cipher.decrypt_inout_detached(nonce.into(), header, buffer, tag.into())).is_ok(),
            Decryption,
            "the envelope from {who} does not open: it was altered, or sealed for another party or another run"
        );
        Ok(Opened(text))
    }
}
