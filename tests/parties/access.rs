//! Who gets what, and connections that do not belong.

use std::collections::BTreeSet;
use std::io::{Read, Write};
use std::time::Duration;

use serde_json::{Value, json};

use crate::peer::{CONTROL, Peer, connect};
use crate::support::Run;

const CLIENTS: [&str; 3] = ["a", "b", "c"];

fn offer(run: &Run, labels: bool) -> Value {
    let holding = json!({"rows": 40, "features": 1, "labels": labels, "id_digest": null, "data_digest": "00"});
    json!({"type": "offer", "settings": run.json("run/a/party.json")["settings"], "holding": holding})
}

fn resume(run: &Run) -> Value {
    json!({"type": "resume", "settings": run.json("run/a/party.json")["settings"], "iteration": 0})
}

fn greet(run: &Run, folder: &str, server: &str, first: &Value) -> Peer {
    let mut peer = Peer::dial(run, folder, server);
    peer.tell(first);
    peer
}

fn clients(run: &Run) -> [Peer; 3] {
    CLIENTS.map(|name| greet(run, &format!("run/{name}"), "ttp", &offer(run, name == "b")))
}

#[test]
fn each_key_goes_once_to_its_owner_and_a_new_session_has_new_keys() {
    let mut run = Run::new("");
    let (mut instances, mut seeds) = (BTreeSet::new(), BTreeSet::new());
    for _ in 0..2 {
        run.start(&["ttp"]);
        let mut clients = clients(&run);
        let mut aggregator = greet(&run, "run/aggregator", "ttp", &resume(&run));
        assert_eq!(aggregator.hear()["layout"]["features"], json!([1, 1, 1]));
        aggregator.tell(&json!({"type": "ack"}));
        let mut instance = [0; 24];
        for (client, slots) in clients.iter_mut().zip([&[0][..], &[1, 3], &[2]]) {
            assert_eq!(client.hear()["type"], "start");
            for &slot in slots {
                let key = client.next().unwrap();
                assert_eq!((key.kind, key.index), (1, slot));
                assert!(seeds.insert(key.body));
                instance = key.instance;
            }
        }
        assert!(instances.insert(instance));

        aggregator.send(3, instance, 32, &[0; 32]);
        for index in 0..4 {
            let key = aggregator.next().unwrap();
            assert_eq!((key.kind, key.index, key.instance), (4, index, instance));
        }
        assert_ne!(clients[0].next().unwrap().instance[..16], instance[..16]);
        aggregator.send(3, instance, 32, &[0; 32]);
        assert!(
            aggregator.hear()["error"]
                .as_str()
                .unwrap()
                .contains("instance")
        );
    }
}

#[test]
fn a_client_gets_nothing_from_the_aggregator_and_cannot_end_the_run() {
    let mut run = Run::new("");
    run.start(&["ttp", "aggregator"]);
    for oversized in [false, true] {
        let mut at_ttp = clients(&run);
        let session = at_ttp
            .each_mut()
            .map(|client| client.hear()["session"].clone());
        let join = json!({"type": "join", "session": session[0]});
        let mut at_aggregator =
            CLIENTS.map(|name| greet(&run, &format!("run/{name}"), "aggregator", &join));
        match oversized {
            true => at_aggregator[0].send(2, [0; 24], u32::MAX, &[]),
            false => at_aggregator[0].tell(&json!({"type": "end", "error": null})),
        }
        assert!(
            at_aggregator
                .iter_mut()
                .all(|client| client.next().is_none())
        );
        // The next offers must not meet this session.
        at_ttp
            .iter_mut()
            .for_each(|client| while client.next().is_some() {});
    }
    run.await_log(
        "aggregator",
        "client a (it announced a message that is too long)",
    );
    assert!(!run.path("run/ttp/finished.json").exists());
}

#[test]
fn connections_that_do_not_belong_get_nothing_and_stop_nothing() {
    let mut run = Run::new("--iterations 50");
    run.init("other");
    run.start(&["ttp", "aggregator", "a", "b"]);
    let join = json!({"type": "join", "session": ""});
    for (folder, server, first) in [
        ("run/c", "ttp", resume(&run)),
        ("run/aggregator", "ttp", offer(&run, false)),
        ("run/aggregator", "aggregator", join.clone()),
        ("run/ttp", "aggregator", join),
        ("other/c", "ttp", offer(&run, false)),
        ("run/c", "ttp", json!({"type": "end", "error": "stop"})),
    ] {
        assert!(
            greet(&run, folder, server, &first).next().is_none(),
            "{folder} {first}"
        );
    }

    let mut idle = Vec::new();
    for (server, address) in [("ttp", &run.ttp), ("aggregator", &run.aggregator)] {
        let mut oversized = Peer::dial(&run, "run/c", server);
        oversized.send(CONTROL, [0; 24], u32::MAX, &[]);
        assert!(oversized.next().is_none());
        connect(address)
            .write_all(b"GET / HTTP/1.1\r\n\r\n")
            .unwrap();
        // More than are let in at once, each with the start of a handshake. The oldest is cut.
        let mut oldest = connect(address);
        for _ in 0..70 {
            let mut slow = connect(address);
            slow.write_all(&[22, 3, 1]).unwrap();
            idle.push(slow);
        }
        let before_its_own_time_out = Some(Duration::from_secs(8));
        oldest.set_read_timeout(before_its_own_time_out).unwrap();
        assert_eq!(oldest.read(&mut [0]).unwrap(), 0);
    }
    run.start(&["c"]);
    run.expect_the_weights_of_train();
}
