//! The group `privacy`.

mod weighted;

use serde_json::{Value, json};

use self::weighted::private;
use super::builder::Builder;
use super::builder::Flag::*;
use crate::conformance::Dataset;
use crate::conformance::draw::Draw;
use crate::conformance::round::{Round, reals};
use crate::conformance::values::{strings, with};
use crate::error::ErrorClass::{Decryption, Parameter, Range, Shape};
use crate::error::Result;
use crate::one_round::Plan;
use crate::one_round::privacy::Budget;

pub(super) fn privacy(b: &mut Builder) -> Result<()> {
    budgets(b);
    samples(b);
    ranges(b);
    roles(b)?;
    solves(b)?;
    runs(b)?;
    weighted::weighted(b)
}

fn private_plan(rows: usize, features: &[usize], holder: usize, epsilon: &str) -> Result<Plan> {
    let budget = Budget::new(epsilon.parse()?, Budget::USUAL_DELTA.parse()?)?;
    Plan::new(rows, features, holder)?.with_privacy(budget, features)
}

#[rustfmt::skip]
fn budgets(b: &mut Builder) {
    b.spec = "19.4";
    let budget = |epsilon, delta| json!({"op": "budget", "epsilon": epsilon, "delta": delta});
    for (id, comment, epsilon, delta) in [
        ("one", "ρ is about 0.02436.", "1", "1e-6"),
        ("four", "ρ is about 0.3110.", "4", "1e-6"),
        ("small", "The best order is in the thousands.", "0.01", "1e-9"),
        ("largest", "The best order is just above 1, and ρ passes 64 bits.", "1000000", "1e-6"),
        ("least-delta", "δ is one unit.", "0.5", "1e-18"),
        ("large-delta", "δ alone allows some ρ.", "1e-18", "0.5"),
        ("largest-delta", "The order is the least on the grid.", "1", "0.999999999999999999"),
    ] {
        b.valid(&format!("budget-{id}"), comment, &[], budget(epsilon, delta));
    }
    for (id, comment, epsilon, delta) in [
        ("no-epsilon", "ε = 0.", "0", "1e-6"),
        ("no-delta", "δ = 0.", "1", "0"),
        ("delta-one", "δ = 1.", "1", "1"),
        ("too-small", "ρ is below one unit.", "1e-12", "1e-18"),
    ] {
        b.invalid(&format!("budget-{id}"), Parameter, comment, budget(epsilon, delta));
    }

    let base = json!({"op": "gram_plan", "rows": 569, "features": [10, 10, 10], "label_holder": 0, "privacy": private("1", &[10, 10, 10])});
    for (id, comment, change) in [
        ("usual", "The noise costs two bits.", json!({})),
        ("text-columns", "C counts source columns, and not features.", json!({"privacy": private("1", &[1, 10, 3])})),
        ("many-rows", "The noise costs no bit.", json!({"rows": 100_000})),
        ("power-of-four", "Any noise costs a bit here.", json!({"rows": 1 << 24, "privacy": private("1000000", &[10, 10, 10])})),
        ("most-noise", "The widest table, and a ρ of a few units.", json!({"features": [4095], "privacy": {"epsilon": "1.5e-8", "delta": "1e-18", "sources": [4095]}})),
    ] {
        b.valid(&format!("plan-{id}"), comment, &[Large], with(&base, change));
    }
    for (id, comment, sources) in [
        ("sources-too-many", "More sources than features.", &[11, 10, 10][..]),
        ("sources-none", "Features without a source.", &[0, 10, 10]),
        ("sources-too-few", "Two counts for three clients.", &[10, 10]),
    ] {
        b.invalid(&format!("plan-{id}"), Shape, comment, with(&base, json!({"privacy": private("1", sources)})));
    }
}

#[rustfmt::skip]
fn samples(b: &mut Builder) {
    b.spec = "19.5";
    let draw = |scale: u64, count: u64| json!({"op": "gaussian", "seed": hex::encode([7; 32]), "scale": scale.to_string(), "count": count});
    for (id, comment, flags, scale, count) in [
        ("one", "A draw below 1 still takes a word, and −0 is often refused.", &[][..], 1, 200),
        ("three", "Draws below 3 are rejected one time in four.", &[], 3, 200),
        ("power-of-two", "The mask has no bit to spare.", &[Boundary], 1 << 32, 40),
        ("past-power-of-two", "Nearly half of all draws are rejected.", &[Boundary], (1 << 32) + 1, 40),
        ("past-53-bits", "The low bits are random too.", &[Large], (1 << 57) - 13, 40),
        ("largest", "2s² needs 126 bits, and a sample can pass 64.", &[Large, Boundary], 1 << 62, 60),
    ] {
        b.valid(&format!("gaussian-{id}"), comment, flags, draw(scale, count));
    }
    b.invalid("gaussian-zero", Parameter, "The scale is 0.", draw(0, 1));
    b.invalid("gaussian-too-wide", Parameter, "The scale is 2^62 + 1.", draw((1 << 62) + 1, 1));
}

