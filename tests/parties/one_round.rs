//! Runs in one round, and what an aggregator of Algorithm 1 notices.

use std::fs;

use crate::support::{ALL, FILES, Run, until};

/// Made-up files of this many rows, under the names and the label of the diabetes data.
pub fn write_rows(run: &Run, rows: u32, value: impl Fn(u32) -> [f64; 4]) {
    let file = |name: &str, header: &str, cells: &dyn Fn([f64; 4]) -> String| {
        let lines: String = (1..=rows)
            .map(|i| format!("{i},{}\n", cells(value(i))))
            .collect();
        fs::write(run.path(name), format!("id,{header}\n{lines}")).unwrap();
    };
    file("a.csv", "u", &|[u, ..]| u.to_string());
    file("b.csv", "v,progression", &|[_, v, _, y]| format!("{v},{y}"));
    file("c.csv", "w", &|[.., w, _]| w.to_string());
}

pub fn ordinary(i: u32) -> [f64; 4] {
    let [u, v, w, noise] = [101, 17, 29, 11].map(|modulus| f64::from(i * 37 % modulus));
    [u, v, w, 2.0 * u - v + noise]
}

/// Runs from the folders as `init` left them, killing one party soon after its session starts.
pub fn run_with_a_kill(run: &mut Run, party: &'static str, flags: &str) {
    run.forget(&["finished", "checkpoint", "scalers", "release"]);
    let start = |run: &mut Run, party: &'static str| {
        run.start_with(party, if party.len() == 1 { flags } else { "" });
    };
    ALL.into_iter().for_each(|party| start(run, party));
    run.await_log(party, "training");
    start(run, party);
    run.expect(&ALL, 0, "training is done");
}

#[test]
fn one_round_apart_gives_the_model_of_train() {
    let mut run = Run::new("--method one-round --l1 0.01");
    run.edit("c.csv", |text| {
        let lone = |(at, line)| {
            format!(
                "{line},{}\n",
                ["rare,same", "1,5", "0,5"][usize::min(at, 2)]
            )
        };
        text.lines().enumerate().map(lone).collect()
    });
    run.start(&ALL);
    run.expect_the_weights_of_train();
    let summary = run.accepts(&format!(
        "train {FILES} --label progression --out train.json --method one-round --l1 0.01"
    ));
    let fit = &summary[summary.find("R² ").unwrap()..][.."R² 0.0000".len()];
    assert!(run.log("aggregator").contains(fit), "{fit}");
    assert!(
        run.log("aggregator")
            .contains("the weight is 0 for feature 8 of client c")
    );
    assert!(run.log("c").contains("commonest value of \"rare\""));
    let predict = |model| run.accepts(&format!("predict --model {model} {FILES}"));
    assert_eq!(predict("model.json"), predict("train.json"));
    assert_eq!(run.json("run/a/party.json")["version"], 2);

    fs::remove_file(run.path("model.json")).unwrap();
    for party in ["aggregator", "a"] {
        run.start(&[party]);
        run.expect(&[party], 0, "already finished");
    }
    assert_eq!(
        run.json("model.json")["weights"],
        run.json("train.json")["weights"]
    );
    // As if all had been killed between the solve and the word that it was done.
    run.forget(&["finished"]);
    run.start(&ALL);
    run.expect_the_weights_of_train();

    // Without its own record a client cannot tell that its data changed, but the aggregator can.
    run.forget(&["finished"]);
    run.edit("a.csv", |text| text.replacen("59", "58", 1));
    run.start(&["a"]);
    run.expect(&["a"], 1, "began this run with other data");
    run.forget(&["scalers"]);
    run.start(&ALL);
    run.expect(
        &["aggregator"],
        1,
        "the data of client a is not what training began with",
    );
}

#[test]
fn killing_any_party_of_one_round_leaves_the_weights_as_they_were() {
    let mut run = Run::new("--method one-round");
    write_rows(&run, 40_000, ordinary);
    // A client may have no columns.
    run.edit("c.csv", |text| {
        text.lines()
            .map(|line| format!("{}\n", line.split(',').next().unwrap()))
            .collect()
    });
    for party in ALL {
        run_with_a_kill(&mut run, party, "");
        run.expect_the_weights_of_train();
    }
}

#[test]
fn an_aggregator_notices_from_its_gradients_that_training_blew_up() {
    // One outlier among many rows, met often and met once, and then a rate that is too high for all of them.
    for (flags, rows) in [
        ("--iterations 1200 --learning-rate 0.02", 6000),
        ("--epochs 1 --learning-rate 0.1", 20_000),
        ("--iterations 8 --learning-rate 1.2", 200),
    ] {
        let mut run = Run::new(flags);
        write_rows(&run, rows, |i| match ordinary(i) {
            [u, _, w, y] if i == 5000 => [u, 1e5, w, y],
            row => row,
        });
        run.refuses(
            &format!("train {FILES} --label progression --out train.json --seed 987654321 {flags}"),
            "grew",
        );
        run.start(&ALL);
        run.expect(
            &["aggregator"],
            1,
            "the gradients show that the weights grew",
        );
        run.expect(&["ttp", "a", "b", "c"], 1, "the aggregator cannot go on");
        // A restart must not turn the failure into a model.
        run.start(&ALL);
        run.expect(
            &["aggregator"],
            1,
            "the gradients show that the weights grew",
        );
        assert!(!run.path("model.json").exists());
    }
}

#[test]
fn a_client_of_algorithm_1_warns_of_rare_rows_before_any_contact() {
    let mut run = Run::new("");
    write_rows(&run, 400, |i| [f64::from(i % 50 == 0), 0.0, 0.0, 0.0]);
    run.start(&["a"]);
    until(|| run.log("a").contains("no contact"));
    let log = run.log("a");
    assert!(
        log.contains("commonest value of \"u\"") && log.contains("--method one-round"),
        "{log}"
    );
}

#[test]
fn the_steps_of_one_round_name_no_file_connection_clock_or_randomness() {
    let outside = [
        "Folder", "Link", "Run", "fs", "io", "time", "from_os", "load", "save",
    ];
    let reaches_out = |file: &str| {
        let source = fs::read_to_string(format!("src/net/{file}.rs")).unwrap();
        // Comments and texts are left out.
        let code = source
            .lines()
            .flat_map(|line| line.split(['/', '"']).next());
        code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'))
            .any(|word| outside.contains(&word))
    };
    for file in [
        "one_round/ttp",
        "one_round/client",
        "one_round/aggregator",
        "rendezvous/offer",
        "rendezvous/agreement",
    ] {
        assert!(!reaches_out(file), "{file}");
    }
    assert!(reaches_out("one_round/tls") && reaches_out("relay/ttp"));
}
