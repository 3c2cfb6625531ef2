//! Slips in training in one round (§18).

use num_bigint::BigInt;
use serde_json::{Value, json};

use super::answers::{
    Mistake, answer_with, changed_frames, count, map_integers, op, parse, seed, triangle,
};
use crate::conformance::eval::evaluate;
use crate::conformance::values::strings;
use crate::encoding::Stream;
use crate::one_round::gram::Kind;

#[rustfmt::skip]
pub(super) const MISTAKES: &[(&str, Mistake)] = &[
    ("a word of gram has 8 bytes, and not the 16 of §4.4 (§18.3)", |request, right| pads(request, right, |_, g| g, |stream| stream.next_u128() as u64)),
    ("words are read from a stream as little-endian, not big-endian (§18.3)", |request, right| pads(request, right, |_, g| g, |stream| stream.next_u64().swap_bytes())),
    ("a stream's index is the column's number among all columns, not among its client's (§18.3)", |request, right| pads(request, right, |own, _| own, Stream::next_u64)),
    ("a triangle is listed by rising f and then g: row by row, not column by column (§18.2)", triangle_by_columns),
    ("entries of V are signed: residues from 2^63 up are negative (§18.3)", unsigned_sums),
    ("words are little-endian in a message, not big-endian (§18.5)", big_endian_bodies),
    ("a block lists its words column by column, not row by row (§18.5)", blocks_by_rows),
    ("a client's block has the index b·N + i, and not b (§18.5)", index_without_client),
    ("a client with no columns gets zeros in place of the mask seed (§18.3)", masks_for_all),
    ("a is the largest integer with R·2^(2a) ≤ 2^62, and equality is allowed (§18.1)", strict_headroom),
    ("a logistic label is coded −2^a and 2^a, and not 0 and 2^a (§18.2)", |request, right| classes(request, right, |y| y.max(BigInt::ZERO))),
    ("a logistic label is coded −2^a and 2^a, and not as the ±1/2 of §4.2 (§18.2)", |request, right| classes(request, right, |y| y / 2)),
    ("the intercept comes before the label (§18.1)", label_first),
    ("the right side of a logistic model is doubled (§18.7)", single_right_side),
    ("μ and ν are λ/2 for a linear model and 4·λ for a logistic one, and not λ (§18.7)", bare_penalties),
    ("the weights are in layout order; only the unknowns have the intercept first (§18.7)", intercept_first),
];

/// The pads of the bare scheme. `index` takes a column's number at its client, and among all.
fn pads(
    request: &Value,
    right: &Value,
    index: fn(u64, u64) -> u64,
    word: fn(&mut Stream) -> u64,
) -> Option<Value> {
    (op(request) == "gram").then_some(())?;
    let mut pads = Vec::new();
    for (client, columns) in request["inputs"].as_array()?.iter().enumerate() {
        let seed = seed(&right["client_seeds"][client])?;
        for (own, column) in (0..).zip(columns.as_array()?) {
            let mut stream = seed.stream("gram/pad", index(own, pads.len() as u64));
            let words = column.as_array()?.iter().map(|_| word(&mut stream));
            pads.push(strings(words));
        }
    }
    Some(json!({"r": pads}))
}

fn triangle_by_columns(_: &Value, right: &Value) -> Option<Value> {
    let entries = right["gram"].as_array()?;
    let places = triangle((2 * entries.len()).isqrt());
    let mut placed: Vec<_> = places.into_iter().zip(entries).collect();
    placed.sort_by_key(|&((f, g), _)| (g, f));
    Some(json!({"gram": placed.into_iter().map(|(_, entry)| entry).collect::<Vec<_>>()}))
}

fn unsigned_sums(_: &Value, right: &Value) -> Option<Value> {
    Some(json!({"gram": map_integers(&right["gram"], |sum| sum & BigInt::from(u64::MAX))?}))
}

fn big_endian_bodies(request: &Value, right: &Value) -> Option<Value> {
    changed_frames(request, right, &|frame| {
        if !frame.is(Kind::EncryptionKey) {
            (frame.words.iter_mut()).for_each(|word| *word = word.swap_bytes());
        }
        Some(())
    })
}

fn clients(request: &Value) -> Option<u32> {
    request["features"].as_array()?.len().try_into().ok()
}

