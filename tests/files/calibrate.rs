//! `calibrate`, and `predict` and `score` with its file. Spec: §20.4.

use serde_json::Value;

use crate::support::{BOTH, Desk, SOLVE, assert_has, table, u, v};

fn json(desk: &Desk, line: &str) -> Value {
    serde_json::from_str(&desk.accepts(line).out).unwrap()
}

fn probabilities(desk: &Desk, flags: &str) -> Vec<f64> {
    let csv = desk.accepts(&format!("predict {flags}")).out;
    let first = |line: &str| line.split(',').next().unwrap().parse().unwrap();
    csv.lines().skip(1).map(first).collect()
}

/// A flag that is set in 100 of 1,000 rows. 30 of those are sick, and 9 of the others.
fn rare() -> Desk {
    let is_sick = |row: u32| row < 30 || row >= 100 && row.is_multiple_of(100);
    let desk = Desk::with(
        table("y", 1000, |row| u8::from(is_sick(row)).to_string()),
        table("flag", 1000, |row| u8::from(row < 100).to_string()),
    );
    desk.accepts(&format!("{SOLVE} --model logistic"));
    desk
}

#[test]
fn calibrated_probabilities_are_the_rates_by_every_method() {
    let (desk, model) = (rare(), format!("--model model.json {BOTH}"));
    desk.write("r.csv", "column,low,high,levels\nflag,0,1,\n");
    // With two scores, two numbers fit each group's rate exactly.
    let mean = |ones: f64, zeros: f64| ones / (ones + zeros);
    for method in [
        "descent",
        "one-round --epsilon 9 --ranges r.csv",
        "one-round",
    ] {
        desk.accepts(&format!(
            "{} --model logistic",
            SOLVE.replace("one-round", method)
        ));
        assert!(probabilities(&desk, &model)[999] > 0.1);
        assert_has(
            &desk.accepts(&format!("calibrate {model} --out c.json")).err,
            &["no ε covers"],
        );
        let found = probabilities(&desk, &format!("{model} --calibration c.json"));
        assert!((found[0] - mean(30.0, 70.0)).abs() < 1e-6, "{}", found[0]);
        assert!(
            (found[999] - mean(9.0, 891.0)).abs() < 1e-6,
            "{}",
            found[999]
        );
    }
    let card = json(
        &desk,
        &format!("score {model} --calibration c.json --threshold 0.2 --json"),
    );
    for (name, expected) in [
        ("precision", 0.3),
        ("recall", 30.0 / 39.0),
        ("f1", 60.0 / 139.0),
    ] {
        assert!(
            (card[name].as_f64().unwrap() - expected).abs() < 1e-12,
            "{name}"
        );
    }
    let none_predicted = json(&desk, &format!("score {model} --json"));
    assert_eq!(
        [&none_predicted["precision"], &none_predicted["recall"]],
        [&Value::Null, &0.0.into()]
    );
    let entropy = |ones: f64, zeros: f64| {
        -ones * mean(ones, zeros).ln() - zeros * (1.0 - mean(ones, zeros)).ln()
    };
    let expected = (entropy(30.0, 70.0) + entropy(9.0, 891.0)) / 1000.0;
    assert!((card["log_loss"].as_f64().unwrap() - expected).abs() < 1e-6);
}

#[test]
fn a_calibration_serves_its_model_whole_or_in_parts_and_no_other() {
    let (desk, model) = (rare(), format!("--model model.json {BOTH}"));
    desk.accepts("split --model model.json --out shares");
    for (party, file) in ["a", "b"].into_iter().enumerate() {
        desk.accepts(&format!(
            "part --weights shares/party-{party}.weights.json --data {file}.csv --out {file}.part"
        ));
    }
    let parts = "--part a.part --part b.part";
    desk.accepts(&format!("calibrate {model} --out whole.json"));
    desk.accepts(&format!("calibrate {parts} --party a.csv --out parts.json"));
    let expected = probabilities(&desk, &format!("{model} --calibration whole.json"))[0];
    for (from, file) in [(&*model, "parts"), (parts, "parts"), (parts, "whole")] {
        let found = probabilities(&desk, &format!("{from} --calibration {file}.json"))[0];
        assert!((found - expected).abs() < 1e-7);
    }

    desk.accepts(&format!("{SOLVE} --model logistic --l2 0.5"));
    for line in [
        "predict --calibration whole.json",
        "score --calibration parts.json",
    ] {
        desk.refuses_with(&format!("{line} {model}"), &["made for another model"]);
    }
    desk.refuses_with(
        &format!("predict {model} --calibration model.json"),
        &["is not a file from `calibrate`"],
    );
    desk.refuses_with(
        &format!("calibrate {model} --out model.json"),
        &["is an input"],
    );

    // Parts of an earlier release are known by their split alone.
    desk.write(
        "a.part",
        desk.read("a.part").replace("weights_digest", "other"),
    );
    desk.accepts(&format!("predict {parts} --calibration parts.json"));
    desk.refuses_with(
        &format!("predict {parts} --calibration whole.json"),
        &["another model"],
    );
}

#[test]
fn separated_classes_get_finite_odds_and_one_class_is_refused() {
    let desk = Desk::with(
        table("y", 44, |row| u8::from(u(row) > 2.0).to_string()),
        table("u,v", 44, |row| format!("{},{}", u(row), v(row))),
    );
    desk.accepts(&format!("{SOLVE} --model logistic"));
    let model = format!("--model model.json {BOTH}");
    desk.accepts(&format!("calibrate {model} --out c.json"));
    for (row, found) in (0..44).zip(probabilities(
        &desk,
        &format!("{model} --calibration c.json"),
    )) {
        assert!(
            (1e-4..1.0 - 1e-4).contains(&found) && (found > 0.5) == (u(row) > 2.0),
            "{found}"
        );
    }

    desk.write("ones.csv", table("y", 44, |_| "1".into()));
    let line = "calibrate --model model.json --party ones.csv --party b.csv --out c.json";
    desk.refuses_with(line, &["all rows are of one class"]);
    desk.accepts(SOLVE);
    desk.misuses(line, "needs a logistic model");
    desk.misuses(
        &format!("score {model} --calibration c.json"),
        "needs a logistic model",
    );
}

#[test]
fn an_extreme_row_of_the_right_class_changes_nothing() {
    let desk = rare();
    let line = format!("calibrate --model model.json {BOTH} --out c.json");
    let slope = || desk.accepts(&line).out.split("slope ").nth(1).unwrap()[..6].to_owned();
    let expected = slope();
    desk.write("a.csv", desk.read("a.csv") + "1\n");
    desk.write("b.csv", desk.read("b.csv") + "1e9\n");
    assert_eq!(slope(), expected);
}
