//! Where memory is short a command refuses, and where threads are it goes on. It never aborts.

use serde_json::{Value, json};

use crate::support::{A, B, Desk, Ran, TRAIN, assert_has, table};

/// Caps on the address space, in kB. The low one lets quick tests stand for large files.
const USUAL: &str = "ulimit -v 2000000";
const LOW: &str = "ulimit -v 300000";
const ROUND: &str = "train --party a.csv --label y --method one-round --out model.json";
const PRIVATE: &str = "--model logistic --epsilon 1 --ranges r.csv";
const PREDICT: &str = "predict --model model.json --party a.csv";

/// The refusal of `line` under `cap`, which must be short.
#[track_caller]
fn refusal(desk: &Desk, cap: &str, line: &str) -> String {
    let Ran { status, err, .. } = desk.run_after(cap, line);
    assert_eq!(status, Some(1), "{err}");
    let error = &err[err.find("error: ").unwrap()..];
    assert!(error.len() < 500, "{}", error.len());
    error.to_owned()
}

fn levels(count: u32) -> Vec<String> {
    (0..count).map(|level| format!("z{level}")).collect()
}

/// A column `name` of `count` levels, a label, and the ranges that list those levels.
fn categorical(name: &str, rows: u32, count: u32) -> Desk {
    let row = |row| format!("z{},{}", row % count, row / 3 % 2);
    let desk = Desk::with(table(&format!("{name},y"), rows, row), "");
    let listed = levels(count).join("|");
    desk.write(
        "r.csv",
        format!("column,low,high,levels\n{name},,,{listed}\n"),
    );
    desk
}

/// A model of one column `name`, in which level `k` has the weight `k`.
fn model_of(name: &str, count: u32) -> Value {
    let unscaled = |name| json!({"name": name, "mean": 0, "scale": 1});
    let mut column = unscaled(name);
    column["levels"] = json!(levels(count));
    column["scalers"] = json!(vec![json!({"mean": 0, "scale": 1}); count as usize]);
    let columns = json!({"features": [column], "label": unscaled("y")});
    json!({
        "version": 2, "model": "linear", "method": "one-round", "label_holder": 0,
        "weights": Vec::from_iter((0..count).chain([0])), "exact_weights": [],
        "uncertainty": {"known": {"degrees_of_freedom": 9, "errors": vec![1; count as usize + 1]}},
        "parties": [{"features": count, "columns": columns}],
    })
}

#[test]
fn one_hot_encoding_is_refused_with_its_size_and_under_epsilon_by_public_sizes() {
    let (desk, private) = (
        categorical("zip", 60_000, 4000),
        format!("{ROUND} {PRIVATE}"),
    );
    let said = refusal(&desk, USUAL, &private);
    assert_has(
        &said,
        &[
            "60000 rows of 4000 features",
            " MB",
            "fewer rows, columns or levels",
        ],
    );
    let plain = refusal(&desk, LOW, &format!("{ROUND} --categorical zip"));
    assert_has(&plain, &["the 3999 levels of \"zip\"", "--drop"]);
    desk.write("a.csv", table("zip,y", 60_000, |_| "other,".into()));
    assert_eq!(refusal(&desk, USUAL, &private), said);

    let fewer = categorical("zip", 600, 40).run_after(USUAL, &private);
    assert_eq!(fewer.status, Some(0), "{}", fewer.err);
}

#[test]
fn matrices_and_batches_that_do_not_fit_are_refused() {
    let wide = categorical("zip", 4, 4000);
    let names = levels(4000).join(",");
    let row = |row| format!("{}{row}", format!("{},", row * row).repeat(4000));
    wide.write("b.csv", table(&format!("{names},y"), 3, row));
    for scheme in ["gram", "plain"] {
        let line = format!("{} --scheme {scheme}", ROUND.replace("a.csv", "b.csv"));
        assert_has(
            &refusal(&wide, "ulimit -v 400000", &line),
            &["4000 features", "fewer columns"],
        );
    }

    let desk = categorical("zip", 20_000, 100);
    let descent = "train --party a.csv --label y --out model.json --iterations 1";
    for scheme in ["one-time", "plain"] {
        let line = format!("{descent} --scheme {scheme} --batch-size 20000");
        assert_has(
            &refusal(&desk, LOW, &line),
            &["a batch of 20000 rows", "lower --batch-size"],
        );
    }
}

#[test]
fn predicting_never_holds_the_columns_of_all_levels() {
    // They would take 320 MB.
    let desk = categorical("zip", 10_000, 4000);
    desk.write("model.json", model_of("zip", 4000).to_string());
    let ran = desk.run_after(LOW, PREDICT);
    let expected = table("prediction", 10_000, |row| (row % 4000).to_string());
    assert!(ran.out == expected, "{}", ran.err);
}

