//! `sfedv audit` through the binary, against the table in `docs/audit.md`.
#![cfg(feature = "cli")]

use std::process::Command;

use serde_json::{Value, json};

/// The exit status, standard output and standard error.
fn audit(args: &[&str]) -> (Option<i32>, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sfedv"));
    let output = command.arg("audit").args(args).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code(),
        text(output.stdout),
        text(output.stderr),
    )
}

/// The cells of each row of the page's tables that begins with a name in backticks.
fn documented_rows() -> impl Iterator<Item = Vec<&'static str>> {
    let rows = include_str!("../../docs/audit.md").lines();
    let rows = rows.filter_map(|line| line.strip_prefix("| `")?.strip_suffix(" |"));
    rows.map(|row| {
        row.split(" | ")
            .map(|cell| cell.trim_matches('`'))
            .collect()
    })
}

#[test]
fn every_result_is_the_one_in_the_documentation() {
    let (status, output, notes) = audit(&["--json"]);
    assert_eq!(status, Some(0), "{output}{notes}");
    let report: Value = serde_json::from_str(&output).unwrap();
    assert_eq!(report["version"], 1);

    let (mut findings, mut costs) = (Vec::new(), Vec::new());
    for row in documented_rows() {
        match row[..] {
            [name, schemes, verdict @ ("leaks" | "holds"), ..] => {
                let finding = |scheme| json!([format!("{name}/{scheme}"), verdict]);
                findings.extend(schemes.split(", ").map(finding));
            }
            [scheme, samples, _, messages, bytes] => {
                let number = |cell: &str| cell.replace(',', "").parse::<u64>().unwrap();
                costs.push(json!([
                    scheme,
                    number(samples),
                    number(messages),
                    number(bytes)
                ]));
            }
            _ => {}
        }
    }
    let reported = |list: &str, fields: &[&str]| -> Vec<Value> {
        let pick = |item: &Value| fields.iter().map(|&field| item[field].clone()).collect();
        report[list].as_array().unwrap().iter().map(pick).collect()
    };
    assert_eq!(reported("findings", &["id", "verdict"]), findings);
    assert_eq!(
        reported("costs", &["scheme", "samples", "messages", "bytes"]),
        costs
    );

    // The verdict allows for a few missing rows, and the page says that there are none.
    assert!(output.contains("recovered 500 of 500 rows"), "{output}");
}

#[test]
fn a_wrong_result_gives_status_1_and_is_named() {
    for scheme in ["/fedv", "/one-time", "/sgp", "/gram"] {
        let (status, output, notes) = audit(&["--only", scheme, "--swap-controls", "--json"]);
        assert_eq!(status, Some(1));
        let report: Value = serde_json::from_str(&output).unwrap();
        let findings = report["findings"].as_array().unwrap();
        assert!(findings.len() > 5);
        for finding in findings {
            assert_eq!(finding["verdict"], "not-shown", "{finding}");
            assert!(notes.contains(finding["id"].as_str().unwrap()), "{notes}");
        }
    }
}

#[test]
fn the_table_gives_claim_section_verdict_and_evidence() {
    let only = ["--only", "weights-to-clients"];
    let (status, output, _) = audit(&only);
    assert_eq!(status, Some(0));
    for part in [
        "Each client learns",
        "III-C",
        "leaks",
        "[[2, -3, 4, -5], [6, -7]]",
        "1 of 1",
    ] {
        assert!(output.contains(part), "{output}");
    }
    let (status, output, _) = audit(&[only[0], only[1], "--swap-controls"]);
    assert_eq!(status, Some(1));
    assert!(
        output.contains("NOT-SHOWN") && output.contains("0 of 1"),
        "{output}"
    );
}

#[test]
fn selecting_nothing_is_refused() {
    let (status, output, notes) = audit(&["--only", "no-such-thing"]);
    assert_eq!((status, output.as_str()), (Some(1), ""));
    assert!(notes.contains("mix-reused"), "{notes}");
}
