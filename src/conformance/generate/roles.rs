//! The group `roles`: what each role does with good and bad messages.

use serde_json::json;

use super::builder::Builder;
use super::builder::Flag::*;
use super::edges::{edges, ordinary};
use super::wire::patched;
use crate::conformance::example::Example;
use crate::conformance::values::{hex_list, strings, with};
use crate::encoding::HEADER_LENGTH;
use crate::error::ErrorClass::{Decryption, Instance, Policy, Range, Reuse, Shape, Slot};
use crate::error::Result;
use crate::protocol::batch_seed;
use crate::qmife::Kind;
use crate::training::SchemeName;

const ITERATION: u64 = 5;

/// The messages of one kind in instance 1, and in the foreign instance 2.
fn two_instances(example: &Example, scheme: SchemeName, kind: Kind) -> Result<[Vec<Vec<u8>>; 2]> {
    let run = |number| {
        Ok(example
            .run(scheme, ITERATION, batch_seed(number))?
            .0
            .of_kind(kind))
    };
    Ok([run(1)?, run(2)?])
}

pub(super) fn roles(b: &mut Builder) -> Result<()> {
    let (example, scheme) = (ordinary(), SchemeName::OneTime);
    ttp(b, &example, scheme)?;
    client(b, &example, scheme)?;
    aggregator(b, &example, scheme)?;
    for edge in edges(99, 1 << 40) {
        let (transcript, _) = edge.example.run(scheme, 0, batch_seed(1))?;
        b.valid(
            &format!("decrypt-{}", edge.name),
            edge.comment,
            edge.flags,
            edge.example.decrypt(scheme, &transcript),
        );
    }

    let idle = Example {
        weights: vec![0; 3],
        ..example
    };
    let (transcript, z) = idle.run(scheme, 0, batch_seed(1))?;
    let (request, keys) = (
        idle.decrypt(scheme, &transcript),
        transcript.of_kind(Kind::FunctionKey),
    );
    let with_keys = |keys: &[Vec<u8>]| with(&request, json!({"keys": hex_list(keys)}));
    b.invalid(
        "decrypt-keys-exchanged",
        Slot,
        "Two keys are out of order.",
        with_keys(&[1, 0, 2].map(|q| keys[q].clone())),
    );
    // At zero weights the result bound is S·B_x·B_y = 800, far below the worst case.
    let end = keys[0].len() - 16;
    let kappa =
        i128::from_le_bytes(std::array::from_fn(|k| keys[0][end + k])).wrapping_add(801 - z[0]);
    let shifted = [&[patched(&keys[0], end, &kappa.to_le_bytes())], &keys[1..]].concat();
    b.invalid(
        "decrypt-past-result-bound",
        Decryption,
        "κ is shifted so that z is one past the bound for these weights.",
        with_keys(&shifted),
    );
    Ok(())
}

pub(super) fn ttp(b: &mut Builder, example: &Example, scheme: SchemeName) -> Result<()> {
    b.spec = "8.2";
    let [ours, foreign] = two_instances(example, scheme, Kind::KeyRequest)?;
    let coins = hex::encode(batch_seed(1).derive("ttp", 0).expose());
    let rest =
        json!({"least_batch": example.samples, "iteration": ITERATION.to_string(), "seed": coins});
    let ask = |request: &[u8]| {
        with(
            &with(&example.setting("issue", scheme), rest.clone()),
            json!({"key_request": hex::encode(request)}),
        )
    };
    let weight = |value: i64| ask(&patched(&ours[0], HEADER_LENGTH, &value.to_le_bytes()));
    let bound = example.bound as i64;
    b.valid(
        "issue",
        "S is the least batch size, and a weight is at its bound.",
        &[Boundary, Negative],
        weight(-bound),
    );
    b.invalid(
        "issue-weight-above",
        Range,
        "A weight is one above its bound.",
        weight(bound + 1),
    );
    b.invalid(
        "issue-weight-smallest",
        Range,
        "A weight is −2^63, whose negation wraps.",
        weight(i64::MIN),
    );
    b.invalid(
        "issue-foreign-request",
        Instance,
        "The request has another instance id.",
        ask(&foreign[0]),
    );
    b.invalid(
        "issue-other-iteration",
        Instance,
        "The request has another iteration.",
        ask(&patched(&ours[0], 24, &[6])),
    );
    b.invalid(
        "issue-small-batch",
        Policy,
        "S is below the least batch size.",
        with(&ask(&ours[0]), json!({"least_batch": example.samples + 1})),
    );
    Ok(())
}

