//! The models, shares and parts in `2/`.

use std::fs::read_to_string;

use crate::{assert_same_table, sfedv};

const ROOT: &str = "tests/released/2";
const NUMBERS: [&str; 3] = ["a", "b", "c"];
const CLASSES: [&str; 2] = ["a", "ill"];

fn stored(name: &str) -> String {
    read_to_string(format!("{ROOT}/{name}")).unwrap()
}

fn parties(files: &[&str]) -> String {
    let flag = |file| format!("--party {ROOT}/data/{file}.csv ");
    files.iter().map(flag).collect()
}

#[test]
fn every_model_predicts_as_it_did() {
    let apart = |run| format!("{}--scalers {ROOT}/{run}/run", parties(&NUMBERS));
    for (model, flags) in [
        ("models/one-round", parties(&NUMBERS)),
        ("models/descent", parties(&NUMBERS)),
        ("models/classes", parties(&CLASSES)),
        ("models/private", parties(&NUMBERS)),
        ("models/private-classes", parties(&CLASSES)),
        ("private/model", apart("private")),
        ("relayed/model", apart("relayed")),
        ("intersect/model", apart("intersect")),
        ("intersect-descent/model", apart("intersect-descent")),
    ] {
        let found = sfedv(&format!("predict --model {ROOT}/{model}.json {flags}"));
        assert_same_table(&found, &stored(&format!("{model}.csv")));
    }
}

#[test]
fn training_without_noise_writes_the_same_models() {
    let desk = tempfile::tempdir().unwrap();
    let out = desk.path().join("model.json");
    let numbers = parties(&NUMBERS) + "--label progression --missing mean";
    let classes = parties(&CLASSES) + "--id patient --label ill --model logistic";
    for (model, flags) in [
        (
            "one-round",
            format!("{numbers} --method one-round --l1 0.01"),
        ),
        ("descent", format!("{numbers} --iterations 200")),
        ("classes", format!("{classes} --method one-round")),
    ] {
        sfedv(&format!("train --id id {flags} --out {}", out.display()));
        let released = stored(&format!("models/{model}.json"));
        let mut found: serde_json::Value =
            serde_json::from_str(&read_to_string(&out).unwrap()).unwrap();
        // That release had no standard errors, and ignores these keys.
        for key in ["standard_errors", "intercept_standard_error", "uncertainty"] {
            found.as_object_mut().unwrap().shift_remove(key);
        }
        assert_eq!(format!("{found:#}\n"), released);
    }
}

#[test]
fn shares_give_the_same_parts() {
    let desk = tempfile::tempdir().unwrap();
    let out = desk.path().join("part");
    for client in NUMBERS {
        sfedv(&format!(
            "part --weights {ROOT}/shares/{client}.weights.json --scalers {ROOT}/private/run/{client} \
             --data {ROOT}/data/{client}.csv --out {}",
            out.display()
        ));
        let released = stored(&format!("shares/{client}.part"));
        // That release had no digest, and ignores it.
        let found = read_to_string(&out).unwrap();
        let (head, rest) = found.split_once(",\"weights_digest\":").unwrap();
        assert_eq!(
            format!("{head}{}", &rest[rest.find('}').unwrap()..]),
            released
        );
    }
}

#[test]
fn parts_add_up_as_they_did() {
    let flags = NUMBERS.map(|client| format!("--part {ROOT}/shares/{client}.part"));
    let found = sfedv(&format!("predict {}", flags.join(" ")));
    assert_same_table(&found, &stored("shares/sum.csv"));
}
