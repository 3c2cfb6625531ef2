//! The same edges for training in one round, and for its noise.

use num_traits::ToPrimitive;
use serde_json::{Value, json};

use super::arithmetic::both_signs;
use super::changes::{ID, past, power, replaced, set, text_past, widths_below};
use super::forms::{bad_hex, cut_count, cut_integer};
use super::instances::{near_misses, served};
use super::roles::header_bytes;
use super::sizes::blank;
use super::training::parties;
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::generate::wire::patched;
use crate::conformance::round::Round;
use crate::conformance::values::{strings, with};
use crate::error::ErrorClass::{Decryption, Instance, Limit, Parameter, Range, Shape, Slot};
use crate::error::Result;
use crate::one_round::Plan;

fn round(draw: &mut Draw, rows: usize, features: &[usize], block_rows: usize) -> Result<Round> {
    let plan = Plan::new(rows, features, features.len() - 1)?;
    Ok(Round::new(draw, plan.with_block_rows(block_rows)?))
}

#[rustfmt::skip]
pub(super) fn values(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "18.3";
    let bare = json!({"op": "gram", "seed": hex::encode(draw.seed()), "inputs": [[["1"]], [["2"]]], "noise": ["0", "0", "0"]});
    for width in widths_below(63).chain([27, 62]) {
        let inputs = json!([[both_signs(draw, width, 2)], [both_signs(draw, width, 2)]]);
        b.valid(&format!("gram-{width}"), "Inputs and noise pass the width.", &[], with(&bare, json!({"inputs": inputs, "noise": both_signs(draw, width, 3)})));
    }
    b.spec = "18.1";
    let plan = json!({"op": "gram_plan", "rows": 9, "features": [1, 1], "label_holder": 1, "block_rows": 4});
    for rows in [255, 256, 257, 65_535, 65_536, 65_537, (1 << 24) - 1] {
        b.valid(&format!("plan-rows-{rows}"), "a steps at a power of four.", &[Boundary], set(&plan, "/rows", rows));
    }
    cut_count(b, &plan, "/label_holder", 8, Shape);
    cut_count(b, &plan, "/rows", 31, Limit);
    cut_count(b, &plan, "/features/0", 16, Limit);
    cut_count(b, &plan, "/block_rows", 31, Limit);
    b.invalid("plan-block-wraps-64", Limit, "L·n is 2^64.", with(&plan, json!({"features": [4094], "label_holder": 0, "block_rows": 1u64 << 52})));

    // With one row, a = 31, and the columns are a feature, the intercept and the label.
    b.spec = "18.3";
    let solve = |[xx, xy, yy]: [&num_bigint::BigInt; 3]| json!({
        "op": "gram_solve", "rows": 1, "features": [1], "label_holder": 0, "model": "linear", "l2": "1", "l1": "0",
        "gram": strings([xx, &0.into(), xy, &power(62), &0.into(), yy]),
    });
    for width in [8, 16, 27, 31, 32, 53, 61] {
        let v = past(draw, width);
        b.valid(&format!("check-equal-{width}"), "V_fg² equals V_ff·V_gg.", &[Boundary], solve([&v, &-&v, &v]));
        b.invalid(&format!("check-one-more-{width}"), Decryption, "V_fg² is V_ff·V_gg + 1.", solve([&(&v - 1), &v, &(&v + 1)]));
    }
    for width in [16, 32] {
        b.invalid(&format!("check-square-wraps-{}", 2 * width), Decryption, "The low bits of V_fg² are 0.", solve([&1.into(), &power(width), &1.into()]));
    }
    b.invalid("check-least", Decryption, "V_fg is −2^63.", solve([&power(62), &-power(63), &power(62)]));
    b.spec = "14.1";
    cut_integer(b, &bare, "/inputs/1/0/0", true, 64);
    cut_integer(b, &bare, "/noise/2", true, 64);
    cut_integer(b, &solve([&power(0); 3]), "/gram/2", true, 64);

    b.spec = "18.10";
    for (id, rows, features) in [("12-clients", 20, &[1; 12][..]), ("257-rows", 257, &[1, 1])] {
        b.valid(&format!("train-{id}"), "An index passes a digit or a byte.", &[], json!({"op": "gram_train", "scheme": "gram", "model": "linear", "l2": "0.1", "l1": "0", "parties": parties(draw, rows, features)}));
    }
    Ok(())
}

