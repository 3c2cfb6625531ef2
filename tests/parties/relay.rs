//! One round through a relay, with the test as the server's carrier. Each request opens its node's
//! folder anew, as a new process would.

use std::collections::BTreeSet;
use std::fs;

use sfedv::ErrorClass;
use sfedv::data::{Missing, Ranges, Reading};
use sfedv::net::relay::{Server, answer_as_client, answer_as_ttp};
use sfedv::net::{Error, Folder, Monitor, Result};
use sfedv::protocol::Plan;

use crate::one_round::{ordinary, write_rows};
use crate::support::{ALL, FILES, Run};

pub const CLIENTS: [&str; 3] = ["a", "b", "c"];
pub const RANGES: &str =
    "column,low,high,levels\nu,0,100,\nv,0,16,\nw,,,0|1|2\nprogression,-20,220,\n";

pub struct Quiet;

impl Monitor for Quiet {
    fn note(&mut self, _: &str) {}
    fn started(&mut self, _: &Plan, _: u64) {}
    fn reached(&mut self, _: u64) {}
}

fn exact_run() -> Run {
    Run::new("--method one-round")
}

pub fn private_run() -> Run {
    let run = Run::new("--method one-round --epsilon 1");
    write_rows(&run, 2_000, ordinary);
    fs::write(run.path("r.csv"), RANGES).unwrap();
    run
}

/// The reply of the node whose folder is `place`.
pub fn ask(run: &Run, place: &str, request: &[u8]) -> Result<Vec<u8>> {
    let (folder, name) = (Folder::open(&run.path(place))?, &place[4..]);
    if name == "ttp" {
        return Ok(answer_as_ttp(&folder, request, &mut Quiet)?.to_vec());
    }
    let mut reading = Reading::default();
    reading.id = Some("id".into());
    reading.label = (name == "b").then(|| "progression".into());
    reading.ranges = Ranges::read(&run.path("r.csv"), None, &|_| {}).ok();
    let data = run.path(&format!("{name}.csv"));
    Ok(answer_as_client(&folder, &data, &reading, request, &mut Quiet)?.to_vec())
}

pub fn server(run: &Run, root: &str) -> Result<Server> {
    let folder = Folder::open(&run.path(&format!("{root}/aggregator")))?;
    Server::new(folder, &run.path("model.json"))
}

/// The first two exchanges. They give the clients' sealed keys.
pub fn begin(run: &Run, root: &str) -> Result<(Server, Vec<Vec<u8>>)> {
    let mut server = server(run, root)?;
    for name in server.nodes() {
        let hello = ask(run, &format!("{root}/{name}"), &Server::call()?)?;
        assert_eq!(server.admit(&hello)?, name);
    }
    let start = ask(run, &format!("{root}/ttp"), &server.resume()?)?;
    let keys = server.start(&start, &mut Quiet)?;
    Ok((server, keys.iter().map(|key| key.to_vec()).collect()))
}

pub fn encrypt(run: &Run, root: &str, keys: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let reply = |(name, key): (_, &Vec<u8>)| ask(run, &format!("{root}/{name}"), key).unwrap();
    CLIENTS.into_iter().zip(keys).map(reply).collect()
}

pub fn finish(mut server: Server, replies: &[Vec<u8>]) -> Result<()> {
    let replies: Vec<&[u8]> = replies.iter().map(Vec::as_slice).collect();
    server.finish(&replies, &mut Quiet)
}

pub fn weights(run: &Run, root: &str) -> serde_json::Value {
    let (server, keys) = begin(run, root).unwrap();
    finish(server, &encrypt(run, root, &keys)).unwrap();
    let weights = run.json("model.json")["exact_weights"].clone();
    assert!(weights.is_array());
    weights
}

#[track_caller]
pub fn class<T>(outcome: Result<T>) -> ErrorClass {
    match outcome.err() {
        Some(Error::Protocol(error)) => error.class(),
        other => panic!("{other:?}"),
    }
}

#[track_caller]
pub fn assert_refused<T>(outcome: Result<T>, cause: &str) {
    let error = outcome.err().unwrap().to_string();
    assert!(error.contains(cause), "{error}");
}

