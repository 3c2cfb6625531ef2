//! A wrong byte in a message is put down to its sender, its kind and its field.

use std::sync::LazyLock;

use serde_json::Value;
use sfedv::conformance::{Case, Expected, Verdict, judge};

use crate::cases;

/// The first valid case of `op` and `scheme` whose answer has something at `pointer`.
fn first(op: &str, scheme: Option<&str>, pointer: &str) -> (&'static Case, Value) {
    static ALL: LazyLock<Vec<Case>> = LazyLock::new(|| [cases(false), cases(true)].concat());
    let found = ALL.iter().find_map(|case| {
        let Expected::Valid { response } = &case.expected else {
            return None;
        };
        let answer = Value::Object(response.clone());
        let fits = case.request["op"] == op && case.request["scheme"].as_str() == scheme;
        (fits && answer.pointer(pointer).is_some()).then_some((case, answer))
    });
    found.unwrap()
}

fn difference(case: &Case, answer: &Value) -> String {
    match judge(case, answer) {
        Verdict::Failed { difference, .. } => difference,
        verdict => panic!("{verdict:?}"),
    }
}

#[test]
fn a_wrong_byte_is_located() {
    // Offsets are those of §6.1, §6.3, §13.5, §18.5 and §22.5; a negative one counts from the end.
    for (op, scheme, blob, byte, expected) in [
        (
            "iteration",
            Some("one-time"),
            "/transcript/0/message",
            9,
            "the encryption-key message from the TTP to client 0, in the header's instance id",
        ),
        (
            "issue",
            Some("one-time"),
            "/function_keys/0",
            -1,
            "the function-key message from the TTP to the aggregator, in κ",
        ),
        (
            "issue",
            Some("one-time"),
            "/function_keys/0",
            36 + 16,
            "the function-key message from the TTP to the aggregator, in entry 1 of k",
        ),
        (
            "encrypt",
            Some("sgp"),
            "/ciphertexts/0/0",
            3,
            "the ciphertext message from a client to the aggregator, in the header's kind",
        ),
        (
            "issue",
            Some("sgp"),
            "/encryption_keys/0",
            36 + 32,
            "the encryption-key message from the TTP to a client, in the slot's seed",
        ),
        (
            "iteration",
            Some("fedv"),
            "/transcript/0/message",
            36,
            "the encryption-keys message from the TTP to client 0, in k",
        ),
        (
            "gram_issue",
            None,
            "/function_key/0",
            36 + 8,
            "the key-block message from the TTP to the aggregator, in entry 1 of p",
        ),
    ] {
        let pointer = format!("{blob}/hex");
        let (case, mut answer) = first(op, scheme, &pointer);
        let text = answer.pointer_mut(&pointer).unwrap();
        let mut bytes = hex::decode(text.as_str().unwrap()).unwrap();
        let at = isize::rem_euclid(byte, bytes.len() as isize);
        bytes[at as usize] ^= 1;
        *text = hex::encode(bytes).into();
        assert_eq!(difference(case, &answer).split(": ").next(), Some(expected));
    }
}

#[test]
fn every_message_of_a_transcript_is_given_the_kind_in_its_header() {
    let descent = [
        "encryption-key",
        "ciphertext",
        "key-request",
        "function-key",
    ];
    let gram = [
        "encryption-key",
        "block",
        "tags",
        "key-block",
        "key-scalars",
    ];
    let fedv = [
        "encryption-keys",
        "weights",
        "shares",
        "columns",
        "fusion-request",
        "fusion-key",
        "gradient-request",
        "gradient-key",
    ];
    for (op, scheme, first_code, names) in [
        ("iteration", Some("one-time"), 1, &descent[..]),
        ("iteration", Some("fedv"), 5, &fedv),
        ("gram_run", None, 1, &gram),
    ] {
        let (case, answer) = first(op, scheme, "/transcript/7/message/hex");
        for (place, entry) in answer["transcript"].as_array().unwrap().iter().enumerate() {
            let code = hex::decode(entry["message"]["hex"].as_str().unwrap()).unwrap()[3];
            let mut wrong = answer.clone();
            wrong["transcript"][place]["message"]["length"] = 0.into();
            let (kind, said) = (
                names[usize::from(code) - first_code],
                difference(case, &wrong),
            );
            assert!(
                said.starts_with(&format!("the {kind} message from ")),
                "{said}"
            );
            assert!(
                said.contains(
                    entry["from"]
                        .as_str()
                        .unwrap()
                        .replace("ttp", "TTP")
                        .as_str()
                )
            );
        }
    }
}
