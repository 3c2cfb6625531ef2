//! A private run draws its noise once, whatever happens to the parties.

use std::fs;

use serde_json::{Value, json};
use sfedv::conformance::{Group, answer_line};
use sfedv::one_round::gram::{Aggregator, Client, Kind, Message};
use sfedv::one_round::privacy::Budget;
use sfedv::one_round::{Plan, Table};
use sfedv::protocol::Party;

use crate::one_round::{ordinary, run_with_a_kill, write_rows};
use crate::peer::Peer;
use crate::support::{ALL, FILES, Run};

const RANGES: &str = "column,low,high,levels\nu,0,100,\nv,0,16,\nw,,,0|1|2\nprogression,-20,220,\n";
const FLAG: &str = "--ranges r.csv";

fn private_run(rows: u32) -> Run {
    let run = Run::new("--method one-round --epsilon 1");
    write_rows(&run, rows, ordinary);
    fs::write(run.path("r.csv"), RANGES).unwrap();
    run
}

#[test]
fn killing_any_party_gives_the_same_noisy_model() {
    let (mut run, mut results) = (private_run(40_000), Vec::new());
    for party in ALL {
        run_with_a_kill(&mut run, party, FLAG);
        results.push(run.json("run/aggregator/checkpoint.json")["result"].clone());
    }
    assert!(results[0].is_object() && results.iter().all(|result| *result == results[0]));
    assert_eq!(run.json("model.json")["epsilon"], 1.0);
    // Row 1 has u = 37 and v = 3, so y is 71 and noise of mean 5.
    let predicted = run.accepts(&format!("predict --model model.json {FILES}"));
    let first = predicted
        .lines()
        .nth(1)
        .unwrap()
        .strip_prefix("1,")
        .unwrap();
    assert!(
        (first.parse::<f64>().unwrap() - 76.0).abs() < 5.0,
        "{first}"
    );

    // The control: a new run has other noise.
    fs::remove_dir_all(run.path("run")).unwrap();
    run.init("run");
    run.start_all(FLAG);
    run.expect(&ALL, 0, "training is done");
    assert_ne!(
        run.json("run/aggregator/checkpoint.json")["result"],
        results[0]
    );
}

#[test]
fn changed_data_or_ranges_are_refused_and_nothing_shown_depends_on_values() {
    let mut run = private_run(50);
    run.misuses("client run/a --data a.csv --id id", "--ranges");
    run.start_all(FLAG);
    run.expect(&ALL, 0, "training is done");
    let shown = |run: &Run| {
        let layout = run.json("run/aggregator/checkpoint.json")["layout"].clone();
        let logs = ["ttp", "aggregator"].map(|party| {
            let log = run.log(party);
            let notes = log
                .lines()
                .filter_map(|line| Some(line.split_once("Z ")?.1))
                .filter(|line| line.starts_with("note") || line.starts_with("warning"));
            notes.collect::<String>()
        });
        (
            layout,
            run.json("model.json")["parties"].clone(),
            run.read("run/a/scalers.json"),
            logs,
        )
    };
    let (before, data) = (shown(&run), run.read("a.csv"));
    let neighbour = data.replacen("1,37", "1,1e9", 1);

    for (data, ranges) in [
        (&neighbour, RANGES.into()),
        (&data, RANGES.replace("100", "101")),
    ] {
        fs::write(run.path("a.csv"), data).unwrap();
        fs::write(run.path("r.csv"), ranges).unwrap();
        run.forget(&["finished", "checkpoint"]);
        run.start_with("a", FLAG);
        run.expect(&["a"], 1, "began this run with other data or ranges");

        // The TTP's record is enough on its own.
        let records =
            ["run/a/release.json", "run/a/scalers.json"].map(|name| (name, run.read(name)));
        (records.iter()).for_each(|(name, _)| fs::remove_file(run.path(name)).unwrap());
        run.start_all(FLAG);
        run.expect(
            &ALL,
            1,
            "the data or the ranges of client a are not what training began with",
        );
        (records.iter()).for_each(|(name, text)| fs::write(run.path(name), text).unwrap());
    }

    fs::write(run.path("r.csv"), RANGES).unwrap();
    let settings = run.read("run/a/party.json");
    run.edit("run/a/party.json", |text| {
        text.replace("\"epsilon\": \"1\"", "\"epsilon\": \"2\"")
    });
    run.start_with("a", FLAG);
    run.expect(&["a"], 1, "began under other settings");
    fs::write(run.path("run/a/party.json"), settings).unwrap();

    fs::write(run.path("a.csv"), neighbour).unwrap();
    run.forget(&["release"]);
    run.start_all(FLAG);
    run.expect(&ALL, 0, "training is done");
    assert_eq!(shown(&run), before);
}

