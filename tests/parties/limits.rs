//! Input that is too large, and a system that has too little, get a short refusal.

use std::fs;

use chacha20poly1305::{AeadInOut, KeyInit, XChaCha20Poly1305};
use serde_json::json;
use sfedv::ErrorClass;

use crate::relay::{ask, assert_refused, class, server, weights};
use crate::support::Run;

#[test]
fn no_text_of_a_folder_is_quoted_at_any_length() {
    let long = json!("x".repeat(100_000));
    for (flags, places) in [
        (
            "",
            &[
                "/settings/learning_rate",
                "/settings/l2",
                "/settings/l1",
                "/settings/clients/0",
            ][..],
        ),
        (
            "--method one-round --epsilon 1",
            &[
                "/settings/epsilon",
                "/settings/delta",
                "/settings/run",
                "/network/ttp",
            ],
        ),
    ] {
        let run = Run::new(flags);
        let sound = run.json("run/ttp/party.json");
        for place in places {
            let mut party = sound.clone();
            *party.pointer_mut(place).unwrap() = long.clone();
            run.edit("run/ttp/party.json", |_| party.to_string());
            let error = ask(&run, "run/ttp", &[]).unwrap_err().to_string();
            assert!(
                error.len() < 200 && error.contains("100000 bytes, past the limit of 1024"),
                "{place}"
            );
        }
    }
}

#[test]
fn a_certificate_or_key_has_a_limit_and_is_never_quoted() {
    let run = Run::new("");
    for name in ["ca.pem", "cert.pem", "key.pem"] {
        let file = format!("run/ttp/{name}");
        let sound = run.read(&file);
        run.edit(&file, |text| format!("{text}{}", "\n".repeat(1 << 16)));
        run.refuses(
            "ttp run/ttp",
            &format!("{name} is past the limit of 65536 bytes"),
        );
        run.edit(&file, |_| sound.replacen("-----\n", "\n", 1));
        run.refuses("ttp run/ttp", &format!("used: {name} is damaged; restore"));
        fs::write(run.path(&file), sound).unwrap();
    }
}

#[test]
fn a_checkpoint_for_other_clients_is_refused() {
    let (run, file) = (
        Run::new("--method one-round"),
        "run/aggregator/checkpoint.json",
    );
    weights(&run, "run");
    let mut checkpoint = run.json(file);
    checkpoint["layout"]["data_digests"] = json!(["00"]);
    run.edit(file, |_| checkpoint.to_string());
    assert_refused(server(&run, "run"), "checkpoint.json is damaged");
}

/// The header of an envelope from the TTP, which is party 4. Spec: §21.2.
fn header(kind: u8, length: usize) -> Vec<u8> {
    [
        &[1, 0, 0, kind, 4, 0, 0, 0][..],
        &[0; 24],
        &(length as u32).to_le_bytes(),
    ]
    .concat()
}

fn sealed_by_the_ttp(run: &Run, kind: u8, to: &str, parts: &[&[u8]]) -> Vec<u8> {
    let key = run.json("run/ttp/relay.json")["keys"][to].clone();
    let cipher = XChaCha20Poly1305::new_from_slice(&hex::decode(key.as_str().unwrap()).unwrap());
    let counted = |part: &&[u8]| [&(part.len() as u64).to_le_bytes()[..], part].concat();
    let mut text: Vec<u8> = parts.iter().flat_map(counted).collect();
    let (header, nonce) = (header(kind, text.len() + 40), [7; 24]);
    let tag =
        (cipher.unwrap()).encrypt_inout_detached(&nonce.into(), &header, (&mut text[..]).into());
    [&header[..], &nonce, &text, &tag.unwrap()].concat()
}

#[test]
fn an_envelope_has_limits_on_its_parts_and_its_control_message() {
    let run = Run::new("--method one-round");
    let start = |digests: usize, length: usize, parts: usize| {
        let layout = json!({"rows": 9, "features": [1, 1, 1], "label_holder": 0, "data_digests": vec![""; digests]});
        let mut start = json!({"type": "start", "session": "", "layout": layout})
            .to_string()
            .into_bytes();
        start.resize(length, b' ');
        let mut parts = vec![&[][..]; parts];
        parts[0] = &start;
        let reply = sealed_by_the_ttp(&run, 196, "aggregator", &parts);
        server(&run, "run")
            .unwrap()
            .start(&reply, &mut crate::relay::Quiet)
    };
    assert_eq!(start(3, 65_536, 65_536).unwrap().len(), 3);
    assert_eq!(class(start(3, 65_537, 4)), ErrorClass::Limit);
    assert_eq!(class(start(3, 200, 65_537)), ErrorClass::Length);
    assert_eq!(class(start(4, 200, 4)), ErrorClass::Length);
}

#[cfg(target_os = "linux")]
#[test]
fn an_envelope_that_memory_cannot_hold_twice_is_refused() {
    // A cap holds for a whole process, so this test starts itself again under one.
    if std::env::var_os("SFEDV_TEST_CAPPED").is_none() {
        let name = "limits::an_envelope_that_memory_cannot_hold_twice_is_refused";
        let line = format!("ulimit -v 2000000 && SFEDV_TEST_CAPPED=1 exec \"$0\" --exact {name}");
        let mut command = std::process::Command::new("sh");
        let output = command
            .args(["-c", &line])
            .arg(std::env::current_exe().unwrap())
            .output()
            .unwrap();
        return assert!(
            String::from_utf8_lossy(&output.stdout).contains("1 passed"),
            "{output:?}"
        );
    }
    let mut request = vec![0; 1_100_000_036];
    request[..36].copy_from_slice(&header(197, 1_100_000_000));
    let run = Run::new("--method one-round");
    assert_refused(
        ask(&run, "run/a", &request),
        "memory, which the system refuses",
    );
}

#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
#[test]
fn a_listener_that_cannot_start_a_thread_says_so() {
    let run = Run::new("");
    for line in ["ttp run/ttp", "aggregator run/aggregator --out model.json"] {
        // No system has a stack of this size to give.
        let output = run
            .command(line)
            .env("RUST_MIN_STACK", (1u64 << 60).to_string())
            .output()
            .unwrap();
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(1) && error.contains("more threads"),
            "{error}"
        );
    }
}

#[test]
fn a_key_in_the_wrong_place_is_not_quoted() {
    let (run, key) = (Run::new("--method one-round"), "5e".repeat(32));
    run.edit("run/ttp/relay.json", |_| {
        json!({"version": key}).to_string()
    });
    let error = ask(&run, "run/ttp", &[]).unwrap_err().to_string();
    assert!(
        error.contains("<secret>") && !error.contains("5e5e"),
        "{error}"
    );
}
