//! Text from a file makes no message long, and no cell that we write a formula.

use crate::support::{A, B, BOTH, Desk};

#[test]
fn no_string_of_a_stored_file_makes_a_message_long() {
    let desk = Desk::with(A, B);
    desk.weights("--id id");
    desk.accepts("split --model model.json --out .");
    let part = "part --weights party-1.weights.json --data b.csv --out";
    desk.accepts(&format!("{part} b.part"));
    desk.accepts("part --weights party-0.weights.json --data a.csv --out a.part");
    let applying = format!("--model model.json {BOTH}");
    desk.accepts(&format!("calibrate {applying} --out fit.json"));
    let (long, mut refusals) = ("x".repeat(20_000), 0);
    for (name, line) in [
        ("model.json", format!("score {applying}")),
        ("party-1.weights.json", format!("{part} other.part")),
        ("b.part", "predict --part b.part --part a.part".into()),
        (
            "fit.json",
            format!("score {applying} --calibration fit.json"),
        ),
    ] {
        let text = desk.read(name);
        // Each string grows in turn, and each key gets a long string for its value.
        for (at, _) in text.match_indices('"').skip(1).step_by(2) {
            let (before, after) = text.split_at(at);
            let swollen = match after.strip_prefix("\":") {
                Some(value) => format!("{before}\":\"{long}\",\"unused\":{value}"),
                None => format!("{before}{long}{after}"),
            };
            desk.write(name, swollen);
            let ran = desk.run(&line);
            assert!(ran.err.len() < 1000 && ran.status < Some(2), "{before}");
            refusals += usize::from(ran.status == Some(1));
        }
        desk.write(name, text);
    }
    assert!(refusals > 50, "{refusals}");
}

#[test]
fn an_id_or_a_class_from_another_party_is_no_formula_in_any_spelling() {
    let desk = Desk::with(A, B);
    desk.weights("--id id");
    desk.accepts("split --model model.json --out .");
    for (client, name) in ["a", "b"].iter().enumerate() {
        let flags = format!("party-{client}.weights.json --data {name}.csv --out {name}.part");
        desk.accepts(&format!("part --weights {flags}"));
        let part = desk.read(&format!("{name}.part"));
        let part = part
            .replace("\"p1\"", "\"\\t=x()\"")
            .replace("\"p2\"", "\"＝x()\"");
        desk.write(
            &format!("{name}.part"),
            part.replace("[\"0\",\"1\"]", "[\" @a\",\" @b\"]"),
        );
    }
    let csv = desk.accepts("predict --part a.part --part b.part").out;
    let rows: Vec<Vec<_>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!([rows[1][0], rows[2][0]], ["'\t=x()", "'＝x()"]);
    assert!(
        rows[1..].iter().all(|row| row[2].starts_with("' @")),
        "{csv}"
    );

    desk.write("a.csv", "id,＋x()\n1,2\n");
    let template = desk.accepts("ranges --party a.csv --id id").out;
    assert_eq!(template, "column,low,high,levels\n'＋x(),,,\n");
}
