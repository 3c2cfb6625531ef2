//! Runs that cannot go on, and say why.

use crate::support::{ALL, Run};

#[test]
fn other_ids_stop_every_party() {
    let mut run = Run::new("");
    run.edit("c.csv", |text| text.replace("d007", "d7"));
    run.start(&ALL);
    run.expect(&ALL, 1, "client a and client c hold different ids");
    assert!(!run.path("model.json").exists());
}

#[test]
fn exactly_one_client_gives_the_label() {
    let mut run = Run::new("");
    run.start(&["ttp", "aggregator", "b", "c"]);
    run.start_with("a", "--label age");
    run.expect(&ALL, 1, "--label was given to client a and client b");
}

#[test]
fn edited_settings_stop_every_party() {
    let mut run = Run::new("");
    run.edit("run/c/party.json", |text| {
        text.replace("\"data_bits\": 16", "\"data_bits\": 15")
    });
    run.start(&ALL);
    run.expect(&ALL, 1, "client c has other training settings");
}

#[test]
fn only_the_aggregator_hears_why_it_stopped() {
    let mut run = Run::new("--learning-rate 50");
    run.start(&ALL);
    run.expect(&["aggregator"], 1, "training diverged: weight");
    run.expect(&["ttp", "a", "b", "c"], 1, "the aggregator cannot go on");
    assert!(!run.log("a").contains("diverged"));
}

#[test]
fn init_and_the_parties_refuse_what_cannot_work() {
    let run = Run::new("");
    let init = format!(
        "init new --ttp {} --aggregator {} --clients",
        run.ttp, run.aggregator
    );
    for (line, cause) in [
        (format!("{init} a,A"), "is taken"),
        (format!("{init} ttp"), "is taken"),
        (format!("{init} a/b"), "letters, digits"),
        (format!("{init} a --scheme plain"), "only in `train`"),
        (format!("{init} a --batch-size 2"), "least batch size"),
        (format!("{init} a --learning-rate 0"), "above 0"),
        (
            format!("{init} a").replace(&run.ttp, "7001"),
            "is not HOST:PORT",
        ),
        (format!("{init} a").replace("new", "run"), "exists"),
        ("ttp run".into(), "not a party's folder"),
        ("ttp run/a".into(), "the folder of client a, not of the TTP"),
        (
            "aggregator run/aggregator --out run/aggregator/checkpoint.json".into(),
            "own files",
        ),
    ] {
        run.refuses(&line, cause);
    }
    assert!(!run.path("new").exists());
}
