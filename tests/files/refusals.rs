//! What cannot be read is refused with its place and its cure.

use std::fs::File;

use crate::support::{A, B, Desk, TRAIN, map_lines, without_ids};

#[test]
fn each_fault_has_its_message() {
    let in_a = |from: &str, to: &str| (A.replacen(from, to, 1), B.to_owned(), "--id id");
    let in_b = |from: &str, to: &str| (A.to_owned(), B.replacen(from, to, 1), "--id id");
    let flags = |flags| (A.to_owned(), B.to_owned(), flags);
    let bare = |a: &str| (a.to_owned(), without_ids(B), "");
    let numbered = map_lines(A, |_, line| line.trim_start_matches(['p', 'é']).to_owned());
    let remarks = map_lines(A, |at, line| {
        format!("{line},{}", ["note", "a", "\"b", "c"][at.min(3)])
    });
    let cases = [
        ("empty cell", in_a("800", "")),
        ("NaN", in_a("800", "NaN")),
        ("infinity", in_a("800", "inf")),
        ("huge", in_a("800", "1e999")),
        ("text", in_a("800", "high")),
        (
            "after blank lines and CRLF",
            in_a("\np2,-2.25,800", "\r\n\r\n,,\r\np2,x,800"),
        ),
        ("ambiguous comma", in_a("800", "\"1,234\"")),
        ("ambiguous point", bare("x;z\n1.234;1\n2;2\n")),
        ("two marks", in_a("800", "\"0,5\"")),
        ("unquoted comma", in_a("800", "1,234")),
        ("short row", in_a(",800", "")),
        ("open quote", (remarks, B.to_owned(), "--id id --drop note")),
        ("repeated id", in_a("p5", "p2")),
        ("empty id", in_a("p5", "")),
        ("other id", in_a("p5", "p7")),
        ("more ids", in_b("p1", "p0,1,1\np1")),
        (
            "no shared id",
            (
                "id,x\nq,1\n".to_owned(),
                B.to_owned(),
                "--id id --intersect",
            ),
        ),
        ("third label", in_b("28,0", "28,2")),
        (
            "one label",
            (A.to_owned(), B.replace(",0\n", ",1\n"), "--id id"),
        ),
        (
            "labels differ",
            (B.replace("28,0", "28,1"), B.to_owned(), "--id id"),
        ),
        ("unknown positive", flags("--id id --positive yes")),
        ("no label", in_b("sick", "ill")),
        ("no id", flags("--id key")),
        ("unknown drop", flags("--id id --drop dose,weight")),
        ("label dropped", flags("--id id --drop sick")),
        ("repeated name", in_a("größe", "dose")),
        ("text ids as a feature", flags("")),
        ("numeric ids as a feature", bare(&numbered)),
        ("row counts", bare("x\n1\n2\n")),
        ("no header", bare("1.5,2\n3,4\n")),
        ("no rows", bare("x,z\n")),
        ("empty file", bare("")),
        ("workbook", bare("PK\u{3}\u{4}\u{14}\0")),
        ("endless row", bare(&"x,".repeat(70_000))),
        (
            "too many features",
            bare(&(0..5000).map(|at| format!("x{at},")).collect::<String>()),
        ),
    ];
    let message = |(name, (a, b, flags)): (&str, (String, String, &str))| {
        let desk = Desk::with(a, b);
        let error = desk.refuses(&format!("{TRAIN} {flags}"));
        assert!(!desk.0.path().join("model.json").exists());
        format!("{name}\n  {error}")
    };
    insta::assert_snapshot!(cases.map(message).join("\n"));
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let desk = Desk::with(A, B);
    let sparse = File::create(desk.0.path().join("a.csv")).unwrap();
    sparse.set_len((1 << 31) + 1).unwrap();
    assert!(desk.refuses(TRAIN).contains("past the limit of 2 GiB"));
}

#[test]
fn the_output_is_checked_first_and_is_never_an_input() {
    let desk = Desk::with("not read", B);
    for (out, cause) in [
        ("./b.csv", "is an input"),
        ("nowhere/model.json", "its folder does not exist"),
        (".", "is a folder"),
    ] {
        let error = desk.refuses(&TRAIN.replace("model.json", out));
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(desk.read("b.csv"), B);
    assert_eq!(desk.0.path().read_dir().unwrap().count(), 2);
}
