//! Shapes whose indices, lengths and streams pass a digit, a byte and 16 bits.

use serde_json::{Value, json};

use super::changes::{past, replaced};
use super::run::{CIPHERTEXT, FUNCTION_KEY, Run};
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::generate::runs::products;
use crate::conformance::generate::wire::patched;
use crate::conformance::values::{strings, with};
use crate::encoding::{Header, Instance};
use crate::error::ErrorClass::{Range, Slot};
use crate::error::Result;
use crate::protocol::{batch_seed, draw_instance};
use crate::training::SchemeName::OneTime;

/// A message with a body of zeros.
pub(super) fn blank(
    scheme: u8,
    kind: u8,
    index: u32,
    instance: Instance,
    length: usize,
) -> Result<Vec<u8>> {
    let header = Header {
        scheme,
        kind,
        index,
        instance,
    };
    Ok(header
        .frame(length, |writer| writer.put(&vec![0; length]))?
        .to_vec())
}

#[rustfmt::skip]
pub(super) fn sizes(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    let sparse: Vec<usize> = (0..256).map(|i| usize::from([2, 10, 128, 255].contains(&i))).collect();
    for (id, comment, samples, features) in [
        ("12-clients", "Slots 10 to 12 sort before 2 as text.", 2, vec![1; 12]),
        ("256-clients", "The labels' slot is 256.", 1, sparse),
        ("257-columns", "The last key's index is 256.", 1, vec![257, 0]),
        ("257-samples", "S passes a byte.", 257, vec![1, 1]),
        ("4100-samples", "Streams and bodies pass 64 KiB.", 4100, vec![1]),
    ] {
        let example = draw.example(samples, &features, features.len() - 1, 99);
        b.spec = "8.5";
        b.valid(&format!("products-{id}"), comment, &[], products(&example, OneTime));
        let request = example.iteration(OneTime, 0, &draw.seed());
        b.valid(&format!("transcript-{id}"), comment, &[], request.clone());
        if features.len() > 2 {
            b.spec = "2.1";
            let mut flatten = example.batch("flatten");
            flatten.as_object_mut().map(|members| members.shift_remove("weights"));
            b.valid(&format!("flatten-{id}"), comment, &[], flatten);
            let run = Run::new(request)?;
            let (mut ciphertexts, keys) = (run.of(CIPHERTEXT), run.of(FUNCTION_KEY));
            b.spec = "8.3";
            b.valid(&format!("encrypt-{id}"), comment, &[], run.roles()[1].1.clone());
            b.spec = "8.4";
            let twice = replaced(&ciphertexts, features.len(), ciphertexts[0].clone());
            b.invalid(&format!("decrypt-{id}-repeated"), Slot, "Slot 0 stands in for the last.", run.decrypt(&twice, &keys));
            ciphertexts.reverse();
            b.valid(&format!("decrypt-{id}"), comment, &[], run.decrypt(&ciphertexts, &keys));
        }
    }
    lone_roles(b, draw)?;
    indices(b, draw);
    Ok(())
}

/// Sizes at which only one role's request is short.
#[rustfmt::skip]
fn lone_roles(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    let coins = batch_seed(draw.below(1 << 30) as u64);
    let instance = draw_instance(&coins, 0);
    let setting = |op: &str, samples: u32, features: Value| json!({
        "op": op, "scheme": OneTime, "samples": samples, "features": features, "label_holder": 1,
        "bounds": {"data": "9", "label": "9", "weight": "9"}, "seed": hex::encode(coins.expose()),
    });
    b.spec = "8.2";
    let asked = hex::encode(patched(&blank(1, 3, 0, instance, 8)?, 36, &[5]));
    b.valid("issue-past-1-mib", "A position passes 16 bits, and a stream 1 MiB.", &[], with(&setting("issue", 65_540, json!([1, 0])), json!({"least_batch": 65_540, "iteration": "0", "key_request": asked})));

    b.spec = "8.3";
    let key = json!({"client": 0, "batch_seed": "0", "deliveries": [[hex::encode(blank(1, 1, 0, instance, 32)?)]]});
    let mut column = |rows| strings((0..rows).map(|_| draw.below(10)));
    let long = with(&with(&setting("encrypt", 65_540, json!([1, 0])), key.clone()), json!({"rows": 65_540, "columns": [column(65_540)]}));
    b.valid("encrypt-past-1-mib", "A row's number passes 16 bits, and a stream 1 MiB.", &[], long);
    b.valid("encrypt-4096-keys", "There is a tag for each of the most keys.", &[Boundary], with(&with(&setting("encrypt", 1, json!([1, 4095])), key.clone()), json!({"rows": 1, "columns": [["7"]]})));
    let mut late = column(258);
    late[256] = "10".into();
    b.invalid("encrypt-row-256-above", Range, "One row, which is in no batch yet, is past the bound.", with(&with(&setting("encrypt", 1, json!([1, 0])), key), json!({"rows": 258, "columns": [late]})));

    b.spec = "6.1";
    let decode = |samples: u32, features: Value, kind: &str, message: Vec<u8>| json!({"op": "decode", "scheme": OneTime, "samples": samples, "features": features, "kind": kind, "message": hex::encode(message)});
    for index in [128, 256] {
        b.valid(&format!("decode-key-{index}"), "The index has 32 bits.", &[], decode(1, json!([257]), "function-key", blank(1, 4, index, instance, 16 * 259)?));
        b.valid(&format!("decode-slot-{index}"), "The index has 32 bits.", &[], decode(1, json!(vec![1; 256]), "encryption-key", blank(1, 1, index, instance, 32)?));
    }
    b.valid("decode-past-64-kib", "The length has 32 bits.", &[], decode(4096, json!([1]), "ciphertext", blank(1, 2, 0, instance, 16 * 4097)?));
    b.invalid("decode-length-cut-16", crate::ErrorClass::Length, "The body has the right length modulo 2^16.", decode(4096, json!([1]), "ciphertext", blank(1, 2, 0, instance, 16)?));
    Ok(())
}

/// Positions in x⊗x, up to its 2^48 entries.
#[rustfmt::skip]
fn indices(b: &mut Builder, draw: &mut Draw) {
    b.spec = "2.2";
    for (name, samples, features) in [("long", 5_592_405, vec![1, 1]), ("wide", 4095, vec![16; 256]), ("one-client", 4095, vec![4096])] {
        for width in [8, 16, 31, 32, 47] {
            b.valid(&format!("layout-{name}-{width}"), "M is near its limit.", &[], json!({"op": "layout", "samples": samples, "features": features, "index": past(draw, width).to_string()}));
        }
    }
    b.spec = "3.6";
    for (id, samples, width) in [("16", 1, 300), ("31", 12, 4095), ("32", 17, 4095)] {
        // Weights of 0 give no entry, which keeps the answer short.
        let weights = strings((0..width).map(|f| if f % 256 == 0 { 1 + draw.below(9) } else { 0 }));
        b.valid(&format!("cgen-index-{id}"), &format!("Indices pass 2^{id}."), &[], json!({"op": "function_vector", "samples": samples, "features": [1, width - 1], "weights": weights, "client": 1, "column": width - 2}));
    }
    b.spec = "3.5";
    b.valid("subcgen-index-16", "Indices pass 2^16, and rise as numbers.", &[], json!({"op": "subcgen", "samples": 257, "features": [1], "weights": ["2"]}));
}
