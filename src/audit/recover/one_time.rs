//! Reading the words of `one-time`, which are laid out in §6.3.

use super::sfedv::weights;
use crate::audit::view::View;
use crate::encoding::{HEADER_LENGTH, Header, Seed};
use crate::error::Result;
use crate::qmife::one_time::{OneTime, coins};
use crate::qmife::{Kind, Scheme};

/// The words of a body. Wrapping arithmetic on them is arithmetic modulo 2^128, read as signed.
fn words(message: &[u8]) -> Vec<i128> {
    let (words, _) = message[HEADER_LENGTH..].as_chunks();
    words.iter().copied().map(i128::from_le_bytes).collect()
}

/// `e`, over all slots.
fn masked(aggregator: &View) -> Result<Vec<i128>> {
    let keys = aggregator.setting.shape().width();
    let mut slots = Vec::new();
    for message in aggregator.all(Kind::Ciphertext as u8) {
        let (header, _) = Header::open(message, OneTime::CODE, Kind::Ciphertext as u8)?;
        let mut e = words(message);
        e.truncate(e.len() - keys);
        slots.push((header.index, e));
    }
    slots.sort();
    Ok(slots.into_iter().flat_map(|(_, e)| e).collect())
}

/// `x − x′`, from two of the aggregator's views in which the same keys encrypted: the pads cancel.
pub(in crate::audit) fn difference(first: &View, second: &View) -> Result<Vec<i128>> {
    let pairs = masked(first)?.into_iter().zip(masked(second)?);
    Ok(pairs.map(|(e, other)| e.wrapping_sub(other)).collect())
}

/// Every column of the first view's batch, if the second view's function keys have the same indices.
///
/// The masks `s_q` cancel. For any other column `f`, what is left of the two keys for column `q` at
/// `f`'s entries is `w[f] − w′[f]` times the pad of column `q`.
pub(in crate::audit) fn columns(first: &View, second: &View) -> Result<Vec<i128>> {
    let shape = first.setting.shape();
    let (e, samples) = (masked(first)?, shape.samples());
    let (w, other_w) = (weights::<OneTime>(first)?, weights::<OneTime>(second)?);
    let mut x = Vec::new();
    for q in 0..shape.width() {
        let Some(f) = (0..shape.width()).find(|&f| f != q && w[f] != other_w[f]) else {
            continue;
        };
        let step = i128::from(w[f] - other_w[f]);
        let key = |view: &View| view.get(Kind::FunctionKey as u8, q).map(words);
        let (k, other_k) = (key(first)?, key(second)?);
        x.extend((0..samples).map(|s| {
            let step_times_pad = k[f * samples + s].wrapping_sub(other_k[f * samples + s]);
            let step_times_e = step.wrapping_mul(e[q * samples + s]);
            step_times_e.wrapping_sub(step_times_pad).wrapping_div(step)
        }));
    }
    Ok(x)
}

/// The `length` inputs in a `ciphertext`, from its slot's `encryption-key` and no function key.
pub(in crate::audit) fn unpadded(
    key: &[u8],
    ciphertext: &[u8],
    length: usize,
) -> Result<Vec<i128>> {
    let (_, mut reader) = Header::open(key, OneTime::CODE, Kind::EncryptionKey as u8)?;
    let pad = coins::pad(&Seed::from_known_bytes(reader.take()?));
    let pairs = words(ciphertext).into_iter().zip(pad).take(length);
    Ok(pairs.map(|(e, r)| e.wrapping_sub(r.0 as i128)).collect())
}
