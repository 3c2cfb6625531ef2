//! Slips on the paper's path (§2 to §9).

use num_bigint::BigInt;
use num_rational::BigRational;
use serde_json::{Value, json};

use super::answers::{Mistake, answer_with, map_integers, op, parse};
use crate::conformance::values::with;

pub(super) const MISTAKES: &[(&str, Mistake)] = &[
    (
        "erratum E1: the weights in a function vector need a minus sign (§3.5)",
        unsigned_weights,
    ),
    (
        "erratum E2: zero block n has the width of client n, not of client i (§3.5)",
        zero_blocks_of_own_width,
    ),
    (
        "erratum E4: the sigmoid is 1/(1 + e^(−t)) (§3.7)",
        sigmoid_with_minus,
    ),
    (
        "erratum E5: the gradient is −κ·z/S, with a minus (§9.3)",
        ascent,
    ),
    ("vec stacks columns, not rows (§2.1)", row_major),
    (
        "entry α·M + β is x[α]·x[β]; the two factors are exchanged (§2.2)",
        transposed,
    ),
    (
        "results are signed: residues from 2^127 up are negative (§5.2)",
        unsigned_results,
    ),
    (
        "values are truncated, where they must be rounded half to even (§4.1)",
        truncated,
    ),
    (
        "ties are rounded away from zero, where they must go to even (§4.1)",
        ties_away,
    ),
    (
        "the intercept is penalised, and must not be (§9.3)",
        penalised_intercept,
    ),
];

fn with_negated(request: &Value, member: &str) -> Option<Value> {
    answer_with(
        request,
        json!({member: map_integers(&request[member], |value| -value)?}),
    )
}

fn unsigned_weights(request: &Value, _: &Value) -> Option<Value> {
    match op(request) {
        "function_vector" | "subcgen" | "products" => with_negated(request, "weights"),
        "equation" if request["number"] == 5 => with_negated(request, "weights"),
        _ => None,
    }
}

/// Moves every entry of a function vector, given its index and `M`.
fn moved_entries(
    request: &Value,
    right: &Value,
    place: impl Fn(u64, u64) -> Option<u64>,
) -> Option<Value> {
    (op(request) == "function_vector").then_some(())?;
    let m = parse::<u64>(&right["length"])?.isqrt();
    let entry = |entry: &Value| Some((place(parse(&entry[0])?, m)?, entry[1].clone()));
    let mut entries: Vec<_> = right["entries"]
        .as_array()?
        .iter()
        .map(entry)
        .collect::<Option<_>>()?;
    entries.sort_by_key(|(index, _)| *index);
    Some(
        json!({"entries": entries.iter().map(|(index, value)| json!([index.to_string(), value])).collect::<Value>()}),
    )
}

fn zero_blocks_of_own_width(request: &Value, right: &Value) -> Option<Value> {
    let (client, samples) = (request["client"].as_u64()?, request["samples"].as_u64()?);
    let own = request["features"]
        .get(usize::try_from(client).ok()?)?
        .as_u64()?;
    let first_row = client
        .checked_mul(own)?
        .checked_add(request["column"].as_u64()?)?
        .checked_mul(samples)?;
    moved_entries(request, right, |index, m| {
        first_row
            .checked_mul(m)?
            .checked_add(index.checked_rem(samples.checked_mul(m)?)?)
    })
}

fn transposed(request: &Value, right: &Value) -> Option<Value> {
    match op(request) {
        "layout" => Some(json!({"left": right["right"], "right": right["left"]})),
        "kronecker" => answer_with(
            request,
            json!({"left": request["right"], "right": request["left"]}),
        ),
        _ => moved_entries(request, right, |index, m| {
            (index.checked_rem(m)? * m).checked_add(index / m)
        }),
    }
}

fn sigmoid_with_minus(request: &Value, _: &Value) -> Option<Value> {
    let value = 1.0 / (1.0 - (-parse::<f64>(&request["score"])?).exp());
    (request["number"] == 11)
        .then(|| json!({"billionths": ((value * 1e9).round() as i64).to_string()}))
}

fn ascent(request: &Value, _: &Value) -> Option<Value> {
    (op(request) == "update").then(|| with_negated(request, "z"))?
}

fn row_major(request: &Value, _: &Value) -> Option<Value> {
    (op(request) == "flatten").then_some(())?;
    let rows = request["x"]
        .as_array()?
        .iter()
        .filter_map(Value::as_array)
        .flatten();
    let lists = rows.chain([&request["y"]]).filter_map(Value::as_array);
    Some(json!({"x": lists.flatten().cloned().collect::<Value>()}))
}

fn unsigned_results(_: &Value, right: &Value) -> Option<Value> {
    let member = ["z", "results"]
        .into_iter()
        .find(|&name| right[name].is_array())?;
    let residue = |value: BigInt| value & BigInt::from(u128::MAX);
    Some(with(
        right,
        json!({member: map_integers(&right[member], residue)?}),
    ))
}

fn rounded_by(request: &Value, round: fn(&BigRational) -> BigRational) -> Option<Value> {
    match op(request) {
        "round" => Some(json!({"rounded": round(&parse(&request["value"])?).to_string()})),
        "fixed_point" => {
            let scale = BigInt::from(1u64.checked_shl(request["bits"].as_u64()?.try_into().ok()?)?);
            Some(
                json!({"fixed": round(&(BigRational::from_float(parse::<f64>(&request["value"])?)? * scale)).to_string()}),
            )
        }
        _ => None,
    }
}

fn truncated(request: &Value, _: &Value) -> Option<Value> {
    rounded_by(request, BigRational::trunc)
}

fn ties_away(request: &Value, _: &Value) -> Option<Value> {
    rounded_by(request, BigRational::round)
}

/// Makes every real column a feature, behind a new intercept that is then dropped.
fn penalised_intercept(request: &Value, right: &Value) -> Option<Value> {
    (op(request) == "update").then_some(())?;
    let padded =
        |member: &str| Some([&[json!("0")], request[member].as_array()?.as_slice()].concat());
    let width = request["weights"].as_array()?.len();
    let changes = json!({"features": [0, width], "label_holder": 0, "weights": padded("weights")?, "z": padded("z")?});
    let answer = answer_with(request, changes)?;
    Some(with(
        right,
        json!({"weights": answer["weights"].as_array()?.get(1..)?}),
    ))
}