/// One session of stand-ins for all the others with the real TTP, on a table of zeros. Gives the
/// first key, and what the aggregator decrypts; or the TTP's refusal.
fn attempt(run: &Run, digest: &str) -> Result<(Vec<u8>, Vec<i64>), Value> {
    let settings = run.json("run/a/party.json")["settings"].clone();
    let mut clients = ["a", "b", "c"].map(|name| {
        let mut peer = Peer::dial(run, &format!("run/{name}"), "ttp");
        let holding = json!({
            "rows": 3, "features": 1, "labels": name == "c", "id_digest": null,
            "data_digest": digest, "ranges": {"sources": 1, "digest": name},
        });
        peer.tell(&json!({"type": "offer", "settings": settings, "holding": holding}));
        peer
    });
    let mut ttp = Peer::dial(run, "run/aggregator", "ttp");
    ttp.tell(&json!({"type": "resume", "settings": settings, "iteration": 0}));
    match ttp.hear() {
        start if start["type"] == "start" => assert!(!start.to_string().contains(digest)),
        end => return Err(end),
    }
    assert_eq!(
        run.json("run/ttp/release.json")["data_digests"][0],
        digest,
        "before any key"
    );
    (0..2).for_each(|_| ttp.tell(&json!({"type": "ack"})));

    let budget = Budget::new("1".parse().unwrap(), "1e-6".parse().unwrap()).unwrap();
    let plan = Plan::new(3, &[1; 3], 2)
        .unwrap()
        .with_privacy(budget, &[1; 3])
        .unwrap();
    let (mut keys, mut sent) = (Vec::new(), Vec::new());
    for (number, peer) in clients.iter_mut().enumerate() {
        assert_eq!(peer.hear()["type"], "start");
        keys.push(peer.next().unwrap().bytes);
        let columns = [vec![0; 3], vec![1 << plan.bits(); 3], vec![0; 3]];
        let table = Table::new(&columns[..if number == 2 { 3 } else { 1 }]);
        let key = Message::decode(&plan, Kind::EncryptionKey, &keys[number]).unwrap();
        let mut client = Client::new(&plan, number, table).unwrap();
        sent.push(client.encrypt(key).unwrap().collect::<Vec<_>>());
    }
    let mut aggregator = Aggregator::new(&plan);
    while let Some((sender, kind, _)) = aggregator.awaits() {
        let message = match sender {
            Party::Client(number) => sent[number].remove(0),
            _ => Message::decode(&plan, kind, &ttp.next().unwrap().bytes).unwrap(),
        };
        aggregator.receive(message).unwrap();
    }
    Ok((
        keys.remove(0).split_off(36),
        aggregator.finish().unwrap().triangle().to_vec(),
    ))
}

#[test]
fn an_aggregator_that_feigns_restarts_only_ever_gets_one_noisy_result() {
    let mut run = private_run(3);
    let mut attempts = Vec::new();
    for _ in 0..2 {
        run.start(&["ttp"]);
        // Each attempt ends by hanging up, with the result in hand.
        attempts.extend((0..3).map(|_| attempt(&run, "first-data").unwrap()));
    }
    let (keys, results): (Vec<_>, Vec<_>) = attempts.into_iter().unzip();
    assert!(results[0][0] != 0 && results.iter().all(|result| *result == results[0]));
    assert!(
        (1..keys.len()).all(|at| !keys[..at].contains(&keys[at])),
        "fresh pads"
    );
    let refusal = attempt(&run, "other-data").unwrap_err();
    assert!(
        refusal["error"]
            .as_str()
            .unwrap()
            .contains("not what training began with")
    );

    // A TTP that is running remembers its noise, should its record be lost under it.
    run.start(&["ttp"]);
    attempt(&run, "first-data").unwrap();
    run.forget(&["release"]);
    let refusal = attempt(&run, "other-data").unwrap_err().to_string();
    assert!(refusal.contains("the TTP began this run with other noise"));

    // Even with every record lost, the TTP does not put the same noise on other data.
    run.kill("ttp");
    run.forget(&["release"]);
    run.start(&["ttp"]);
    assert_ne!(attempt(&run, "other-data").unwrap().1, results[0]);
}