#[rustfmt::skip]
fn ranges(b: &mut Builder) {
    b.spec = "19.2";
    let range = |low, high| json!({"low": low, "high": high});
    let base = json!({
        "op": "gram_encode", "rows": 6, "features": [1, 3], "label_holder": 1, "privacy": private("1", &[1, 1]),
        "client": 0, "model": "linear", "columns": [["10", "30", "12.5", "-1e300", "inf", "NaN"]], "ranges": [range("10", "30")],
    });
    let holder = with(&base, json!({
        "client": 1, "columns": [["0", "2", "1", "3", "NaN", "0.5"]], "ranges": [{"levels": 3}],
        "labels": ["0", "1", "NaN", "1", "7", "0"], "label_range": range("-0.1", "0.7"),
    }));
    b.valid("encode-numbers", "The ends, a value between, two that are clipped, and a missing one.", &[Boundary], base.clone());
    b.valid("encode-levels", "Any value that is no level's number gives zeros. The label is clipped too.", &[], holder.clone());
    b.valid("encode-logistic", "The label has the range from 0 to 1, and a missing one is 0.", &[], with(&holder, json!({"model": "logistic"})));
    b.valid("encode-rounded-middle", "The middle rounds to low, so high is scaled to 2, and is clipped after that.", &[Boundary], with(&base, json!({"ranges": [range("1", "1.0000000000000002")]})));
    let bare = json!({
        "op": "gram_encode", "rows": 1, "features": [1, 0], "label_holder": 1, "privacy": private("1", &[1, 0]),
        "client": 1, "model": "linear", "columns": [], "labels": ["1"],
    });
    b.invalid("encode-standardised-label", Parameter, "A holder with no features needs ranges too.", bare.clone());
    b.invalid("encode-bare-classes", Parameter, "So does one whose label is logistic.", with(&bare, json!({"model": "logistic"})));
    b.valid("encode-widest", "The range is the widest allowed.", &[Boundary], with(&base, json!({"ranges": [range("-1e100", "1e100")]})));
    for (id, class, comment, ranges) in [
        ("empty-range", Parameter, "low equals high.", json!([range("1", "1")])),
        ("reversed-range", Parameter, "low is above high.", json!([range("2", "1")])),
        ("infinite-range", Parameter, "high is infinite.", json!([range("0", "inf")])),
        ("range-not-a-number", Parameter, "low is NaN.", json!([range("NaN", "1")])),
        ("narrow-range", Parameter, "Half the width is below 2^−1022.", json!([range("0", "4e-308")])),
        ("no-levels", Parameter, "A text column has no level.", json!([{"levels": 0}])),
        ("no-range", Shape, "A column has no range.", json!([])),
    ] {
        b.invalid(&format!("encode-{id}"), class, comment, with(&base, json!({"ranges": ranges})));
    }
}

#[rustfmt::skip]
fn roles(b: &mut Builder) -> Result<()> {
    b.spec = "19.5";
    let plan = private_plan(5, &[1, 2], 0, "1")?.with_block_rows(3)?;
    let round = Round::new(&mut Draw::named("private"), plan);
    let [keys, sent] = round.messages(0)?;
    b.valid("run", "The intercept's entry takes no draw, and the diagonal has its own scale.", &[], round.run());
    b.valid("run-again", "Another attempt: other pads, and the same result.", &[], with(&round.run(), json!({"seed": hex::encode([1; 32])})));
    b.valid("issue", "Only k depends on the noise.", &[], round.issue());
    b.valid("decrypt", "The noise is far larger than G.", &[Negative], round.decrypt(&sent));

    b.spec = "19.3";
    // The two columns of client 1 now come from one text column.
    let text = with(&round.encrypt(1, &keys[1..]), json!({"privacy": private("1", &[1, 1])}));
    let bits = Plan::new(5, &[1, 2], 0)?.with_privacy(Budget::new("1".parse()?, "1e-6".parse()?)?, &[1, 1])?.bits();
    let one = 1i64 << bits;
    let levels = |last: i64| with(&text, json!({"columns": [strings([one, 0, 0, 0, one]), strings([0, one, 0, 0, last])]}));
    b.valid("row-at-bound", "Every row has at most one level.", &[Boundary], levels(0));
    b.invalid("row-past-bound", Range, "The last row's sum of squares is one too large.", levels(1));
    let holder = |last: i64| {
        let columns = [[one; 5], [0, 0, 0, 0, last], [one; 5], [-one; 5]].map(strings);
        with(&text, json!({"features": [2, 1], "client": 0, "columns": columns, "keys": []}))
    };
    b.valid("row-of-holder-at-bound", "The intercept and the label count.", &[Boundary], holder(0));
    b.invalid("row-of-holder-past-bound", Range, "The label holder checks its rows too.", holder(1));
    Ok(())
}

