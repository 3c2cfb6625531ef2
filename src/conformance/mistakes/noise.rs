//! Slips in the noise of a private run (§19).

use serde_json::{Value, json};

use super::answers::{Mistake, answer_with, changed_frames, count, op, parse, seed, triangle};
use crate::conformance::eval::evaluate;
use crate::conformance::values::{strings, with};
use crate::one_round::gram::Kind;
use crate::one_round::privacy::sampler::gaussian_vartime;

#[rustfmt::skip]
pub(super) const MISTAKES: &[(&str, Mistake)] = &[
    ("a private plan has fewer fraction bits, to leave room for 32σ (§19.4)", bits_of_exact_plan),
    ("C counts source columns, and not features (§19.3)", features_as_sources),
    ("no noise was added to the key (§19.5)", |request, right| drawn(request, right, Slip::NoNoise)),
    (INTERCEPT, |request, right| drawn(request, right, Slip::InterceptSkipsSample)),
    (INTERCEPT, |request, right| drawn(request, right, Slip::InterceptGetsSample)),
    ("the diagonal has the scale σ′, and not σ (§19.4)", |request, right| drawn(request, right, Slip::OneScale)),
    ("the scales of a weighted label's entries are divided by t and t² (§19.4)", |request, right| drawn(request, right, Slip::NoWeight)),
    ("the noise is drawn in the order of the triangle: row by row, not column by column (§19.5)", |request, right| drawn(request, right, Slip::ByColumns)),
];

const INTERCEPT: &str = "the intercept's entry on the diagonal takes no draw (§19.5)";

#[derive(Clone, Copy, PartialEq)]
enum Slip {
    NoNoise,
    InterceptSkipsSample,
    InterceptGetsSample,
    OneScale,
    NoWeight,
    ByColumns,
}

fn bits_of_exact_plan(request: &Value, _: &Value) -> Option<Value> {
    let member = match op(request) {
        "gram_plan" => "bits",
        "gram_encode" => "columns",
        _ => return None,
    };
    let mut exact = request.clone();
    exact.as_object_mut()?.shift_remove("privacy")?;
    Some(json!({member: evaluate(&exact).ok()?[member]}))
}

fn features_as_sources(request: &Value, _: &Value) -> Option<Value> {
    (op(request) == "gram_plan").then_some(())?;
    let privacy = with(
        request.get("privacy")?,
        json!({"sources": request["features"]}),
    );
    answer_with(request, json!({"privacy": privacy}))
}

/// The answer of `gram_plan` for a private run. `gram_train` has its plan in its tables.
fn plan(request: &Value) -> Option<Value> {
    let mut changes = json!({"op": "gram_plan"});
    if op(request) == "gram_train" {
        let parties = request["parties"].as_array()?;
        let holder = (parties.iter()).position(|party| party.get("labels").is_some())?;
        let (mut features, mut sources) = (Vec::new(), Vec::new());
        for party in parties {
            let ranges = party["ranges"].as_array()?;
            let widths = (ranges.iter()).map(|range| count(&range["levels"]).unwrap_or(1));
            features.push(widths.fold(0, usize::saturating_add));
            sources.push(ranges.len());
        }
        changes["rows"] = parties[holder]["labels"].as_array()?.len().into();
        (changes["features"], changes["label_holder"]) = (features.into(), holder.into());
        changes["privacy"] = with(&request["privacy"], json!({"sources": sources}));
    }
    answer_with(request, changes)
}

/// The triangle of Ξ modulo 2^64, as §19.5 draws it but for any slip.
fn noise(request: &Value, plan: &Value, slip: Option<Slip>) -> Option<Vec<u64>> {
    let (intercept, is) = (count(&plan["intercept"])?, |this| slip == Some(this));
    let mut places: Vec<_> = (0..).zip(triangle(count(&plan["columns"])?)).collect();
    let mut noise = vec![0; places.len()];
    if is(Slip::ByColumns) {
        places.sort_by_key(|&(_, (f, g))| (g, f));
    }
    let t = (plan["label_weight"].as_u64()).filter(|_| !is(Slip::NoWeight));
    let weight = |column| t.filter(|_| column == intercept + 1).unwrap_or(1);
    let [usual, diagonal] = ["deviation", "diagonal_deviation"].map(|name| parse(&plan[name]));
    let mut stream = seed(&request["noise_seed"])?.stream("gram/noise", 0);
    for (k, (f, g)) in places.into_iter().filter(|_| !is(Slip::NoNoise)) {
        let scale: Option<u64> = match f == g && !is(Slip::OneScale) {
            true => diagonal,
            false => usual,
        };
        let scale = scale?.div_ceil(weight(f) * weight(g));
        if (f, g) != (intercept, intercept) || is(Slip::InterceptGetsSample) {
            noise[k] = gaussian_vartime(&mut stream, scale) as u64;
        } else if is(Slip::InterceptSkipsSample) {
            gaussian_vartime(&mut stream, scale);
        }
    }
    Some(noise)
}

/// V, or else the TTP's k, with the right noise taken out and the mistaken one put in.
fn drawn(request: &Value, right: &Value, slip: Slip) -> Option<Value> {
    let plan = request.get("noise_seed").and_then(|_| plan(request))?;
    // Beyond this, k is given by its digest, and the draws would take long for nothing.
    (right["gram"].is_array() || count(&plan["columns"])? < 16).then_some(())?;
    let (due, mistaken) = (
        noise(request, &plan, None)?,
        noise(request, &plan, Some(slip))?,
    );
    let shift = |words: &mut [u64]| {
        for ((word, due), mistaken) in words.iter_mut().zip(&due).zip(&mistaken) {
            *word = word.wrapping_sub(*due).wrapping_add(*mistaken);
        }
    };
    let Some(sums) = right["gram"].as_array() else {
        return changed_frames(request, right, &|frame| {
            if frame.is(Kind::KeyScalars) {
                shift(&mut frame.words);
            }
            Some(())
        });
    };
    let word = |sum| parse(sum).map(i64::cast_unsigned);
    let mut words: Vec<u64> = sums.iter().map(word).collect::<Option<_>>()?;
    shift(&mut words);
    Some(json!({"gram": strings(words.into_iter().map(u64::cast_signed))}))
}
