//! Reading requests and right answers, and making mistaken ones of them.

use num_bigint::BigInt;
use serde_json::{Value, json};

use crate::conformance::eval::evaluate;
use crate::conformance::values::{strings, with};
use crate::encoding::{HEADER_LENGTH, Seed};
use crate::one_round::gram::Kind;

/// From a request and its right answer to the mistaken answer, where the mistake applies. That
/// answer may leave out members, at any depth.
pub(super) type Mistake = fn(&Value, &Value) -> Option<Value>;

pub(super) fn op(request: &Value) -> &str {
    request["op"].as_str().unwrap_or_default()
}

pub(super) fn parse<T: std::str::FromStr>(value: &Value) -> Option<T> {
    value.as_str()?.parse().ok()
}

pub(super) fn count(value: &Value) -> Option<usize> {
    value.as_u64()?.try_into().ok()
}

pub(super) fn seed(value: &Value) -> Option<Seed> {
    let bytes = hex::decode(value.as_str()?).ok()?;
    Some(Seed::from_known_bytes(&bytes.try_into().ok()?))
}

pub(super) fn map_integers(list: &Value, change: impl Fn(BigInt) -> BigInt) -> Option<Value> {
    let values: Option<Vec<BigInt>> = list
        .as_array()?
        .iter()
        .map(|value| parse(value).map(&change))
        .collect();
    values.map(strings)
}

/// The answer to the request with these members changed.
pub(super) fn answer_with(request: &Value, changes: Value) -> Option<Value> {
    evaluate(&with(request, changes)).ok()
}

/// The places `(f, g)` of a triangle of `n` columns, in its order.
pub(super) fn triangle(n: usize) -> Vec<(usize, usize)> {
    (0..n).flat_map(|f| (f..n).map(move |g| (f, g))).collect()
}

/// A message of `gram`, in its parts.
pub(super) struct Frame {
    kind: u8,
    pub index: u32,
    pub words: Vec<u64>,
}

impl Frame {
    pub(super) fn is(&self, kind: Kind) -> bool {
        self.kind == kind as u8
    }
}

/// The messages of an answer of `gram`'s roles, each after `change`. Those that are given by their
/// digest alone may then be anything.
pub(super) fn changed_frames(
    request: &Value,
    right: &Value,
    change: &dyn Fn(&mut Frame) -> Option<()>,
) -> Option<Value> {
    matches!(op(request), "gram_issue" | "gram_encrypt" | "gram_run").then_some(())?;
    let inner = |value| changed_frames(request, value, change);
    Some(match right {
        Value::Array(list) => list.iter().map(inner).collect::<Option<_>>()?,
        Value::Object(blob) if blob.contains_key("hex") => {
            let bytes = hex::decode(blob["hex"].as_str()?).ok()?;
            let (header, body) = bytes.split_first_chunk::<HEADER_LENGTH>()?;
            let words = body.as_chunks().0.iter().copied().map(u64::from_le_bytes);
            let mut frame = Frame {
                kind: header[3],
                index: u32::from_le_bytes(*header[4..].first_chunk()?),
                words: words.collect(),
            };
            change(&mut frame)?;
            let mut bytes = [&header[..4], &frame.index.to_le_bytes(), &header[8..]].concat();
            bytes.extend(frame.words.into_iter().flat_map(u64::to_le_bytes));
            json!({"hex": hex::encode(bytes)})
        }
        Value::Object(members) => (members.iter())
            .filter(|(name, _)| !["digest", "gram"].contains(&name.as_str()))
            .map(|(name, value)| Some((name, inner(value)?)))
            .collect::<Option<_>>()?,
        other => other.clone(),
    })
}
