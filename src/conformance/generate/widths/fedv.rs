//! FedV's messages, and each of its roles on its own.

use serde_json::{Value, json};

use super::changes::{ID, flipped, replaced, set};
use super::instances::{near_misses, served};
use super::roles::header_bytes;
use super::run::Run;
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::generate::wire::patched;
use crate::conformance::values::{hex_list, with};
use crate::encoding::HEADER_LENGTH;
use crate::error::ErrorClass::*;
use crate::error::Result;
use crate::training::SchemeName::Fedv;

/// The kinds, from code 5 on.
const KINDS: [&str; 8] = [
    "encryption-keys",
    "weights",
    "shares",
    "columns",
    "fusion-request",
    "fusion-key",
    "gradient-request",
    "gradient-key",
];

fn small(draw: &mut Draw) -> Result<Run> {
    let request = draw
        .example(1, &[1, 1], 1, 9)
        .iteration(Fedv, 0, &draw.seed());
    Run::new(set(
        &request,
        "/iteration",
        super::changes::text_past(draw, 63),
    ))
}

#[rustfmt::skip]
pub(super) fn messages(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "13.5";
    let run = small(draw)?;
    let decode = |kind: &str, bytes: &[u8]| run.ask("fedv_decode", "samples features", json!({"kind": kind, "message": hex::encode(bytes)}));
    for (code, kind) in (5..).zip(KINDS) {
        let message = run.of(code).pop().unwrap_or_default();
        let (end, longer) = (message.len(), [&message[..], &[0]].concat());
        b.valid(&format!("fedv-{kind}"), "The last message of its kind.", &[], decode(kind, &message));
        let mut faults = vec![
            ("short", Truncated, "The last byte is missing.", message[..end - 1].to_vec()),
            ("trailing", Trailing, "A byte follows.", longer.clone()),
            ("long", Length, "The body has one byte more.", patched(&longer, 32, &[message[32] + 1])),
            ("index", Slot, "The index is one past the last.", patched(&message, 4, &[message[4] + 1])),
        ];
        if matches!(code, 5 | 10 | 12) {
            faults.push(("scalar", Scalar, "The scalar is not reduced.", patched(&message, HEADER_LENGTH + 31, &[0xff])));
        }
        if matches!(code, 5 | 7 | 8 | 10) {
            // (0, 2) is on the curve, and has the order 3.
            faults.push(("point", Point, "The last point is outside the subgroup.", patched(&patched(&message, end - 48, &[0; 48]), end - 48, &[0x80])));
        }
        for (id, class, comment, bytes) in faults {
            b.invalid(&format!("fedv-{kind}-{id}"), class, comment, decode(kind, &bytes));
        }
    }
    header_bytes(b, "fedv-weights", &run.of(6)[1], |bytes| decode("weights", bytes));
    b.spec = "13.10";
    let sized = |samples: u32| with(&decode("gradient-key", &run.of(12)[0]), json!({"samples": samples, "features": [1, 0]}));
    b.valid("fedv-at-limit", "3S + 1 is 2^20.", &[Boundary], sized(349_525));
    b.invalid("fedv-past-limit", Limit, "There is one sample more.", sized(349_526));
    Ok(())
}

pub(super) fn roles(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    let run = small(draw)?;
    ttp(b, draw, &run);
    client(b, draw, &run);
    aggregator(b, draw, &run);
    Ok(())
}

/// The near misses at the ends of the id and of the iteration. `edges` has every byte.
fn foreign(
    b: &mut Builder,
    draw: &mut Draw,
    name: &str,
    message: &[u8],
    request: impl Fn(Vec<u8>) -> Value,
) {
    let misses = near_misses(draw, message);
    for (id, miss) in [0, 15, 16, 20, 23].map(|at| misses[at].clone()) {
        let comment = "Its instance is nearly the right one.";
        b.invalid(
            &format!("fedv-{name}-instance-{id}"),
            Instance,
            comment,
            request(miss),
        );
    }
}

