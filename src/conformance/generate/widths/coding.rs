//! How the members of a coded table bear on each other (§14.11).

use serde_json::{Value, json};

use super::changes::set;
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::values::{strings, with};
use crate::error::ErrorClass::{Limit, Parameter, Request, Shape};
use crate::error::Result;

#[rustfmt::skip]
pub(super) fn tables(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "14.11";
    let (range, values) = (json!({"low": "-50", "high": "70"}), strings(draw.values(4, 99)));
    let encode = json!({"op": "gram_encode", "rows": 4, "features": [1, 1], "label_holder": 1, "client": 0, "model": "linear", "columns": [values]});
    let plain = with(&encode, json!({"ranges": [range]}));
    let holder = with(&plain, json!({"client": 1, "labels": ["0", "1", "1", "0"]}));
    let logistic = set(&holder, "/model", "logistic");
    let label_range = |request: &Value, range: Value| with(request, json!({"label_range": range}));
    let ranges = |range: Value| with(&plain, json!({"columns": [["0", "1", "2", "0.5"]], "ranges": [range]}));
    for (id, comment, flags, request) in [
        ("ranges-without-privacy", "Ranges need no budget.", &[][..], plain.clone()),
        ("logistic-label-range", "A logistic label keeps the range from 0 to 1.", &[Unusual], label_range(&logistic, range.clone())),
        ("logistic-label-range-null", "Its member is not read at all.", &[Unusual], label_range(&logistic, json!(null))),
        ("logistic-between-classes", "With ranges, a logistic label is coded like any number.", &[], set(&logistic, "/labels", json!(["0.25", "7", "NaN", "-1"]))),
        ("label-range-without-labels", "A client without labels does not read it.", &[Unusual], label_range(&plain, json!({"levels": 0}))),
        ("label-range-without-ranges", "The label is standardised with the rest of its table.", &[Unusual], with(&encode, json!({"client": 1, "labels": ["0", "1", "5", "0"], "label_range": range}))),
        ("label-of-one-level", "The label is 1 where it is level 0.", &[], label_range(&holder, json!({"levels": 1}))),
        ("both-forms", "With levels, the column is text.", &[Unusual], ranges(json!({"low": "0", "high": "2", "levels": 1}))),
        ("both-forms-bad-ends", "The ends are then not read.", &[Unusual], ranges(json!({"levels": 1, "low": null, "high": "inf"}))),
        ("negative-zero-level", "−0 is level 0, and so is what rounds to a zero. The least number above 0 is not.", &[Boundary], set(&ranges(json!({"levels": 1})), "/columns/0", json!(["-0", "1e-400", "-0.0", "5e-324"]))),
    ] {
        b.valid(&format!("encode-{id}"), comment, flags, request);
    }
    for (id, class, comment, request) in [
        ("no-label-range", Request, "A linear label needs its range, and is not standardised instead.", holder.clone()),
        ("label-of-two-levels", Shape, "A label is one column.", label_range(&holder, json!({"levels": 2}))),
        ("null-range", Request, "No column of a table with ranges is standardised.", ranges(json!(null))),
        ("null-levels", Request, "The member levels is there, and is no count.", ranges(json!({"low": "0", "high": "2", "levels": null}))),
        ("half-a-range", Request, "The range has neither levels nor high.", ranges(json!({"low": "0"}))),
    ] {
        b.invalid(&format!("encode-{id}"), class, comment, request);
    }

    let train = |parties: Value| json!({"op": "gram_train", "scheme": "gram", "model": "linear", "l2": "0.1", "l1": "0", "parties": parties});
    let standardised = json!({"columns": [strings(draw.values(4, 99))], "labels": strings(draw.values(4, 99))});
    let mixed = train(json!([{"columns": [values], "ranges": [range]}, standardised]));
    b.valid("train-mixed-codings", "One client has ranges, and the other standardises.", &[], mixed.clone());
    b.invalid("train-mixed-codings-private", Parameter, "With a budget, every table needs ranges.", with(&mixed, json!({"privacy": {"epsilon": "1", "delta": "1e-6"}, "noise_seed": hex::encode(draw.seed())})));
    let clients = |count: usize| train([vec![json!({"columns": []}); count - 1], vec![standardised.clone()]].concat().into());
    b.valid("train-256-clients", "The last client has every column.", &[Boundary, EmptyClient], clients(256));
    b.invalid("train-257-clients", Limit, "Clients without columns count.", clients(257));
    b.invalid("train-no-client", Shape, "There is no table.", train(json!([])));
    Ok(())
}
