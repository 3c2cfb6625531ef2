//! Every flag that a refusal suggests leads to a model, and one that would not is not suggested.

use std::collections::BTreeSet;

use crate::support::{Desk, table, u, v};

const TRAIN: &str = "train --party a.csv --party b.csv --method one-round --out model.json";

/// With these flags the files are refused. The error names the flags of `cures` and no others, and
/// each of those gives a model that explains most of the label.
#[track_caller]
fn check(desk: Desk, flags: &str, cures: &[&str]) {
    let error = desk.refuses(&format!("{TRAIN} {flags}"));
    let flags_in = |text: &str| -> BTreeSet<String> {
        let words = text.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        words
            .filter(|word| word.starts_with("--"))
            .map(String::from)
            .collect()
    };
    assert_eq!(flags_in(&error), flags_in(&cures.join(" ")), "{error}");
    for cure in cures {
        let mut flags = flags.to_owned();
        for given in ["--model logistic", "--label y"]
            .into_iter()
            .filter(|own| cure.starts_with(&own[..7]))
        {
            flags = flags.replace(given, "");
        }
        let out = desk.accepts(&format!("{TRAIN} {flags} {cure}")).out;
        let after = |word| {
            out.split_once(word)
                .map(|(_, rest)| rest[..6].parse::<f64>().unwrap())
        };
        assert!(
            after("R² ").or(after("AUC ")).unwrap() > 0.8,
            "{cure}: {out}"
        );
    }
}

/// The label is `u`, and `b.csv` has these columns beside the ids.
fn beside(names: &str, cells: impl Fn(u32) -> String) -> Desk {
    Desk::with(
        table("nr,u,y", 60, |row| format!("{row},{},{}", u(row), u(row))),
        table(&format!("nr,{names}"), 60, |row| {
            format!("{row},{}", cells(row))
        }),
    )
}

const BY_ID: &str = "--label y --id nr";

#[test]
fn advice_on_a_feature() {
    let odd = |cell: &'static str, others: fn(u32) -> String| {
        beside(
            "x",
            move |row| if row == 7 { cell.into() } else { others(row) },
        )
    };
    check(
        odd("high", |row| (row * 37).to_string()),
        BY_ID,
        &["--drop x"],
    );
    check(
        odd("high", |row| (row % 3).to_string()),
        BY_ID,
        &["--categorical x", "--drop x"],
    );
    check(
        odd("", |row| v(row).to_string()),
        BY_ID,
        &["--missing mean", "--missing drop"],
    );
    let hue = |row: u32| ["red", "tan"][row as usize % 2].to_owned();
    check(
        odd("NA", hue),
        BY_ID,
        &["--not-missing NA", "--missing mean", "--missing drop"],
    );
    check(beside("x", |_| String::new()), BY_ID, &["--drop x"]);
    check(
        beside("x", |row| format!("day {}", row * 2 / 3)),
        "--label y",
        &["--drop x"],
    );
    check(
        beside("x_id", |row| (row * 7).to_string()),
        BY_ID,
        &["--drop x_id"],
    );
    let grouped = beside("x,w", |row| format!("\"1,{:03}\",0.5", row));
    check(grouped, BY_ID, &["--decimal point"]);
}

#[test]
fn advice_on_ids() {
    let keyed = |key: fn(u32) -> String, rows| {
        Desk::with(
            table("id,u", 60, |row| format!("{},{}", key(row), u(row))),
            table("id,y", rows, |row| format!("{},{}", key(row), u(row))),
        )
    };
    check(
        keyed(|row| format!("p{row}"), 60),
        "--label y",
        &["--id id", "--drop id"],
    );
    check(
        keyed(|row| (row + 500).to_string(), 60),
        "--label y",
        &["--id id", "--drop id"],
    );
    check(
        keyed(|row| row.to_string(), 50),
        "--label y --id id",
        &["--intersect"],
    );

    let desk = beside("x", |row| v(row).to_string());
    desk.write(
        "b.csv",
        table("nr,x", 50, |row| format!("{row},{}", v(row))),
    );
    check(desk, "--label y", &["--id nr --intersect"]);
    let desk = beside("x", |row| v(row).to_string());
    desk.write(
        "b.csv",
        table("nr,x", 60, |row| format!("{row:03},{}", v(row))),
    );
    check(desk, BY_ID, &[]);
}

#[test]
fn advice_on_the_label() {
    let graded =
        |names: [&'static str; 3]| beside("g", move |row| names[u(row) as usize / 2].into());
    let logistic = "--label g --id nr --model logistic";
    check(
        graded(["1", "2", "3"]),
        logistic,
        &["--positive 3", "--model linear"],
    );
    check(graded(["low", "mid", "top"]), logistic, &["--positive top"]);
    check(graded(["0", "", "1"]), logistic, &["--missing drop"]);
    check(
        beside("y", |row| v(row).to_string()),
        BY_ID,
        &["--label y@0", "--drop y"],
    );
}
