//! The groups from `edges` on: every width at which a language would cut an integer, every byte
//! that is compared, and all that a role must remember.
//!
//! A family takes its values from a `Draw`. The stored cases are one draw of every family, and a
//! random case is one case of a fresh draw, so that both reach the same edges.

mod arithmetic;
mod checks;
mod coding;
mod corners;
mod counts;
mod curves;
mod digests;
mod fedv;
mod forms;
mod instances;
mod plans;
mod roles;
mod round;
mod run;
mod session;
mod sgp;
mod sizes;
mod tails;
mod training;

use num_bigint::BigInt;
use serde_json::Value;

use super::builder::Builder;
use crate::conformance::draw::Draw;
use crate::conformance::suite::Case;
use crate::error::Result;

type Family = fn(&mut Builder, &mut Draw) -> Result<()>;

#[rustfmt::skip]
const FAMILIES: [(&str, &str, Family); 48] = [
    ("edges", "forms", forms::forms),
    ("edges", "counts", forms::counts),
    ("edges", "types", forms::types),
    ("edges", "equations", arithmetic::equations),
    ("edges", "numbers", arithmetic::numbers),
    ("edges", "bounds", arithmetic::bounds),
    ("edges", "seeds", arithmetic::seeds),
    ("edges", "one-time", arithmetic::one_time),
    ("edges", "values", roles::values),
    ("edges", "results", roles::results),
    ("edges", "frames", roles::frames),
    ("edges", "iterations", instances::iterations),
    ("edges", "comparisons", instances::comparisons),
    ("edges", "memory", instances::memory),
    ("edges", "sizes", sizes::sizes),
    ("edges", "batches", training::batches),
    ("edges", "updates", training::updates),
    ("edges", "corners", corners::paper),
    ("curve-edges", "agt22", curves::agt22),
    ("curve-edges", "fedv-values", curves::fedv),
    ("curve-edges", "fedv-messages", fedv::messages),
    ("curve-edges", "fedv-roles", fedv::roles),
    ("curve-edges", "curve-corners", corners::curves),
    ("curve-edges", "sgp-values", sgp::values),
    ("curve-edges", "sgp-roles", sgp::roles),
    ("curve-edges", "sgp-sizes", sgp::sizes),
    ("round-edges", "round-values", round::values),
    ("round-edges", "round-roles", round::roles),
    ("round-edges", "round-noise", round::noise),
    ("round-edges", "round-corners", corners::round),
    ("round-edges", "round-tails", tails::tails),
    ("round-edges", "round-rows", checks::rows),
    ("round-edges", "round-sums", checks::sums),
    ("round-edges", "round-plans", checks::plans),
    ("round-edges", "round-frames", checks::frames),
    ("round-edges", "round-tables", coding::tables),
    ("round-sizes", "sizes-ttp", counts::ttp),
    ("round-sizes", "sizes-clients", counts::clients),
    ("round-sizes", "sizes-runs", counts::runs),
    ("round-sizes", "sizes-training", counts::training),
    ("round-sizes", "sizes-together", counts::together),
    ("round-digests", "digests-samples", digests::samples),
    ("round-digests", "digests-runs", digests::runs),
    ("round-digests", "digests-together", digests::together),
    ("session", "rows", session::rows),
    ("session", "digests", session::digests),
    ("session", "matching", session::matching),
    ("session", "control", session::control),
];

fn families(group: &str) -> impl Iterator<Item = (&'static str, Family)> {
    let own = FAMILIES.into_iter().filter(move |family| family.0 == group);
    own.map(|(_, name, family)| (name, family))
}

/// The stored cases of the builder's group.
pub(super) fn fill(b: &mut Builder) -> Result<()> {
    families(b.name).try_for_each(|(name, family)| family(b, &mut Draw::named(name)))
}

/// Random case number `k`, valid or not, if `group` is one of these. The families take turns.
pub(in crate::conformance) fn random_edge(
    group: &str,
    k: u64,
    id: &str,
    draw: &mut Draw,
) -> Option<Result<Case>> {
    let families: Vec<_> = families(group).collect();
    let (_, family) = families[k.checked_rem(families.len() as u64)? as usize];
    let mut builder = Builder::random();
    Some(family(&mut builder, draw).and_then(|()| builder.pick(id, draw)))
}

/// The numbers of bits that integer types hold, with and without a sign.
const WIDTHS: [u32; 11] = [7, 8, 15, 16, 31, 32, 53, 63, 64, 127, 128];

fn widths_below(limit: u32) -> impl Iterator<Item = u32> {
    WIDTHS.into_iter().filter(move |&width| width < limit)
}

fn power(width: u32) -> BigInt {
    BigInt::from(1) << width
}

/// An odd number from 2^width to 5/4 of that: too long for `width` bits, and for a float as wide.
fn past(draw: &mut Draw, width: u32) -> BigInt {
    let random = BigInt::from_bytes_le(num_bigint::Sign::Plus, &draw.seed());
    power(width) + ((random % power(width - 2)) | BigInt::from(1))
}

/// The same, as it stands in a request.
fn text_past(draw: &mut Draw, width: u32) -> String {
    past(draw, width).to_string()
}

/// `request` with `value` at a JSON pointer.
fn set(request: &Value, pointer: &str, value: impl Into<Value>) -> Value {
    let mut request = request.clone();
    // A wrong pointer leaves the request as it was, which the builder refuses.
    if let Some(place) = request.pointer_mut(pointer) {
        *place = value.into();
    }
    request
}

/// The count or integer at a JSON pointer.
fn number_at(request: &Value, pointer: &str) -> BigInt {
    let text = request.pointer(pointer).map(Value::to_string);
    let number = text.and_then(|text| text.trim_matches('"').parse().ok());
    number.unwrap_or_default()
}

/// The operation and the pointer, as part of an id.
fn place(request: &Value, pointer: &str) -> String {
    let op = request["op"].as_str().unwrap_or_default();
    format!("{op}{pointer}").replace(['/', '_'], "-")
}

/// `message` with one bit of one byte changed.
fn flipped(draw: &mut Draw, message: &[u8], byte: usize) -> Vec<u8> {
    let mut message = message.to_vec();
    message[byte] ^= 1 << draw.below(8);
    message
}

/// `messages` with `message` in place of the one at `at`.
fn replaced(messages: &[Vec<u8>], at: usize, message: Vec<u8>) -> Vec<Vec<u8>> {
    [&messages[..at], &[message], &messages[at + 1..]].concat()
}

/// Where a header has its instance id, and its iteration (§6.1).
const ID: std::ops::Range<usize> = 8..24;
const INSTANCE: std::ops::Range<usize> = 8..32;
