//! The group `round-digests`: whole runs and long draws that only a digest can store.

use serde_json::{Value, json};

use super::changes::{set, text_past};
use super::plans::Privacy::{Exact, Noisy, Weighted};
use super::plans::{USUAL, mixed, plan, sparse};
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::round::Round;
use crate::conformance::values::with;
use crate::error::ErrorClass::{Parameter, Range, Request};
use crate::error::Result;
use crate::one_round::Plan;

fn run(draw: &mut Draw, plan: Plan) -> Value {
    let more = json!({"op": "gram_digest", "table_seed": hex::encode(draw.seed())});
    with(&Round::without_tables(draw, plan).issue(), more)
}

#[rustfmt::skip]
pub(super) fn samples(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "19.5";
    for (id, comment, flags, scale, count) in [
        ("few", "Each sample has 16 bytes and a sign.", &[][..], (1u64 << 62).to_string(), 9),
        ("16000", "The stream passes 4 MiB.", &[], text_past(draw, 53), 16_000),
        ("16000-small", "Samples often equal the scale, or 0.", &[], (2 + draw.below(9)).to_string(), 16_000),
        ("66000", "The count passes 16 bits, and the stream 16 MiB.", &[Slow], text_past(draw, 61), 66_000),
    ] {
        b.valid(&format!("gaussian-{id}"), comment, flags, json!({"op": "gaussian_digest", "seed": hex::encode(draw.seed()), "scale": scale, "count": count}));
    }
    b.invalid("gaussian-no-scale", Parameter, "The scale is 0.", json!({"op": "gaussian_digest", "seed": hex::encode(draw.seed()), "scale": "0", "count": 0}));
    Ok(())
}

#[rustfmt::skip]
pub(super) fn runs(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "14.14";
    let small = run(draw, plan([2, USUAL], &[1, 1], 1, Exact)?);
    b.valid("run-small", "The tables come from their seed.", &[], small.clone());
    b.valid("solve-small", "With a model, the weights are in the answer.", &[], with(&small, json!({"model": "logistic", "l2": "0.1", "l1": "0.01"})));
    b.invalid("solve-no-penalties", Request, "A model comes with its penalties.", with(&small, json!({"model": "linear"})));
    b.invalid("run-past-share", Range, "Forty features are no text column.", set(&run(draw, plan([9, USUAL], &[40], 0, Noisy)?), "/privacy/sources/0", 1));

    let every = |step: usize| (0..256).step_by(step).collect::<Vec<_>>();
    for (id, comment, flags, sizes, features, holder) in [
        ("all-past-8-bits", "b·N + i, a block's words and the triangle pass 8 bits.", &[][..], [200, 13], sparse(17, &[[0; 9], [8; 9], [16; 9]].concat()), 5),
        ("rows-past-16-bits", "A row's number passes 16 bits at three clients.", &[], [65_540, USUAL], vec![1, 0, 1], 1),
        ("block-past-16-bits", "L passes 16 bits, and a short block follows.", &[], [65_600, 65_537], vec![0, 1, 0], 2),
        ("offsets-past-16-bits", "A client's block passes 2^16 words, and the next client's starts beyond them.", &[Slow], [9000, 8201], vec![9, 0, 1], 2),
        ("triangle-past-16-bits", "The triangle has 66,066 entries, and the intercept is column 300.", &[Slow], [3, 2], vec![256, 0, 44, 61], 2),
        ("index-past-16-bits", "255 clients have 259 blocks each.", &[Slow], [517, 2], sparse(255, &every(32)), 254),
    ] {
        b.spec = "18.6";
        b.valid(&format!("run-{id}"), comment, flags, run(draw, plan(sizes, &features, holder, Exact)?));
        b.spec = "19.5";
        b.valid(&format!("run-noise-{id}"), comment, flags, run(draw, plan(sizes, &features, holder, Weighted)?));
    }
    b.spec = "18.6";
    for (id, comment, plan) in [
        ("blocks-past-16-bits", "There are 65,537 blocks.", plan([65_537, 1], &[0], 0, Exact)?),
        ("streams-past-4-mib", "Every pad and mask passes 4 MiB.", plan([524_300, USUAL], &[0, 0], 1, Exact)?),
        ("256-owners", "Each of 256 clients has a feature, in three blocks.", plan([5, 2], &[1; 256], 255, Exact)?),
        ("1024-columns", "The triangle has 524,800 entries.", plan([1, USUAL], &[600, 0, 422], 2, Exact)?),
    ] {
        b.valid(&format!("run-{id}"), comment, &[Slow], run(draw, plan));
    }
    for (id, spec, comment, l2, l1) in [
        ("dropped", "18.8", "Four rows fix four of 260 weights, so the numbers of the dropped ones pass a byte.", "0", "0"),
        ("l2", "18.8", "All 260 unknowns are kept.", "0.5", "0"),
        ("l1", "18.9", "A sweep has 260 unknowns.", "50", "0.3"),
    ] {
        b.spec = spec;
        let objective = json!({"model": "linear", "l2": l2, "l1": l1});
        b.valid(&format!("solve-260-{id}"), comment, &[Slow], with(&run(draw, plan([4, USUAL], &[200, 57, 2], 1, Exact)?), objective));
    }

    // Seven features from six sources: under this seed, row 69,666 alone is past the share.
    b.spec = "19.3";
    let late = with(&run(draw, plan([80_000, USUAL], &[7, 0], 1, Noisy)?), json!({"table_seed": hex::encode([46; 32])}));
    let late = set(&late, "/privacy/sources/0", 6);
    b.valid("run-rows-within-share", "The first 69,666 rows of the next case pass.", &[Slow], set(&late, "/rows", 69_666));
    b.invalid("run-row-69666-past-share", Range, "One row, whose number passes 16 bits, is past the client's share.", late);
    Ok(())
}

#[rustfmt::skip]
pub(super) fn together(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "18.6";
    for (k, most) in [[256, 12, 40], [12, 400, 30], [30, 8, 150], [70, 50, 60]].into_iter().cycle().take(8).enumerate() {
        let plan = mixed(draw, most)?;
        b.valid(&format!("run-mixed-{k}"), "The numbers of clients, blocks and columns are all drawn.", &[], run(draw, plan));
    }
    Ok(())
}
