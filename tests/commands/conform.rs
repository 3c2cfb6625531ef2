//! `conform`, against right, wrong and broken programs.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::{Ran, SFEDV, sfedv};

/// Runs `conform` with `flags` against a shell script, in which `$0` is this crate's binary.
pub fn against(flags: &str, script: &str) -> Ran {
    let words = ["conform"]
        .into_iter()
        .chain(flags.split(' '))
        .chain(["--", "sh", "-c", script, SFEDV]);
    sfedv(&words.collect::<Vec<_>>(), b"")
}

pub fn always(answer: &str) -> String {
    format!("while read -r line; do echo '{answer}'; done")
}

/// `eval`, with each request and each answer passed through `sed` first.
pub fn edited(request: &str, answer: &str) -> String {
    format!(
        r#"while read -r line; do printf '%s\n' "$line" | sed '{request}' | "$0" eval | sed '{answer}'; done"#
    )
}

pub fn summary(ran: &Ran) -> (Option<i32>, &str) {
    (ran.status, ran.stdout.lines().last().unwrap_or_default())
}

fn eventually(condition: impl Fn() -> bool) -> bool {
    (0..1000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        condition()
    })
}

/// Whether the process whose number is in `file` is gone, or only waits to be reaped.
fn has_ended(file: &Path) -> bool {
    let pid = fs::read_to_string(file).unwrap();
    let state = Command::new("ps")
        .args(["-o", "stat=", "-p", pid.trim()])
        .output()
        .unwrap()
        .stdout;
    matches!(state.trim_ascii().first(), None | Some(b'Z'))
}

#[test]
fn eval_passes_stored_and_random_cases() {
    let ran = against(
        "--group seeds,accumulated --random 4 --no-skips",
        r#"exec "$0" eval"#,
    );
    assert_eq!(summary(&ran), (Some(0), "21 passed, 0 failed, 0 skipped"));
}

#[test]
fn requests_carry_no_answers_and_replayed_answers_fail_fresh_cases() {
    let folder = tempfile::tempdir().unwrap();
    let (requests, answers) = (
        folder.path().join("requests"),
        folder.path().join("answers"),
    );
    let record = format!(
        r#"tee {} | "$0" eval | tee {}"#,
        requests.display(),
        answers.display()
    );
    assert_eq!(
        against("--group seeds --random 3 --seed 1", &record).status,
        Some(0)
    );
    let sent = fs::read_to_string(&requests).unwrap();
    assert!(
        sent.lines().count() == 13
            && ["response", "verdict", "error"]
                .iter()
                .all(|word| !sent.contains(word))
    );

    let replay = format!(
        r#"while read -r line; do read -r stored <&3; printf '%s\n' "$stored"; done 3< {}"#,
        answers.display()
    );
    assert_eq!(
        summary(&against("--group seeds --random 3 --seed 1", &replay)),
        (Some(0), "13 passed, 0 failed, 0 skipped")
    );
    assert_eq!(
        summary(&against("--group seeds --random 3 --seed 2", &replay)),
        (Some(1), "10 passed, 3 failed, 0 skipped")
    );
}