#[test]
fn only_the_ttp_holds_the_secret_of_the_noise() {
    let run = private_run(3);
    let key = run.json("run/ttp/secrets.json")["noise_key"].clone();
    for party in ALL {
        let files = run.path("run").join(party).read_dir().unwrap();
        let text: String = files
            .map(|file| fs::read_to_string(file.unwrap().path()).unwrap())
            .collect();
        assert_eq!(text.contains(key.as_str().unwrap()), party == "ttp");
    }
}

#[test]
fn a_new_run_weights_the_label_and_reports_no_fit() {
    let mut run = Run::new("--method one-round --epsilon 4");
    let ranges = "column,low,high,levels age,18,80, sex,1,2, bmi,15,45, bp,60,140, progression,0,350, \
        s1,90,310, s2,40,250, s3,20,100, s4,2,10, s5,3,7, s6,50,130,";
    fs::write(run.path("r.csv"), ranges.replace(' ', "\n")).unwrap();
    run.start_all(FLAG);
    run.expect(&ALL, 0, "training is done");
    // C = 10 + 1 + 2² and ρ = 0.311, so σ = 15/√0.622.
    run.expect(&ALL, 0, "of 19.0 rows' worth");
    run.expect(&ALL, 0, "the sums with the label get only 9.5");
    let log = run.log("aggregator");
    assert!(log.contains("do not show how well the model fits") && !log.contains("R²"));
    assert!(run.json("run/aggregator/checkpoint.json")["result"]["r_squared"].is_null());

    let train = format!("train {FILES} --label progression --out train.json {FLAG}");
    run.spawn("train", &format!("{train} --method one-round --epsilon 4"));
    run.expect(&["train"], 0, "the sums with the label get only 9.5");

    // The same table and ranges are in a vector, which gives the weights for the run's own seed.
    let record = run.json("run/ttp/release.json");
    assert_eq!(record["settings"]["scheme"], "gram-weighted");
    let ask = |request: Value| answer_line(request.to_string().as_bytes());
    let secrets = run.json("run/ttp/secrets.json");
    let drawn = ask(json!({
        "op": "noise_seed", "noise_key": secrets["noise_key"], "epsilon": "4", "delta": "1e-6",
        "data_digests": record["data_digests"], "weighted_label": true, "run": record["settings"]["run"],
    }));
    assert_eq!(drawn["noise_commitment"], record["noise_commitment"]);
    assert_eq!(drawn["key_digest"], secrets["key_digest"]);
    let mut cases = Group::built_in()
        .unwrap()
        .into_iter()
        .flat_map(|group| group.cases);
    let case = cases.find(|case| case.id == "privacy/weighted-train-diabetes");
    let mut request = case.unwrap().request;
    request["noise_seed"] = drawn["seed"].clone();
    assert_eq!(
        ask(request)["weights"],
        run.json("model.json")["exact_weights"]
    );

    // The weight cannot be taken out of a run that has begun, nor be had without a budget.
    run.edit("run/a/party.json", |text| {
        text.replace("gram-weighted", "gram")
    });
    run.start_with("a", FLAG);
    run.expect(&["a"], 1, "began under other settings");
    let mut party = run.json("run/ttp/party.json");
    (party["settings"]["epsilon"], party["settings"]["delta"]) = (Value::Null, Value::Null);
    run.edit("run/ttp/party.json", |_| party.to_string());
    run.refuses("ttp run/ttp", "the settings are damaged");
    run.edit("run/ttp/party.json", |text| {
        text.replace("gram-weighted", "gram-later")
    });
    run.refuses("ttp run/ttp", "a scheme that this release knows");
}
