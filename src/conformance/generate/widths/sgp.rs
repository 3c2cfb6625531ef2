//! Wide values and large counts under `sgp`.

use num_bigint::BigInt;
use serde_json::{Value, json};

use super::changes::{past, power, set, text_past, widths_below};
use super::forms::cut_integer;
use super::plans::sparse;
use super::run::{KEY, Run};
use super::sizes::blank;
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::generate::points::{self, G1_LENGTH, G2_LENGTH, bad_points};
use crate::conformance::generate::runs::products;
use crate::conformance::generate::wire::patched;
use crate::conformance::values::{hex_list, strings, with};
use crate::encoding::HEADER_LENGTH;
use crate::error::ErrorClass::{Decryption, Length, Point, Slot};
use crate::error::Result;
use crate::protocol::{batch_seed, draw_instance};
use crate::training::SchemeName::Sgp;

/// The slots' values take most of an answer, and a wrong one shows in these.
const OUTCOME: &[&str] = &["keys", "results"];

#[rustfmt::skip]
pub(super) fn values(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    let seed = hex::encode(draw.seed());
    let bare = |x: &BigInt, terms: Value| json!({"op": "sgp", "seed": seed, "inputs": [[x.to_string()], ["1"]], "functions": [terms], "bound": "999999"});
    b.spec = "22.3";
    for (width, sign) in widths_below(63).chain([62]).zip([1, -1].into_iter().cycle()) {
        let x: BigInt = past(draw, width) * sign;
        let terms = json!([[0, 1, "1"], [1, 1, (BigInt::from(5) - &x).to_string()]]);
        b.partial(&format!("sgp-cancels-{width}"), "An input and a coefficient pass the width, and leave 5.", &[], OUTCOME, bare(&x, terms));
    }
    b.partial("sgp-300-terms", "The count of terms passes a byte.", &[], OUTCOME, bare(&2.into(), (0..300).map(|k| json!([k % 2, k / 2 % 2, "1"])).collect()));
    b.spec = "22.4";
    let product = |x: &BigInt| bare(x, json!([[0, 1, "1"]]));
    for width in widths_below(17) {
        let x = past(draw, width);
        b.partial(&format!("sgp-results-{width}"), "Results of either sign pass the width.", &[Negative], &["results"], set(&product(&x), "/functions", json!([[[0, 1, "1"]], [[1, 0, "-1"]]])));
    }
    for width in [8, 16, 32] {
        b.partial(&format!("sgp-bound-{width}"), "The low bits of the bound are 0.", &[], &["results"], set(&product(&3.into()), "/bound", power(width).to_string()));
        b.invalid(&format!("sgp-result-cut-{width}"), Decryption, "The low bits of the result are within the bound.", set(&product(&(power(width) + 1)), "/bound", "9"));
    }
    b.spec = "14.1";
    cut_integer(b, &product(&1.into()), "/functions/0/0/2", true, 64);
    cut_integer(b, &product(&1.into()), "/bound", false, 128);
    Ok(())
}

#[rustfmt::skip]
pub(super) fn roles(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    for width in [16, 32, 53, 62] {
        let (x, w) = (past(draw, width.min(60)), past(draw, width));
        let request = with(&draw.example(2, &[1, 1], 1, 1).iteration(Sgp, 0, &draw.seed()), json!({"iteration": text_past(draw, width + 1)}));
        // The errors are 3 and −3, so z is 0 however wide the rest is.
        let run = |x: [&BigInt; 2], w: [&BigInt; 2]| Run::new(with(&request, json!({
            "parties": [{"columns": [strings([x[0]; 2])]}, {"columns": [strings([x[1]; 2])], "labels": ["3", "-3"]}],
            "weights": strings(w), "bounds": {"data": x[1].to_string(), "label": "3", "weight": w[1].to_string()},
        })));
        let (features, weights) = (run([&-&x, &x], [&5.into(); 2])?, run([&9.into(); 2], [&-&w, &w])?);
        let [(_, issue), _, (_, decrypt)] = weights.roles();
        b.spec = "22.3";
        b.valid(&format!("sgp-encrypt-{width}"), "A negative feature and the iteration pass the width.", &[], features.encrypt(0, &[features.of(KEY)[..1].to_vec()]));
        b.partial(&format!("sgp-issue-{width}"), "Weights of either sign and the iteration pass the width.", &[], &["function_keys"], issue);
        if width == 62 {
            b.spec = "22.4";
            b.valid(&format!("sgp-decrypt-{width}"), "Wide weights cancel.", &[], decrypt);
        }
    }
    Ok(())
}

