//! `eval` and `conform` on input that is too large or unkind, and with reports that would do harm.

use std::fs;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::SFEDV;

/// Runs a script in `folder` with 2 GB of address space. `$0` is this crate's binary.
fn capped(folder: &TempDir, script: &str) -> (Option<i32>, String) {
    let Output {
        status,
        stdout,
        stderr,
    } = Command::new("sh")
        .args(["-c", &format!("ulimit -v 2000000; {script}"), SFEDV])
        .current_dir(folder)
        .output()
        .unwrap();
    (
        status.code(),
        String::from_utf8([stdout, stderr].concat()).unwrap(),
    )
}

/// A folder with `v/own.json`, whose group and one case are called `name`.
fn vectors(name: &str) -> TempDir {
    let case = json!({
        "id": name, "comment": name, "flags": [], "spec": name,
        "request": {"op": "round", "value": "5/2"}, "verdict": "valid", "response": {"rounded": "2"},
    });
    let file = json!({"version": 1, "spec_version": 1, "group": name, "description": "", "flags": {}, "cases": [case]});
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("v")).unwrap();
    fs::write(folder.path().join("v/own.json"), file.to_string()).unwrap();
    folder
}

#[test]
fn many_small_values_are_refused_with_the_limit() {
    let folder = vectors("own");
    let line = |count| {
        format!(
            "{{\"op\":\"round\",\"value\":\"1\",\"unused\":[{}0]}}\n",
            "[0],".repeat(count)
        )
    };
    fs::write(folder.path().join("line"), line(31 << 18)).unwrap();
    let (status, said) = capped(&folder, r#""$0" eval <line"#);
    assert!(
        status == Some(0) && said.contains("limit of 2097152"),
        "{said}"
    );
    let (status, said) = capped(
        &folder,
        r#""$0" conform --vectors v -- sh -c 'read -r _; cat line'"#,
    );
    assert!(
        status == Some(1) && said.contains("malformed output"),
        "{said}"
    );
    let (status, said) = capped(
        &folder,
        r#"mv line v/z.json; "$0" conform --vectors v -- true"#,
    );
    assert!(
        status == Some(1) && said.contains("limit of 2097152"),
        "{said}"
    );

    // The most that is allowed must fit.
    fs::write(folder.path().join("line"), line((1 << 20) - 4)).unwrap();
    assert_eq!(
        capped(&folder, r#""$0" eval <line"#).1,
        "{\"rounded\":\"1\"}\n"
    );
}

#[test]
fn an_endless_vector_file_is_refused_with_the_limit() {
    let script = r#"ln -s /dev/zero v/z.json; "$0" conform --vectors v -- true"#;
    let (status, said) = capped(&vectors("own"), script);
    assert!(
        status == Some(1) && said.contains("limit of 33554432 bytes"),
        "{said}"
    );
}

#[test]
fn a_report_never_replaces_the_vectors_or_the_adapter() {
    let folder = vectors("own");
    capped(
        &folder,
        "ln -s v/own.json link; echo 'exec $1 eval' >adapter",
    );
    let inputs =
        || ["v/own.json", "adapter"].map(|name| fs::read(folder.path().join(name)).unwrap());
    let before = inputs();
    for flag in [
        "--json v/own.json",
        "--junit v/../v/own.json",
        "--json link",
        "--junit adapter",
    ] {
        let (status, said) = capped(
            &folder,
            &format!(r#""$0" conform --vectors v {flag} -- sh adapter "$0""#),
        );
        assert!(status == Some(1) && said.contains("is an input"), "{said}");
        assert_eq!(inputs(), before);
    }
}

#[test]
fn no_control_character_reaches_the_terminal() {
    let folder = vectors("a\u{1b}[2J\u{9b}\r\u{202e}b");
    fs::write(
        folder.path().join("answer"),
        "{\"rounded\":\"\\u001b\u{9b}\u{7f}\"}\n",
    )
    .unwrap();
    for rest in [
        r#"-- sh -c 'read -r _; printf "\033[2Jlog\n" >&2; cat answer'"#,
        r#"-- printf '\033[2J\n'"#,
        "--group other -- true",
    ] {
        let (status, said) = capped(&folder, &format!(r#""$0" conform --vectors v {rest}"#));
        assert!(status == Some(1) && said.contains(r"a\u{1b}[2J"), "{said}");
        assert!(
            !said.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'),
            "{said:?}"
        );
        assert_eq!(said.contains(r"\u{1b}[2Jlog"), rest.contains("log"));
    }
}

#[test]
fn reports_are_written_though_the_output_is_closed() {
    let folder = vectors("own");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    Command::new(SFEDV)
        .args("conform --vectors v --junit r.xml --json r.json --".split(' '))
        .args([SFEDV, "eval"])
        .current_dir(&folder)
        .stdout(writer)
        .stderr(Stdio::null())
        .status()
        .unwrap();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("r.xml").contains(r#"tests="1" failures="0""#));
    assert_eq!(read("r.json").parse::<Value>().unwrap()["passed"], 1);
}

#[test]
fn eval_stops_once_nobody_reads_its_answers() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut eval = Command::new(SFEDV);
    let mut eval = eval
        .arg("eval")
        .stdin(Stdio::piped())
        .stdout(writer)
        .spawn()
        .unwrap();
    let requests = "{}\n".repeat(1 << 20);
    let sent = std::io::Write::write_all(&mut eval.stdin.take().unwrap(), requests.as_bytes());
    assert!(eval.wait().unwrap().success() && sent.is_err());
}

/// The reader of files trims cells by its own code, so it is held to the vectors here.
#[test]
fn files_have_the_white_space_of_the_vectors() {
    let groups = sfedv::conformance::Group::built_in().unwrap();
    let cases = groups.iter().flat_map(|group| &group.cases);
    let mut cases = cases.filter(|case| case.id == "session/order-white-space");
    let case = json!(cases.next().unwrap());
    let folder = TempDir::new().unwrap();
    for (name, ids) in [
        ("a", &case["request"]["ids"]),
        ("b", &case["response"]["ids"]),
    ] {
        let row =
            |(k, id): (usize, &Value)| format!("\"{}\",{}\n", id.as_str().unwrap(), k * k % 17);
        let ids = ids.as_array().unwrap().iter();
        let rows: String = ids.enumerate().map(row).collect();
        fs::write(folder.path().join(name), format!("id,{name}\n{rows}")).unwrap();
    }
    let script = r#""$0" train --party a --party b --id id --label b --model linear --scheme plain --iterations 1 --out m"#;
    let (status, said) = capped(&folder, script);
    assert_eq!(status, Some(0), "{said}");
}
