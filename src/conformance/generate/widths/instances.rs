//! Instances: wide iterations, each byte of each comparison, and what a role must remember.

use serde_json::{Value, json};

use super::changes::{ID, INSTANCE, flipped, replaced, set, text_past, widths_below};
use super::run::{CIPHERTEXT, FUNCTION_KEY, KEY, REQUEST, Run};
use crate::conformance::draw::Draw;
use crate::conformance::example::Example;
use crate::conformance::generate::builder::Builder;
use crate::conformance::generate::wire::patched;
use crate::conformance::values::with;
use crate::encoding::HEADER_LENGTH;
use crate::error::ErrorClass::{Instance, Reuse};
use crate::error::Result;
use crate::training::SchemeName::OneTime;

#[rustfmt::skip]
pub(super) fn iterations(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    // Three batches in an epoch, so that every bit of the iteration moves the batch.
    let example = Example { samples: 2, ..draw.example(7, &[1, 1], 1, 99) };
    let mut numbers: Vec<_> = widths_below(64).map(|width| (width.to_string(), text_past(draw, width))).collect();
    numbers.push(("largest".into(), u64::MAX.to_string()));
    for (name, number) in numbers {
        let run = Run::new(with(&example.iteration(OneTime, 0, &draw.seed()), json!({"iteration": number, "batch_seed": number})))?;
        let whole = [("decode", run.decode("ciphertext", &run.of(CIPHERTEXT)[0])), ("transcript", run.request.clone())];
        for ((role, request), spec) in run.roles().into_iter().chain(whole).zip(["8.2", "8.3", "8.4", "6.1", "8.5"]) {
            b.spec = spec;
            b.valid(&format!("{role}-iteration-{name}"), "An iteration and a seed number have 64 bits.", &[], request);
        }
    }
    Ok(())
}

/// Headers that differ from `message`'s in the instance alone: in each byte, and in two at once.
pub(super) fn near_misses(draw: &mut Draw, message: &[u8]) -> Vec<(String, Vec<u8>)> {
    let one_byte = |byte| (format!("byte-{byte}"), flipped(draw, message, byte));
    let mut misses: Vec<_> = INSTANCE.map(one_byte).collect();
    // Differences that are folded with XOR cancel here.
    let twice = patched(message, ID.start, &[!message[ID.start]]);
    let twice = patched(&twice, ID.start + 8, &[!message[ID.start + 8]]);
    misses.push(("two-bytes".into(), twice));
    misses
}

#[rustfmt::skip]
pub(super) fn comparisons(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    let request = draw.example(1, &[2], 0, 20).iteration(OneTime, 0, &draw.seed());
    let run = Run::new(set(&request, "/iteration", text_past(draw, 63)))?;
    let [keys, ciphertexts, asked, issued] = [KEY, CIPHERTEXT, REQUEST, FUNCTION_KEY].map(|kind| run.of(kind));
    let comment = "The last message's instance is nearly the right one.";
    let places: [(_, _, _, &dyn Fn(Vec<u8>) -> Value); 4] = [
        ("8.2", "issue", &asked[0], &|bytes| run.issue(&bytes)),
        ("8.3", "encrypt", &keys[1], &|bytes| run.encrypt(0, &[replaced(&keys, 1, bytes)])),
        ("8.4", "decrypt-ciphertext", &ciphertexts[1], &|bytes| run.decrypt(&replaced(&ciphertexts, 1, bytes), &issued)),
        ("8.4", "decrypt-key", &issued[1], &|bytes| run.decrypt(&ciphertexts, &replaced(&issued, 1, bytes))),
    ];
    for (spec, role, message, request) in places {
        b.spec = spec;
        for (id, miss) in near_misses(draw, message) {
            b.invalid(&format!("{role}-instance-{id}"), Instance, comment, request(miss));
        }
    }
    let under = |messages: &[Vec<u8>], id: &[u8]| messages.iter().map(|bytes| patched(bytes, ID.start, id)).collect::<Vec<_>>();
    for (id, comment, [ours, theirs]) in LOOKALIKES {
        let request = set(&run.decrypt(&under(&ciphertexts, &theirs), &under(&issued, &theirs)), "/instance", hex::encode(ours));
        b.invalid(&format!("decrypt-instance-{id}"), Instance, &format!("All messages agree, but not with the aggregator. {comment}"), request);
    }
    Ok(())
}