/// The number of a client's columns.
fn width(request: &Value, client: u32) -> Option<usize> {
    let extra = 2 * usize::from(request["label_holder"] == client);
    count(&request["features"][client as usize])?.checked_add(extra)
}

fn blocks_by_rows(request: &Value, right: &Value) -> Option<Value> {
    let clients = clients(request)?;
    let all = (0..clients).try_fold(0, |sum, i| width(request, i)?.checked_add(sum))?;
    changed_frames(request, right, &|frame| {
        let columns = match frame.is(Kind::Block) {
            true => width(request, frame.index.checked_rem(clients)?)?,
            false if frame.is(Kind::KeyBlock) => all,
            false => 1,
        };
        let rows = frame.words.len().checked_div(columns).unwrap_or(0);
        let word = |k: usize| frame.words[k % columns * rows + k / columns];
        frame.words = (0..rows * columns).map(word).collect();
        Some(())
    })
}

fn index_without_client(request: &Value, right: &Value) -> Option<Value> {
    changed_frames(request, right, &|frame| {
        if frame.is(Kind::Block) {
            frame.index = frame.index.checked_div(clients(request)?)?;
        }
        Some(())
    })
}

fn masks_for_all(request: &Value, right: &Value) -> Option<Value> {
    let masks = (seed(&request["seed"])?.derive("setup", 0)).derive("gram/masks", 0);
    changed_frames(request, right, &|frame| {
        if frame.is(Kind::EncryptionKey) {
            let words = masks.expose().as_chunks().0.iter().copied();
            frame.words.truncate(words.len());
            frame.words.extend(words.map(u64::from_le_bytes));
        }
        Some(())
    })
}

fn strict_headroom(request: &Value, _: &Value) -> Option<Value> {
    (op(request) == "gram_plan" && request.get("privacy").is_none()).then_some(())?;
    let bits = ((1u64 << 62) - 1).checked_div(request["rows"].as_u64()?)?;
    Some(json!({"bits": bits.checked_ilog(4)?}))
}

/// The label holder's encoded columns.
fn holder_columns(request: &Value, right: &Value) -> Option<Vec<Value>> {
    (op(request) == "gram_encode" && request.get("labels").is_some()).then_some(())?;
    right["columns"].as_array().cloned()
}

fn classes(request: &Value, right: &Value, code: fn(BigInt) -> BigInt) -> Option<Value> {
    let mut columns = holder_columns(request, right).filter(|_| request["model"] == "logistic")?;
    let label = columns.last_mut()?;
    *label = map_integers(label, code)?;
    Some(json!({"columns": columns}))
}

fn label_first(request: &Value, right: &Value) -> Option<Value> {
    let mut columns = holder_columns(request, right)?;
    columns.last_chunk_mut::<2>()?.reverse();
    Some(json!({"columns": columns}))
}

/// The weights of this model, with both penalties times `quarters`/4.
fn weights_with(request: &Value, model: &str, quarters: u32) -> Option<Value> {
    let scaled = |name: &str| {
        let units = evaluate(&json!({"op": "decimal", "text": request[name]})).ok()?;
        let units = parse::<BigInt>(&units["units"])? * quarters / 4u32;
        Some(format!("{units}e-18"))
    };
    let changes = json!({"model": model, "l2": scaled("l2")?, "l1": scaled("l1")?});
    Some(json!({"weights": answer_with(request, changes)?["weights"]}))
}

/// A linear model with eight times the penalties has the same μ and ν, and half the right side.
fn single_right_side(request: &Value, _: &Value) -> Option<Value> {
    (op(request) == "gram_solve" && request["model"] == "logistic").then_some(())?;
    weights_with(request, "linear", 32)
}

fn bare_penalties(request: &Value, _: &Value) -> Option<Value> {
    matches!(op(request), "gram_solve" | "gram_train").then_some(())?;
    let model = request["model"].as_str()?;
    weights_with(request, model, if model == "linear" { 8 } else { 1 })
}

fn intercept_first(request: &Value, right: &Value) -> Option<Value> {
    (op(request) == "gram_solve").then_some(())?;
    let intercept = count(&answer_with(request, json!({"op": "gram_plan"}))?["intercept"])?;
    let mut weights = right["weights"].as_array()?.clone();
    weights.get_mut(..=intercept)?.rotate_right(1);
    Some(json!({"weights": weights}))
}
