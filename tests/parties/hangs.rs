//! A party that hangs without closing its connections is the one that all others name.

#![cfg(unix)]

use std::net::TcpListener;

use rustix::process::Signal;
use serde_json::json;

use crate::one_round::{ordinary, write_rows};
use crate::peer::Peer;
use crate::relay::RANGES;
use crate::support::{ALL, MACHINE, Run};

const METHODS: [&str; 3] = ["", "--method one-round", "--method one-round --epsilon 1"];
const BOTH: [&str; 2] = ["", "--intersect"];

/// Tries every method side by side, as the runs mostly wait. `hang` also gets a way to start
/// parties. Whatever it gives stays open until all but `victim` have named that one, and no other.
fn all_name<T>(victim: &str, ids: &[&str], hang: impl Fn(&mut Run, Starter) -> T + Sync) {
    let _shared = MACHINE.read();
    let attempt = |method: &str, ids: &str| {
        let mut run = Run::new(&format!("--timeout 8 {method} {ids}"));
        write_rows(&run, 100, ordinary);
        std::fs::write(run.path("r.csv"), RANGES).unwrap();
        let _open = hang(&mut run, &|run, parties| {
            for party in parties {
                let has_ranges = party.len() == 1 && method.contains("epsilon");
                run.start_with(party, if has_ranges { "--ranges r.csv" } else { "" });
            }
        });
        let name = match victim {
            "ttp" => format!("the TTP at {} (", run.ttp),
            "aggregator" => "the aggregator;".to_owned(),
            _ => format!("client {victim};"),
        };
        for party in ALL.into_iter().filter(|&party| party != victim) {
            run.expect(&[party], 1, &format!(" s waiting for {name}"));
        }
    };
    std::thread::scope(|scope| {
        for (method, ids) in METHODS.iter().flat_map(|m| ids.iter().map(move |i| (m, i))) {
            scope.spawn(move || attempt(method, ids));
        }
    });
}

type Starter<'a> = &'a dyn Fn(&mut Run, &[&'static str]);

/// All but client c meet, and then `victim` stops.
fn stop_before_the_last_joins(run: &mut Run, start: Starter, victim: &str) {
    start(run, &ALL[..4]);
    (ALL[..4].iter()).for_each(|party| run.await_log(party, "waiting for client c\n"));
    run.signal(victim, Signal::STOP);
    start(run, &["c"]);
}

#[test]
fn a_party_that_hangs_before_the_last_one_joins_is_named_by_all() {
    for victim in ["b", "aggregator", "ttp"] {
        all_name(victim, &BOTH, |run, start| {
            stop_before_the_last_joins(run, start, victim)
        });
    }
}

#[test]
fn a_client_that_hangs_within_its_list_of_ids_is_named_by_all() {
    all_name("c", &["--intersect"], |run, start| {
        start(run, &ALL[..4]);
        let mut peer = Peer::dial(run, "run/c", "ttp");
        let settings = &run.json("run/c/party.json")["settings"];
        peer.tell(&json!({"type": "unmatched", "settings": settings}));
        assert_eq!(peer.hear()["type"], "match");
        peer.tell(&json!({"type": "tokens", "count": 5}));
        peer
    });
}

#[test]
fn a_client_that_hangs_once_the_ids_are_matched_is_named_by_all() {
    all_name("b", &["--intersect"], |run, start| {
        // The aggregator has no part in matching, and keeps the session from starting.
        stop_before_the_last_joins(run, start, "aggregator");
        run.await_log("b", "ids are common");
        run.signal("b", Signal::STOP);
        run.signal("aggregator", Signal::CONT);
    });
}

#[test]
fn an_aggregator_that_hangs_once_it_has_accepted_the_layout_is_named_by_all() {
    all_name("aggregator", &BOTH, |run, start| {
        let port = TcpListener::bind(&run.aggregator).unwrap();
        start(run, &["ttp", "a", "b", "c"]);
        let mut peer = Peer::dial(run, "run/aggregator", "ttp");
        let settings = &run.json("run/aggregator/party.json")["settings"];
        peer.tell(&json!({"type": "resume", "settings": settings, "iteration": 0}));
        while peer.hear()["type"] != "start" {}
        peer.tell(&json!({"type": "ack"}));
        (port, peer)
    });
}

#[test]
fn a_party_that_gives_up_first_names_the_hung_one_and_is_not_named_for_leaving() {
    let _shared = MACHINE.read();
    let mut run = Run::new("--timeout 8");
    run.start(&["ttp", "aggregator", "b"]);
    run.await_log("aggregator", "waiting for client a and client c\n");
    run.signal("aggregator", Signal::STOP);
    run.start(&["c"]);
    run.await_log("c", "waiting for client a\n");
    run.start_with("a", "--timeout 1");
    run.expect(&["a", "b", "c", "ttp"], 1, " s waiting for the aggregator;");
}