pub(super) fn client(b: &mut Builder, example: &Example, scheme: SchemeName) -> Result<()> {
    b.spec = "8.3";
    let [ours, foreign] = two_instances(example, scheme, Kind::EncryptionKey)?;
    let deliver = |client: usize, deliveries: &[&[Vec<u8>]]| {
        let deliveries: Vec<_> = deliveries.iter().map(|keys| hex_list(keys)).collect();
        let rest = json!({"client": client, "rows": example.y.len(), "batch_seed": "0", "seed": hex::encode([0; 32]), "deliveries": deliveries});
        with(
            &with(&example.setting("encrypt", scheme), example.party(client)),
            rest,
        )
    };
    let (plain, holder) = (deliver(0, &[&ours[..1]]), deliver(1, &[&ours[1..]]));
    b.valid("encrypt", "A client without labels.", &[], plain.clone());
    b.valid(
        "encrypt-label-holder",
        "The label holder encrypts in two slots (erratum E6).",
        &[LateLabelHolder],
        holder.clone(),
    );
    b.valid(
        "encrypt-retry",
        "A retry of the iteration under a new instance.",
        &[],
        deliver(0, &[&ours[..1], &foreign[..1]]),
    );
    let more_rows = json!({"rows": 5, "columns": [strings([20, -20, 3, 4, 5])], "labels": strings([-20, 20, 8, 9, 10])});
    b.valid(
        "encrypt-batch",
        "The batch is two of five rows, with values at the bounds.",
        &[Boundary],
        with(&holder, more_rows),
    );

    let next_iteration = [patched(&ours[0], 24, &[6])];
    for (id, class, comment, request) in [
        (
            "replayed-key",
            Reuse,
            "The same key is delivered twice.",
            deliver(0, &[&ours[..1], &ours[..1]]),
        ),
        (
            "replayed-instance",
            Reuse,
            "The same instance id comes with the next iteration.",
            deliver(0, &[&ours[..1], &next_iteration]),
        ),
        (
            "other-slot",
            Slot,
            "The key is another client's.",
            deliver(0, &[&ours[1..2]]),
        ),
        (
            "no-label-key",
            Slot,
            "The label holder lacks the key of slot N.",
            deliver(1, &[&ours[1..2]]),
        ),
        (
            "extra-label-key",
            Slot,
            "A client without labels gets the key of slot N.",
            deliver(0, &[&[ours[0].clone(), ours[2].clone()]]),
        ),
        (
            "keys-exchanged",
            Slot,
            "The two keys are out of order.",
            deliver(1, &[&[ours[2].clone(), ours[1].clone()]]),
        ),
        (
            "no-labels",
            Shape,
            "The label holder has no labels.",
            with(
                &plain,
                json!({"client": 1, "columns": [["1", "2"]], "deliveries": holder["deliveries"]}),
            ),
        ),
        (
            "last-row-above",
            Range,
            "The last of five rows is past the bound.",
            with(
                &holder,
                json!({"rows": 5, "columns": [strings([1, 2, 3, 4, 21])], "labels": strings([0; 5])}),
            ),
        ),
        (
            "mixed-instances",
            Instance,
            "The two keys are of different instances.",
            deliver(1, &[&[ours[1].clone(), foreign[2].clone()]]),
        ),
        (
            "feature-above",
            Range,
            "A feature is one above its bound.",
            with(&holder, json!({"columns": [["0", "21"]]})),
        ),
        (
            "feature-below",
            Range,
            "A feature is one below minus its bound.",
            with(&holder, json!({"columns": [["-21", "0"]]})),
        ),
        (
            "label-above",
            Range,
            "A label is one above its bound.",
            with(&holder, json!({"labels": ["21", "0"]})),
        ),
        (
            "narrow-table",
            Shape,
            "A column is missing.",
            with(&plain, json!({"columns": [["1", "2"]]})),
        ),
        (
            "stray-labels",
            Shape,
            "The client is not the label holder, and has labels.",
            with(&plain, json!({"labels": ["1", "2"]})),
        ),
        (
            "too-few-rows",
            Shape,
            "One row cannot fill a batch of two.",
            with(&plain, json!({"rows": 1, "columns": [["1"], ["2"]]})),
        ),
    ] {
        b.invalid(&format!("encrypt-{id}"), class, comment, request);
    }
    Ok(())
}

