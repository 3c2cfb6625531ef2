//! What one round checks, at every width: a client's rows, Dec's sums, plans and frames.

use serde_json::{Value, json};

use super::changes::{ID, flipped, replaced, set};
use super::plans::Privacy::{Exact, Noisy, Weighted};
use super::plans::{USUAL, budget, plan, sparse};
use super::sizes::blank;
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::round::Round;
use crate::conformance::values::{strings, with};
use crate::encoding::Instance;
use crate::error::ErrorClass::{self, Decryption, Length, Limit, Range, Shape, Slot};
use crate::error::Result;
use crate::one_round::Plan;

#[rustfmt::skip]
pub(super) fn rows(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "19.3";
    // One row and little noise give a = 30, so sixteen squares of 2^a make 2^64.
    let one = 1i64 << 30;
    let mut check = |features: [usize; 2], sources: [usize; 2], holder: usize, row: &[i64]| {
        let plan = Plan::new(1, &features, holder)?.with_weighted_privacy(budget("1000000")?, &sources)?;
        let signed = |(g, &x): (usize, &i64)| strings([if g == plan.intercept() || draw.below(2) == 0 { x } else { -x }]);
        let more = json!({"client": 0, "columns": row.iter().enumerate().map(signed).collect::<Value>(), "keys": []});
        Ok::<_, crate::Error>(Round::without_tables(draw, plan).request("gram_encrypt", more))
    };
    for (width, count) in [(63, 8), (64, 16)] {
        let row = |last: i64| [vec![one; count], vec![last]].concat();
        b.invalid(&format!("row-wraps-{width}"), Range, &format!("The levels of one text column have squares that sum to 2^{width}."), check([count + 1, 0], [1, 0], 1, &row(0))?);
        b.valid(&format!("row-share-{width}"), &format!("The client's share is 2^{width}, and so is the row's sum."), &[Boundary, Large], check([count + 1, 0], [count, 0], 1, &row(0))?);
        b.valid(&format!("row-within-share-{width}"), "The row's sum is far below that share.", &[Large], check([count + 1, 0], [count, 0], 1, &vec![one / 4; count + 1])?);
        b.invalid(&format!("row-past-share-{width}"), Range, "The row's sum is one more than that share.", check([count + 1, 0], [count, 0], 1, &row(1))?);
    }
    b.valid("row-weighted-64", "With t = 4, the label's weighted square is 2^64.", &[Boundary, Large], check([0, 32], [0, 32], 0, &[one, one])?);
    b.valid("row-weighted-within-64", "The share passes 64 bits, and the row's sum does not.", &[Large], check([0, 32], [0, 32], 0, &[one, one - 1])?);
    b.invalid("row-weighted-past-64", Range, "The label is one larger, which its column's bound allows.", check([0, 32], [0, 32], 0, &[one, one + 1])?);
    Ok(())
}

/// `gram_solve` on uncorrelated columns, with `value` at one place.
fn solve(round: &Round, place: (usize, usize), value: i64) -> Value {
    let entry = |(f, g)| match (f, g) == place {
        true => value,
        false => round.plan.unit() * i64::from(f == g),
    };
    let gram = strings(round.plan.triangle().map(entry));
    let more = json!({"model": "linear", "l2": "0", "l1": "0", "gram": gram});
    round.request("gram_solve", more)
}