#[rustfmt::skip]
pub(super) fn sizes(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "22.4";
    let many = sparse(256, &[2, 10, 128, 255]);
    for (id, comment, flags, samples, features) in [
        ("12-clients", "Slots 10 to 12 sort before 2 as text.", &[][..], 1, vec![1; 12]),
        ("256-clients", "The labels' slot is 256.", &[], 2, many.clone()),
        ("257-columns", "The last key's index is 256.", &[Slow], 1, vec![256, 1]),
        ("257-samples", "A key needs 515 pairings.", &[Slow], 257, vec![1]),
        ("all-past-8-bits", "Positions pass 8 bits, though no count does.", &[Slow], 17, vec![7, 0, 9]),
    ] {
        b.valid(&format!("sgp-products-{id}"), comment, flags, products(&draw.example(samples, &features, 0, 3), Sgp));
    }

    let coins = batch_seed(draw.below(1 << 30) as u64);
    let instance = draw_instance(&coins, 0);
    let setting = |op: &str, samples: usize, features: &[usize]| json!({
        "op": op, "scheme": Sgp, "samples": samples, "features": features, "label_holder": features.len() - 1,
        "bounds": {"data": "9", "label": "9", "weight": "9"}, "seed": hex::encode(coins.expose()),
    });
    b.spec = "22.3";
    let mut wanted = vec![
        ("256-clients", "Slot 256 has its own seed.", &[][..], 2, many.clone()),
        ("past-8-bits", "Positions, and the count of a key's terms, pass 8 bits.", &[], 130, vec![3, 0, 3]),
        ("past-4-mib", "M is 65,535, a key has as many terms, and a slot's masks pass 4 MiB.", &[Slow], 21_845, vec![2, 0]),
    ];
    if b.is_random() {
        wanted.push(("257-keys", "The last key's index is 256.", &[], 1, vec![256, 1]));
    }
    for (id, comment, flags, samples, features) in wanted {
        let weights: Vec<u8> = draw.values(features.iter().sum(), 9).into_iter().flat_map(i64::to_le_bytes).collect();
        let asked = patched(&blank(5, 3, 0, instance, weights.len())?, HEADER_LENGTH, &weights);
        let more = json!({"least_batch": 1, "iteration": "0", "key_request": hex::encode(asked)});
        b.partial(&format!("sgp-issue-{id}"), comment, flags, &["function_keys"], with(&setting("issue", samples, &features), more));
    }
    for (id, comment, flags, samples, features, client) in [
        ("slot-256", "The last of 256 clients has the labels.", &[][..], 1, many.clone(), 255),
        ("past-64-kib", "A slot's entries pass 8 bits, and its masks and its body 64 KiB.", &[Slow], 130, vec![1, 4, 0], 1),
    ] {
        let example = draw.example(samples, &features, features.len() - 1, 9);
        let mut key = |slot: usize| Ok(patched(&blank(5, 1, slot as u32, instance, 64)?, HEADER_LENGTH, &[[1; 32], draw.seed()].concat()));
        let keys = (client..=client + usize::from(client == example.label_holder)).map(&mut key).collect::<Result<Vec<_>>>()?;
        let more = json!({"client": client, "rows": samples, "batch_seed": "0", "deliveries": [hex_list(&keys)]});
        b.valid(&format!("sgp-encrypt-{id}"), comment, flags, with(&with(&setting("encrypt", samples, &features), example.party(client)), more));
    }

    b.spec = "22.5";
    let decode = |samples: usize, features: &[usize], kind: &str, message: Vec<u8>| json!({"op": "decode", "scheme": Sgp, "samples": samples, "features": features, "kind": kind, "message": hex::encode(message)});
    let identity = |index| Ok::<_, crate::Error>(patched(&blank(5, 4, index, instance, 96)?, HEADER_LENGTH, &[0xc0]));
    b.valid("sgp-decode-key-256", "The index has 32 bits.", &[], decode(1, &[257], "function-key", identity(256)?));
    b.invalid("sgp-decode-key-cut-16", Slot, "The low bits of the index are valid.", decode(1, &[257], "function-key", identity(1 << 16)?));
    b.valid("sgp-decode-slot-256", "The labels' slot of 256 clients.", &[], decode(1, &many, "encryption-key", blank(5, 1, 256, instance, 64)?));
    b.invalid("sgp-decode-length-cut-16", Length, "The body has the right length modulo 2^16.", decode(228, &[1], "ciphertext", blank(5, 2, 1, instance, 128)?));

    // The body of `entries` entries, with identities for all points but the last of each group.
    let ciphertext = |slot, entries: usize, last: [&[u8]; 2]| {
        let group = |last: &[u8]| [&points::sparse(last.len(), 0xc0, 0).repeat(2 * entries - 1), last].concat();
        Ok::<_, crate::Error>(patched(&blank(5, 2, slot, instance, 288 * entries)?, HEADER_LENGTH, &last.map(group).concat()))
    };
    let [g1, g2] = [G1_LENGTH, G2_LENGTH].map(|length| points::sparse(length, 0xc0, 0));
    b.valid("sgp-decode-ciphertext-256", "Slot 256 has no Γ, although its low byte is 0.", &[], decode(1, &many, "ciphertext", ciphertext(256, 1, [&g1, &g2])?));
    if b.is_random() {
        let stray = |good: &[u8]| bad_points(good.len(), good).into_iter().find(|bad| bad.0 == "off-subgroup").map(|bad| bad.2).unwrap_or_default();
        for last in [[&stray(&g1)[..], &g2], [&g1, &stray(&g2)]] {
            b.invalid("sgp-decode-late-point", Point, "The last of 258 points of one group is outside the subgroup.", decode(129, &[1], "ciphertext", ciphertext(1, 129, last)?));
        }
    }

    b.spec = "22.3";
    let asked = hex::encode(patched(&blank(5, 3, 0, instance, 8)?, HEADER_LENGTH, &[1 + draw.below(9) as u8]));
    b.valid("sgp-issue-65536-terms", "M is at its limit, and the key has 2^16 terms.", &[Boundary, Slow], with(&setting("issue", 32_768, &[1]), json!({"least_batch": 1, "iteration": "0", "key_request": asked})));

    b.spec = "22.4";
    let inputs = strings((0..=4096).map(|j| 1 + j / 4096));
    let request = json!({"op": "sgp", "seed": hex::encode(draw.seed()), "inputs": [inputs], "functions": [[[0, 4096, "1"]], [[4096, 0, "3"]]], "bound": "9"});
    b.partial("sgp-positions-past-12-bits", "A term's position passes 12 bits, on either side.", &[Slow], &["results"], request);
    Ok(())
}
