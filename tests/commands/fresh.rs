//! `conform --fresh`. The faults of a whole second implementation are in `tests/python/faults`.

use std::fs;

use serde_json::Value;

use crate::conform::{against, always, edited, summary};

const EVAL: &str = r#"exec "$0" eval"#;

#[test]
fn eval_passes_and_every_report_says_what_that_does_not_show() {
    let folder = tempfile::tempdir().unwrap();
    let [json, junit] = ["r.json", "r.xml"].map(|name| folder.path().join(name));
    let flags = format!(
        "--fresh --no-skips --group one-time,sgp,fedv,gram,privacy --json {} --junit {}",
        json.display(),
        junit.display()
    );
    let ran = against(&flags, EVAL);
    assert_eq!(
        summary(&ran),
        (Some(0), "8 passed, 0 failed, 0 skipped"),
        "{}",
        ran.stdout
    );
    let version = crate::run("--version").stdout;
    let digest = version.split_whitespace().last().unwrap();
    for report in [
        ran.stdout,
        fs::read_to_string(json).unwrap(),
        fs::read_to_string(junit).unwrap(),
    ] {
        for part in [
            "A pass does not show",
            "2e-10",
            digest,
            env!("CARGO_PKG_VERSION"),
        ] {
            assert!(report.contains(part), "{part} in {report}");
        }
    }
}

#[test]
fn a_program_that_repeats_itself_after_a_restart_fails() {
    let folder = tempfile::tempdir().unwrap();
    // The fourth process gives the first one's answer again.
    let script = format!(
        r#"cd {}; for n in 1 2 3; do mkdir $n 2>&- && {{ "$0" eval | tee $n/out; exit; }}; done; read -r line; head -n 1 1/out"#,
        folder.path().display()
    );
    let ran = against("--fresh --case fedv/fresh-ttp", &script);
    assert_eq!(summary(&ran), (Some(1), "0 passed, 1 failed, 0 skipped"));
    assert!(
        ran.stdout
            .contains("the id in instances[0] of the restarted program repeats"),
        "{}",
        ran.stdout
    );
}

#[test]
fn wrong_keys_and_wrong_noise_are_named() {
    for (case, request, reason) in [
        (
            "sgp/fresh-ttp",
            r#"s/"-2"/"2"/"#,
            "instances[0] of copy 1: refused with \"decryption\"",
        ),
        (
            "gram/fresh-ttp",
            r#"s/"count":200/"count":199/"#,
            "copy 1: instances is no list of 400",
        ),
        (
            "privacy/fresh-noise",
            r#"s/"epsilon":"1"/"epsilon":"1.3"/"#,
            "times its scale",
        ),
    ] {
        let ran = against(&format!("--fresh --case {case}"), &edited(request, ""));
        assert!(
            ran.status == Some(1) && ran.stdout.contains(reason),
            "{}",
            ran.stdout
        );
    }
}

#[test]
fn no_answer_makes_the_runner_panic() {
    let header = "00".repeat(36);
    let instance = format!(r#"{{"encryption_keys":["{header}"],"function_keys":["{header}"]}}"#);
    for answer in [
        "{}".to_owned(),
        r#"{"error":"limit"}"#.to_owned(),
        r#"{"instances":[1,[]],"ciphertexts":[["00"],[]]}"#.to_owned(),
        format!(
            r#"{{"instances":[{instance},{instance}],"ciphertexts":[["{header}"],["{header}"]]}}"#
        ),
    ] {
        let ran = against("--fresh --group sgp,fedv,privacy", &always(&answer));
        assert_eq!(
            summary(&ran),
            (Some(1), "0 passed, 6 failed, 0 skipped"),
            "{}",
            ran.stderr
        );
    }
    let ran = against(
        "--fresh --group gram",
        &always(r#"{"error":"unsupported"}"#),
    );
    assert_eq!(summary(&ran), (Some(1), "0 passed, 0 failed, 1 skipped"));
}

#[test]
fn a_copy_of_the_vectors_is_reported_under_their_digest() {
    let digest = |flags: &str| {
        let file = tempfile::NamedTempFile::new().unwrap();
        against(
            &format!(
                "{flags}--case seeds/derive-zero --json {}",
                file.path().display()
            ),
            EVAL,
        );
        serde_json::from_slice::<Value>(&fs::read(file.path()).unwrap()).unwrap()["vectors"].take()
    };
    let copy = digest(concat!(
        "--vectors ",
        env!("CARGO_MANIFEST_DIR"),
        "/test-vectors "
    ));
    assert!(copy.is_string() && copy == digest(""));
}

#[test]
fn fresh_operations_refuse_a_list_of_the_wrong_length() {
    for (op, list, right) in [("fresh_issue", "weights", 1), ("fresh_fedv_issue", "u", 2)] {
        for length in [right, 3] {
            let request = serde_json::json!({
                "op": op, "scheme": "one-time", "samples": 2, "features": [1], "label_holder": 0,
                "bounds": {"data": "9", "label": "9", "weight": "9"},
                "least_batch": 1, "iteration": "0", "count": 1, list: vec!["1"; length],
            });
            let answer = crate::sfedv(&["eval"], request.to_string().as_bytes()).stdout;
            let answer: Value = answer.parse().unwrap();
            let class = (length != right).then_some("shape");
            assert_eq!(answer["error"].as_str(), class, "{answer}");
        }
    }
}