pub(super) fn aggregator(b: &mut Builder, example: &Example, scheme: SchemeName) -> Result<()> {
    b.spec = "8.4";
    let [ours, foreign] = [1, 2].map(|number| example.run(scheme, ITERATION, batch_seed(number)));
    let (ours, foreign) = (ours?.0, foreign?.0);
    let base = example.decrypt(scheme, &ours);
    let mut reversed = ours.of_kind(Kind::Ciphertext);
    reversed.reverse();
    b.valid("decrypt", "Every message is in order.", &[], base.clone());
    b.valid(
        "decrypt-reordered",
        "Ciphertexts may come in any order.",
        &[],
        with(&base, json!({"ciphertexts": hex_list(&reversed)})),
    );

    for (kind, member, name) in [
        (Kind::Ciphertext, "ciphertexts", "ciphertext"),
        (Kind::FunctionKey, "keys", "key"),
    ] {
        let (ours, foreign) = (ours.of_kind(kind), foreign.of_kind(kind));
        let first_is = |message: Vec<u8>| [&[message], &ours[1..]].concat();
        let rewritten = patched(&foreign[0], 0, &ours[0][..HEADER_LENGTH]);
        for (id, class, fault, messages) in [
            (
                "first-missing",
                Slot,
                "The first is missing.",
                ours[1..].to_vec(),
            ),
            (
                "repeated",
                Slot,
                "The first comes again at the end.",
                [&ours[..], &ours[..1]].concat(),
            ),
            (
                "foreign",
                Instance,
                "One is of another instance.",
                first_is(foreign[0].clone()),
            ),
            (
                "other-iteration",
                Instance,
                "One has the right id and another iteration.",
                first_is(patched(&ours[0], 24, &[6])),
            ),
            (
                "foreign-rewritten",
                Decryption,
                "One is of another instance, with its header rewritten.",
                first_is(rewritten),
            ),
        ] {
            b.invalid(
                &format!("decrypt-{name}-{id}"),
                class,
                &format!("Of the {member}: {fault}"),
                with(&base, json!({member: hex_list(&messages)})),
            );
        }
        if let [first, second, rest @ .., _] = ours.as_slice() {
            let request = |messages: &[Vec<u8>]| with(&base, json!({member: hex_list(messages)}));
            b.invalid(
                &format!("decrypt-{name}-last-missing"),
                Slot,
                &format!("The last {name} is missing."),
                request(&ours[..ours.len() - 1]),
            );
            let twice = [
                &[first.clone(), second.clone()],
                rest,
                std::slice::from_ref(first),
            ]
            .concat();
            b.invalid(
                &format!("decrypt-{name}-in-place-of-another"),
                Slot,
                &format!("The first {name} stands in for the last, so the count is right."),
                request(&twice),
            );
        }
    }
    Ok(())
}
