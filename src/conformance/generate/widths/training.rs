//! Plans, batches, updates and whole runs across each width.

use serde_json::{Value, json};

use super::arithmetic::both_signs;
use super::changes::{past, power, set, text_past, widths_below};
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::values::{strings, with};
use crate::error::ErrorClass::{Diverged, Range};
use crate::error::Result;

#[rustfmt::skip]
pub(super) fn plan(rows: u32) -> Value {
    json!({"op": "plan", "model": "linear", "data_bits": 8, "weight_bits": 8, "rows": rows, "batch_size": 3, "features": [1, 1], "label_holder": 1})
}

#[rustfmt::skip]
pub(super) fn update(draw: &mut Draw) -> Value {
    with(&plan(100), json!({"op": "update", "learning_rate": "0.1", "l2": "0.01", "l1": "0.001", "weights": both_signs(draw, 40, 3), "z": both_signs(draw, 20, 3)}))
}

/// Tables of small reals, with the labels at the last client.
pub(super) fn parties(draw: &mut Draw, rows: usize, features: &[usize]) -> Value {
    let mut column = || strings(draw.values(rows, 99));
    let table = |&width| json!({"columns": (0..width).map(|_| column()).collect::<Value>()});
    let mut parties: Value = features.iter().map(table).collect();
    parties[features.len() - 1]["labels"] = column();
    parties
}

#[rustfmt::skip]
pub(super) fn train(draw: &mut Draw, rows: usize, features: &[usize]) -> Value {
    json!({
        "op": "train", "scheme": "one-time", "model": "linear", "data_bits": 8, "weight_bits": 8, "batch_size": 2, "iterations": 3,
        "batch_seed": "1", "learning_rate": "0.001", "l2": "0", "l1": "0", "parties": parties(draw, rows, features),
    })
}

#[rustfmt::skip]
pub(super) fn batches(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "9.2";
    let request = |seed: String, rows: u32, samples: u32, iterations: Value| json!({"op": "batches", "batch_seed": seed, "rows": rows, "samples": samples, "iterations": iterations});
    for width in widths_below(64) {
        let t = past(draw, width);
        b.valid(&format!("batches-seed-{width}"), "A seed number has 64 bits.", &[], request(text_past(draw, width), 9, 9, json!(["0"])));
        b.valid(&format!("batches-iteration-{width}"), "The quotient and remainder are exact.", &[], request("0".into(), 10, 3, strings([t.clone(), &t + 1, &t + 2])));
        b.valid(&format!("batches-epoch-{width}"), "Two epochs agree in their low bits.", &[], request("0".into(), 9, 9, strings([&t - power(width), t.clone(), t - power(width)])));
    }
    for rows in [257, 4100, 65_540] {
        let iterations = strings([0, rows / 4 - 1, rows / 4, rows / 8]);
        b.valid(&format!("batches-rows-{rows}"), "Rows, draws and the stream pass a width.", &[], request(text_past(draw, 8), rows, 4, iterations));
    }
    b.valid("batches-per-epoch-past-16-bits", "An epoch has more than 2^16 batches.", &[], request("1".into(), 65_540, 1, strings([65_536, 65_539])));
    b.spec = "9.1";
    for rows in [255, 256, 65_535, 65_536, (1 << 24) - 1] {
        b.valid(&format!("plan-rows-{rows}"), "ρ steps at a square.", &[Boundary], set(&plan(rows), "/batch_size", rows.min(1 << 20)));
    }
    for (a, bits) in [(31, 1), (32, 1), (1, 21), (1, 22), (1, 32), (16, 16), (16, 32), (24, 24)] {
        for model in ["linear", "logistic"] {
            b.valid(&format!("plan-{model}-{a}-{bits}"), "A bound is at or past 2^31.", &[], with(&plan(1 << 20), json!({"model": model, "data_bits": a, "weight_bits": bits})));
        }
    }
    b.valid("plan-256-clients", "The intercept's number passes a byte.", &[], with(&plan(9), json!({"features": vec![2; 256], "label_holder": 255})));
    b.invalid("plan-wraps-128", Range, "The result bound is a multiple of 2^128.", with(&plan((1 << 24) - 1), json!({"data_bits": 32, "weight_bits": 16, "batch_size": 1 << 22})));
    Ok(())
}

