//! The cases of the group `privacy` in which the label has a weight.

use serde_json::{Value, json};

use crate::conformance::Dataset;
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::round::{Round, lists, reals};
use crate::conformance::values::{strings, with};
use crate::error::ErrorClass::{Decryption, Range, Request, Shape};
use crate::error::Result;
use crate::one_round::Plan;
use crate::one_round::privacy::Budget;

pub(super) fn private(epsilon: &str, sources: &[usize]) -> Value {
    json!({"epsilon": epsilon, "delta": "1e-6", "sources": sources})
}

pub(super) fn weighted(b: &mut Builder) -> Result<()> {
    plans(b);
    rows(b)?;
    roles(b)?;
    runs(b)
}

fn privacy(sources: &[usize], weighted_label: impl Into<Value>) -> Value {
    with(
        &private("1", sources),
        json!({"weighted_label": weighted_label.into()}),
    )
}

fn plan(rows: usize, features: &[usize], sources: &[usize], holder: usize) -> Result<Plan> {
    let budget = Budget::new("1".parse()?, Budget::USUAL_DELTA.parse()?)?;
    Plan::new(rows, features, holder)?.with_weighted_privacy(budget, sources)
}

#[rustfmt::skip]
fn plans(b: &mut Builder) {
    b.spec = "19.4";
    let request = |rows: usize, features: &[usize], privacy: Value| json!({"op": "gram_plan", "rows": rows, "features": features, "label_holder": 0, "privacy": privacy});
    for (d, t) in [(0, 1), (1, 1), (7, 1), (8, 2), (17, 2), (18, 3), (31, 3), (32, 4), (511, 15), (512, 16), (4049, 44), (4050, 45)] {
        b.valid(&format!("weighted-plan-{d}"), &format!("t is {t}."), &[Boundary, Large], request(569, &[d], privacy(&[d], true)));
    }
    let least = with(&privacy(&[4095], true), json!({"epsilon": "1.5e-8", "delta": "1e-18"}));
    for (id, comment, request) in [
        ("all-clients", "d counts the columns of all clients.", request(569, &[6, 6, 6], privacy(&[6, 6, 6], true))),
        ("text-columns", "d counts source columns, and not features.", request(569, &[20, 20], privacy(&[1, 7], true))),
        ("costs-a-bit", "a follows from the larger σ, and is 1 less than with t = 1.", request(40, &[18], privacy(&[18], true))),
        ("off", "With false, t is 1 and the answer has no more members.", request(40, &[18], privacy(&[18], false))),
        ("most-noise", "The widest table, and a ρ of a few units.", request(569, &[4095], least)),
    ] {
        b.valid(&format!("weighted-plan-{id}"), comment, &[Large], request);
    }
    b.spec = "19.3";
    b.invalid("weighted-plan-sources-too-many", Shape, "More sources than features.", request(9, &[7], privacy(&[8], true)));
    b.spec = "14.10";
    for (id, value) in [("number", json!(2)), ("text", json!("true")), ("null", json!(null))] {
        b.invalid(&format!("weighted-as-{id}"), Request, "The member is true or false.", request(9, &[8], privacy(&[8], value)));
    }
}

#[rustfmt::skip]
fn rows(b: &mut Builder) -> Result<()> {
    b.spec = "19.3";
    for (d, t) in [(8, 2), (18, 3), (50, 5)] {
        // Client 0 has one text column of two levels, and client 1 the other columns.
        let (features, sources) = ([2, d - 1], [1, d - 1]);
        let one = 1i64 << plan(9, &features, &sources, 0)?.bits();
        // The other rows are as small as they can be, so that no column's sum decides.
        let column = |last: i64| [vec![0; 8], vec![last]].concat();
        let check = |holder: usize, columns: &[Vec<i64>]| json!({
            "op": "gram_encrypt", "rows": 9, "features": features, "label_holder": holder, "privacy": privacy(&sources, true),
            "client": 0, "columns": lists(columns), "keys": [],
        });
        let holder = |[first, second, label]: [i64; 3]| check(0, &[column(first), column(second), vec![one; 9], column(label)]);
        let other = |row: [i64; 2]| check(1, &row.map(column));
        // The largest label with t²·label² ≤ (1 + t²)·2^(2a).
        let most = ((1 + t * t) * i128::from(one).pow(2) / (t * t)).isqrt() as i64;
        let id = |name: &str| format!("weighted-{t}-{name}");
        b.valid(&id("holder-at-bound"), "The holder's share is its count, plus 1 + t².", &[Boundary], holder([one, 0, -one]));
        b.invalid(&id("holder-past-bound"), Range, "The sum is one too large.", holder([one, 1, -one]));
        b.valid(&id("label-at-bound"), "Only the sum counts, so the label may take a feature's room.", &[Boundary], holder([0, 0, most]));
        b.invalid(&id("label-past-bound"), Range, "The label's square counts t² times.", holder([0, 0, most + 1]));
        b.valid(&id("features-in-labels-room"), "A feature's square and the intercept's count once.", &[], holder([2 * one, one, 0]));
        b.valid(&id("other-at-bound"), "No column of another client has a weight.", &[Boundary], other([0, one]));
        b.invalid(&id("other-past-bound"), Range, "Another client's share does not grow with t.", other([1, one]));
    }
    Ok(())
}

