//! Numbers at the edge of a width, and the changes that put them into a request or a message.

use num_bigint::BigInt;
use serde_json::Value;

use crate::conformance::draw::Draw;

/// The numbers of bits that integer types hold, with and without a sign.
pub(super) const WIDTHS: [u32; 11] = [7, 8, 15, 16, 31, 32, 53, 63, 64, 127, 128];

pub(super) fn widths_below(limit: u32) -> impl Iterator<Item = u32> {
    WIDTHS.into_iter().filter(move |&width| width < limit)
}

pub(super) fn power(width: u32) -> BigInt {
    BigInt::from(1) << width
}

/// An odd number from 2^width to 5/4 of that: too long for `width` bits, and for a float as wide.
pub(super) fn past(draw: &mut Draw, width: u32) -> BigInt {
    let random = BigInt::from_bytes_le(num_bigint::Sign::Plus, &draw.seed());
    power(width) + ((random % power(width - 2)) | BigInt::from(1))
}

/// The same, as it stands in a request.
pub(super) fn text_past(draw: &mut Draw, width: u32) -> String {
    past(draw, width).to_string()
}

/// `request` with `value` at a JSON pointer.
pub(super) fn set(request: &Value, pointer: &str, value: impl Into<Value>) -> Value {
    let mut request = request.clone();
    // A wrong pointer leaves the request as it was, which the builder refuses.
    if let Some(place) = request.pointer_mut(pointer) {
        *place = value.into();
    }
    request
}

/// The count or integer at a JSON pointer.
pub(super) fn number_at(request: &Value, pointer: &str) -> BigInt {
    let text = request.pointer(pointer).map(Value::to_string);
    let number = text.and_then(|text| text.trim_matches('"').parse().ok());
    number.unwrap_or_default()
}

/// The operation and the pointer, as part of an id.
pub(super) fn place(request: &Value, pointer: &str) -> String {
    let op = request["op"].as_str().unwrap_or_default();
    format!("{op}{pointer}").replace(['/', '_'], "-")
}

/// `message` with one bit of one byte changed.
pub(super) fn flipped(draw: &mut Draw, message: &[u8], byte: usize) -> Vec<u8> {
    let mut message = message.to_vec();
    message[byte] ^= 1 << draw.below(8);
    message
}

/// `messages` with `message` in place of the one at `at`.
pub(super) fn replaced(messages: &[Vec<u8>], at: usize, message: Vec<u8>) -> Vec<Vec<u8>> {
    [&messages[..at], &[message], &messages[at + 1..]].concat()
}

/// Where a header has its instance id, and its iteration (§6.1).
pub(super) const ID: std::ops::Range<usize> = 8..24;
pub(super) const INSTANCE: std::ops::Range<usize> = 8..32;
