//! Names the message, and the field of it, in which an answer goes wrong.

use serde_json::Value;

use crate::encoding::HEADER_LENGTH;

/// The fields of a header, each with the offset of its end. Spec: §6.1.
const HEADER: [(&str, usize); 7] = [
    ("format version", 2),
    ("scheme", 3),
    ("kind", 4),
    ("index", 8),
    ("instance id", 24),
    ("iteration", 32),
    ("body length", HEADER_LENGTH),
];
const SCHEMES: [&str; 5] = ["one-time", "agt22", "fedv", "gram", "sgp"];
const TTP: &str = "the TTP";
const CLIENT: &str = "a client";
const AGGREGATOR: &str = "the aggregator";

/// A scheme's kinds of message in the order of their codes, each with its sender and receiver.
/// Spec: §6.2, §13.5 and §18.5.
fn kinds(scheme: &str) -> &'static [(u8, &'static str, [&'static str; 2])] {
    match scheme {
        "gram" => &[
            (1, "encryption-key", [TTP, CLIENT]),
            (2, "block", [CLIENT, AGGREGATOR]),
            (3, "tags", [CLIENT, AGGREGATOR]),
            (4, "key-block", [TTP, AGGREGATOR]),
            (5, "key-scalars", [TTP, AGGREGATOR]),
        ],
        "fedv" => &[
            (5, "encryption-keys", [TTP, CLIENT]),
            (6, "weights", [AGGREGATOR, CLIENT]),
            (7, "shares", [CLIENT, AGGREGATOR]),
            (8, "columns", [CLIENT, AGGREGATOR]),
            (9, "fusion-request", [AGGREGATOR, TTP]),
            (10, "fusion-key", [TTP, AGGREGATOR]),
            (11, "gradient-request", [AGGREGATOR, TTP]),
            (12, "gradient-key", [TTP, AGGREGATOR]),
        ],
        _ => &[
            (1, "encryption-key", [TTP, CLIENT]),
            (2, "ciphertext", [CLIENT, AGGREGATOR]),
            (3, "key-request", [AGGREGATOR, TTP]),
            (4, "function-key", [TTP, AGGREGATOR]),
        ],
    }
}

/// The fields of a body of `length` bytes: each name, the bytes in one entry, and the bytes in all.
fn fields(
    request: &Value,
    scheme: &str,
    kind: &str,
    length: usize,
) -> Vec<(&'static str, usize, usize)> {
    let count = |value: &Value| value.as_u64().unwrap_or(0) as usize;
    let features = request["features"]
        .as_array()
        .into_iter()
        .flatten()
        .map(count);
    let keys = features.fold(0, usize::saturating_add).saturating_mul(16);
    let samples = count(&request["samples"]).saturating_mul(48);
    let all = |name, entry| vec![(name, entry, length)];
    match (scheme, kind) {
        (_, "key-request" | "weights") => all("w", 8),
        ("one-time", "encryption-key") => all("the seed", length),
        ("one-time", "ciphertext") => vec![("e", 16, length.saturating_sub(keys)), ("t", 16, keys)],
        ("one-time", _) => vec![("k", 16, length.saturating_sub(16)), ("κ", 16, 16)],
        ("sgp", "encryption-key") => vec![("the shared seed", 32, 32), ("the slot's seed", 32, 32)],
        ("sgp", "ciphertext") => vec![
            ("Γ", 48, length % 288),
            ("A", 96, length / 288 * 96),
            ("B", 192, length),
        ],
        ("sgp", _) => all("K", length),
        ("gram", "encryption-key") => {
            vec![("the client's seed", 32, 32), ("the mask seed", 32, 32)]
        }
        ("gram", "block") => all("e", 8),
        ("gram", "tags") => all("t", 8),
        ("gram", "key-block") => all("p", 8),
        ("gram", _) => all("k", 8),
        (_, "encryption-keys") => vec![("k", 32, 32), ("U", 48, samples), ("H", 48, samples)],
        (_, "shares") => all("A", 48),
        (_, "columns") => all("R and C", 48),
        (_, "fusion-request") => all("v", 8),
        (_, "fusion-key") => vec![("d", 32, 32), ("U", 48, samples)],
        (_, "gradient-request") => all("u", 8),
        (_, "gradient-key") => all("e", length),
        _ => all("the body", length),
    }
}

