//! Wide values in each role of `one-time`, and every byte of a frame's header.

use num_bigint::BigInt;
use serde_json::{Value, json};

use super::changes::{past, power, replaced, set, widths_below};
use super::run::{CIPHERTEXT, FUNCTION_KEY, KEY, REQUEST, Run};
use crate::conformance::draw::Draw;
use crate::conformance::example::KIND_NAMES;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::generate::wire::patched;
use crate::conformance::values::{strings, with};
use crate::encoding::HEADER_LENGTH;
use crate::error::ErrorClass::{self, Decryption, Kind, Range, Scheme, Slot, Truncated, Version};
use crate::error::Result;
use crate::training::SchemeName::OneTime;

/// Two rows of five columns, with values at the bounds B_x, B_y and B_w and one within them.
#[rustfmt::skip]
fn at_bounds(draw: &mut Draw, [x, y, w]: &[BigInt; 3]) -> Result<(Run, Value)> {
    let pair = |bound: &BigInt| strings([-bound, bound - 1]);
    let weights = strings([w.clone(), -w, w - 1, -w, -w]);
    let more = json!({
        "bounds": {"data": x.to_string(), "label": y.to_string(), "weight": w.to_string()}, "weights": weights,
        "parties": [{"columns": vec![pair(x); 3]}, {"columns": vec![pair(x); 2], "labels": pair(y)}],
    });
    let rows = |count| json!([strings(vec![-x; count]), strings(vec![x - 1; count])]);
    let products = json!({"op": "products", "scheme": OneTime, "x": [rows(3), rows(2)], "y": pair(y), "weights": weights});
    Ok((Run::new(with(&draw.example(2, &[3, 2], 1, 1).iteration(OneTime, 0, &draw.seed()), more))?, products))
}

#[rustfmt::skip]
pub(super) fn values(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    for width in [8, 16, 31, 32, 53, 62] {
        let features = [past(draw, width.min(61)), power(1), power(0)];
        let others = [past(draw, 8), past(draw, width), past(draw, width)];
        for (name, bounds) in [("features", features), ("weights", others)] {
            let (run, products) = at_bounds(draw, &bounds)?;
            let comment = &format!("The {name}, and the labels with the weights, are past 2^{}.", bounds[0].bits().max(bounds[2].bits()) - 1);
            b.spec = "8.5";
            b.valid(&format!("products-{name}-{width}"), comment, &[], products.clone());
            b.valid(&format!("plain-{name}-{width}"), comment, &[], set(&products, "/scheme", "plain"));
            for ((role, request), spec) in run.roles().into_iter().zip(["8.2", "8.3", "8.4"]) {
                b.spec = spec;
                b.valid(&format!("{role}-{name}-{width}"), comment, &[], request);
            }
            b.spec = "4.3";
            let [_, (_, encrypt), (_, decrypt)] = run.roles();
            let [x, y, w] = bounds.map(|bound| i64::try_from(bound + 1).unwrap_or_default());
            let mut faults = vec![("feature", set(&encrypt, "/columns/1/1", x.to_string()))];
            if name == "weights" {
                faults = vec![
                    ("label", set(&encrypt, "/labels/1", (-y).to_string())),
                    ("asked-weight", run.issue(&patched(&run.of(REQUEST)[0], HEADER_LENGTH + 32, &w.to_le_bytes()))),
                    ("own-weight", set(&decrypt, "/weights/4", (-w).to_string())),
                ];
            }
            for (id, request) in faults {
                b.invalid(&format!("{id}-past-bound-{width}"), Range, "The last value is one past a wide bound.", request);
            }
        }
    }
    let run = Run::ordinary(draw, OneTime)?;
    let [_, (_, encrypt), _] = run.roles();
    for (width, value) in [8, 16, 32, 53].map(|width| (width, (1i64 << width) + 1)).into_iter().chain([(63, i64::MIN)]) {
        let comment = "The low bits of a value are within its bound.";
        b.invalid(&format!("feature-cut-{width}"), Range, comment, set(&encrypt, "/columns/0/1", value.to_string()));
        b.invalid(&format!("label-cut-{width}"), Range, comment, set(&encrypt, "/labels/0", value.to_string()));
        b.invalid(&format!("asked-weight-cut-{width}"), Range, comment, run.issue(&patched(&run.of(REQUEST)[0], HEADER_LENGTH + 16, &value.to_le_bytes())));
    }
    Ok(())
}

/// A function key with `amount` added to κ, and so to the result.
fn shifted(key: &[u8], amount: i128) -> Vec<u8> {
    let end = key.len() - 16;
    let kappa = i128::from_le_bytes(std::array::from_fn(|k| key[end + k]));
    patched(key, end, &kappa.wrapping_add(amount).to_le_bytes())
}