/// Changes one value of client a, and no id.
pub fn change_a_value(run: &Run) {
    run.edit("a.csv", |text| format!("{}1\n", text.trim_end()));
}

#[test]
fn the_weights_and_predictions_are_those_of_train() {
    let flags = "--method one-round --l1 0.01 --l2 0.1";
    let run = Run::new(flags);
    // Enough rows for two blocks.
    write_rows(&run, 9_000, ordinary);
    run.accepts(&format!(
        "train {FILES} --label progression --scheme plain --out train.json {flags}"
    ));
    assert_eq!(
        weights(&run, "run"),
        run.json("train.json")["exact_weights"]
    );
    let predict = |model| run.accepts(&format!("predict --model {model} {FILES}"));
    assert_eq!(predict("model.json"), predict("train.json"));

    let first = run.read("model.json");
    fs::remove_file(run.path("model.json")).unwrap();
    assert!(
        server(&run, "run")
            .unwrap()
            .write_model(&mut Quiet)
            .unwrap()
    );
    assert_eq!(run.read("model.json"), first);
}

#[test]
fn each_relay_key_is_in_the_folders_of_its_two_parties_alone() {
    let run = exact_run();
    let file = |party: &str| format!("run/{party}/relay.json");
    let mut count = 0;
    for party in ALL {
        for (other, key) in run.json(&file(party))["keys"].as_object().unwrap() {
            let holds = |one: &&str| run.read(&file(one)).contains(key.as_str().unwrap());
            let pair = ALL.into_iter().filter(|one| [party, other].contains(one));
            assert!(ALL.into_iter().filter(holds).eq(pair));
            count += 1;
        }
    }
    assert_eq!(count, 2 * (2 * CLIENTS.len() + 1));
}

#[test]
fn an_altered_key_is_refused_and_uses_nothing_up() {
    let run = exact_run();
    let (server, keys) = begin(&run, "run").unwrap();
    for place in 0..keys[0].len() {
        let mut altered = keys[0].clone();
        altered[place] ^= 1 << (place % 8);
        let found = class(ask(&run, "run/a", &altered));
        assert!(place < 36 || found == ErrorClass::Decryption, "{place}");
        class(ask(&run, "run/a", &keys[0][..place]));
    }
    assert!(!run.path("run/a/served.json").exists());
    finish(server, &encrypt(&run, "run", &keys)).unwrap();
}

#[test]
fn an_envelope_needs_room_for_its_nonce_and_tag() {
    let run = exact_run();
    let mut short = begin(&run, "run").unwrap().1.remove(0);
    short.truncate(36 + 39);
    short[32..36].copy_from_slice(&39u32.to_le_bytes());
    assert_eq!(class(ask(&run, "run/a", &short)), ErrorClass::Length);
}

#[test]
fn no_two_envelopes_have_the_same_nonce() {
    let (run, call) = (exact_run(), Server::call().unwrap());
    let nonce = |_| ask(&run, "run/ttp", &call).unwrap()[36..60].to_vec();
    assert_eq!((0..20).map(nonce).collect::<BTreeSet<_>>().len(), 20);
}

#[test]
fn a_key_opens_for_no_other_party_or_run() {
    let run = exact_run();
    run.init("new");
    let (mut server, keys) = begin(&run, "run").unwrap();
    assert_eq!(class(ask(&run, "run/c", &keys[0])), ErrorClass::Decryption);
    assert_eq!(class(ask(&run, "new/a", &keys[0])), ErrorClass::Decryption);
    assert_eq!(class(ask(&run, "run/ttp", &keys[0])), ErrorClass::Kind);

    // As a `start`, it reaches the aggregator's own key with the TTP.
    let mut relabelled = keys[0].clone();
    relabelled[3] = 196;
    let opened = server.start(&relabelled, &mut Quiet);
    assert_eq!(class(opened), ErrorClass::Decryption);
    let stranger = ask(&run, "new/a", &Server::call().unwrap()).unwrap();
    assert_eq!(class(server.admit(&stranger)), ErrorClass::Decryption);
}

#[test]
fn a_replayed_key_is_refused_also_after_another() {
    let run = exact_run();
    let [first, second] = [(); 2].map(|()| begin(&run, "run").unwrap().1.remove(0));
    for key in [&first, &second] {
        ask(&run, "run/a", key).unwrap();
    }
    for key in [&first, &second] {
        assert_eq!(class(ask(&run, "run/a", key)), ErrorClass::Reuse);
    }
}