#[test]
fn a_long_name_that_would_be_repeated_is_refused_or_written_once() {
    let long = "n".repeat(600_000);
    let (desk, cure) = (categorical(&long, 40_000, 4000), ["shorten the names"]);
    assert_has(&refusal(&desk, USUAL, &format!("{ROUND} {PRIVATE}")), &cure);
    desk.write("model.json", model_of(&long, 4000).to_string());
    assert_has(&refusal(&desk, USUAL, "summary --model model.json"), &cure);

    // No other row of the table is padded to its length.
    desk.write("model.json", model_of(&long, 2).to_string());
    let shown = desk.accepts("summary --model model.json").out;
    assert!((1_200_000..1_201_000).contains(&shown.len()));

    let mut model = model_of(&long, 2);
    model["model"] = json!("logistic");
    model["parties"][0]["columns"]["classes"] = json!([long, "b"]);
    desk.write("model.json", model.to_string());
    assert_has(
        &refusal(&desk, USUAL, PREDICT),
        &["the predictions", "shorter ids and labels"],
    );

    // Names that differ in case share one line of the ranges.
    let case = |bit: u32, of: u32| ["a", "A"][(of >> bit & 1) as usize];
    let names = (0..1024).map(|of| (0..10).map(|bit| case(bit, of)).collect::<String>() + ",");
    desk.write(
        "a.csv",
        format!("{}y\n{}1\n", String::from_iter(names), "b,".repeat(1024)),
    );
    desk.write(
        "r.csv",
        format!("column,low,high,levels\naaaaaaaaaa,,,{long}|b\n"),
    );
    assert_has(
        &refusal(&desk, USUAL, &format!("{ROUND} {PRIVATE}")),
        &["shorter levels"],
    );
}

#[test]
fn a_model_of_more_parties_or_weights_than_any_run_has_is_damaged() {
    let desk = Desk::with("", "");
    let mut model = model_of("zip", 2);
    let parties = model["parties"].as_array_mut().unwrap();
    parties.resize(20_000, json!({"features": 0}));
    desk.write("model.json", model.to_string());
    let split = "split --model model.json --out shares";
    assert_has(&refusal(&desk, USUAL, split), &["is damaged"]);
    desk.write("model.json", model_of("zip", 4096).to_string());
    assert_has(&refusal(&desk, USUAL, PREDICT), &["is damaged"]);
}

#[test]
fn every_reader_refuses_what_does_not_fit() {
    let (desk, cap) = (Desk::with(A, B), "ulimit -v 170000");
    let refuses = |name: &str, text: String, line: &str| {
        desk.write(name, text);
        assert_has(&refusal(&desk, cap, line), &[name, "allow more memory"]);
    };
    desk.weights("--id id");
    desk.accepts("split --model model.json --out .");
    desk.accepts("part --weights party-1.weights.json --data b.csv --out b.part");
    let head = desk.read("b.part").lines().next().unwrap().to_owned();
    let rows = "[\"a\",1]\n".repeat(2_000_000);
    let part = format!("{}\n{rows}", head.replace("\"rows\":6", "\"rows\":2000000"));
    refuses("b.part", part, "predict --part b.part");
    let values = format!("{{\"version\":1,\"x\":[{}0]}}", "[0],".repeat(500_000));
    refuses("model.json", values, PREDICT);
    let bars = format!("column,low,high,levels\nx,,,{}\n", "|".repeat(9_000_000));
    refuses("r.csv", bars, &format!("{ROUND} {PRIVATE}"));

    let wide = format!("{},y\n", levels(100).join(","));
    for text in [
        format!("x,y\n{}", "1,2\n".repeat(5_000_000)),
        wide + &format!("{}1\n", "1,".repeat(100)).repeat(200_000),
        format!("x,y\n{}", format!("{}\n", "a,".repeat(65_000)).repeat(50)),
        format!("x,y\n1,2\n\"{}", "a".repeat(30_000_000)),
    ] {
        refuses("a.csv", text, ROUND);
    }
}

#[test]
fn a_command_that_cannot_start_a_thread_gives_the_same_result() {
    // No system can give a thread a stack of 2^60 bytes.
    const NO_THREADS: &str = "export RUST_MIN_STACK=1152921504606846976";
    let desk = categorical("zip", 70_000, 3);
    let short = "--iterations 1 --batch-size 4 --id id";
    let pairings = TRAIN.replace(
        "plain --batch-size 4 --iterations 40",
        &format!("sgp {short}"),
    );
    for (desk, line) in [
        (&desk, ROUND),
        (&desk, PREDICT),
        (&Desk::with(A, B), &pairings),
    ] {
        let alone = desk.run_after(NO_THREADS, line);
        assert_eq!(alone.status, Some(0), "{}", alone.err);
        let model = desk.read("model.json");
        assert!(desk.accepts(line).out == alone.out);
        assert_eq!(desk.read("model.json"), model);
    }
}