#[rustfmt::skip]
pub(super) fn roles(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "18.6";
    let small = round(draw, 1, &[1, 0], 1)?;
    let [keys, sent] = small.messages(0)?;
    served(b, draw, "encrypt", 260, |ids| small.encrypt(0, &ids.iter().map(|id| patched(&keys[0], ID.start, id)).collect::<Vec<_>>()));
    for width in widths_below(64) {
        let iteration = past(draw, width).to_u64().unwrap_or_default().to_le_bytes();
        let key = patched(&keys[0], ID.end, &iteration);
        b.valid(&format!("encrypt-iteration-{width}"), "A client copies all 64 bits.", &[], small.encrypt(0, std::slice::from_ref(&key)));
        b.valid(&format!("decode-iteration-{width}"), "An iteration has 64 bits.", &[], small.request("gram_decode", json!({"kind": "encryption-key", "message": hex::encode(key)})));
    }
    let late: Vec<_> = sent.iter().map(|bytes| patched(bytes, ID.end, &[0xf7; 8])).collect();
    b.valid("decrypt-wide-iteration", "The first message sets the instance.", &[], small.decrypt(&late));
    for (k, (id, _)) in near_misses(draw, &late[0]).into_iter().enumerate() {
        let at = 1 + k % (late.len() - 1);
        let miss = near_misses(draw, &late[at]).swap_remove(k).1;
        b.invalid(&format!("decrypt-instance-{id}"), Instance, "One message's instance is nearly the right one.", small.decrypt(&replaced(&late, at, miss)));
    }
    let sparse: Vec<usize> = (0..256).map(|i| usize::from([2, 10, 128].contains(&i))).collect();
    b.valid("run-256-clients", "A block's index passes a byte.", &[Boundary], round(draw, 2, &sparse, 1)?.run());
    let blocks = round(draw, 258, &[0], 1)?;
    b.valid("run-258-blocks", "A key block's index passes a byte.", &[], blocks.run());
    let many = blocks.messages(0)?[1].clone();
    b.valid("decrypt-258-blocks", "The index that is due passes a byte.", &[], blocks.decrypt(&many));
    b.invalid("decrypt-block-0-for-256", Slot, "The indices agree in their low byte.", blocks.decrypt(&replaced(&many, 512, many[0].clone())));
    let twelve = round(draw, 1, &[1; 12], 1)?;
    b.valid("decrypt-12-clients", "Clients speak by number.", &[], twelve.decrypt(&twelve.messages(0)?[1]));
    let plan = |op: &str, rows: u32, features: Value| json!({"op": op, "rows": rows, "features": features, "label_holder": 1});
    b.valid("issue-past-1-mib", "Rows pass 17 bits, and each stream 1 MiB.", &[], with(&plan("gram_issue", 131_080, json!([0, 0])), json!({"seed": hex::encode(draw.seed())})));
    let client = |rows, features, columns: Value| with(&plan("gram_encrypt", rows, features), json!({"client": 0, "columns": columns, "keys": [hex::encode(&keys[0])]}));
    b.valid("encrypt-past-64-kib", "Each stream and a body pass 64 KiB.", &[], client(8200, json!([1, 0]), json!([strings(draw.values(8200, 9))])));
    b.valid("encrypt-257-columns", "A column's number passes a byte.", &[], client(1, json!([257, 0]), draw.values(257, 9).chunks(1).map(strings).collect()));

    b.spec = "18.5";
    let decode = |bytes: &[u8]| small.request("gram_decode", json!({"kind": "block", "message": hex::encode(bytes)}));
    header_bytes(b, "decode-block", &sent[1], decode);
    let instance = crate::encoding::Instance { id: [1; 16], iteration: 0 };
    for index in [1 << 8, 1 << 16, 1 << 31, u32::MAX] {
        let mut features = vec![0; 256];
        features[1] = 1;
        let more = json!({"block_rows": 1, "kind": "block", "message": hex::encode(blank(4, 2, index, instance, 0)?)});
        b.valid(&format!("decode-index-{index}"), "b·N + i can take all 32 bits.", &[], with(&plan("gram_decode", 1 << 24, json!(features)), more));
    }
    b.spec = "18.2";
    let encrypt = small.encrypt(0, &keys[..1]);
    cut_count(b, &encrypt, "/client", 8, Shape);
    for width in [32, 53, 62] {
        b.invalid(&format!("table-cut-{width}"), Range, "The low bits of an entry pass the check.", set(&encrypt, "/columns/0/0", (power(width) + 1u8).to_string()));
    }
    b.spec = "14.1";
    cut_integer(b, &encrypt, "/columns/0/0", true, 64);
    bad_hex(b, &encrypt, "/keys/0");
    bad_hex(b, &small.decrypt(&sent), "/messages/5");
    Ok(())
}

