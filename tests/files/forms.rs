//! Other ways to save the same table give the same model.

use crate::support::{A, B, Desk, TRAIN, map_lines, reversed, without_ids};

fn forms(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let each = |change: &dyn Fn(&str) -> String| map_lines(clean, |_, line| change(line));
    let indexed = |name: &str| {
        map_lines(clean, |at, line| match at {
            0 => format!("{name},{line}"),
            _ => format!("{},{line}", at - 1),
        })
    };
    let quoted = each(&|line| format!("\"{}\"", line.replace(',', "\",\"")));
    let (marked, european) = (
        format!("\u{feff}{clean}"),
        clean.replace(',', ";").replace('.', ","),
    );
    let texts = [
        ("byte-order mark", marked.clone()),
        ("CRLF", clean.replace('\n', "\r\n")),
        ("CR", clean.replace('\n', "\r")),
        ("semicolons", clean.replace(',', ";")),
        ("tabs", clean.replace(',', "\t")),
        ("decimal commas", european.clone()),
        ("sep line", format!("sep=;\n{european}")),
        ("quoted decimal commas", quoted.replace('.', ",")),
        ("quotes", quoted.clone()),
        ("spaces before quotes", quoted.replace(',', ", ")),
        (
            "spaces",
            each(&|line| format!(" {}\u{a0}", line.replace(',', " , "))),
        ),
        (
            "exponents",
            clean.replace("1200", "1.2E+3").replace("0.5", "5e-1"),
        ),
        (
            "thousands",
            clean
                .replace("1200", "\"1,200.0\"")
                .replace("1500", "1 500"),
        ),
        ("minus sign", clean.replace('-', "−")),
        ("blank rows", each(&|line| format!("\n{line}\n,,"))),
        ("empty columns", each(&|line| format!("{line},,"))),
        ("title", format!("Clinic 2024\n\n{clean}")),
        ("padded title", format!("Export,,\n,,\n{clean}")),
        ("pandas index", indexed("")),
        ("pandas index, read again", indexed("Unnamed: 0")),
        ("pandas index, reset", indexed("index")),
    ];
    let encoded = [
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(clean, u16::to_le_bytes)),
        ("Windows-1252", clean.chars().map(|c| c as u8).collect()),
    ];
    texts
        .into_iter()
        .map(|(name, text)| (name, text.into_bytes()))
        .chain(encoded)
        .collect()
}

#[test]
fn every_form_gives_the_model_and_predictions_of_the_clean_file() {
    let by_position = (without_ids(A), without_ids(B), "");
    for (a, b, flags) in [(A.to_owned(), B.to_owned(), "--id id"), by_position] {
        let outcome = |a: &[u8]| {
            let desk = Desk::with(a, &b);
            desk.weights(flags);
            let predict = format!("predict --model model.json --party a.csv --party b.csv {flags}");
            (desk.model(), desk.accepts(&predict).out)
        };
        let clean = outcome(a.as_bytes());
        for (name, bytes) in forms(&a) {
            assert_eq!(outcome(&bytes), clean, "{name} {flags}");
        }
    }
}

#[test]
fn row_order_letter_case_and_ignored_parts_change_nothing() {
    let clean = Desk::with(A, B).weights("--id id");
    let remarks = map_lines(A, |at, line| {
        format!("{line},{}", ["note,more", "ok,?"][at.min(1)])
    });
    for (a, b, flags) in [
        (reversed(A), B.to_owned(), "--id id"),
        (A.replace("id", "Id"), B.replace("sick", "SICK"), "--id ID"),
        (
            format!("Ages, doses, and more\n{A}"),
            B.to_owned(),
            "--id id",
        ),
        (remarks, B.to_owned(), "--id id --drop note,MORE"),
        (
            format!("{A}a0,1,1\n"),
            format!("{B}z9,1,1\n"),
            "--id id --intersect",
        ),
        (
            A.replace("1200", "\"1,200\""),
            B.to_owned(),
            "--id id --decimal point",
        ),
    ] {
        assert_eq!(Desk::with(a, b).weights(flags), clean, "{flags}");
    }
}

#[test]
fn two_valued_labels_say_which_became_one() {
    let clean = Desk::with(A, B).weights("--id id");
    for (one, zero, flags) in [
        ("yes", "no", ""),
        ("M", "B", ""),
        ("1", "-1", ""),
        ("ja", "nein", ""),
        ("TRUE", "FALSE", ""),
        ("-1", "1", "--positive -1"),
        ("ill", "well", "--positive ILL"),
    ] {
        let spell = |_, line: &str| match line.rsplit_once(',').unwrap() {
            (start, "1") => format!("{start},{one}"),
            (start, "0") => format!("{start},{zero}"),
            _ => line.to_owned(),
        };
        let desk = Desk::with(A, map_lines(B, spell));
        let notes = desk.accepts(&format!("{TRAIN} --id id {flags}")).err;
        assert!(notes.contains(&format!("{one:?} became 1")), "{notes}");
        assert_eq!(desk.model()["exact_weights"], clean);
    }
}

#[test]
fn a_lone_column_may_have_decimal_commas() {
    let column = "x\n1.5\n2\n0.25\n4\n7.5\n1\n";
    let weights = |a: &str| Desk::with(a, without_ids(B)).weights("");
    assert_eq!(weights(&column.replace('.', ",")), weights(column));
}
