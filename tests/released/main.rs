//! What released versions stored still opens. `README.md` here describes the files.

#![cfg(feature = "cli")]

mod second;

use std::collections::BTreeMap;
use std::fs::read_to_string;
use std::process::Command;

use serde_json::{Value, json};
use sfedv::conformance::{Group, Verdict, answer_line, judge};
use sha3::Shake256;
use sha3::digest::{ExtendableOutput, Update};

fn stored(name: &str) -> String {
    read_to_string(format!("tests/released/1/{name}")).unwrap()
}

fn sfedv(line: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sfedv"));
    let output = command.args(line.split_whitespace()).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn parties(dataset: &str, files: &str) -> String {
    let flag = |file| format!("--party test-vectors/datasets/{dataset}/{file}.csv ");
    files.chars().map(flag).collect()
}

#[track_caller]
fn assert_same_table(found: &str, expected: &str) {
    assert_eq!(found.lines().count(), expected.lines().count());
    for (found, expected) in found.lines().zip(expected.lines()) {
        // The last digit of a probability is up to the system's `exp`.
        let agree = |(one, other): (&str, &str)| match (one.parse::<f64>(), other.parse()) {
            (Ok(one), Ok::<f64, _>(other)) => (one - other).abs() < 1e-14,
            _ => one == other,
        };
        assert_eq!(found.split(',').count(), expected.split(',').count());
        assert!(found.split(',').zip(expected.split(',')).all(agree));
    }
}

#[test]
fn both_forms_of_model_predict_as_they_did() {
    let (diabetes, iris) = (parties("diabetes", "abc"), parties("iris", "ab"));
    for (model, flags) in [
        ("linear", diabetes.clone()),
        ("logistic", iris),
        ("aggregator", diabetes + "--scalers tests/released/1/run"),
    ] {
        let found = sfedv(&format!(
            "predict --model tests/released/1/{model}.json {flags}"
        ));
        assert_same_table(&found, &stored(&format!("{model}.csv")));
    }
}

#[test]
fn default_flags_write_the_same_models() {
    let desk = tempfile::tempdir().unwrap();
    let out = desk.path().join("model.json");
    for (model, flags) in [
        ("linear", parties("diabetes", "abc") + "--label progression"),
        ("logistic", parties("iris", "ab") + "--label virginica"),
    ] {
        let path = out.display();
        sfedv(&format!(
            "train {flags} --id id --model {model} --out {path}"
        ));
        assert_eq!(
            read_to_string(&out).unwrap(),
            stored(&format!("{model}.json"))
        );
    }
}

#[test]
fn messages_still_decode_and_decrypt() {
    let text = stored("messages.hex");
    let of_kind = |kind| -> Vec<_> { text.lines().filter(|hex| &hex[6..8] == kind).collect() };
    let ask = |op: &str, mut request: Value| {
        let common = json!({
            "op": op, "scheme": "one-time", "samples": 2, "features": [1, 1], "label_holder": 0,
            "bounds": {"data": "99", "label": "99", "weight": "99"}, "iteration": "7",
        });
        let members = request.as_object_mut().unwrap();
        members.extend(common.as_object().unwrap().clone());
        answer_line(request.to_string().as_bytes())
    };
    let sent = ask(
        "encrypt",
        json!({
            "client": 1, "rows": 2, "columns": [["3", "4"]], "batch_seed": "0",
            "seed": "00".repeat(32), "deliveries": [[of_kind("01")[2]]],
        }),
    );
    assert_eq!(sent["ciphertexts"][0][0]["hex"], of_kind("02")[2]);
    let opened = ask(
        "decrypt",
        json!({
            "instance": text[16..48], "weights": ["1", "2"],
            "ciphertexts": of_kind("02"), "keys": of_kind("04"),
        }),
    );
    // u = (10, 20) − (1, 2) − 2·(3, 4) = (3, 10).
    assert_eq!(opened["z"], json!(["23", "49"]));
    assert_eq!(opened["key_request"]["hex"], of_kind("03")[0]);
}

#[test]
fn a_vector_file_still_opens_and_passes() {
    let cases = Group::parse(&stored("seeds.json")).unwrap().cases;
    assert_eq!(cases.len(), 10);
    for case in cases {
        let answer = answer_line(case.request.to_string().as_bytes());
        assert_eq!(judge(&case, &answer), Verdict::Passed);
    }
}

#[test]
fn every_released_vector_keeps_its_request_and_its_answer() {
    let cases = Group::built_in().unwrap().into_iter();
    let fingerprint = |case: Value| {
        let answer = case.get("response").unwrap_or(&case["error"]);
        let shake = Shake256::default().chain(json!([case["request"], answer]).to_string());
        let id = case["id"].as_str().unwrap().to_owned();
        (id, hex::encode(shake.finalize_boxed(8)))
    };
    let today: BTreeMap<_, _> = (cases.flat_map(|group| group.cases))
        .map(|case| fingerprint(json!(case)))
        .collect();
    for (release, count) in [(1, 699), (2, 2747)] {
        let released = read_to_string(format!("tests/released/{release}/vectors.txt")).unwrap();
        assert_eq!(released.lines().count(), count);
        for (id, digest) in released.lines().filter_map(|line| line.split_once(' ')) {
            assert_eq!(today.get(id).map(String::as_str), Some(digest), "{id}");
        }
    }
}
