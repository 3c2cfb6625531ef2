//! Party folders and envelopes that a released version left half-way.

use std::fs;

use serde_json::Value;
use sfedv::ErrorClass;

use crate::relay::{CLIENTS, Quiet, ask, class, encrypt, finish, server, weights};
use crate::support::{ALL, Run};

/// The folders stored in `place`, with the certificates and addresses of a new run.
fn stored_run(place: &str) -> Run {
    let run = Run::new("");
    for party in ALL {
        for file in fs::read_dir(format!("tests/released/{place}/run/{party}")).unwrap() {
            let file = file.unwrap();
            let text = fs::read_to_string(file.path()).unwrap();
            let mut content: Value = text.parse().unwrap();
            if let Some(network) = content.get_mut("network") {
                network["ttp"] = run.ttp.clone().into();
                network["aggregator"] = run.aggregator.clone().into();
            }
            let path = run.path("run").join(party).join(file.file_name());
            fs::write(path, content.to_string()).unwrap();
        }
    }
    run
}

/// The same for the second release, with its data. Its ranges are in `r.csv`.
pub fn second_release(place: &str) -> Run {
    let run = stored_run(&format!("2/{place}"));
    for (from, to) in [("a", "a"), ("b", "b"), ("c", "c"), ("ranges", "r")] {
        let from = format!("tests/released/2/data/{from}.csv");
        fs::copy(from, run.path(&format!("{to}.csv"))).unwrap();
    }
    run
}

#[track_caller]
pub fn assert_released_model(run: &Run, name: &str) {
    let released = fs::read_to_string(format!("tests/released/{name}")).unwrap();
    let mut model = run.json("model.json");
    model["folder"] = "run".into();
    // No release had standard errors, and all ignore this key.
    model.as_object_mut().unwrap().shift_remove("uncertainty");
    assert_eq!(model, released.parse::<Value>().unwrap());
    fs::remove_file(run.path("model.json")).unwrap();
}

pub fn envelope(name: &str) -> Vec<u8> {
    let text = fs::read_to_string("tests/released/2/relayed/envelopes.txt").unwrap();
    let mut lines = text.lines().filter_map(|line| line.split_once(' '));
    hex::decode(lines.find(|line| line.0 == name).unwrap().1).unwrap()
}

#[test]
fn a_released_checkpoint_resumes_to_the_released_model() {
    let mut run = stored_run("1");
    let done = run.json("run/aggregator/checkpoint.json")["iteration"].clone();
    run.start(&ALL);
    run.expect(&ALL, 0, "training is done");
    let resumed = format!("going on from iteration {done} of 2000");
    assert!(run.log("aggregator").contains(&resumed));
    assert_released_model(&run, "1/aggregator.json");
}

#[test]
fn a_released_mark_of_the_end_is_honoured() {
    let mut run = stored_run("1");
    let mark = run.path("run/a/finished.json");
    fs::copy("tests/released/1/finished.json", mark).unwrap();
    run.start(&["a"]);
    run.expect(&["a"], 0, "already finished");
}

/// Finishes a stored run, and then has the aggregator write the model from its stored last state.
fn finishes_as_released(place: &str, data_of_c: &str, flags: &str) {
    let (mut run, model) = (second_release(place), format!("2/{place}/model.json"));
    let stored = |name: &str| format!("tests/released/2/{name}");
    fs::copy(stored(data_of_c), run.path("c.csv")).unwrap();
    run.start_all(flags);
    run.expect(&ALL, 0, "training is done");
    assert_released_model(&run, &model);

    let last = stored(&format!("{place}/last-checkpoint.json"));
    fs::copy(last, run.path("run/aggregator/checkpoint.json")).unwrap();
    run.start(&["aggregator"]);
    run.expect(&["aggregator"], 0, "already finished");
    assert_released_model(&run, &model);
}

#[test]
fn a_released_private_run_finishes_with_the_same_noise() {
    finishes_as_released("private", "data/c.csv", "--ranges r.csv");
}

#[test]
fn a_released_run_on_common_ids_finishes_by_either_method() {
    for place in ["intersect", "intersect-descent"] {
        finishes_as_released(place, "data/some.csv", "--missing mean");
    }
}

#[test]
fn released_records_still_refuse_other_data() {
    let mut run = second_release("private");
    run.edit("a.csv", |text| text.replacen(",59,", ",58,", 1));
    run.start_with("a", "--ranges r.csv");
    run.expect(&["a"], 1, "began this run with other data");
    fs::remove_file(run.path("run/a/release.json")).unwrap();
    run.start_all("--ranges r.csv");
    run.expect(&ALL, 1, "the data or the ranges of client a");
}

#[test]
fn a_released_relayed_run_finishes_with_the_same_noise() {
    let run = second_release("relayed");
    let replayed = ask(&run, "run/a", &envelope("key-a"));
    assert_eq!(class(replayed), ErrorClass::Reuse);
    weights(&run, "run");
    assert_released_model(&run, "2/relayed/model.json");
}

#[test]
fn each_role_opens_the_released_envelopes() {
    let of_clients = |kind| CLIENTS.map(|name| envelope(&format!("{kind}-{name}")));
    for fresh in ["nobody", "clients", "ttp and clients"] {
        let run = second_release("relayed");
        run.forget(&["served"]);
        let mut server = server(&run, "run").unwrap();
        for name in server.nodes() {
            let hello = envelope(&format!("hello-{name}"));
            assert_eq!(server.admit(&hello).unwrap(), name);
        }
        let start = match fresh {
            "ttp and clients" => ask(&run, "run/ttp", &envelope("resume")).unwrap(),
            _ => envelope("start"),
        };
        let keys = server.start(&start, &mut Quiet).unwrap();
        let keys: Vec<_> = keys.iter().map(|key| key.to_vec()).collect();
        let replies = match fresh {
            "nobody" => of_clients("ciphertext").to_vec(),
            _ => encrypt(&run, "run", &keys),
        };
        finish(server, &replies).unwrap();
        assert_released_model(&run, "2/relayed/model.json");
    }
}
