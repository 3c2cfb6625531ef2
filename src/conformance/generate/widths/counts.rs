//! The group `round-sizes`: each role of one round, with counts that pass 8 and 16 bits alone and
//! in their products. Three columns have 6 sums, 23 have 276, and 362 have 65,703.

use serde_json::{Value, json};

use super::changes::set;
use super::plans::Privacy::{Exact, Noisy, Weighted};
use super::plans::{USUAL, budget, mixed, plan, sparse};
use super::sizes::blank;
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::generate::wire::patched;
use crate::conformance::round::{Round, lists};
use crate::conformance::values::{strings, with};
use crate::encoding::{HEADER_LENGTH, Instance};
use crate::error::ErrorClass::Range;
use crate::error::Result;
use crate::one_round::Plan;

/// Values of one digit, which keep a long column short.
fn digits(draw: &mut Draw, rows: usize, below: usize) -> Vec<i64> {
    (0..rows).map(|_| draw.below(below) as i64).collect()
}

/// A key with any seeds, which costs no run of the TTP.
fn key(draw: &mut Draw, client: usize) -> Result<Vec<u8>> {
    let instance = Instance {
        id: [7; 16],
        iteration: 0,
    };
    let seeds = [draw.seed(), draw.seed()].concat();
    let empty = blank(4, 1, client as u32, instance, seeds.len())?;
    Ok(patched(&empty, HEADER_LENGTH, &seeds))
}

/// `gram_encrypt` on the client's columns of digits.
fn encrypt_digits(draw: &mut Draw, plan: Plan, client: usize) -> Result<Value> {
    let column = |g| match g == plan.intercept() {
        true => vec![1 << plan.bits(); plan.rows()],
        false => digits(draw, plan.rows(), 10),
    };
    let columns: Vec<_> = plan.columns_of(client).map(column).collect();
    let keys = [hex::encode(key(draw, client)?)];
    let more = json!({"client": client, "columns": lists(&columns), "keys": keys});
    Ok(Round::without_tables(draw, plan).request("gram_encrypt", more))
}

#[rustfmt::skip]
pub(super) fn ttp(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    for (id, comment, flags, plan) in [
        ("noise-past-8-bits", "The noise has 276 entries, and there are three blocks.", &[][..], plan([5, 2], &[7, 0, 14], 1, Weighted)?),
        ("noise-89-features", "The noise passes 4,096 entries.", &[], plan([2, USUAL], &[30, 0, 40, 19], 2, Noisy)?),
        ("noise-past-4-mib", "The noise takes 16,470 samples, and its stream passes 4 MiB.", &[], plan([1, USUAL], &[100, 70, 9], 1, Noisy)?),
        ("noise-past-16-bits", "The noise has 66,066 entries, and the intercept is column 258.", &[Slow], plan([3, 2], &[255, 0, 3, 103], 2, Weighted)?),
        ("noise-many-rows", "R passes 16 bits in a private plan.", &[], plan([65_540, USUAL], &[0, 1, 0], 2, Noisy)?),
        ("triangle-past-16-bits", "k has 66,066 words, and two clients start past column 255.", &[], plan([3, 2], &[256, 100, 5], 0, Exact)?),
        ("block-past-16-bits", "L passes 16 bits, and a short block follows.", &[], plan([65_600, 65_537], &[0, 0, 1], 1, Exact)?),
        ("block-words-past-16-bits", "L·n passes 16 bits, though neither does, and L is odd.", &[], plan([4500, 4401], &[6, 0, 7], 2, Exact)?),
    ] {
        b.spec = if plan.noise().is_some() { "19.5" } else { "18.6" };
        b.valid(&format!("issue-{id}"), comment, flags, Round::without_tables(draw, plan).issue());
    }
    b.spec = "19.5";
    for (id, comment, flags, plan) in [
        ("noise-256-clients", "The last client has the label.", &[][..], plan([3, 2], &sparse(256, &[0, 127, 128, 128, 129, 200, 254, 255]), 255, Weighted)?),
        ("noise-256-owners", "Every client has a feature, so d is 256.", &[Slow], plan([1, USUAL], &[1; 256], 200, Weighted)?),
    ] {
        b.partial(&format!("issue-{id}"), comment, flags, &["function_key"], Round::without_tables(draw, plan).issue());
    }
    Ok(())
}

