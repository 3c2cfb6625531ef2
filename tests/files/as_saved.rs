//! Files without a header, amounts, and levels that look missing.

use crate::support::{BOTH, Desk, SOLVE, assert_has, assert_near, table, u, v};

fn headless(rows: u32, row: impl Fn(u32) -> String) -> String {
    table("", rows, row)[1..].to_owned()
}

#[test]
fn without_a_header_columns_have_numbers_and_the_first_row_counts() {
    let label = |row| 4.0 * u(row) - v(row);
    for delimiter in [",", ";", "\t"] {
        let row = |row| {
            [u(row), label(row), v(row)]
                .map(|value| (value + 0.5).to_string())
                .join(delimiter)
        };
        let desk = Desk::with(headless(40, |at| row(at + 1)), "");
        let train = "train --party a.csv --label 2 --method one-round --out model.json";
        desk.refuses_with(train, &["--no-header"]);
        assert_has(
            &desk.accepts(&format!("{train} --no-header")).out,
            &["rows 40"],
        );
        desk.has_coefficients(&[("1", 4.0), ("3", -1.0)]);
        let expected: Vec<_> = (1..=40).map(|row| label(row) + 0.5).collect();
        assert_near(&desk.predictions("--party a.csv --no-header"), &expected);

        desk.write("a.csv", "1.5,2.5\n");
        desk.refuses_with(
            "predict --model model.json --party a.csv --no-header",
            &["keep every column"],
        );
    }
}

#[test]
fn a_private_run_without_a_header_takes_its_first_row_whatever_it_holds() {
    let desk = Desk::with("", "");
    desk.write("r.csv", "column,low,high,levels\n1,,,a|b\n2,0,9,\n");
    for first in ["a,1", ",", "1,2", "\0;\0;\0,3", "\u{feff}x,"] {
        desk.write("a.csv", format!("{first}\na,1\nb,5\n"));
        let line = "train --party a.csv --no-header --label 2 --method one-round --epsilon 1 --ranges r.csv --out model.json";
        assert_has(&desk.accepts(line).out, &["rows 3, features 2"]);
    }
    let template = desk.accepts("ranges --party a.csv --no-header").out;
    assert_eq!(template, "column,low,high,levels\n1,,,\n2,,,\n");
}

/// Thousands from −20 to 19, with a separator.
fn spelled(row: u32, thousands: &str, cents: &str) -> (bool, String) {
    let whole = (i64::from(row) - 20) * 1000 + 125;
    let size = whole.abs();
    let digits = match size / 1000 {
        0 => size.to_string(),
        high => format!("{high}{thousands}{:03}", size % 1000),
    };
    (whole < 0, digits + cents)
}

#[test]
fn amounts_are_numbers_in_features_labels_and_predictions() {
    let value = |row: u32| (f64::from(row) - 20.0) * 1000.0 + 125.0;
    for (above, below, thousands, cents, factor) in [
        ("$#", "-$#", ",", "", 1.0),
        ("$ #", "$ (#)", ",", ".00", 1.0),
        ("# €", "-# €", ".", ",00", 1.0),
        ("#", "(#)", ",", "", 1.0),
        ("#", "#-", "", ".0", 1.0),
        ("#%", "−# %", "", "", 0.01),
    ] {
        let cell = |row| {
            let (is_negative, digits) = spelled(row, thousands, cents);
            format!(
                "\"{}\"",
                if is_negative { below } else { above }.replace('#', &digits)
            )
        };
        let desk = Desk::with(
            table("x", 40, cell),
            table("y", 40, |row| value(row).to_string()),
        );
        assert_has(&desk.accepts(SOLVE).err, &["\"x\" is read as amounts"]);
        desk.has_coefficients(&[("x", 1.0 / factor)]);
        assert_near(&desk.predictions(BOTH), &Vec::from_iter((0..40).map(value)));
        desk.accepts(&SOLVE.replace("--label y", "--label x"));
        desk.has_coefficients(&[("y", factor)]);
        assert_has(
            &desk
                .accepts(&format!("score --model model.json {BOTH}"))
                .out,
            &["1.0000"],
        );
    }
}

#[test]
fn amounts_that_disagree_are_refused_and_codes_stay_levels() {
    let labels = table("y", 40, |row| (row % 2).to_string());
    for (odd, cause) in [
        ("€7", "has another unit than \"$1\""),
        ("7", "has another unit"),
        ("free", "is not a number"),
    ] {
        let cell = |row: u32| {
            if row == 9 {
                odd.into()
            } else {
                format!("${}", row + 1)
            }
        };
        Desk::with(table("x", 40, cell), &labels).refuses_with(SOLVE, &["line 11", cause]);
    }
    let desk = Desk::with(
        table("x;w", 40, |row| format!("{}.500 €;1", row + 1)),
        &labels,
    );
    desk.refuses_with(SOLVE, &["is ambiguous", "--decimal comma"]);
    assert_has(
        &desk.accepts(&format!("{SOLVE} --decimal comma")).err,
        &["is 1500"],
    );

    desk.write("a.csv", table("x", 40, |row| format!("({})", row % 2 + 1)));
    desk.accepts(SOLVE);
    desk.has_coefficients(&[("x=(2)", 1.0)]);
}