#[rustfmt::skip]
pub(super) fn results(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "8.4";
    for width in widths_below(127).chain([124]) {
        let (x, y) = (past(draw, width / 2), past(draw, width - width / 2));
        for (sign, name) in [(1i128, "positive"), (-1, "negative")] {
            let more = json!({
                "bounds": {"data": x.to_string(), "label": y.to_string(), "weight": "1"}, "weights": ["0"],
                "parties": [{"columns": [[x.to_string()]], "labels": [(&y * sign).to_string()]}],
            });
            let run = Run::new(with(&draw.example(1, &[1], 0, 1).iteration(OneTime, 0, &draw.seed()), more))?;
            let decrypt = |amount| run.decrypt(&run.of(CIPHERTEXT), &[shifted(&run.of(FUNCTION_KEY)[0], amount)]);
            b.valid(&format!("result-{name}-at-bound-{width}"), "z is at the result bound.", &[Boundary], decrypt(0));
            b.invalid(&format!("result-{name}-past-bound-{width}"), Decryption, "κ is shifted so that z is one past the result bound.", decrypt(sign));
        }
    }
    let run = Run::ordinary(draw, OneTime)?;
    let keys = run.of(FUNCTION_KEY);
    for width in [31, 32, 53, 63, 64, 96, 127] {
        let keys = replaced(&keys, 2, shifted(&keys[2], 1 << width));
        b.invalid(&format!("result-cut-{width}"), Decryption, "The low bits of the last result are right.", run.decrypt(&run.of(CIPHERTEXT), &keys));
    }
    Ok(())
}

/// Each byte of `message`'s header in turn is raised, but for the instance. Its index is the last.
#[rustfmt::skip]
pub(super) fn header_bytes(b: &mut Builder, name: &str, message: &[u8], decode: impl Fn(&[u8]) -> Value) {
    let fields: [(_, _, ErrorClass); 5] = [(0..2, "version", Version), (2..3, "scheme", Scheme), (3..4, "kind", Kind), (4..8, "index", Slot), (33..36, "length", Truncated)];
    for (bytes, field, class) in fields {
        for byte in bytes {
            let raised = patched(message, byte, &[message[byte] | 0x80]);
            b.invalid(&format!("{name}-byte-{byte}"), class, &format!("The top bit of one byte of the {field} is set."), decode(&raised));
        }
    }
}

#[rustfmt::skip]
pub(super) fn frames(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "6.1";
    let run = Run::ordinary(draw, OneTime)?;
    for (kind, name) in (KEY..).zip(KIND_NAMES) {
        let message = run.of(kind).pop().unwrap_or_default();
        header_bytes(b, &format!("decode-{name}"), &message, |bytes| run.decode(name, bytes));
        for byte in [5, 6] {
            b.invalid(&format!("decode-{name}-index-{}", 8 * (byte - 4)), Slot, "The low bits of the index are valid.", run.decode(name, &patched(&message, byte, &[1])));
        }
        let longer = [&message[..], &[0; 256]].concat();
        b.invalid(&format!("decode-{name}-256-more"), ErrorClass::Trailing, "256 bytes follow.", run.decode(name, &longer));
        b.invalid(&format!("decode-{name}-256-longer"), ErrorClass::Length, "The body is 256 bytes too long.", run.decode(name, &patched(&longer, 33, &[message[33] + 1])));
    }
    for width in widths_below(63).chain([62]) {
        let weight = i64::try_from(past(draw, width)).unwrap_or_default();
        let body = [weight, -weight, -1 << width].map(i64::to_le_bytes);
        b.valid(&format!("decode-weights-{width}"), "Weights have 64 bits and a sign.", &[Negative], run.decode("key-request", &patched(&run.of(REQUEST)[0], HEADER_LENGTH, body.as_flattened())));
    }
    // Two faults at a time, for the order of §6.1.
    let key = &run.of(KEY)[0];
    for (id, class, message) in [
        ("one-byte", Truncated, vec![2]),
        ("version-before-header", Version, vec![2, 0]),
        ("header-before-scheme", Truncated, patched(&key[..35], 2, &[9])),
        ("scheme-before-kind", Scheme, patched(key, 2, &[9, 9])),
        ("kind-before-body", Kind, patched(&key[..40], 3, &[9])),
        ("body-before-index", Truncated, patched(&key[..40], 4, &[9])),
        ("trailing-before-index", ErrorClass::Trailing, patched(&[key, &[0][..]].concat(), 4, &[9])),
        ("index-before-length", Slot, patched(&patched(&key[..40], 32, &[4]), 4, &[9])),
    ] {
        b.invalid(&format!("order-{id}"), class, "Of two faults, the first in the table is reported.", run.decode("encryption-key", &message));
    }
    Ok(())
}