#[rustfmt::skip]
pub(super) fn noise(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "19.5";
    let gaussian = json!({"op": "gaussian", "seed": hex::encode(draw.seed()), "scale": "5", "count": 12});
    for width in widths_below(62).chain([61]) {
        b.valid(&format!("gaussian-{width}"), "s passes the width, and 2s² twice that.", &[], set(&gaussian, "/scale", text_past(draw, width)));
    }
    b.valid("gaussian-long", "The stream passes 64 KiB.", &[], set(&gaussian, "/count", 600));
    b.invalid("gaussian-of-64-bits", Parameter, "The scale fits its type, and is too large.", set(&gaussian, "/scale", text_past(draw, 63)));
    b.spec = "14.1";
    cut_integer(b, &gaussian, "/scale", false, 64);
    b.spec = "19.4";
    for width in [53, 63, 64, 78] {
        b.valid(&format!("budget-epsilon-{width}"), "ε·10^18 passes the width.", &[], json!({"op": "budget", "epsilon": format!("{}e-18", past(draw, width)), "delta": "1e-6"}));
    }
    for width in widths_below(60).chain([59]) {
        b.valid(&format!("budget-delta-{width}"), "δ·10^18 passes the width.", &[], json!({"op": "budget", "epsilon": "1", "delta": format!("{}e-18", past(draw, width))}));
    }
    let plan = |rows: u32, width: u32, sources: u32| json!({
        "op": "gram_plan", "rows": rows, "features": [width, 0], "label_holder": 1, "privacy": {"epsilon": "1", "delta": "1e-6", "sources": [sources, 0]},
    });
    for (rows, width) in [(1, 254), (257, 255), (65_537, 4095), (1 << 24, 1)] {
        b.valid(&format!("plan-private-{rows}-{width}"), "C and R pass a width.", &[], plan(rows, width, width));
    }
    b.spec = "19.3";
    cut_count(b, &plan(9, 1, 1), "/privacy/sources/0", 8, Shape);
    b.spec = "19.2";
    let encode = |values: Value, range: Value, width: u32| with(&plan(2, width, 1), json!({"op": "gram_encode", "client": 0, "model": "linear", "columns": [values], "ranges": [range]}));
    b.valid("encode-258-levels", "A level's number passes a byte.", &[], encode(json!(["256", "257"]), json!({"levels": 258}), 258));
    for width in [8, 16, 32, 64] {
        b.valid(&format!("encode-level-cut-{width}"), "A value whose low bits are a level is not listed.", &[], encode(strings([power(width), -power(width)]), json!({"levels": 2}), 2));
    }
    Ok(())
}