#[test]
fn a_private_run_reads_an_amount_on_its_own() {
    let desk = Desk::with(
        table("x,y", 40, |row| {
            format!("\"${},000\",{}%", row % 9 + 1, row % 9 + 1)
        }),
        "",
    );
    desk.write("r.csv", "column,low,high,levels\nx,0,10000,\ny,0,0.1,\n");
    let line = "train --party a.csv --label y --method one-round --epsilon 1000000 --ranges r.csv --out model.json";
    desk.refuses_with(line, &["line 2", "--decimal point"]);
    desk.accepts(&format!("{line} --decimal point"));
    let slope = desk.model()["coefficients"]["x"].as_f64().unwrap();
    assert!((slope * 1e5 - 1.0).abs() < 0.01, "{slope}");
}

#[test]
fn na_can_be_a_level_while_it_stays_missing_among_numbers() {
    let effect = |row: u32| [0.0, 10.0, 2.0, 0.0][row as usize % 4];
    let row = |row| {
        format!(
            "{},{}",
            ["EU", "NA", "AS", "EU"][row as usize % 4],
            effect(row) + u(row)
        )
    };
    let desk = Desk::with(
        table("region,y", 60, row),
        table("u,w", 60, |row| {
            format!("{},{}", u(row), if row == 5 { "NA" } else { "1" })
        }),
    );
    desk.refuses_with(SOLVE, &["if it is a level, give --not-missing \"NA\""]);
    assert_has(
        &desk.accepts(&format!("{SOLVE} --missing mean")).err,
        &["warning", "--not-missing NA"],
    );
    desk.accepts(&format!("{SOLVE} --missing mean --not-missing NA"));
    desk.has_coefficients(&[
        ("region=AS", 2.0),
        ("region=NA", 10.0),
        ("u", 1.0),
        ("w", 0.0),
    ]);
    assert_eq!(desk.model()["version"], 3);
    assert_near(
        &desk.predictions(BOTH),
        &Vec::from_iter((0..60).map(|row| effect(row) + u(row))),
    );
}

#[test]
fn columns_without_a_header_get_their_own_ranges() {
    let desk = Desk::with(
        headless(40, |row| format!("{},{}", u(row), 4.0 * u(row) - v(row))),
        "",
    );
    let thousands = headless(40, |row| format!("{}%", 1000.0 * v(row)));
    let wide = thousands.encode_utf16().flat_map(u16::to_le_bytes);
    desk.write("b.csv", &thousands);
    desk.write("wide.csv", wide.collect::<Vec<_>>());
    let template = desk.accepts(&format!("ranges {BOTH} --no-header")).out;
    assert_eq!(template, "column,low,high,levels\n1@0,,,\n2@0,,,\n1@1,,,\n");
    desk.write(
        "r.csv",
        "column,low,high,levels\n1,0,5,\n2@0,-3,20,\n1@1,0%,3000%,\n",
    );
    let private =
        "--no-header --method one-round --epsilon 1000000 --ranges r.csv --out model.json";
    assert_has(
        &desk
            .accepts(&format!("train {BOTH} --label 2 {private}"))
            .err,
        &["read as amounts"],
    );
    let slope = desk.model()["coefficients"]["1@1"].as_f64().unwrap();
    assert!((slope + 0.1).abs() < 0.01, "{slope}");
    desk.accepts(&format!(
        "train --party wide.csv --encoding utf-16 --label 1 {private}"
    ));
}

#[test]
fn what_may_be_decimal_commas_or_grades_is_not_misread_in_silence() {
    let train = "train --party a.csv --label 1 --no-header --method one-round --out model.json";
    let desk = Desk::with(
        headless(40, |row| format!("{row},5;{}", ["", "7"][row as usize % 2])),
        "",
    );
    desk.accepts(&format!("{train} --drop 2"));
    assert_near(&[desk.model()["intercept"].as_f64().unwrap()], &[20.0]);
    desk.write("a.csv", headless(40, |row| format!("{row},{}", row % 7)));
    assert_has(
        &desk.accepts(&format!("{train} --decimal comma")).err,
        &["if they are decimal marks"],
    );
    desk.write(
        "a.csv",
        headless(40, |row| {
            format!("{row},{}", ["1-", "2", "3"][row as usize % 3])
        }),
    );
    assert_has(&desk.accepts(train).err, &["warning", "--categorical"]);
}
