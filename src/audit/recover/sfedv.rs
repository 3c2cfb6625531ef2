//! Reading SFedV's messages under any scheme, through its public algorithms alone.

use crate::audit::view::View;
use crate::encoding::Seed;
use crate::error::Result;
use crate::protocol::{Aggregator, KeyRequest, Message};
use crate::qmife::{Kind, Scheme};

const CIPHERTEXT: u8 = Kind::Ciphertext as u8;

fn request<Q: Scheme>(view: &View) -> Result<Message<KeyRequest>> {
    let scheme = Q::for_shape(view.setting.shape())?;
    Message::decode(&scheme, view.get(Kind::KeyRequest as u8, 0)?)
}

/// The weights in the key request, which the aggregator and the TTP both see.
pub(in crate::audit) fn weights<Q: Scheme>(view: &View) -> Result<Vec<i64>> {
    Ok(request::<Q>(view)?.body.0)
}

/// The aggregator's role, run on the function keys in `keys` and on any ciphertexts.
fn decrypt<'a, Q: Scheme>(
    keys: &View,
    ciphertexts: impl Iterator<Item = &'a [u8]>,
) -> Result<Vec<i128>> {
    let (role, request) = (
        Aggregator::<Q>::new(keys.setting.clone())?,
        request::<Q>(keys)?,
    );
    let ciphertexts = ciphertexts.map(|bytes| Message::decode(role.scheme(), bytes));
    let ciphertexts = ciphertexts.collect::<Result<_>>()?;
    let mut decryption = role.collect(request.instance, &request.body.0, ciphertexts)?;
    for bytes in keys.all(Kind::FunctionKey as u8) {
        decryption.decrypt(Message::decode(role.scheme(), bytes)?)?;
    }
    decryption.finish()
}

/// The function keys of one of the aggregator's views, applied to the ciphertexts of another.
pub(in crate::audit) fn products<Q: Scheme>(ciphertexts: &View, keys: &View) -> Result<Vec<i128>> {
    decrypt::<Q>(keys, ciphertexts.all(CIPHERTEXT))
}

/// A ciphertext of a unit vector, or of zero, under an `encryption-key` message.
fn forge<Q: Scheme>(view: &View, key: &[u8], unit: Option<usize>) -> Result<Vec<u8>> {
    let scheme = Q::for_shape(view.setting.shape())?;
    let Message {
        instance,
        index,
        body,
    } = Message::decode(&scheme, key)?;
    let length = view.setting.shape().slot_lengths()[index];
    let x: Vec<i64> = (0..length)
        .map(|place| (Some(place) == unit).into())
        .collect();
    let body = scheme.encrypt(body, &x, Seed::from_os()?)?;
    let message = Message {
        instance,
        index,
        body,
    };
    Ok(message.encode(&scheme)?.to_vec())
}

/// For each sample, how `z` moves when that entry of the key's slot goes from 0 to 1, with the rest
/// of the slot at 0. `others` are the other slots' ciphertexts.
fn slopes<Q: Scheme>(keys: &View, key: &[u8], others: &[&[u8]]) -> Result<Vec<Vec<i128>>> {
    let at = |unit| {
        let forged = forge::<Q>(keys, key, unit)?;
        decrypt::<Q>(keys, others.iter().copied().chain([&forged[..]]))
    };
    let base = at(None)?;
    let slope = |s| {
        Ok(at(Some(s))?
            .iter()
            .zip(&base)
            .map(|(z, base)| z - base)
            .collect())
    };
    (0..keys.setting.shape().samples()).map(slope).collect()
}

/// The slot in a message's header. Spec: §6.1.
fn slot(message: &[u8]) -> usize {
    u32::from_le_bytes([message[4], message[5], message[6], message[7]]) as usize
}

/// Every other client's columns, from the aggregator's view and one client's `encryption-key`.
///
/// Raising sample `s` of that client's first column by 1 lowers `u[s]` by the column's weight, and
/// so lowers `z[f]` by that weight times sample `s` of column `f`. A weight of 0 gives nothing.
pub(in crate::audit) fn other_columns<Q: Scheme>(
    aggregator: &View,
    key: &[u8],
) -> Result<Vec<i64>> {
    let shape = aggregator.setting.shape();
    let own = shape.column_numbers(slot(key))?;
    let weight = i128::from(weights::<Q>(aggregator)?[own.start]);
    let others = aggregator
        .all(CIPHERTEXT)
        .filter(|bytes| slot(bytes) != slot(key));
    let slopes = slopes::<Q>(aggregator, key, &others.collect::<Vec<_>>())?;
    let columns = (0..shape.width()).filter(|f| !own.contains(f));
    let entries = columns.flat_map(|f| slopes.iter().map(move |slope| slope[f]));
    Ok(entries
        .filter_map(|slope| Some(slope.checked_div(-weight)? as i64))
        .collect())
}

/// The columns in one client's `ciphertext`, from the TTP's view.
///
/// The TTP fills the other slots with zeros. Raising label `s` by 1 then raises `z[f]` by sample `s`
/// of column `f`, whatever the weights.
pub(in crate::audit) fn ciphertext_at_ttp<Q: Scheme>(
    ttp: &View,
    ciphertext: &[u8],
) -> Result<Vec<i64>> {
    let shape = ttp.setting.shape();
    let (mut zeros, mut label_key) = (Vec::new(), &[][..]);
    for key in ttp.all(Kind::EncryptionKey as u8) {
        if slot(key) == shape.clients() {
            label_key = key;
        } else if slot(key) != slot(ciphertext) {
            zeros.push(forge::<Q>(ttp, key, None)?);
        }
    }
    let others: Vec<_> = zeros
        .iter()
        .map(Vec::as_slice)
        .chain([ciphertext])
        .collect();
    let slopes = slopes::<Q>(ttp, label_key, &others)?;
    let columns = shape.column_numbers(slot(ciphertext))?;
    let entries = columns.flat_map(|f| slopes.iter().map(move |slope| slope[f] as i64));
    Ok(entries.collect())
}
