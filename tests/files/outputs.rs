//! What is written does no harm to files or terminals.

#![cfg(unix)]

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use crate::support::{A, B, BOTH, Desk, TRAIN, assert_has};

#[test]
fn standard_output_is_written_where_the_shell_left_it() {
    let desk = Desk::with(A, B);
    let summary = desk.accepts(&format!("{TRAIN} --id id")).out;
    symlink("/dev/stdout", desk.0.path().join("link")).unwrap();
    for (out, appends) in [("/dev/stdout", true), ("/dev/fd/1", false), ("link", true)] {
        let before = if appends { "earlier\n" } else { "" };
        desk.write("log", before);
        let log = File::options()
            .write(true)
            .append(appends)
            .open(desk.0.path().join("log"));
        let line = format!("{TRAIN} --id id").replace("model.json", out);
        let mut command = Command::new(env!("CARGO_BIN_EXE_sfedv"));
        command
            .current_dir(&desk.0)
            .args(line.split(' '))
            .stdout(log.unwrap());
        assert!(command.output().unwrap().status.success());
        let (model, summary) = (desk.read("model.json"), summary.replace("model.json", out));
        assert_eq!(desk.read("log"), format!("{before}{model}{summary}"));
    }
}

#[test]
fn a_link_and_a_mode_are_kept_and_a_read_only_file_is_refused() {
    let desk = Desk::with(A, B);
    let (link, real) = (
        desk.0.path().join("model.json"),
        desk.0.path().join("real.json"),
    );
    symlink("real.json", &link).unwrap();
    desk.weights("--id id");
    for mode in [0o600, 0o666, 0o664] {
        fs::set_permissions(&real, Permissions::from_mode(mode)).unwrap();
        desk.weights("--id id");
        assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, mode);
    }
    assert!(link.is_symlink());
    desk.write("real.json", "precious");
    fs::set_permissions(&real, Permissions::from_mode(0o444)).unwrap();
    desk.refuses_with(&format!("{TRAIN} --id id"), &["is read-only"]);
    assert_eq!(desk.read("real.json"), "precious");
}

#[test]
fn escape_sequences_are_spelled_out() {
    let hostile = |text: &str| {
        text.replace("p1", "p\u{1b}[2J")
            .replace("dose", "d\u{9b}0m")
    };
    let desk = Desk::with(
        hostile(A),
        hostile(B).replace(",1\n", ",yes\u{1b}]0;x\u{7}\n"),
    );
    let predict = format!("predict --model model.json {BOTH}");
    for line in [
        format!("{TRAIN} --id id"),
        predict.clone(),
        format!("ranges {BOTH}"),
    ] {
        let ran = desk.accepts(&line);
        assert!(
            !(ran.out + &ran.err).contains(['\u{1b}', '\u{9b}', '\u{7}']),
            "{line}"
        );
    }
    assert_has(
        &desk.accepts(&predict).out,
        &["p\\u001b[2J,", "yes\\u001b]0;x\\u0007"],
    );
    assert_has(
        &desk.accepts(&format!("{predict} --raw")).out,
        &["p\u{1b}[2J,"],
    );
}

#[test]
fn the_template_of_ranges_holds_no_formula_and_is_read_back() {
    let desk = Desk::with("=1+1,a\u{1b}b\n2,3\n3,5\n", "");
    let template = desk.accepts("ranges --party a.csv").out;
    assert_eq!(template, "column,low,high,levels\n'=1+1,,,\na\\u001bb,,,\n");
    desk.write("r.csv", template.replace(",,,", ",0,9,"));
    desk.accepts("train --party a.csv --label =1+1 --method one-round --epsilon 1 --ranges r.csv --out model.json");
    assert!(desk.model()["coefficients"]["a\u{1b}b"].is_number());
}

#[test]
fn an_error_quotes_little_of_a_file() {
    let desk = Desk::with(
        format!(r#"{{"version":1,"origin":"{}"}}"#, "é".repeat(50_000)),
        "",
    );
    let error = desk.refuses("part --weights a.csv --data b.csv --out o.part");
    assert!(error.len() < 400 && error.contains("at line 1"), "{error}");
}

#[test]
fn a_reader_that_leaves_early_is_no_error() {
    let desk = Desk::with("x,y\n1,2\n2,5\n", "");
    desk.accepts("train --party a.csv --label y --method one-round --out model.json");
    for out in ["", "--out /dev/stdout"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut predict = std::process::Command::new(env!("CARGO_BIN_EXE_sfedv"));
        predict.args(format!("predict --model model.json --party a.csv {out}").split_whitespace());
        let ran = predict
            .current_dir(&desk.0)
            .stdout(writer)
            .output()
            .unwrap();
        let notes = String::from_utf8(ran.stderr).unwrap();
        assert!(ran.status.success() && !notes.contains("pipe"), "{notes}");
    }
}