#[rustfmt::skip]
pub(super) fn sums(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "19.6";
    let rows = 100 + draw.below(900);
    let round = Round::without_tables(draw, plan([rows, USUAL], &[4, 0, 4], 1, Weighted)?);
    let margin = round.plan.noise().map_or(0, |noise| noise.margin() as i64);
    let (most, label) = (round.plan.bound() as i64 + margin, round.plan.label());
    for (id, comment, place, value) in [
        ("label-column", "A feature's sum with the label is B + 32σ, whatever t is.", (0, label), most),
        ("label-row", "A later feature's sum with the label is −(B + 32σ).", (label, label + 4), -most),
        ("label-intercept", "The label's sum with the intercept is B + 32σ.", (label - 1, label), most),
        ("label-square", "The label's own entry is B + 32σ.", (label, label), most),
        ("feature-square", "A feature's own entry is B + 32σ, and not B + 32σ′.", (1, 1), most),
        ("feature-square-least", "A feature's own entry is −32σ.", (label + 4, label + 4), -margin),
    ] {
        b.valid(&format!("margin-{id}"), comment, &[Boundary], solve(&round, place, value));
        b.invalid(&format!("margin-{id}-past"), Decryption, "The entry is one past its margin.", solve(&round, place, value + value.signum()));
    }
    b.spec = "18.3";
    let wide = Round::without_tables(draw, plan([rows, USUAL], &[10, 12], 1, Exact)?);
    b.valid("check-entry-296", "The last feature's sum with the label is the largest allowed.", &[Boundary], solve(&wide, (21, 23), wide.plan.unit()));
    b.invalid("check-entry-296-past", Decryption, "It is one more.", solve(&wide, (21, 23), wide.plan.unit() + 1));
    let wider = Round::without_tables(draw, plan([rows, USUAL], &[0, 89], 0, Exact)?);
    b.invalid("check-entry-4185", Decryption, "The last of 4,186 entries is B + 1.", solve(&wider, (90, 90), wider.plan.bound() as i64 + 1));
    b.spec = "19.6";
    let noisy = Round::without_tables(draw, plan([rows, USUAL], &[0, 22], 0, Noisy)?);
    b.invalid("margin-entry-299", Decryption, "The last of 300 entries is 2^63 − 1.", solve(&noisy, (23, 23), i64::MAX));
    Ok(())
}

/// What a role that works block by block could pass over: a later block, and an empty body.
#[rustfmt::skip]
pub(super) fn blocks(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "18.6";
    // Clients 1 and 2 are empty. Each turn has three clients and the TTP: two blocks, and then t and k.
    let round = Round::new(draw, plan([2, 1], &[0, 0, 0], 0, Exact)?);
    let sent = &round.messages(0)?[1];
    for (id, class, comment, at, message) in [
        ("block-instance", ErrorClass::Instance, "An empty block has another id.", 5, flipped(draw, &sent[5], ID.end - 1)),
        ("tags-instance", ErrorClass::Instance, "Empty tags have another iteration.", 10, flipped(draw, &sent[10], ID.end)),
        ("block-index", Slot, "An empty client's second block stands for its first.", 1, sent[5].clone()),
        ("tags-index", Slot, "One empty client's tags stand for another's.", 9, sent[10].clone()),
        ("tags-kind", ErrorClass::Kind, "An empty block stands for the tags that have its index.", 9, sent[1].clone()),
    ] {
        b.invalid(&format!("decrypt-empty-{id}"), class, comment, round.decrypt(&replaced(sent, at, message)));
    }
    b.spec = "18.2";
    let exact = Round::new(draw, plan([3, 2], &[0, 1], 0, Exact)?);
    b.invalid("table-intercept-last-block", Range, "The intercept is 2^a − 1 in the second block.", set(&exact.encrypt(0, &[]), "/columns/0/2", ((1u64 << exact.plan.bits()) - 1).to_string()));
    let root = exact.plan.bound().isqrt();
    b.invalid("table-sum-over-blocks", Range, "Each block's squares are within B, and their sum is not.", set(&exact.encrypt(1, &[]), "/columns/0", strings([root, 0, root])));
    b.spec = "19.3";
    let noisy = Round::new(draw, plan([3, 2], &[0, 1], 0, Noisy)?);
    b.invalid("row-last-block", Range, "The row of the second block is past the client's share.", set(&noisy.encrypt(1, &[]), "/columns/0", strings([0, 0, (1u64 << noisy.plan.bits()) + 1])));

    b.spec = "18.6";
    for (id, comment, at) in [("key-block", "The TTP's second block has another id.", 7), ("key-scalars", "The last message has another id.", 11)] {
        let other = flipped(draw, &sent[at], ID.start);
        b.invalid(&format!("decrypt-late-{id}-instance"), ErrorClass::Instance, comment, round.decrypt(&replaced(sent, at, other)));
    }
    if b.is_random() {
        let long = Round::new(draw, plan([257, 1], &[0], 0, Exact)?);
        let sent = &long.messages(0)?[1];
        for at in [512, 513] {
            let other = flipped(draw, &sent[at], ID.start);
            b.invalid("decrypt-block-256-instance", ErrorClass::Instance, "A message of block 256 has another id.", long.decrypt(&replaced(sent, at, other)));
        }
    }
    Ok(())
}