#[rustfmt::skip]
fn roles(b: &mut Builder) -> Result<()> {
    b.spec = "19.5";
    let draw = &mut Draw::named("weighted");
    for (id, comment, features, holder) in [
        ("2-label-second", "The label's entries lie in a row of the triangle.", &[0, 8][..], 0),
        ("2-label-last", "The label's entries lie in a column of the triangle.", &[5, 4], 1),
        ("3-label-between", "The label's entries lie in a row and in a column.", &[6, 6, 6], 1),
        ("4", "The label's entry on the diagonal has a sixteenth of σ′.", &[32], 0),
    ] {
        b.valid(&format!("weighted-run-{id}"), comment, &[], Round::new(draw, plan(3, features, features, holder)?).run());
    }
    let round = Round::new(draw, plan(2, &[4, 4], &[4, 4], 0)?);
    let [keys, sent] = round.messages(0)?;
    b.valid("weighted-issue", "Only k depends on t.", &[], round.issue());
    b.valid("weighted-encrypt", "The label is encrypted as it is, and not times t.", &[], round.encrypt(0, &keys[..1]));
    b.valid("weighted-decrypt", "The result is not divided by t.", &[Negative], round.decrypt(&sent));

    b.spec = "19.6";
    let plan = &round.plan;
    let margin = plan.noise().map_or(0, |noise| noise.margin() as i64);
    let solve = |label_square: i64| {
        let entry = |(f, g): (usize, usize)| match (f == g, g == plan.label()) {
            (true, true) => label_square,
            (true, false) => plan.unit(),
            (false, _) => plan.unit() / (2 + f + g) as i64,
        };
        round.request("gram_solve", json!({"model": "linear", "l2": "0", "l1": "0", "gram": strings(plan.triangle().map(entry))}))
    };
    b.valid("weighted-solve", "The repair's step has σ, and the label's sums are used as they are.", &[], solve(plan.unit()));
    b.valid("weighted-sums-least-diagonal", "The label's entry may be −32σ, whatever its own scale.", &[Boundary, Negative], solve(-margin));
    b.invalid("weighted-sums-below-diagonal", Decryption, "It is one less.", solve(-margin - 1));
    Ok(())
}

#[rustfmt::skip]
fn runs(b: &mut Builder) -> Result<()> {
    b.spec = "19.1";
    let train = |model: &str, parties: Value| json!({
        "op": "gram_train", "scheme": "gram", "model": model, "l2": "0", "l1": "0", "parties": parties,
        "privacy": {"epsilon": "4", "delta": "1e-6", "weighted_label": true}, "noise_seed": hex::encode([9; 32]),
    });
    let range = |(low, high): (u32, u32)| json!({"low": low.to_string(), "high": high.to_string()});
    let mut ranges = [(18, 80), (1, 2), (15, 45), (60, 140), (90, 310), (40, 250), (20, 100), (2, 10), (3, 7), (50, 130)].map(range).into_iter();
    let mut diabetes = Vec::new();
    for party in Dataset::DIABETES.parties()? {
        let mut table = with(&reals(&party), json!({"ranges": ranges.by_ref().take(party.columns.len()).collect::<Value>()}));
        if party.labels.is_some() {
            table["label_range"] = range((0, 350));
        }
        diabetes.push(table);
    }
    b.valid("weighted-train-diabetes", "A real data set, with t = 2.", &[RealData], train("linear", diabetes.into()));
    let text = |columns: usize| json!([{"columns": vec![["0", "2", "NaN"]; columns], "ranges": vec![json!({"levels": 3}); columns], "labels": ["1", "0", "NaN"]}]);
    b.valid("weighted-train-7-texts", "Seven source columns give t = 1, although they are 21 features.", &[Boundary], train("logistic", text(7)));
    b.valid("weighted-train-8-texts", "Eight give t = 2, also with no encryption.", &[Boundary], with(&train("logistic", text(8)), json!({"scheme": "plain"})));
    Ok(())
}
