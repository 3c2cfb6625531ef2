//! Wide values under `agt22` and `fedv`, and the fit of §12.9.

use serde_json::json;

use super::changes::{ID, past, set, text_past};
use super::forms::{cut_count, cut_integer};
use super::sizes::blank;
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::generate::wire::patched;
use crate::conformance::values::{strings, with};
use crate::error::ErrorClass::{Decryption, Function, Instance, Limit};
use crate::error::Result;
use crate::protocol::{batch_seed, draw_instance};
use crate::training::SchemeName::{Agt22, Fedv};

#[rustfmt::skip]
pub(super) fn agt22(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "12.8";
    let block = json!({"op": "inner_product", "seed": hex::encode(draw.seed()), "left": ["1"], "right": ["1"], "bound": "9"});
    for width in [8, 16, 31, 32, 53, 62] {
        let (x, y) = (past(draw, width), past(draw, width));
        b.valid(&format!("block-cancels-{width}"), "Wide products of either sign cancel.", &[Negative], with(&block, json!({"left": strings([&x, &-&y, &(-3).into()]), "right": strings([y, x, 2.into()])})));
    }
    for width in [8, 16, 32, 64] {
        let half = super::changes::power(width / 2).to_string();
        b.invalid(&format!("block-result-cut-{width}"), Decryption, "The low bits of the result are 0.", with(&block, json!({"left": [half], "right": [half]})));
        b.valid(&format!("block-bound-{width}"), "The low bits of the bound are 0.", &[], set(&block, "/bound", super::changes::power(width).to_string()));
    }
    b.spec = "14.1";
    cut_integer(b, &block, "/left/0", true, 64);
    cut_integer(b, &block, "/right/0", true, 64);
    cut_integer(b, &block, "/bound", false, 128);

    b.spec = "12.9";
    let fit = |terms| json!({"op": "agt22_fit", "samples": 2, "features": [1, 0, 2], "functions": [terms]});
    let (most, least) = (i64::MAX.to_string(), i64::MIN.to_string());
    b.valid("fit", "Whole columns are squared, and other terms are free.", &[EmptyClient], fit(json!([[0, 0, "3"], [1, 1, "1"], [1, 1, "2"], [0, 1, "5"], [6, 7, "1"]])));
    b.valid("fit-label-cancels", "The squares of a label add up to 0.", &[], fit(json!([[7, 7, "4"], [7, 7, "-4"]])));
    b.valid("fit-wide-sums", "Equal sums pass 64 bits.", &[Large], fit(json!([[4, 4, least], [4, 4, least], [5, 5, least], [5, 5, least]])));
    b.invalid("fit-term-outside", crate::ErrorClass::Shape, "A term names position M.", fit(json!([[0, 8, "1"]])));
    b.invalid("fit-part-of-column", Function, "One entry of a column is squared.", fit(json!([[5, 5, "1"]])));
    b.invalid("fit-labels", Function, "The labels are squared.", fit(json!([[6, 6, "1"], [7, 7, "1"]])));
    b.invalid("fit-unequal-53", Function, "A float takes the two coefficients for equal.", fit(json!([[0, 0, most], [1, 1, (i64::MAX - 1).to_string()]])));
    b.invalid("fit-unequal-32", Function, "The coefficients agree in 32 bits.", fit(json!([[0, 0, "4294967296"]])));
    b.invalid("fit-unequal-64", Function, "The sums agree in 64 bits.", fit(json!([[0, 0, least], [0, 0, least]])));
    b.spec = "12.11";
    cut_count(b, &fit(json!([])), "/samples", 8, Limit);

    b.spec = "8.2";
    let (coins, iteration) = (batch_seed(draw.below(1 << 30) as u64), u64::MAX - draw.below(1 << 30) as u64);
    let asked = blank(2, 3, 0, draw_instance(&coins, iteration), 8)?;
    let example = draw.example(1, &[1], 0, 9);
    let issue = with(&example.setting("issue", Agt22), json!({
        "bounds": {"data": "1", "label": "1", "weight": most}, "least_batch": 1, "iteration": iteration.to_string(), "seed": hex::encode(coins.expose()),
        "key_request": hex::encode(patched(&asked, 36, &(i64::MIN + 1).to_le_bytes())),
    }));
    b.invalid("agt22-issue-last-id-byte", Instance, "The id differs in its last byte.", set(&issue, "/key_request", hex::encode(super::changes::flipped(draw, &asked, ID.end - 1))));
    b.valid("agt22-issue-wide", "The iteration and the weight have 64 bits.", &[Large, Slow], issue);
    b.spec = "12.9";
    let x = text_past(draw, 62);
    b.valid("agt22-wide-squares", "The sum of squares passes 125 bits, and z is small.", &[Large, Slow], json!({
        "op": "products", "scheme": Agt22, "x": [vec![[&x]; 2]], "y": ["1", "-1"], "weights": ["0"],
    }));
    Ok(())
}

#[rustfmt::skip]
pub(super) fn fedv(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "13.9";
    for width in [8, 16, 31, 32, 53, 62] {
        let (x, w) = (past(draw, width.min(60)), past(draw, width));
        let request = with(&draw.example(2, &[1, 1], 1, 1).iteration(Fedv, 0, &draw.seed()), json!({"iteration": text_past(draw, width + 1)}));
        let table = |[one, other]: [String; 2], weights, data: String, weight: String| with(&request, json!({
            "parties": [{"columns": [[one, one]]}, {"columns": [[other, other]], "labels": ["3", "-3"]}],
            "weights": weights, "bounds": {"data": data, "label": "3", "weight": weight},
        }));
        let comment = "The shares are wide and cancel, and the iteration is wide.";
        b.valid(&format!("fedv-features-{width}"), comment, &[], table([x.to_string(), (-&x).to_string()], json!(["5", "5"]), x.to_string(), "5".into()));
        b.valid(&format!("fedv-weights-{width}"), comment, &[], table(["9".into(), "9".into()], strings([w.clone(), -&w]), "9".into(), w.to_string()));
    }
    for width in [8, 16, 31, 32] {
        let request = json!({"op": "products", "scheme": Fedv, "x": [[["-1"]]], "y": [text_past(draw, width)], "weights": ["0"]});
        b.valid(&format!("fedv-error-{width}"), "u and z pass the width.", if width > 16 { &[Slow] } else { &[] }, request);
    }
    for (id, samples, features) in [("12-clients", 1, vec![1; 12]), ("257-columns", 1, vec![256, 1]), ("257-samples", 257, vec![1])] {
        let example = draw.example(samples, &features, features.len() - 1, 2);
        b.valid(&format!("fedv-{id}"), "An index passes a digit or a byte.", &[Slow], example.iteration(Fedv, 0, &draw.seed()));
    }
    Ok(())
}