#[rustfmt::skip]
pub(super) fn plans(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "18.1";
    let mut request = |plan| Round::without_tables(draw, plan).request("gram_plan", json!({}));
    for columns in [2, 128, 129, 256, 257] {
        b.valid(&format!("plan-columns-{columns}"), "L steps at a power of two of n, down to 256.", &[Boundary], request(plan([70_000, USUAL], &[0, columns - 2, 0], 1, Exact)?));
    }
    b.valid("plan-256-clients", "The last client has the label, and no count but their sum passes a byte.", &[Boundary], request(plan([300, USUAL], &[15; 256], 255, Exact)?));
    b.spec = "19.4";
    b.valid("plan-noise-256-clients", "d passes a byte, and no client's count does.", &[Boundary], request(plan([300, USUAL], &[2; 256], 128, Weighted)?));
    for (rows, width) in [(255, 127), (65_535, 128), (65_536, 1365), ((1 << 24) - 1, 256)] {
        for (name, privacy) in [("noise", Noisy), ("weighted", Weighted)] {
            b.valid(&format!("plan-{name}-{rows}-{width}"), "R and d pass their widths together.", &[Large], request(plan([rows, USUAL], &[width, 0, width, width], 2, privacy)?));
        }
    }
    b.spec = "14.10";
    let many = json!({"op": "gram_issue", "rows": 1, "features": vec![0; 257], "label_holder": 0, "seed": hex::encode(draw.seed())});
    b.invalid("issue-257-clients", Limit, "Clients without columns count.", many.clone());
    b.invalid("issue-no-client", Shape, "There is no client to hold the label.", with(&many, json!({"features": []})));
    let run = Round::new(draw, plan([1, USUAL], &[0], 0, Exact)?).run();
    b.invalid("run-table-too-many", Shape, "One client has two tables.", with(&run, json!({"parties": [run["parties"][0], {"columns": []}]})));
    Ok(())
}

#[rustfmt::skip]
pub(super) fn frames(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "18.5";
    let instance = Instance { id: std::array::from_fn(|_| draw.below(256) as u8), iteration: 0 };
    let mut decode = |plan: &Plan, (code, kind): (u8, &str), index: u32, words: usize| {
        let more = json!({"kind": kind, "message": hex::encode(blank(4, code, index, instance, 8 * words)?)});
        Ok::<_, crate::Error>(Round::without_tables(draw, plan.clone()).request("gram_decode", more))
    };
    let [key, block, tags, key_block, scalars] = [(1, "encryption-key"), (2, "block"), (3, "tags"), (4, "key-block"), (5, "key-scalars")];

    // N is odd, so an index that is cut names another client, whose body has another length.
    let long = plan([(1 << 24) - 1, 2], &[1, 0, 3], 1, Exact)?;
    for width in [8, 16, 24] {
        b.valid(&format!("decode-block-index-{width}"), "The client, and so the length, follows from the whole index.", &[], decode(&long, block, (1 << width) + 1, 6)?);
    }
    for (id, kind, last, words) in [("block", block, (3 << 23) - 1, 3), ("key-block", key_block, (1 << 23) - 1, 6)] {
        b.valid(&format!("decode-last-{id}"), "The last of 2^23 blocks has one row.", &[Boundary], decode(&long, kind, last, words)?);
        b.valid(&format!("decode-{id}-like-last"), "This block agrees with the last in 16 bits, and has two rows.", &[], decode(&long, kind, last - (3 << 16), 2 * words)?);
        b.invalid(&format!("decode-{id}-after-last"), Slot, "The index is the first that no block has.", decode(&long, kind, last + 1, words)?);
    }
    let many = plan([1, USUAL], &sparse(256, &[255]), 128, Exact)?;
    for (id, kind, words) in [("key", key, 8), ("tags", tags, 3)] {
        b.valid(&format!("decode-{id}-255"), "The last of 256 clients.", &[Boundary], decode(&many, kind, 255, words)?);
        b.invalid(&format!("decode-{id}-256"), Slot, "The low byte of the index is a client.", decode(&many, kind, 256, words)?);
    }
    for (id, plan, kind, words) in [
        ("block", plan([65_537, 65_537], &[1, 0], 1, Exact)?, block, 1),
        ("key-block", plan([32_769, 32_769], &[0], 0, Exact)?, key_block, 2),
        ("tags", plan([1, USUAL], &[64, 960], 1, Exact)?, tags, 128),
        ("key-scalars", plan([1, USUAL], &[360], 0, Exact)?, scalars, 167),
    ] {
        b.invalid(&format!("decode-{id}-words-cut-16"), Length, "The body has the right number of words modulo 2^16.", decode(&plan, kind, 0, words)?);
    }
    Ok(())
}
