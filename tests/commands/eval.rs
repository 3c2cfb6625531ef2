//! `eval` answers every line, whatever is on it.

use serde_json::{Value, json};
use sfedv::conformance::MAX_LINE;

use crate::sfedv;

const GOOD: &str = r#"{"op":"products","scheme":"one-time","x":[[["1"],["2"]],[["3"],["4"]]],"y":["10","20"],"weights":["1","2"]}"#;

#[test]
fn a_bad_line_gets_its_class_and_does_not_disturb_the_next() {
    let (deep, long) = ("[".repeat(100_000), " ".repeat(MAX_LINE + 9));
    let unknown_scheme = GOOD.replace("one-time", "rot13");
    let lines: [(&[u8], &str); 9] = [
        (b"", "request"),
        (b"{", "request"),
        (b"[1]", "request"),
        (b"\xff\xfe", "request"),
        (deep.as_bytes(), "request"),
        (long.as_bytes(), "limit"),
        (br#"{"op":"nothing"}"#, "unsupported"),
        (unknown_scheme.as_bytes(), "unsupported"),
        (br#"{"op":"function_vector","samples":8000000,"features":[1],"weights":["1"],"client":0,"column":0}"#, "limit"),
    ];
    let mut input = lines
        .map(|(line, _)| [line, b"\n", GOOD.as_bytes(), b"\r\n"].concat())
        .concat();
    // The last line need not end in a newline.
    input.truncate(input.len() - 2);
    let ran = sfedv(&["eval"], &input);
    let answers: Vec<Value> = ran
        .stdout
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!((ran.status, answers.len()), (Some(0), 2 * lines.len()));
    for (pair, (_, class)) in answers.chunks(2).zip(lines) {
        assert_eq!(
            (&pair[0]["error"], &pair[1]),
            (&json!(class), &json!({"z": ["23", "49"]}))
        );
    }
}

#[test]
fn a_byte_order_mark_before_the_first_line_is_passed_over() {
    assert_eq!(
        sfedv(&["eval"], format!("\u{feff}{GOOD}\n").as_bytes()).stdout,
        "{\"z\":[\"23\",\"49\"]}\n"
    );
}