#[test]
fn a_key_never_encrypts_other_data_even_without_records() {
    for run in [exact_run(), private_run()] {
        let (_, keys) = begin(&run, "run").unwrap();
        ask(&run, "run/a", &keys[0]).unwrap();
        change_a_value(&run);
        assert_refused(ask(&run, "run/a", &keys[0]), "began this run with other");
        run.forget(&["served", "scalers", "release"]);
        assert_eq!(class(ask(&run, "run/a", &keys[0])), ErrorClass::Instance);
    }
}

#[test]
fn a_client_that_cannot_use_its_record_does_not_encrypt() {
    let run = exact_run();
    let (_, keys) = begin(&run, "run").unwrap();
    // It can be neither read nor replaced.
    fs::create_dir(run.path("run/a/served.json")).unwrap();
    assert_refused(ask(&run, "run/a", &keys[0]), "served.json");
}

#[test]
fn every_attempt_has_the_same_noise_also_over_tls() {
    let mut run = private_run();
    run.init("new");
    let first = weights(&run, "run");
    assert_ne!(weights(&run, "new"), first);
    run.forget(&["checkpoint"]);
    assert_eq!(weights(&run, "run"), first);
    run.forget(&["checkpoint", "release", "served", "scalers"]);
    assert_eq!(weights(&run, "run"), first);

    run.forget(&["checkpoint"]);
    fs::remove_file(run.path("model.json")).unwrap();
    run.start_all("--ranges r.csv");
    run.expect(&ALL, 0, "training is done");
    assert_eq!(run.json("model.json")["exact_weights"], first);
}

#[test]
fn the_ttp_draws_no_noise_for_other_data() {
    let run = private_run();
    drop(begin(&run, "run").unwrap());
    change_a_value(&run);
    assert_refused(begin(&run, "run"), "the data or the ranges of client a");
}

#[test]
fn the_aggregator_refuses_ciphertexts_that_are_altered_swapped_or_stale() {
    let run = exact_run();
    let stale = encrypt(&run, "run", &begin(&run, "run").unwrap().1).remove(1);
    let spoilt = |spoil: &dyn Fn(&mut Vec<Vec<u8>>)| {
        let (server, keys) = begin(&run, "run").unwrap();
        let mut replies = encrypt(&run, "run", &keys);
        spoil(&mut replies);
        class(finish(server, &replies))
    };
    assert_eq!(spoilt(&|all| all[2][999] ^= 1), ErrorClass::Decryption);
    assert_eq!(spoilt(&|all| all.swap(0, 1)), ErrorClass::Slot);
    assert_eq!(spoilt(&|all| all.truncate(2)), ErrorClass::Slot);
    assert_eq!(spoilt(&|all| all[1] = stale.clone()), ErrorClass::Instance);
    assert_eq!(class(ask(&run, "run/ttp", &stale)), ErrorClass::Kind);
    assert!(!run.path("model.json").exists());
}

#[test]
fn a_run_that_cannot_be_relayed_is_refused_with_its_cause() {
    assert_refused(server(&Run::new(""), "run"), "is for Algorithm 1");
    let matched = Run::new("--method one-round --intersect");
    assert_refused(server(&matched, "run"), "init --intersect");

    let run = exact_run();
    let absent = server(&run, "run").unwrap().resume();
    assert_refused(absent, "client c and the TTP did not answer");
    run.edit("c.csv", |text| text.replace("d000", "x000"));
    assert_refused(begin(&run, "run"), "hold different ids");
    run.forget(&["relay"]);
    assert_refused(server(&run, "run"), "has no relay.json");
}

#[test]
fn a_relayed_client_cannot_drop_rows_alone() {
    let (run, mut reading) = (exact_run(), Reading::default());
    reading.missing = Some(Missing::Drop);
    let (folder, data) = (Folder::open(&run.path("run/a")).unwrap(), run.path("a.csv"));
    let reply = answer_as_client(
        &folder,
        &data,
        &reading,
        &Server::call().unwrap(),
        &mut Quiet,
    );
    assert_refused(reply, "cannot take --missing drop");
}