#[rustfmt::skip]
pub(super) fn updates(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "9.3";
    let base = update(draw);
    for model in ["linear", "logistic"] {
        let base = set(&base, "/model", model);
        for width in widths_below(127).chain([96, 126]) {
            // The scale and the rate keep the step within the bound, and yet let low bits of z count.
            let (a, bits, rate) = match width { ..32 => (8, 8, "0.1"), 32..54 => (16, 16, "0.7"), 54..97 => (32, 16, "0.012345678901234567"), _ => (32, 16, "1e-18") };
            b.valid(&format!("update-{model}-z-{width}"), "z passes the width.", &[], with(&base, json!({"data_bits": a, "weight_bits": bits, "learning_rate": rate, "z": both_signs(draw, width, 3)})));
        }
        for width in widths_below(58).chain([57]) {
            b.valid(&format!("update-{model}-weights-{width}"), "W passes the width, and the decimals have all their digits.", &[], with(&base, json!({
                "weight_bits": 32, "weights": both_signs(draw, width, 3), "learning_rate": "0.333333333333333333", "l2": "0.999999999999999999", "l1": "1.000000000000000001",
            })));
        }
    }
    // A tie in the top 53 bits, which the lowest bit breaks.
    let near = [1u8, 3].map(|odd| power(57) + power(39) * odd);
    b.valid("update-function-weights-near-ties", "A float would see ties.", &[Large], set(&base, "/weights", strings([&near[0] + 1, &near[1] - 1, -&near[0] - 1])));
    for samples in [257, 65_537] {
        b.valid(&format!("update-samples-{samples}"), "S passes a width.", &[], with(&base, json!({"rows": 70_000, "batch_size": samples})));
    }
    let wide = json!({"features": [257, 1], "label_holder": 0, "weights": both_signs(draw, 48, 259), "z": vec!["0"; 259]});
    b.valid("update-intercept-257", "Weight 257 has no penalty, and weight 1 has.", &[], with(&base, wide));
    // Here the step is z·2^25.
    let bare = with(&base, json!({"batch_size": 1, "learning_rate": "1", "l2": "0", "l1": "0", "weights": ["0", "0", "0"]}));
    for width in [63, 64, 127, 128] {
        b.invalid(&format!("update-step-{width}"), Diverged, &format!("The step is 2^{width}."), set(&bare, "/z", strings([0.into(), 0.into(), power(width - 25)])));
    }
    b.invalid("update-least-z", Diverged, "z is −2^127, whose negation wraps.", set(&bare, "/z/0", (-power(127)).to_string()));
    b.invalid("update-least-weight", Range, "W is −2^63, whose negation wraps.", set(&bare, "/weights/2", i64::MIN.to_string()));

    b.spec = "14.8";
    for (id, comment, rows, features, more) in [
        ("12-clients", "Clients are in the order of their numbers.", 4, &[1; 12][..], json!({})),
        ("300-iterations", "Iterations and epochs pass a byte.", 3, &[1], json!({"iterations": 300})),
        ("257-rows", "The batch passes a byte.", 257, &[1], json!({"batch_size": 257})),
        ("finest", "z passes 64 bits, in the digest too.", 5, &[1, 1], json!({"data_bits": 32, "weight_bits": 16, "batch_seed": text_past(draw, 63)})),
        ("finest-plain", "The same with no encryption.", 5, &[1, 1], json!({"scheme": "plain", "data_bits": 16, "weight_bits": 32, "batch_size": 1u64 << 32})),
    ] {
        b.valid(&format!("train-{id}"), comment, &[], with(&train(draw, rows, features), more));
    }
    Ok(())
}
