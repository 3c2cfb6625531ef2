//! Standard errors, and `summary`. Spec: §18.12.

use serde_json::Value;

use crate::support::{Desk, SOLVE, assert_has, table, u, v};

const SUMMARY: &str = "summary --model model.json";

#[test]
fn longley_gives_the_certified_standard_errors() {
    let desk = Desk::with(
        include_str!("../../test-vectors/datasets/longley/a.csv"),
        "",
    );
    desk.accepts("train --party a.csv --label TOTEMP --method one-round --out model.json");
    // From NIST's Statistical Reference Datasets.
    let certified = [
        ("GNPDEFL", 84.9149257747669),
        ("GNP", 0.0334910077722432),
        ("UNEMP", 0.488399681651699),
        ("ARMED", 0.214274163161675),
        ("POP", 0.226073200069370),
        ("YEAR", 455.478499142212),
    ];
    let is_near =
        |found: &Value, expected: f64| (found.as_f64().unwrap() / expected - 1.0).abs() < 1e-6;
    let model = desk.model();
    for (name, expected) in certified {
        assert!(is_near(&model["standard_errors"][name], expected), "{name}");
    }
    assert!(is_near(
        &model["intercept_standard_error"],
        890420.383607373
    ));

    // From statsmodels.
    let rows: Value =
        serde_json::from_str(&desk.accepts(&format!("{SUMMARY} --json")).out).unwrap();
    assert_eq!(rows[6]["name"], "YEAR");
    assert!(
        is_near(&rows[6]["interval"][0], 798.7875153)
            && is_near(&rows[6]["interval"][1], 2859.515414)
    );
    assert!(is_near(&rows[6]["p_value"], 0.003036803342));
    let shown = desk.accepts(SUMMARY);
    let last: Vec<_> = shown
        .out
        .lines()
        .last()
        .unwrap()
        .split_whitespace()
        .collect();
    assert_eq!(
        last,
        [
            "YEAR", "1829.15", "455.478", "798.788", "2859.52", "0.00304"
        ]
    );
    assert_has(&shown.err, &["9 degrees of freedom"]);
}

#[test]
fn there_are_none_where_they_would_be_invalid() {
    let desk = Desk::with(
        table("y,u", 40, |row| {
            format!("{},{}", u8::from(u(row) + v(row) > 4.0), u(row))
        }),
        table("twice", 40, |row| (2.0 * u(row)).to_string()),
    );
    desk.write(
        "r.csv",
        "column,low,high,levels\ny,0,1,\nu,0,5,\ntwice,0,10,\n",
    );
    for (line, cause) in [
        (format!("{SOLVE} --l2 0.1"), "a penalty"),
        (format!("{SOLVE} --l1 0.1"), "a penalty"),
        (format!("{SOLVE} --model logistic"), "a logistic model"),
        (format!("{SOLVE} --epsilon 1 --ranges r.csv"), "the noise"),
        (
            SOLVE.replace("one-round", "descent --iterations 9"),
            "--method one-round",
        ),
        (
            SOLVE.replace("--label y", "--label twice"),
            "fits its rows exactly",
        ),
    ] {
        desk.accepts(&line);
        assert_eq!(desk.model().get("standard_errors"), None, "{line}");
        desk.refuses_with(SUMMARY, &["has no standard errors", cause]);
    }

    desk.accepts(&format!("{SOLVE} --drop twice"));
    let without = desk.model()["standard_errors"]["u"].as_f64().unwrap();
    desk.accepts(SOLVE);
    let errors = &desk.model()["standard_errors"];
    assert!(errors["twice"].is_null() && (errors["u"].as_f64().unwrap() - without).abs() < 1e-9);
    assert_has(&desk.accepts(SUMMARY).err, &["none for \"twice\""]);
}