#[rustfmt::skip]
pub(super) fn clients(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "18.6";
    let late = plan([5, 2], &[300, 0, 2, 5], 2, Weighted)?;
    for (id, comment, plan, client) in [
        ("index-past-8-bits", "b·N + i passes 8 bits, though no factor does.", plan([7, 2], &sparse(100, &[3, 77, 77, 99]), 77, Noisy)?, 77),
        ("index-past-16-bits", "The last block's index is 65,791.", plan([257, 1], &sparse(256, &[255]), 128, Exact)?, 255),
        ("late-holder", "The intercept is column 302.", late.clone(), 2),
        ("late-columns", "The client's first column is 304.", late.clone(), 3),
        ("late-and-empty", "A client with no columns follows 300 of them.", late, 1),
        ("tags-past-16-bits", "70 columns have 1,024 tags each.", plan([1, USUAL], &[900, 52, 70], 1, Exact)?, 2),
        ("masks-past-16-bits", "The masks of one block pass 2^16 words.", plan([4410, 4401], &[12, 1, 0], 2, Exact)?, 1),
        ("wide-in-blocks", "The client has 260 columns and three blocks.", plan([3, 1], &[1, 260, 1], 2, Exact)?, 1),
    ] {
        b.valid(&format!("encrypt-{id}"), comment, &[], encrypt_digits(draw, plan, client)?);
    }
    last_row(b, draw, 258)?;
    b.spec = "18.2";
    let wide = encrypt_digits(draw, plan([1, USUAL], &[0, 258], 0, Exact)?, 1)?;
    b.invalid("table-column-257", Range, "The last column alone is past B.", set(&wide, "/columns/257/0", ((1u64 << 31) + 2).to_string()));
    b.spec = "19.3";
    let text = Plan::new(1, &[0, 257], 0)?.with_privacy(budget("1")?, &[0, 1])?;
    let one = 1i64 << text.bits();
    let columns: Value = (0..257).map(|g| strings([if g % 256 == 0 { one } else { 0 }])).collect();
    b.invalid("row-level-256", Range, "Levels 0 and 256 of one text column are both set.", set(&encrypt_digits(draw, text, 1)?, "/columns", columns));
    Ok(())
}

/// Faults in the last row alone, where a row's number that is cut does not reach.
#[rustfmt::skip]
fn last_row(b: &mut Builder, draw: &mut Draw, rows: usize) -> Result<()> {
    let (exact, noisy) = (plan([rows, USUAL], &[0, 1], 0, Exact)?, plan([rows, USUAL], &[0, 1], 0, Noisy)?);
    let (last, large) = (format!("/columns/0/{}", rows - 1), (1u64 << noisy.bits()) + 1);
    b.spec = "18.2";
    b.invalid(&format!("table-row-{}", rows - 1), Range, "The last row alone takes the column past B.", set(&encrypt_digits(draw, exact.clone(), 1)?, &last, (exact.bound().isqrt() + 1).to_string()));
    b.invalid(&format!("table-intercept-row-{}", rows - 1), Range, "The intercept is 0 in the last row.", set(&encrypt_digits(draw, exact, 0)?, &last, "0"));
    b.spec = "19.3";
    b.invalid(&format!("row-{}-past-bound", rows - 1), Range, "The last row alone is past the client's share.", set(&encrypt_digits(draw, noisy, 1)?, &last, large.to_string()));
    Ok(())
}

/// Tables that take a quarter of a megabyte each, and so are only drawn at random.
#[rustfmt::skip]
pub(super) fn long_tables(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    if !b.is_random() {
        return Ok(());
    }
    b.spec = "18.6";
    b.valid("encrypt-rows-past-16-bits", "A row's number passes 16 bits.", &[], encrypt_digits(draw, plan([65_540, USUAL], &[0, 1, 0], 2, Noisy)?, 1)?);
    b.valid("encrypt-body-past-16-bits", "A block of the client passes 2^16 words.", &[], encrypt_digits(draw, plan([16_400, 16_390], &[0, 4], 0, Exact)?, 1)?);
    last_row(b, draw, 65_538)
}