#[rustfmt::skip]
fn ttp(b: &mut Builder, draw: &mut Draw, run: &Run) {
    b.spec = "13.6";
    let issue = |requests: &[Vec<u8>]| run.ask("fedv_issue", "samples features iteration", json!({"least_batch": 1, "seed": run.coins(), "requests": hex_list(requests)}));
    let good = [run.of(9), run.of(11)].concat();
    let [fusion, gradient] = [0, 1].map(|at| good[at].clone());
    b.valid("fedv-issue", "One request of each kind.", &[], issue(&good));
    b.valid("fedv-issue-any-error", "u is −2^63.", &[Boundary], issue(&replaced(&good, 1, patched(&gradient, HEADER_LENGTH, &i64::MIN.to_le_bytes()))));
    b.invalid("fedv-issue-small-batch", Policy, "S is below the least batch size.", set(&issue(&good), "/least_batch", 2));
    b.invalid("fedv-issue-gradient-first", Kind, "The second request comes first.", issue(&good[1..]));
    b.invalid("fedv-issue-fusion-twice", Kind, "The first request comes in the second's turn.", issue(&replaced(&good, 1, fusion.clone())));
    b.invalid("fedv-issue-third", Reuse, "The second request comes again.", issue(&[&good[..], &good[1..]].concat()));
    for (id, value) in [("zero", 0), ("negative", -1), ("cut-8", 257), ("cut-32", (1i64 << 32) + 1)] {
        b.invalid(&format!("fedv-issue-fusion-{id}"), Function, "The last entry of v is not 1.", issue(&[patched(&fusion, HEADER_LENGTH + 8, &value.to_le_bytes())]));
    }
    foreign(b, draw, "fusion-request", &fusion, |bytes| issue(&[bytes]));
    foreign(b, draw, "gradient-request", &gradient, |bytes| issue(&replaced(&good, 1, bytes)));
}

#[rustfmt::skip]
fn client(b: &mut Builder, draw: &mut Draw, run: &Run) {
    b.spec = "13.7";
    let (keys, weights) = (run.of(5), run.of(6));
    let encrypt = |keys: &Vec<u8>, weights: Vec<u8>| run.encrypt(1, &[vec![keys.clone(), weights]]);
    b.valid("fedv-encrypt", "The label holder.", &[], encrypt(&keys[1], weights[1].clone()));
    b.invalid("fedv-encrypt-other-keys", Slot, "The keys are client 0's.", encrypt(&keys[0], weights[1].clone()));
    b.invalid("fedv-encrypt-other-weights", Slot, "The weights are client 0's.", encrypt(&keys[1], weights[0].clone()));
    for (id, value) in [("above", 10), ("cut-32", 1 << 32), ("least", i64::MIN)] {
        b.invalid(&format!("fedv-encrypt-weight-{id}"), Range, "A weight is past its bound.", encrypt(&keys[1], patched(&weights[1], HEADER_LENGTH, &value.to_le_bytes())));
    }
    foreign(b, draw, "weights", &weights[1], |bytes| encrypt(&keys[1], bytes));
    let delivery = |id: &Vec<u8>| [&keys[0], &weights[0]].map(|bytes| patched(bytes, ID.start, id)).to_vec();
    served(b, draw, "fedv-encrypt", 33, |ids| run.encrypt(0, &ids.iter().map(delivery).collect::<Vec<_>>()));
}

#[rustfmt::skip]
fn aggregator(b: &mut Builder, draw: &mut Draw, run: &Run) {
    b.spec = "13.8";
    let base = run.ask("fedv_decrypt", "samples features label_holder bounds iteration weights", json!({
        "instance": run.id(), "shares": hex_list(&run.of(7)), "columns": hex_list(&run.of(8)),
        "fusion_key": hex::encode(&run.of(10)[0]), "gradient_key": hex::encode(&run.of(12)[0]),
    }));
    b.valid("fedv-decrypt", "Every message is in order.", &[], base.clone());
    b.invalid("fedv-decrypt-weight-above", Range, "A weight is past its bound.", set(&base, "/weights/1", "10"));
    b.invalid("fedv-decrypt-weight-missing", Shape, "There is one weight.", set(&base, "/weights", json!(["1"])));
    for (code, name) in [(7, "shares"), (8, "columns")] {
        let sent = run.of(code);
        let in_order = |order: &[usize]| with(&base, json!({name: order.iter().map(|&at| hex::encode(&sent[at])).collect::<Value>()}));
        b.valid(&format!("fedv-decrypt-{name}-reordered"), "They may come in any order.", &[], in_order(&[1, 0]));
        for (id, order) in [("missing", &[0][..]), ("repeated", &[0, 1, 1]), ("in-place-of-another", &[0, 0])] {
            b.invalid(&format!("fedv-decrypt-{name}-{id}"), Slot, "Each client must send once.", in_order(order));
        }
        foreign(b, draw, name, &sent[1], |bytes| set(&base, &format!("/{name}/1"), hex::encode(bytes)));
    }
    for (code, name, pointer) in [(10, "fusion-key", "/fusion_key"), (12, "gradient-key", "/gradient_key")] {
        let key = &run.of(code)[0];
        foreign(b, draw, name, key, |bytes| set(&base, pointer, hex::encode(bytes)));
        b.invalid(&format!("fedv-decrypt-{name}-damaged"), Decryption, "A bit of the scalar is changed.", set(&base, pointer, hex::encode(flipped(draw, key, HEADER_LENGTH))));
    }
}
