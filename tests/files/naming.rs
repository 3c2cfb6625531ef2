//! Flags that name one party's column, one class, or an encoding.

use crate::support::{BOTH, Desk, SOLVE, assert_has, assert_near, map_lines, plane, table, u, v};

#[test]
fn each_party_may_have_its_own_id_column() {
    let desk = plane("case,y,u", "member,v");
    desk.refuses_with(&format!("{SOLVE} --id case"), &["--id A,B"]);
    for ids in ["case,member", "case --id member", "member,case"] {
        desk.accepts(&format!("{SOLVE} --id {ids}"));
        desk.has_coefficients(&[("u", 4.0), ("v", -1.0)]);
    }
    // A reader of version 1 would match these files by position.
    assert_eq!(desk.model()["version"], 2);
    assert_near(&desk.predictions(BOTH)[..2], &[2.0, 14.75]);
}

#[test]
fn drop_and_label_can_name_one_partys_column() {
    let desk = plane("id,y,x", "id,x");
    desk.accepts(&format!("{SOLVE} --id id --drop x@1"));
    assert_eq!(desk.model()["parties"][0]["features"], 1);
    assert_eq!(desk.model()["parties"][1]["features"], 0);
    desk.refuses_with(&format!("{SOLVE} --id id --drop x@2"), &["count from 0"]);

    let (desk, line) = (plane("id,y,u", "id,y"), format!("{SOLVE} --id id"));
    desk.refuses_with(&line, &["--label \"y@0\"", "--drop \"y\""]);
    for name in ["y", "y@1"] {
        desk.accepts(&format!("{line} --drop {name}"));
        assert_eq!(desk.model()["label_holder"], 0);
        assert_eq!(desk.model()["parties"][1]["features"], 0);
    }
    desk.accepts(&line.replace("--label y", "--label y@0"));
    desk.has_coefficients(&[("u", 4.0), ("y", -1.0)]);
    let score = "score --model model.json --party b.csv --party a.csv";
    assert_has(&desk.accepts(score).out, &["1.0000"]);
    desk.refuses_with(
        "predict --model model.json --party a.csv",
        &["one file per party"],
    );
}

#[test]
fn positive_trains_one_class_against_the_rest() {
    let kind = |row| ["oak", "elm", "ash", "fir"][(u(row) / 1.5) as usize];
    let b = table("v", 40, |row| v(row).to_string());
    let line = format!("{SOLVE} --model logistic");
    for positive in ["oak", "fir"] {
        let coded = table("y,u", 40, |row| {
            format!("{},{}", u8::from(kind(row) == positive), u(row))
        });
        let by_hand = Desk::with(coded, &b);
        by_hand.accepts(&line);
        let desk = Desk::with(
            table("y,u", 40, |row| format!("{},{}", kind(row), u(row))),
            &b,
        );
        desk.accepts(&format!("{line} --positive {positive}"));
        assert_eq!(
            desk.model()["exact_weights"],
            by_hand.model()["exact_weights"]
        );
        assert_eq!(desk.model()["version"], 1);
        let score = format!("score --model model.json {BOTH} --json");
        assert_eq!(desk.accepts(&score).out, by_hand.accepts(&score).out);
        desk.refuses_with(&format!("{line} --positive yew"), &["no label is \"yew\""]);
    }
}

#[test]
fn predict_keeps_the_shared_ids_in_the_order_of_the_first_file() {
    let desk = plane("id,y,u", "id,v");
    desk.accepts(&format!("{SOLVE} --id id"));
    desk.write("a.csv", "id,u\nz,1\nonly,2\nb,3\n");
    desk.write("b.csv", "id,v\nb,4\nother,0\nz,5\n");
    desk.refuses_with(
        &format!("predict --model model.json {BOTH}"),
        &["--intersect"],
    );
    assert_near(
        &desk.predictions(&format!("{BOTH} --intersect")),
        &[1.0, 10.0],
    );
}

#[test]
fn legacy_encodings_are_read_beside_utf_8() {
    // From Python's codecs. The second byte of 表 is a backslash, and that of ポ a bar.
    for (encoding, name, bytes) in [
        ("gbk", "年龄", &b"\xc4\xea\xc1\xe4"[..]),
        ("Shift_JIS", "表ポ", b"\x95\x5c\x83\x7c"),
        ("cp1251", "вес", b"\xe2\xe5\xf1"),
    ] {
        let desk = plane("id,y,u", "id,größe");
        let rows = map_lines(&desk.read("a.csv"), |at, line| {
            if at == 0 { "" } else { line }.into()
        });
        desk.write("a.csv", [b"id,y,", bytes, rows.as_bytes()].concat());
        desk.accepts(&format!("{SOLVE} --id id --encoding {encoding}"));
        desk.has_coefficients(&[(name, 4.0), ("größe", -1.0)]);
        assert_near(
            &desk.predictions(&format!("{BOTH} --encoding {encoding}"))[..1],
            &[2.0],
        );
        desk.refuses_with(
            &format!("{SOLVE} --id id --encoding utf-8"),
            &["line 1: the text is not UTF-8"],
        );
        desk.misuses(&format!("{SOLVE} --encoding morse"), "such as gbk");
    }
}
