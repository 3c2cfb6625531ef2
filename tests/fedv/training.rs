//! `train --scheme fedv` on the real data sets, against `plain` at FedV's default precision.
#![cfg(feature = "cli")]

use std::process::Command;

use serde_json::Value;

/// The weights after three iterations, and what was said on standard error.
fn train(data: &str, flags: &str) -> (Value, String) {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("model.json");
    let output = Command::new(env!("CARGO_BIN_EXE_sfedv"))
        .current_dir(format!(
            "{}/test-vectors/datasets/{data}",
            env!("CARGO_MANIFEST_DIR")
        ))
        .args("train --party a.csv --party b.csv --id id --iterations 3".split(' '))
        .args(flags.split(' '))
        .arg("--out")
        .arg(&out)
        .output()
        .unwrap();
    let notes = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{notes}");
    let model: Value = serde_json::from_slice(&std::fs::read(out).unwrap()).unwrap();
    (model["weights"].clone(), notes)
}

#[test]
fn both_models_train_to_the_weights_of_plain_with_a_warning() {
    for (data, flags) in [
        ("diabetes", "--party c.csv --label progression"),
        ("iris", "--label virginica --model logistic"),
    ] {
        let (weights, notes) = train(data, &format!("{flags} --scheme fedv"));
        let plain = format!("{flags} --scheme plain --data-bits 8 --weight-bits 10");
        assert_eq!(weights, train(data, &plain).0);
        assert!(weights.as_array().unwrap().iter().all(|w| w != 0.0));
        assert!(notes.contains("warning: fedv leaks"), "{notes}");
    }
}