#[rustfmt::skip]
pub(super) fn runs(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "19.5";
    b.valid("run-noise-5-clients", "The triangle has 300 entries. One client has no columns, and the holder no features.", &[EmptyClient, LateLabelHolder], Round::new(draw, plan([3, 2], &[3, 0, 9, 0, 10], 3, Weighted)?).run());
    let small = Round::new(draw, plan([3, 2], &[1, 0, 1], 2, Noisy)?);
    b.valid("decrypt-noise-3-clients", "The aggregator alone, with an empty client.", &[EmptyClient, LateLabelHolder], small.decrypt(&small.messages(0)?[1]));
    for (id, comment, flags, member, plan) in [
        ("noise-index-past-8-bits", "17 clients have 16 blocks each.", &[][..], "gram", plan([31, 2], &sparse(17, &[0, 9, 16, 16]), 9, Noisy)?),
        ("noise-256-clients", "The last client has the label.", &[], "gram", plan([3, 2], &sparse(256, &[127, 128, 255]), 255, Noisy)?),
        ("noise-258-columns", "The intercept is column 256, and n² passes 16 bits.", &[Slow], "transcript", plan([1, USUAL], &[200, 0, 56], 2, Weighted)?),
        ("triangle-past-8-bits", "The triangle has 276 entries.", &[], "gram", plan([5, 2], &[10, 0, 11], 1, Exact)?),
        ("triangle-past-16-bits", "The triangle has 66,066 entries, and the last client starts at column 302.", &[], "transcript", plan([2, 1], &[256, 44, 61], 1, Exact)?),
        ("index-past-16-bits", "256 clients have 257 blocks each.", &[Slow], "gram", plan([257, 1], &sparse(256, &[255]), 128, Exact)?),
    ] {
        b.spec = if plan.noise().is_some() { "19.5" } else { "18.6" };
        b.partial(&format!("run-{id}"), comment, flags, &[member], Round::new(draw, plan).run());
    }
    b.spec = "18.3";
    let inputs: Value = [9, 0, 14].map(|width| lists(&(0..width).map(|_| digits(draw, 2, 10)).collect::<Vec<_>>())).into();
    b.partial("gram-triangle-past-8-bits", "The noise has 276 entries.", &[], &["k", "gram"], json!({"op": "gram", "seed": hex::encode(draw.seed()), "inputs": inputs, "noise": strings(draw.values(276, 99))}));
    b.spec = "14.10";
    let inputs: Value = sparse(258, &[0, 256, 257]).into_iter().map(|width| lists(&vec![digits(draw, 2, 10); width])).collect();
    b.partial("gram-258-clients", "The bare scheme has no limit on clients, and their numbers pass a byte.", &[], &["e", "t", "gram"], json!({"op": "gram", "seed": hex::encode(draw.seed()), "inputs": inputs}));
    Ok(())
}

/// Whole runs on text, whose levels make a wide table of a short request.
#[rustfmt::skip]
pub(super) fn training(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    let train = |model: &str, parties: Value| json!({"op": "gram_train", "scheme": "gram", "model": model, "l2": "0", "l1": "0", "parties": parties});
    let noise = json!({"privacy": {"epsilon": "50", "delta": "1e-6", "weighted_label": true}, "noise_seed": hex::encode(draw.seed())});
    let mut text = |levels: usize| json!({"columns": [strings(digits(draw, 660, levels))], "ranges": [{"levels": levels}]});
    let (first, last) = (text(90), text(9));
    let holder = json!({"columns": [], "ranges": [], "labels": strings(digits(draw, 660, 2))});
    let wide = train("logistic", json!([first, {"columns": [], "ranges": []}, holder, last]));
    b.spec = "18.10";
    b.partial("train-101-columns", "R·n passes 16 bits, in two blocks, and levels are dropped.", &[Slow], &["weights", "dropped"], wide.clone());
    b.spec = "19.6";
    b.partial("train-noise-101-columns", "The same with 5,150 samples of noise.", &[Slow], &["weights", "dropped"], with(&wide, noise.clone()));
    let mut column = || strings(digits(draw, 20, 3));
    let mut table = |width: usize| json!({"columns": (0..width).map(|_| column()).collect::<Value>(), "ranges": vec![json!({"levels": 3}); width]});
    let mut parties = json!([table(5), table(0), table(1), table(2)]);
    parties[2]["labels"] = strings(digits(draw, 20, 2));
    b.partial("train-noise-4-clients", "Eight text columns give t = 2 and 351 sums.", &[EmptyClient, LateLabelHolder], &["weights"], with(&train("logistic", parties), noise));

    b.spec = "18.10";
    // The last rows differ from those that their numbers would wrap to.
    let labels = [vec![0; 4], digits(draw, 65_532, 2), vec![1; 4]].concat();
    b.valid("train-rows-past-16-bits", "A row's number passes 16 bits in every role.", &[], train("logistic", json!([{"columns": []}, {"columns": [], "labels": strings(labels)}])));
    Ok(())
}

/// All counts at once. Only a random case can afford long answers and the aggregator's request.
#[rustfmt::skip]
pub(super) fn together(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    let comment = "The numbers of clients, blocks and columns are all drawn.";
    b.spec = "18.6";
    if !b.is_random() {
        for k in 0..4 {
            let plan = mixed(draw, [40, 12, 10])?;
            b.partial(&format!("run-mixed-{k}"), comment, &[], &["gram"], Round::new(draw, plan).run());
        }
        return Ok(());
    }
    let most = [[256, 8, 30], [12, 300, 20], [20, 6, 280], [60, 40, 60]][draw.below(4)];
    let plan = mixed(draw, most)?;
    let (client, round) = (draw.below(plan.clients()), Round::new(draw, plan));
    let request = match draw.below(4) {
        0 => round.issue(),
        1 => round.encrypt(client, &[key(draw, client)?]),
        2 => round.decrypt(&round.messages(0)?[1]),
        _ => round.run(),
    };
    b.valid("mixed", comment, &[], request);
    Ok(())
}
