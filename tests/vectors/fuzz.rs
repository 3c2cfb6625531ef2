//! Seeded damage to the stored requests and frames. `SFEDV_FUZZ_ROUNDS` asks for a longer run.

use serde_json::{Value, json};
use sfedv::conformance::{Expected, answer_line};
use sfedv::encoding::Stream;
use sfedv::protocol::batch_seed;

use crate::{answer, cases};

struct Dice(Stream);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        (self.0.next_u64() % count as u64) as usize
    }

    fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }

    fn damage(&mut self, bytes: &mut Vec<u8>) {
        let at = self.below(bytes.len() + 1);
        match self.below(5) {
            0 => bytes.truncate(at),
            1 => bytes.insert(at, *self.pick(b"\0\xff\x80\"\\[]{},:-0129e.")),
            2 if at < bytes.len() => drop(bytes.remove(at)),
            _ if at < bytes.len() => bytes[at] ^= 1 << self.below(8),
            _ => bytes.push(0),
        }
    }

    /// Changes one value, at any depth.
    fn alter(&mut self, value: &mut Value) {
        let edge =
            (1i128 << self.pick(&[0, 1, 8, 16, 31, 32, 53, 63, 64, 126])) - self.below(2) as i128;
        match value {
            Value::Object(members) if !members.is_empty() => {
                let at = self.below(members.len());
                self.alter(members.values_mut().nth(at).unwrap());
            }
            Value::Array(list) if !list.is_empty() => match (self.below(list.len()), self.below(8))
            {
                (at, 0) => drop(list.remove(at)),
                (at, 1) => list.push(list[at].clone()),
                (at, _) => self.alter(&mut list[at]),
            },
            Value::Number(_) if self.below(8) > 0 => *value = json!(edge as u64),
            Value::String(_) if self.below(4) > 0 => {
                *value = json!((edge * self.pick(&[1, -1])).to_string())
            }
            _ => {
                *value = self
                    .pick(&[
                        json!(null),
                        json!([]),
                        json!({}),
                        json!(""),
                        json!("NaN"),
                        json!("-inf"),
                        json!("1e-320"),
                    ])
                    .clone()
            }
        }
    }
}

fn rounds(label: &str, usual: u64) -> impl Iterator<Item = Dice> {
    let asked = std::env::var("SFEDV_FUZZ_ROUNDS").map(|text| text.parse().unwrap());
    (0..asked.unwrap_or(usual)).map(move |round| Dice(batch_seed(0).stream(label, round)))
}

/// The short valid requests of the operations that `wanted` takes.
fn requests(on_curves: bool, wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Value> {
    let valid = (cases(on_curves).into_iter())
        .filter(|case| matches!(case.expected, Expected::Valid { .. }));
    let requests = valid.map(|case| case.request);
    requests.filter(move |request| {
        wanted(request["op"].as_str().unwrap()) && request.to_string().len() < 2000
    })
}

#[test]
fn a_damaged_request_gets_an_answer_or_a_class() {
    // A larger count is honest work for these, and the solve with L1 can take a second.
    let is_quick = |op: &str| {
        ![
            "accumulate",
            "train",
            "gram_train",
            "gram_solve",
            "gram_issue",
            "gaussian",
            "gaussian_digest",
            "gram_digest",
        ]
        .contains(&op)
    };
    let is_small = |request: &Value| {
        ["rows", "samples"]
            .iter()
            .all(|name| request[name].as_u64() < Some(300))
    };
    let requests: Vec<Value> = requests(false, is_quick).filter(is_small).collect();
    let mut seen = std::collections::BTreeSet::new();
    for mut dice in rounds("requests", 4000) {
        let mut request = dice.pick(&requests).clone();
        (0..dice.below(3)).for_each(|_| dice.alter(&mut request));
        let mut line = request.to_string().into_bytes();
        if dice.below(3) == 0 {
            dice.damage(&mut line);
        }
        let shown = String::from_utf8_lossy(&line);
        let answer = std::panic::catch_unwind(|| answer_line(&line)).expect(&shown);
        if serde_json::from_slice::<Value>(&line).is_err() {
            assert_eq!(answer["error"], "request", "{shown}");
        }
        assert_eq!(
            answer["error"].is_string(),
            answer["message"].is_string(),
            "{shown}"
        );
        seen.insert(answer["error"].to_string());
    }
    // The damage must get past the parser.
    for class in [
        "null",
        "\"shape\"",
        "\"range\"",
        "\"limit\"",
        "\"parameter\"",
    ] {
        assert!(seen.contains(class), "{class}");
    }
}

/// The first of the faults 1 to 7 of §6.1, for a decoder that expects the start of `good`.
fn frame_fault(good: &[u8], bytes: &[u8]) -> Option<&'static str> {
    let declared = || 36 + u32::from_le_bytes(bytes[32..36].try_into().unwrap()) as usize;
    Some(match bytes.len() {
        0..2 => "truncated",
        _ if bytes[..2] != [1, 0] => "version",
        2..36 => "truncated",
        _ if bytes[2] != good[2] => "scheme",
        _ if bytes[3] != good[3] => "kind",
        length if length < declared() => "truncated",
        length if length > declared() => "trailing",
        _ => return None,
    })
}

#[test]
fn a_damaged_frame_gets_its_first_fault_or_is_read_as_it_stands() {
    let decoders = |on_curves| requests(on_curves, |op| op.ends_with("decode") || op == "control");
    let requests: Vec<Value> = decoders(false).chain(decoders(true)).collect();
    let mut accepted = 0;
    for mut dice in rounds("frames", 10_000) {
        let mut request = dice.pick(&requests).clone();
        let good = hex::decode(request["message"].as_str().unwrap()).unwrap();
        let mut bytes = good.clone();
        (0..=dice.below(3)).for_each(|_| dice.damage(&mut bytes));
        if bytes.len() >= 36 && dice.below(2) == 0 {
            let length = bytes.len() as u32 - 36;
            bytes[32..36].copy_from_slice(&length.to_le_bytes());
        }
        request["message"] = hex::encode(&bytes).into();
        let answer = answer(&request);
        match (frame_fault(&good, &bytes), answer["error"].as_str()) {
            (Some(fault), class) => assert_eq!(class, Some(fault), "{request}"),
            (None, class) if request["op"] == "control" => {
                assert!(matches!(class, None | Some("kind")), "{request}")
            }
            (None, Some(class)) => assert!(
                ["slot", "length", "point", "scalar"].contains(&class),
                "{request}"
            ),
            (None, None) => {
                let index = u32::from_le_bytes(bytes[4..8].try_into().unwrap());
                let iteration = u64::from_le_bytes(bytes[24..32].try_into().unwrap());
                let read = json!([answer["index"], answer["instance"], answer["iteration"]]);
                assert_eq!(
                    read,
                    json!([index, hex::encode(&bytes[8..24]), iteration.to_string()])
                );
                accepted += 1;
            }
        }
    }
    assert!(accepted > 100);
}
