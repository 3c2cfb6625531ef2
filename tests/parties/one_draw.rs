//! Damaged and restored folders do not give a private run a second draw, over TLS or a relay.

use std::fs;

use serde_json::Value;
use sfedv::net::relay::Server;

use crate::relay::{
    CLIENTS, Quiet, ask, assert_refused, begin, change_a_value, private_run, server, weights,
};
use crate::released::{envelope, second_release};
use crate::support::{ALL, Run};

const SECRETS: &str = "run/ttp/secrets.json";

#[derive(Clone, Copy)]
enum Carrier {
    Tls,
    Relay,
}

const CARRIERS: [Carrier; 2] = [Carrier::Tls, Carrier::Relay];

impl Carrier {
    /// The weights of another attempt, as after a crash just before the end.
    fn weights(self, run: &mut Run) -> Value {
        run.forget(&["finished", "checkpoint"]);
        if let Self::Relay = self {
            return weights(run, "run");
        }
        run.start_all("--ranges r.csv");
        run.expect(&ALL, 0, "training is done");
        run.json("model.json")["exact_weights"].clone()
    }

    /// The TTP refuses before it starts the aggregator, and so before it makes any key.
    #[track_caller]
    fn refuses(self, run: &mut Run, cause: &str) {
        run.forget(&["finished", "checkpoint"]);
        match self {
            Self::Relay => assert_refused(begin(run, "run"), cause),
            Self::Tls => {
                run.start_all("--ranges r.csv");
                run.expect(&ALL, 1, cause);
            }
        }
        assert!(!run.path("run/aggregator/checkpoint.json").exists());
    }
}

/// Leaves these parties' folders without what they recorded, as a backup from `init` would.
fn restore(run: &Run, parties: &[&str]) {
    for party in parties {
        for name in ["release", "scalers", "served"] {
            let path = run.path(&format!("run/{party}/{name}.json"));
            assert!(fs::remove_file(&path).is_ok() || !path.exists());
        }
    }
}

/// Changes one digit of a key. Gives the file as it was.
fn damage(run: &Run, file: &str, key: &str) -> String {
    let digits = run.json(file)[key].as_str().unwrap().to_owned();
    let other = format!("{}{}", u8::from(digits.starts_with('0')), &digits[1..]);
    let before = run.read(file);
    run.edit(file, |text| text.replace(&digits, &other));
    before
}

#[test]
fn a_damaged_or_foreign_noise_key_is_refused_even_without_records() {
    for carrier in CARRIERS {
        let mut run = private_run();
        let (first, cause) = (carrier.weights(&mut run), "secrets.json is damaged");
        let sound = damage(&run, SECRETS, "noise_key");
        carrier.refuses(&mut run, cause);
        restore(&run, &ALL);
        carrier.refuses(&mut run, cause);
        run.init("new");
        run.edit(SECRETS, |_| run.read("new/ttp/secrets.json"));
        carrier.refuses(&mut run, cause);
        // That of a released run has no digest.
        fs::copy(
            format!("tests/released/2/private/{SECRETS}"),
            run.path(SECRETS),
        )
        .unwrap();
        carrier.refuses(&mut run, cause);
        run.edit(SECRETS, |_| sound.clone());
        assert_eq!(carrier.weights(&mut run), first);
    }
}

#[test]
fn released_folders_are_protected_from_their_next_attempt_on() {
    for carrier in CARRIERS {
        let mut run = second_release("private");
        let first = carrier.weights(&mut run);
        let sound = damage(&run, SECRETS, "noise_key");
        restore(&run, &["a", "b"]);
        carrier.refuses(&mut run, "the noise would be drawn a second time");
        restore(&run, &["ttp"]);
        carrier.refuses(&mut run, "client c began this run with other noise");
        run.edit(SECRETS, |_| sound.clone());
        assert_eq!(carrier.weights(&mut run), first);
    }
}