/// Pairs of ids that are equal if they are taken for text.
const LOOKALIKES: [(&str, &str, [[u8; 16]; 2]); 4] = [
    (
        "zeros",
        "One id is all zeros, and the other differs after a byte of 0.",
        [[0; 16], *b"\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x01"],
    ),
    (
        "not-utf-8",
        "The ids differ in bytes that are not UTF-8.",
        [[0xfe; 16], [0xff; 16]],
    ),
    (
        "letter-case",
        "The ids differ as capitals do.",
        [[b'a'; 16], [b'A'; 16]],
    ),
    (
        "unpadded",
        "The ids are equal as digits with no leading zeros.",
        [*b"\x01\x11aaaaaaaaaaaaaa", *b"\x11\x01aaaaaaaaaaaaaa"],
    ),
];

/// What a client must remember. `encrypt` gives it one delivery under each of a list of ids.
#[rustfmt::skip]
pub(super) fn served(b: &mut Builder, draw: &mut Draw, name: &str, most: usize, encrypt: impl Fn(&[Vec<u8>]) -> Value) {
    let ids: Vec<Vec<u8>> = (0..most).map(|_| draw.seed()[..16].to_vec()).collect();
    let near = (0..16).map(|byte| flipped(draw, &ids[0], byte));
    b.valid(&format!("{name}-similar-ids"), "Each later id differs from the first in one byte.", &[], encrypt(&[ids[0].clone()].into_iter().chain(near).collect::<Vec<_>>()));
    for (id, comment, pair) in LOOKALIKES {
        b.valid(&format!("{name}-ids-{id}"), comment, &[], encrypt(&pair.map(Vec::from)));
    }
    b.invalid(&format!("{name}-zero-id-twice"), Reuse, "An id of zeros is an id.", encrypt(&[vec![0; 16], vec![0; 16]]));
    for (count, again) in [(2, 0), (3, 1), (3, 2), (17, 0), (most, 0), (most, most - 2)] {
        let order = [&ids[..count], &ids[again..=again]].concat();
        b.invalid(&format!("{name}-{again}-again-after-{count}"), Reuse, &format!("After {count} instances, number {again} comes again."), encrypt(&order));
    }
}

#[rustfmt::skip]
pub(super) fn memory(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "8.3";
    let run = Run::new(Example { samples: 1, ..draw.example(3, &[1, 0], 1, 99) }.iteration(OneTime, 0, &draw.seed()))?;
    let keys = run.of(KEY);
    let key = |id: &[u8], iteration: u64| vec![patched(&patched(&keys[0], ID.start, id), ID.end, &iteration.to_le_bytes())];
    served(b, draw, "encrypt", 1030, |ids| run.encrypt(0, &ids.iter().map(|id| key(id, 0)).collect::<Vec<_>>()));
    let [one, other] = [draw.seed(), draw.seed()].map(|seed| seed[..16].to_vec());
    b.invalid("encrypt-again-after-next-iteration", Reuse, "A later iteration does not clear the memory.", run.encrypt(0, &[key(&one, 0), key(&other, 9), key(&one, 0)]));
    b.invalid("encrypt-id-with-other-key", Reuse, "The id alone decides.", run.encrypt(0, &[keys[..1].to_vec(), vec![flipped(draw, &keys[0], HEADER_LENGTH)]]));
    let renamed: Vec<_> = keys[1..].iter().map(|bytes| patched(bytes, ID.start, &other)).collect();
    b.invalid("encrypt-holder-again", Reuse, "Instances A, B, A at the label holder.", run.encrypt(1, &[keys[1..].to_vec(), renamed, keys[1..].to_vec()]));
    let epochs = [7, 1, 1 << 32 | 1, 3 << 32 | 1, 1, 4, 0].map(|iteration| key(&draw.seed()[..16], iteration));
    b.valid("encrypt-epochs-in-any-order", "A new instance may go back to any iteration.", &[], run.encrypt(0, &epochs));

    b.spec = "8.2";
    let good = run.of(REQUEST).remove(0);
    let weight = |value: i64| patched(&good, HEADER_LENGTH, &value.to_le_bytes());
    for (id, comment, requests) in [
        ("once", "One request is answered.", vec![good.clone()]),
        ("same-twice", "The same request is not answered again.", vec![good.clone(), good.clone()]),
        ("other-weights", "Nor is one with other weights, at any time.", vec![weight(1), weight(2), weight(3)]),
        ("after-range", "A request that is past the bound counts.", vec![weight(100), good.clone()]),
        ("after-instance", "A request of another instance counts.", vec![flipped(draw, &good, 23), good.clone()]),
    ] {
        b.valid(&format!("issue-{id}"), comment, &[], run.issue_each(&requests));
    }
    Ok(())
}
