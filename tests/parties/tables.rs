//! Clients with words, missing cells and keys of their own.

use std::fs;

use crate::one_round::{ordinary, write_rows};
use crate::support::{ALL, FILES, Run};

/// Gives client c a column of words, with a gap.
fn add_words(run: &Run) {
    run.edit("c.csv", |text| {
        let word = |at: usize| match at {
            0 => "ward",
            7 => "NA",
            _ => ["east", "north", "west"][at % 3],
        };
        let line = |(at, line)| format!("{line},{}\n", word(at));
        text.lines().enumerate().map(line).collect()
    });
}

#[test]
fn a_client_codes_and_fills_as_train_does_and_keeps_that_to_itself() {
    for flags in ["--iterations 5", "--method one-round"] {
        let mut run = Run::new(flags);
        add_words(&run);
        run.start(&ALL[..4]);
        run.start_with("c", "--missing mean");
        run.expect(&ALL, 0, "training is done");
        let seed = if flags.contains("one-round") {
            ""
        } else {
            "--seed 987654321"
        };
        run.accepts(&format!(
            "train {FILES} --label progression --missing mean --out train.json {flags} {seed}"
        ));
        let predict = |model| run.accepts(&format!("predict --model {model} {FILES}"));
        assert_eq!(predict("model.json"), predict("train.json"));
        assert!(!run.read("model.json").contains("west"));
        assert_eq!(run.json("run/a/scalers.json")["version"], 1);
        assert_eq!(run.json("run/c/scalers.json")["version"], 2);

        // The 0/1 values stay as they were, and only a level's name changes.
        run.edit("c.csv", |text| text.replace("west", "wing"));
        let client = "client run/c --data c.csv --id id --missing";
        run.refuses(&format!("{client} mean"), "began this run with other data");
        run.misuses(
            &format!("{client} drop"),
            "a client cannot take --missing drop",
        );
    }
}

#[test]
fn a_client_without_ids_warns_of_a_possible_key_and_goes_on() {
    let mut run = Run::new("--method one-round");
    write_rows(&run, 31, |row| {
        [
            f64::from(row * 7 % 31),
            1.0,
            f64::from(row % 3),
            f64::from(row % 5),
        ]
    });
    run.start(&ALL[..2]);
    run.spawn("a", "client run/a --data a.csv --drop id");
    run.spawn(
        "b",
        "client run/b --data b.csv --drop id --label progression",
    );
    run.spawn("c", "client run/c --data c.csv --drop id");
    run.expect(&ALL, 0, "training is done");
    assert!(
        run.log("a")
            .contains("warning: the column \"u\" looks like a key")
    );
}

#[test]
fn a_key_of_two_columns_gives_the_weights_and_standard_errors_of_train() {
    for flags in ["--method one-round", "--method one-round --intersect"] {
        let mut run = Run::new(flags);
        write_rows(&run, 60, ordinary);
        for file in ["a.csv", "b.csv", "c.csv"] {
            let line = |(at, line): (usize, &str)| {
                let key = if at == 0 {
                    "id,week".into()
                } else {
                    format!("{},{}", at / 7, at % 7)
                };
                format!("{key},{}\n", line.split_once(',').unwrap().1)
            };
            run.edit(file, |text| text.lines().enumerate().map(line).collect());
        }
        run.start_all("--id week");
        run.expect(&ALL, 0, "training is done");
        run.accepts(&format!(
            "train {FILES} --id week --label progression --method one-round --out train.json"
        ));
        let predict = |model| {
            run.accepts(&format!(
                "predict --model {model} --party a.csv --party b.csv --party c.csv"
            ))
        };
        assert!(predict("model.json").starts_with("id,week,prediction"));
        assert_eq!(predict("model.json"), predict("train.json"));

        // The model is written again from the checkpoint.
        run.accepts("aggregator run/aggregator --out again.json");
        let summary = |model| -> Vec<serde_json::Value> {
            serde_json::from_str(&run.accepts(&format!("summary --json --model {model}"))).unwrap()
        };
        let (apart, pooled) = (summary("again.json"), summary("train.json"));
        assert!(apart[0]["standard_error"].is_null() && pooled[3]["p_value"].is_number());
        assert_eq!(apart[1..], pooled[1..]);
    }
}

#[cfg(unix)]
#[test]
fn no_link_leads_the_model_onto_the_checkpoint() {
    let run = Run::new("--timeout 1");
    std::os::unix::fs::symlink("run/aggregator/checkpoint.json", run.path("link")).unwrap();
    let line = "aggregator run/aggregator --out link";
    run.refuses(line, "one of the aggregator's own files");
    fs::write(run.path("link"), "{}").unwrap();
    run.refuses(line, "one of the aggregator's own files");
}
