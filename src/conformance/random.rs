//! Fresh cases from a seed, which stored answers cannot pass.

use serde_json::{Value, json};

use super::draw::Draw;
use super::generate::{EQUATION_SECTIONS, random_edge, valid_case};
use super::round;
use super::suite::Case;
use super::values::{strings, with};
use crate::error::Result;
use crate::protocol::batch_seed;
use crate::training::SchemeName;

/// `count` cases for the named group, with this crate's answers. Only the groups from `edges`
/// on have invalid ones. Cases on curves are slow, so their four groups get one for every
/// ten asked for, rounded up.
pub fn random_cases(group: &str, seed: u64, count: u64) -> Result<Vec<Case>> {
    let count = if matches!(group, "agt22" | "sgp" | "fedv" | "curve-edges") {
        count.div_ceil(10)
    } else {
        count
    };
    let case = |k| {
        let id = format!("{group}/random-{seed}-{k}");
        let draw = &mut Draw::new(&batch_seed(seed), group, k);
        random_edge(group, seed.wrapping_add(k), &id, draw).or_else(|| {
            let (spec, request) = request(group, draw)?;
            Some(valid_case(id, "A random case.", &[], spec, request))
        })
    };
    (0..count).map_while(case).collect()
}

fn request(group: &str, draw: &mut Draw) -> Option<(&'static str, Value)> {
    let mut example = draw.accumulated();
    let (samples, width, coins) = (example.samples, example.weights.len(), draw.seed());
    let (client, column) = example.place(draw.below(width));
    let place = json!({"client": client, "column": column});
    let (seed, index) = (hex::encode(coins), draw.below(1 << 30));
    Some(match group {
        "layout" => ("2.1", example.batch("flatten")),
        "equations" => {
            let (number, spec) = EQUATION_SECTIONS[draw.below(EQUATION_SECTIONS.len())];
            let rest = json!({"number": number, "other": draw.below(example.features.len()), "sample": draw.below(samples)});
            example
                .y
                .iter_mut()
                .filter(|_| number > 10)
                .for_each(|y| *y &= 1);
            (spec, with(&with(&example.batch("equation"), place), rest))
        }
        "function-vectors" => {
            let weights = json!({"weights": strings(&example.weights)});
            (
                "3.6",
                with(&with(&example.shape("function_vector"), weights), place),
            )
        }
        "fixed-point" => {
            let (bits, value) = (draw.below(30), draw.values(1, 1 << 20)[0] as f64);
            // Quarters of the last place, so that one value in four is a tie.
            (
                "4.1",
                json!({"op": "fixed_point", "value": (value / (4u64 << bits) as f64).to_string(), "bits": bits}),
            )
        }
        "seeds" => (
            "4.4",
            json!({"op": "stream", "seed": seed, "label": "random", "index": index.to_string(), "words": 1 + draw.below(9)}),
        ),
        "one-time" => ("5.2", example.one_time(&coins)),
        "wire" => {
            let (transcript, _) = example
                .run(SchemeName::OneTime, index as u64, batch_seed(index as u64))
                .ok()?;
            (
                "6.1",
                example.decode(
                    SchemeName::OneTime,
                    &transcript.0[draw.below(transcript.0.len())].2,
                ),
            )
        }
        "roles" => {
            let (transcript, _) = example
                .run(SchemeName::OneTime, index as u64, batch_seed(index as u64))
                .ok()?;
            ("8.4", example.decrypt(SchemeName::OneTime, &transcript))
        }
        "iterations" => (
            "8.5",
            example.iteration(SchemeName::OneTime, index as u64, &coins),
        ),
        "training" => {
            let model = ["linear", "logistic"][draw.below(2)];
            (
                "9.3",
                json!({
                    "op": "update", "model": model, "data_bits": 12, "weight_bits": 4 + draw.below(12),
                    "rows": 100, "batch_size": 1 + draw.below(99), "features": example.features, "label_holder": example.label_holder,
                    "learning_rate": format!("0.{}", 1 + draw.below(999)), "l2": format!("0.0{}", draw.below(99)), "l1": format!("0.00{}", draw.below(9)),
                    "weights": strings(draw.values(width + 1, 1 << 50)), "z": strings(draw.values(width + 1, 1 << 32)),
                }),
            )
        }
        "accumulated" => (
            "14.7",
            json!({"op": "accumulate", "seed": seed, "count": 3}),
        ),
        "agt22" => (
            "12",
            draw.example(1, &[1], 0, 20)
                .iteration(SchemeName::Agt22, index as u64, &coins),
        ),
        "sgp" => (
            "22",
            draw.example(samples, &example.features, example.label_holder, 20)
                .iteration(SchemeName::Sgp, index as u64, &coins),
        ),
        "fedv" => (
            "13",
            draw.example(samples, &example.features, example.label_holder, 20)
                .iteration(SchemeName::Fedv, index as u64, &coins),
        ),
        "gram" | "one-round" | "privacy" => round::random_request(group, draw)?,
        _ => return None,
    })
}