/// The field that holds byte `at` of a message of `length` bytes.
fn field(request: &Value, scheme: &str, kind: &str, length: usize, at: usize) -> Option<String> {
    let Some(mut at) = at.checked_sub(HEADER_LENGTH) else {
        return HEADER
            .iter()
            .find(|(_, end)| at < *end)
            .map(|(name, _)| format!("the header's {name}"));
    };
    for (name, entry, bytes) in fields(request, scheme, kind, length.checked_sub(HEADER_LENGTH)?) {
        match at.checked_sub(bytes) {
            Some(rest) => at = rest,
            None if entry == bytes => return Some(name.to_owned()),
            None => return Some(format!("entry {} of {name}", at / entry)),
        }
    }
    None
}

/// The kind of a transcript's message, from its place: a long message is given by digest alone.
fn kind_in_transcript(scheme: &str, transcript: &[Value], place: usize) -> Option<&'static str> {
    let route = |entry: &Value| [entry["from"].clone(), entry["to"].clone()];
    let own = route(transcript.get(place)?);
    let roles = own.each_ref().map(|party| match party.as_str() {
        Some("ttp") => TTP,
        Some("aggregator") => AGGREGATOR,
        _ => CLIENT,
    });
    // Where a route has two kinds, only its last message is of the second.
    let mut kinds = kinds(scheme).iter().filter(|kind| kind.2 == roles);
    match transcript[place + 1..]
        .iter()
        .any(|later| route(later) == own)
    {
        true => kinds.next().map(|kind| kind.1),
        false => kinds.next_back().map(|kind| kind.1),
    }
}

/// Says which message and field `path` lies in, if it ends in the blob of a message.
pub(super) fn locate(request: &Value, expected: &Value, got: &Value, path: &str) -> Option<String> {
    let (blob, member) = path.rsplit_once('.')?;
    let pointer = format!("/{}", blob.replace(['[', '.'], "/").replace(']', ""));
    let op = request["op"].as_str()?;
    let named = ["gram", "fedv"]
        .into_iter()
        .find(|name| op.starts_with(name));
    let scheme = named
        .or(request["scheme"].as_str())
        .filter(|name| SCHEMES.contains(name))?;
    let bytes = |answer: &Value| hex::decode(answer.pointer(&pointer)?["hex"].as_str()?).ok();
    let right = bytes(expected);

    let place = pointer
        .strip_prefix("/transcript/")
        .and_then(|rest| rest.strip_suffix("/message"));
    let (kind, route) = match place.and_then(|place| place.parse::<usize>().ok()) {
        Some(place) => {
            let transcript = expected["transcript"].as_array()?;
            let party = |end| match transcript[place][end].as_str() {
                Some("ttp") => Some(TTP),
                Some("aggregator") => Some(AGGREGATOR),
                client => client,
            };
            (
                kind_in_transcript(scheme, transcript, place)?,
                [party("from")?, party("to")?],
            )
        }
        None => {
            let code = right.as_ref()?.get(3)?;
            kinds(scheme)
                .iter()
                .find(|kind| kind.0 == *code)
                .map(|kind| (kind.1, kind.2))?
        }
    };
    let part = match (member, right.as_ref().zip(bytes(got))) {
        ("length", _) => Some("its length".to_owned()),
        (_, Some((right, wrong))) => (right.iter().zip(&wrong).position(|(a, b)| a != b))
            .and_then(|at| field(request, scheme, kind, right.len(), at)),
        ("digest", _) => Some("a field that a digest cannot show; try a smaller case".to_owned()),
        _ => None,
    };
    let part = part.map_or(String::new(), |part| format!(", in {part}"));
    Some(format!(
        "the {kind} message from {} to {}{part}",
        route[0], route[1]
    ))
}