#[rustfmt::skip]
fn solves(b: &mut Builder) -> Result<()> {
    b.spec = "19.6";
    let plan = private_plan(100, &[2], 0, "4")?;
    let (one, margin) = (1i64 << (2 * plan.bits()), plan.noise().map_or(0, |noise| noise.margin() as i64));
    // Two features, the intercept and the label, in rows' worth.
    let sums = |entries: [i64; 10]| strings(entries.map(|entry| entry * one));
    let base = json!({
        "op": "gram_solve", "rows": 100, "features": [2], "label_holder": 0, "privacy": private("4", &[2]),
        "model": "linear", "l2": "0", "l1": "0", "gram": sums([40, 5, 10, 20, 30, -8, -11, 100, 15, 45]),
    });
    let indefinite = sums([20, 33, 10, 20, 30, -8, -11, 100, 15, 45]);
    for (id, comment, change) in [
        ("definite", "Two steps are added all the same, to the intercept too.", json!({})),
        ("indefinite", "Several steps are needed.", json!({"gram": indefinite})),
        ("negative-diagonal", "A sum of squares came out negative.", json!({"gram": sums([-9, 5, 10, 20, 30, -8, -11, 100, 15, -2])})),
        ("l2", "μ is added first, and saves steps.", json!({"gram": indefinite, "l2": "0.1"})),
        ("l1", "Coordinate descent runs on the repaired matrix.", json!({"gram": indefinite, "l1": "0.02", "model": "logistic"})),
    ] {
        b.valid(&format!("solve-{id}"), comment, &[], with(&base, change));
    }
    let entry = |at: usize, value: i64| {
        let mut request = base.clone();
        request["gram"][at] = value.to_string().into();
        request
    };
    let most = plan.bound() as i64 + margin;
    b.valid("sums-least-diagonal", "The label's entry is −32σ.", &[Boundary, Negative], entry(9, -margin));
    b.valid("sums-largest", "An entry is −(B + 32σ).", &[Boundary, Negative], entry(3, -most));
    b.invalid("sums-below-diagonal", Decryption, "The label's entry is one less than −32σ.", entry(9, -margin - 1));
    b.invalid("sums-above-diagonal", Decryption, "It is one more than B + 32σ.", entry(9, most + 1));
    b.invalid("sums-too-large", Decryption, "An entry is one less than −(B + 32σ).", entry(3, -most - 1));
    b.invalid("sums-intercept", Decryption, "The intercept's entry has no noise.", entry(7, 100 * one + 1));
    b.invalid("solve-past-repair", Decryption, "64 steps do not make the matrix definite.", entry(1, most));

    let unit = 1000i64 << 50;
    let steps = |diagonal: i64| with(&base, json!({"rows": 1000, "features": [1], "privacy": private("1", &[1]), "gram": strings([diagonal, 0, 0, unit, 0, unit])}));
    b.valid("solve-last-step", "j = 64 is the first that will do.", &[Boundary], steps(-420_801_891_191_429_440));
    b.invalid("solve-step-too-many", Decryption, "j = 65 would do.", steps(-427_428_692_627_514_944));
    let twins = json!({"rows": 1 << 24, "features": [1], "privacy": private("1000000", &[1]), "gram": strings([1 << 60, 1 << 60, 1 << 59, 1 << 60, 1 << 59, 1i64 << 60])});
    b.valid("solve-no-tolerance", "The repair is far below the τ of an exact run, and nothing is dropped.", &[], with(&base, twins));
    Ok(())
}

#[rustfmt::skip]
fn runs(b: &mut Builder) -> Result<()> {
    b.spec = "19.1";
    let tables: Vec<Value> = Dataset::IRIS.parties()?.iter().map(reals).collect();
    let centimetres = json!({"ranges": [{"low": "0", "high": "8"}, {"low": "0", "high": "4"}]});
    let base = json!({
        "op": "gram_train", "scheme": "gram", "model": "logistic", "l2": "0", "l1": "0",
        "privacy": {"epsilon": "4", "delta": "1e-6"}, "noise_seed": hex::encode([9; 32]),
        "parties": tables.iter().map(|table| with(table, centimetres.clone())).collect::<Value>(),
    });
    b.valid("train-iris", "A real data set.", &[RealData], base.clone());
    b.valid("train-iris-plain", "The same noise gives the same weights with no encryption.", &[RealData], with(&base, json!({"scheme": "plain"})));
    let mixed = json!([
        {"columns": [["0", "1", "2", "1"]], "ranges": [{"levels": 3}]},
        {"columns": [["5", "NaN", "70", "20"]], "ranges": [{"low": "0", "high": "50"}], "labels": ["1", "2", "3", "9"], "label_range": {"low": "0", "high": "5"}},
    ]);
    b.valid("train-mixed", "A text column counts once in C.", &[], with(&base, json!({"model": "linear", "parties": mixed})));
    let standardised = json!([{"columns": [["1", "2"]], "labels": ["0", "1"]}]);
    b.invalid("train-standardised", Parameter, "A scaler depends on the data.", with(&base, json!({"parties": standardised})));
    Ok(())
}