#[test]
fn a_failure_shows_the_case_the_value_the_section_and_the_mistake() {
    let ran = against(
        "--case function-vectors/cgen-worked-example",
        &edited(r#"s/\["2","3","-1"\]/["-2","-3","1"]/"#, ""),
    );
    assert_eq!(ran.status, Some(1));
    let text = ran
        .stdout
        .replace(&sfedv::conformance::built_in_digest(), "DIGEST")
        + &ran.stderr;
    insta::assert_snapshot!(text.replace(env!("CARGO_PKG_VERSION"), "VERSION"));
}

#[test]
fn skipped_is_not_passed() {
    let ran = against("--group seeds", &always(r#"{"error":"unsupported"}"#));
    assert_eq!(summary(&ran), (Some(1), "0 passed, 0 failed, 10 skipped"));
    let without_streams = edited("s/\"stream\"/\"other\"/", "");
    assert_eq!(
        summary(&against("--group seeds", &without_streams)),
        (Some(0), "6 passed, 0 failed, 4 skipped")
    );
    assert_eq!(
        against("--group seeds --no-skips", &without_streams).status,
        Some(1)
    );
}

#[test]
fn an_invalid_case_must_be_refused_with_its_class() {
    for (edit, reason) in [
        (r#"s/"error"/"fine"/"#, "invalid case was accepted"),
        (r#"s/"request"/"shape"/"#, r#"got "shape""#),
    ] {
        let ran = against("--group seeds", &edited("", edit));
        assert_eq!(summary(&ran), (Some(1), "9 passed, 1 failed, 0 skipped"));
        assert!(ran.stdout.contains(reason), "{}", ran.stdout);
    }
}

#[test]
fn broken_programs_fail() {
    for (script, reason) in [
        ("exit 3", "crash"),
        ("exit 0", "crash"),
        ("read -r line; kill -9 $$", "crash"),
        (&always("not json"), "malformed output"),
        (&always("[]"), "malformed output"),
        ("yes | tr -d '\\n'", "malformed output"),
        (
            r#""$0" eval; echo {}"#,
            "after the last case, malformed output",
        ),
        (r#""$0" eval; exit 4"#, "after the last case, crash"),
    ] {
        let ran = against("--case seeds/derive-zero", script);
        assert!(
            ran.status == Some(1) && (ran.stdout + &ran.stderr).contains(reason),
            "{script}"
        );
    }
    assert_eq!(
        summary(&against("--group seeds", "exit 3")),
        (Some(1), "0 passed, 3 failed, 0 skipped, 7 not run")
    );
}

#[test]
fn a_hang_fails_and_leaves_no_child_behind() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let ran = against(
        "--group seeds --timeout 1",
        &format!("sleep 60 2>&- & echo $! > {}; wait", file.path().display()),
    );
    assert_eq!(
        summary(&ran),
        (Some(1), "0 passed, 1 failed, 0 skipped, 9 not run")
    );
    assert!(ran.stdout.contains("hang") && eventually(|| has_ended(file.path())));
}

#[test]
fn an_interrupted_run_leaves_no_child_behind() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let script = format!("sleep 60 & echo $! > {}; wait", file.path().display());
    let mut command = Command::new(SFEDV);
    command
        .args(["conform", "--", "sh", "-c", &script])
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let mut runner = command.spawn().unwrap();
    assert!(eventually(|| fs::metadata(file.path()).unwrap().len() > 0));
    Command::new("sh")
        .args(["-c", &format!("kill {}", runner.id())])
        .status()
        .unwrap();
    assert_eq!(runner.wait().unwrap().code(), Some(1));
    assert!(eventually(|| has_ended(file.path())));
}

#[test]
fn a_folder_of_vectors_is_run_and_reported() {
    let (folder, reports) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let case = |name: &str, op: &str, rounded: &str| {
        format!(
            r#"{{"id":"own/{name}","comment":"a < b & c","flags":[],"spec":"4.1","request":{{"op":"{op}","value":"5/2"}},"verdict":"valid","response":{{"rounded":"{rounded}"}}}}"#
        )
    };
    let cases = [
        case("right", "round", "2"),
        case("wrong", "round", "7"),
        case("other", "other", "2"),
    ]
    .join(",");
    let text = format!(
        r#"{{"version":1,"spec_version":1,"group":"own","description":"","flags":{{}},"cases":[{cases}]}}"#
    );
    let (json, junit) = (reports.path().join("r.json"), reports.path().join("r.xml"));
    let flags = format!(
        "--vectors {} --json {} --junit {}",
        folder.path().display(),
        json.display(),
        junit.display()
    );
    let run = || against(&flags, r#"exec "$0" eval"#);

    assert!(run().stderr.contains("no .json vector file"));
    fs::write(
        folder.path().join("own.json"),
        text.replace(r#""version":1"#, r#""version":2"#),
    )
    .unwrap();
    assert!(run().stderr.contains("own.json: the file has version 2"));
    fs::write(folder.path().join("own.json"), text).unwrap();
    assert_eq!(summary(&run()), (Some(1), "1 passed, 1 failed, 1 skipped"));
    let report: Value = serde_json::from_slice(&fs::read(json).unwrap()).unwrap();
    let reports = format!("{report}\n{}", fs::read_to_string(junit).unwrap());
    insta::assert_snapshot!(reports.replace(env!("CARGO_PKG_VERSION"), "VERSION"));
}

#[test]
fn an_unknown_group_case_or_program_is_named() {
    assert!(
        against("--group nothing", "true")
            .stderr
            .contains("the groups are layout, equations")
    );
    assert!(
        against("--case nothing", "true")
            .stderr
            .contains("there is no case")
    );
    let ran = sfedv(&["conform", "--", "./no-such-program"], b"");
    assert!(ran.status == Some(1) && ran.stderr.contains("cannot start ./no-such-program"));
}