#[test]
fn the_ttp_warns_once_that_it_cannot_check_the_key_of_a_released_draw() {
    let mut run = second_release("private");
    for is_first in [true, false] {
        Carrier::Tls.weights(&mut run);
        assert_eq!(
            run.log("ttp").contains("an earlier release began this run"),
            is_first
        );
    }
}

#[test]
fn a_damaged_commitment_is_refused_until_it_is_restored() {
    for carrier in CARRIERS {
        let mut run = private_run();
        let first = carrier.weights(&mut run);
        for (party, cause) in [
            ("b", "client b and the TTP have different noise on record"),
            ("ttp", "or release.json is not what it was"),
        ] {
            let file = format!("run/{party}/release.json");
            let sound = damage(&run, &file, "noise_commitment");
            carrier.refuses(&mut run, cause);
            run.edit(&file, |_| sound.clone());
        }
        assert_eq!(carrier.weights(&mut run), first);
    }
}

#[test]
fn one_record_that_is_left_refuses_a_second_draw() {
    for carrier in CARRIERS {
        let mut run = private_run();
        let (first, data) = (carrier.weights(&mut run), run.read("a.csv"));
        let cause = "client b began this run with other noise";
        restore(&run, &["ttp", "a", "c"]);

        change_a_value(&run);
        carrier.refuses(&mut run, cause);
        run.edit("a.csv", |_| data.clone());
        run.edit("r.csv", |text| text.replace("u,0,100", "u,0,101"));
        carrier.refuses(&mut run, cause);
        run.edit("r.csv", |text| text.replace("u,0,101", "u,0,100"));
        for key in ["data_key", "batch_seed"] {
            let sound = damage(&run, "run/c/secrets.json", key);
            carrier.refuses(&mut run, cause);
            run.edit("run/c/secrets.json", |_| sound.clone());
        }

        // No refusal has left a record that would stand in the way.
        assert_eq!(carrier.weights(&mut run), first);
    }
}

#[test]
fn the_ttp_and_every_client_record_one_commitment_and_the_aggregator_none() {
    for carrier in CARRIERS {
        let mut run = private_run();
        carrier.weights(&mut run);
        let recorded = |party| run.json(&format!("run/{party}/release.json"));
        let commitment = recorded("ttp")["noise_commitment"].clone();
        assert_eq!(commitment.as_str().unwrap().len(), 64);
        for client in CLIENTS {
            assert_eq!(recorded(client)["noise_commitment"], commitment);
        }
        for file in ["model.json", "run/aggregator/checkpoint.json"] {
            assert!(!run.read(file).contains(commitment.as_str().unwrap()));
        }
    }
}

#[test]
fn a_client_refuses_other_noise_from_a_ttp_that_saw_only_its_old_offer() {
    let (run, call) = (private_run(), Server::call().unwrap());
    let hello = |name: &str| ask(&run, &format!("run/{name}"), &call).unwrap();
    let stale = hello("b");
    weights(&run, "run");
    restore(&run, &["ttp", "a", "c"]);
    run.forget(&["checkpoint"]);
    change_a_value(&run);

    let mut server = server(&run, "run").unwrap();
    for hello in [hello("a"), stale, hello("c"), hello("ttp")] {
        server.admit(&hello).unwrap();
    }
    let start = ask(&run, "run/ttp", &server.resume().unwrap()).unwrap();
    let (keys, record) = (
        server.start(&start, &mut Quiet).unwrap(),
        run.read("run/b/release.json"),
    );
    assert_refused(
        ask(&run, "run/b", &keys[1]),
        "client b began this run with other noise",
    );
    assert_eq!(run.read("run/b/release.json"), record);
}

#[test]
fn a_client_that_has_a_commitment_refuses_a_ttp_that_makes_none() {
    let run = second_release("relayed");
    run.forget(&["served"]);
    weights(&run, "run");
    assert_refused(ask(&run, "run/a", &envelope("key-a")), "and now does not");
}
