//! Parties that are killed and started again.

use std::fs;

use crate::support::{ALL, Run, until};

#[test]
fn killing_each_party_in_turn_leaves_the_weights_as_they_were() {
    let mut run = Run::new("--iterations 3000");
    run.start(&ALL);
    until(|| run.path("run/aggregator/checkpoint.json").exists());
    for party in ALL.into_iter().chain(ALL.into_iter().rev()) {
        run.start(&[party]);
        run.await_log(party, "training");
    }
    run.expect_the_weights_of_train();
}

#[test]
fn a_party_started_after_the_end_exits_well() {
    let mut run = Run::new("--iterations 3");
    run.start(&ALL);
    run.expect_the_weights_of_train();
    fs::remove_file(run.path("model.json")).unwrap();
    for party in ["aggregator", "a"] {
        run.start(&[party]);
        run.expect(&[party], 0, "already finished");
    }
    assert_eq!(
        run.json("model.json")["weights"],
        run.json("train.json")["weights"]
    );

    // As if all had been killed between the last iteration and the word that it was the last.
    for party in ALL {
        fs::remove_file(run.path(&format!("run/{party}/finished.json"))).unwrap();
    }
    run.start(&ALL);
    run.expect_the_weights_of_train();
}

#[test]
fn a_restart_with_other_data_or_settings_is_refused() {
    let mut run = Run::new("--iterations 10000000");
    run.start(&ALL);
    until(|| run.path("run/aggregator/checkpoint.json").exists());
    run.refuses("ttp run/ttp", "in use by another process");
    run.edit("a.csv", |text| text.replacen("59", "58", 1));
    run.start(&["a"]);
    run.expect(&["a"], 1, "began this run with other data");

    // Without its own record the client cannot tell, but the aggregator can.
    fs::remove_file(run.path("run/a/scalers.json")).unwrap();
    run.start(&["aggregator", "a"]);
    run.expect(
        &["aggregator"],
        1,
        "the data of client a is not what training began with",
    );
    run.expect(&["ttp", "a", "b", "c"], 1, "the aggregator cannot go on");

    run.edit("run/aggregator/party.json", |text| {
        text.replace("\"l2\": \"0\"", "\"l2\": \"1\"")
    });
    run.start(&["aggregator"]);
    run.expect(&["aggregator"], 1, "saved under other settings");
}

#[test]
fn a_party_that_stays_away_is_named() {
    let mut run = Run::new("");
    run.start(&["ttp", "aggregator", "a", "b"]);
    run.await_log("ttp", "waiting for client c\n");
    run.start_with("a", "--timeout 1");
    run.expect(&["a"], 1, "timed out after 1 s waiting for client c;");
    run.start_with("ttp", "--timeout 1");
    run.expect(&["ttp"], 1, "client c");
    run.start_with("a", "--timeout 1");
    run.expect(
        &["a"],
        1,
        "timed out after 1 s waiting for the TTP at 127.0.0.1",
    );
}
