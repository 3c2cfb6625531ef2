//! Wrong answers in one round, each made here from the specification with one slip, and the mistake
//! that each must be put down to.

use serde_json::{Value, json};
use sfedv::conformance::{Verdict, judge};
use sfedv::encoding::{Seed, Stream};

use crate::{answer, stored};

/// The stored answer of `id` after `slip` must fail, as a mistake whose name has `words`.
fn check(id: &str, words: &str, slip: impl FnOnce(&Value, &mut Value)) {
    let (case, mut wrong) = stored(id);
    slip(&case.request, &mut wrong);
    let verdict = judge(case, &wrong);
    assert!(
        matches!(verdict, Verdict::Failed { mistake: Some(name), .. } if name.contains(words)),
        "{id}, {words}: {verdict:?}"
    );
}

fn check_member(id: &str, words: &str, member: &str, value: Value) {
    check(id, words, |_, wrong| wrong[member] = value);
}

fn integers(list: &Value) -> Vec<i128> {
    let integer = |value: &Value| value.as_str().unwrap().parse().unwrap();
    list.as_array().unwrap().iter().map(integer).collect()
}

fn strings(values: impl IntoIterator<Item = impl ToString>) -> Value {
    values.into_iter().map(|value| value.to_string()).collect()
}

#[test]
fn slips_in_the_pads_are_named() {
    // Client 0 has columns 0 and 1, and client 2 has column 2.
    let pads = |seeds: &Value, indices: [u8; 3], words: fn([u128; 3]) -> [u64; 3]| -> Value {
        let pad = |(client, index): (usize, u8)| {
            let request = json!({"op": "stream", "seed": seeds[client], "label": "gram/pad", "index": index.to_string(), "words": 3});
            let long = answer(&request);
            let long = |k: usize| long["words"][k].as_str().unwrap().parse().unwrap();
            strings(words([0, 1, 2].map(long)))
        };
        [0, 0, 2].into_iter().zip(indices).map(pad).collect()
    };
    fn halves([first, second, _]: [u128; 3]) -> [u64; 3] {
        [first as u64, (first >> 64) as u64, second as u64]
    }
    let id = "gram/unequal-widths";
    let right = stored(id).1;
    let seeds = &right["client_seeds"];
    assert_eq!(pads(seeds, [0, 1, 2], halves), right["r"]);
    let long = pads(seeds, [0, 1, 2], |words| words.map(|word| word as u64));
    check_member(id, "8 bytes", "r", long);
    let reversed = pads(seeds, [0, 1, 2], |words| halves(words).map(u64::swap_bytes));
    check_member(id, "from a stream as little-endian", "r", reversed);
    check_member(id, "among all", "r", pads(seeds, [0, 1, 0], halves));
}

#[test]
fn slips_in_sums_plans_tables_and_weights_are_named() {
    let (one, half) = ("1073741824", "536870912");
    // The columns are (1, 2, 3), (0, −1, 9) and (4, 4, −8).
    let unsigned = [14, 25, u64::MAX - 11, 82, u64::MAX - 75, 96];
    // The values are −1, 1, −3/4, −1, 1 and 0, and six rows without noise have a = 29.
    let finer = strings([-4, 4, -3, -4, 4, 0].map(|quarters| quarters << 27));
    #[rustfmt::skip]
    let answers = [
        ("gram/unequal-widths", "row by row, not column", "gram", strings([14, 25, 82, -12, -76, 96])),
        ("gram/unequal-widths", "signed", "gram", strings(unsigned)),
        ("gram/plan-power-of-four", "equality", "bits", json!(25)),
        ("privacy/plan-usual", "fewer fraction bits", "bits", json!(26)),
        ("privacy/encode-numbers", "fewer fraction bits", "columns", json!([finer])),
        // §18.8 in another language: with half the right side, and twice with μ = λ₂.
        ("one-round/solve-logistic-l2", "doubled", "weights", json!(["82389544243120", "26763115218464", "-73367433392383"])),
        ("one-round/solve-linear-l2", "and not λ", "weights", json!(["158019602613793", "36430509643691", "-150706588794199"])),
        ("one-round/solve-logistic-l2", "and not λ", "weights", json!(["316039205227586", "72861019287382", "-301413177588398"])),
        ("one-round/solve-linear-l2", "layout order", "weights", json!(["40358088178614", "187169069334990", "-182127217073584"])),
    ];
    for (id, words, member, value) in answers {
        check_member(id, words, member, value);
    }
    for (words, intercept, label) in [
        ("not 0 and 2^a", [one; 3], [one, "0", one]),
        ("±1/2", [one; 3], [half, "-536870912", half]),
        ("before the label", [one, "-1073741824", one], [one; 3]),
    ] {
        check("one-round/encode-logistic", words, |_, wrong| {
            (wrong["columns"][2], wrong["columns"][3]) = (json!(intercept), json!(label));
        });
    }
    // That case has the same features, each its own source.
    check("privacy/plan-text-columns", "source columns", |_, wrong| {
        *wrong = stored("privacy/plan-usual").1;
    });
}

/// Applies `slip` to the bytes of every message of a run that has one of these kinds.
fn check_messages(id: &str, words: &str, kinds: &[u8], mut slip: impl FnMut(&mut Vec<u8>)) {
    check(id, words, |_, wrong| {
        for sent in wrong["transcript"].as_array_mut().unwrap() {
            let mut bytes = hex::decode(sent["message"]["hex"].as_str().unwrap()).unwrap();
            if kinds.contains(&bytes[3]) {
                slip(&mut bytes);
                sent["message"] =
                    json!({"length": bytes.len(), "hex": hex::encode(bytes), "digest": "other"});
            }
        }
    });
}

#[test]
fn slips_in_messages_are_named() {
    // Two clients have blocks of 3, 3 and 1 rows.
    let id = "gram/run-short-last-block";
    check_messages(id, "little-endian in a message", &[2, 3, 4, 5], |bytes| {
        bytes[36..].chunks_mut(8).for_each(<[u8]>::reverse);
    });
    check_messages(id, "b·N + i", &[2], |bytes| bytes[4] /= 2);
    check_messages(id, "column by column, not row", &[2, 4], |bytes| {
        let block = if bytes[3] == 2 {
            bytes[4] / 2
        } else {
            bytes[4]
        };
        let (body, rows) = (bytes.split_off(36), [3, 3, 1][usize::from(block)]);
        for row in 0..rows {
            bytes.extend(
                body.chunks(8 * rows)
                    .flat_map(|column| &column[8 * row..][..8]),
            );
        }
    });
    let mut first = None;
    check_messages("gram/run-empty-client", "no columns", &[1], |bytes| {
        let own = bytes.split_off(68);
        bytes.extend(first.get_or_insert(own).iter());
    });
}

/// §19.5, a second time.
struct Sampler(Stream);

impl Sampler {
    fn below(&mut self, m: u128) -> u128 {
        let mut words = std::iter::repeat_with(|| self.0.next_u128() % m.next_power_of_two());
        words.find(|&word| word < m).unwrap()
    }

    fn small(&mut self, p: u128, q: u128) -> bool {
        (1..)
            .find(|&k| self.below(q) >= p || self.below(k) != 0)
            .unwrap()
            % 2
            == 1
    }

    fn decay(&mut self, p: u128, q: u128) -> bool {
        (0..p / q).all(|_| self.small(1, 1)) && self.small(p % q, q)
    }

    fn attempt(&mut self, s: u128) -> Option<i128> {
        let u = self.below(s);
        self.small(u, s).then_some(())?;
        let m = u + s * (0..).find(|_| !self.small(1, 1))?;
        let sign = 1 - 2 * self.below(2) as i128;
        let (h, j) = (m.abs_diff(s) / s, m.abs_diff(s) % s);
        let is_kept = (sign > 0 || m > 0)
            && self.decay(h * h, 2)
            && self.decay(h * j, s)
            && self.decay(j * j, 2 * s * s);
        is_kept.then_some(sign * m as i128)
    }
}

/// The triangle of Ξ for a request with the members of `plan`, with the named slip or none.
fn noise(request: &Value, plan: &Value, slip: &str) -> Vec<i128> {
    let mut asked = request.clone();
    for (name, value) in plan.as_object().unwrap() {
        asked[name] = value.clone();
    }
    asked["op"] = "gram_plan".into();
    let plan = answer(&asked);
    let [n, one] = ["columns", "intercept"].map(|name| plan[name].as_u64().unwrap());
    let seed = hex::decode(request["noise_seed"].as_str().unwrap()).unwrap();
    let seed = Seed::from_known_bytes(&seed.try_into().unwrap());
    let mut sampler = Sampler(seed.stream("gram/noise", 0));
    let mut entries = std::collections::BTreeMap::new();
    for (outer, inner) in (0..n).flat_map(|outer| (0..n).map(move |inner| (outer, inner))) {
        let (f, g) = if slip == "by columns" {
            (inner, outer)
        } else {
            (outer, inner)
        };
        let is_weighted = plan["label_weight"].is_u64() && slip != "no weight";
        let label = if is_weighted && (f == one + 1 || g == one + 1) {
            "label_"
        } else {
            ""
        };
        let diagonal = if f == g && slip != "one scale" {
            "diagonal_"
        } else {
            ""
        };
        let scale = plan[format!("{label}{diagonal}deviation")]
            .as_str()
            .unwrap()
            .parse()
            .unwrap();
        let mut draw = || (0..).find_map(|_| sampler.attempt(scale)).unwrap();
        if f <= g {
            let entry = match (slip, f == one && g == one) {
                ("none", _) => 0,
                ("discarded", true) => (draw(), 0).1,
                ("kept", _) | (_, false) => draw(),
                _ => 0,
            };
            entries.insert((f, g), entry);
        }
    }
    entries.into_values().collect()
}

#[test]
fn slips_in_the_noise_are_named() {
    let run = |request: &Value, slip| {
        let parties = request["parties"].as_array().unwrap().iter();
        let columns = parties.flat_map(|party| party["columns"].as_array().unwrap());
        let x: Vec<_> = columns.map(integers).collect();
        let dot = |f: usize, g: usize| x[f].iter().zip(&x[g]).map(|(a, b)| a * b).sum::<i128>();
        let sums = (0..x.len()).flat_map(|f| (f..x.len()).map(move |g| dot(f, g)));
        strings(
            sums.zip(noise(request, &json!({}), slip))
                .map(|(sum, noise)| sum + noise),
        )
    };
    let weighted = "privacy/weighted-run-3-label-between";
    for (id, slip, words) in [
        ("privacy/run", "none", "no noise"),
        ("privacy/run", "discarded", "takes no draw"),
        ("privacy/run", "one scale", "σ′"),
        ("privacy/run", "by columns", "drawn in the order"),
        (weighted, "no weight", "divided by t"),
    ] {
        let (case, right) = stored(id);
        assert_eq!(run(&case.request, ""), right["gram"]);
        check_member(id, words, "gram", run(&case.request, slip));
    }

    // Dec would refuse noise on the intercept's entry, so only the TTP's answer shows it.
    check("privacy/issue", "takes no draw", |request, wrong| {
        let blob = &mut wrong["function_key"][2]["hex"];
        let mut bytes = hex::decode(blob.as_str().unwrap()).unwrap();
        let [due, drawn] = ["", "kept"].map(|slip| noise(request, &json!({}), slip));
        for (k, word) in bytes[36..].as_chunks_mut().0.iter_mut().enumerate() {
            *word =
                ((i128::from(i64::from_le_bytes(*word)) - due[k] + drawn[k]) as i64).to_le_bytes();
        }
        *blob = hex::encode(bytes).into();
    });
    check("privacy/train-mixed", "σ′", |request, wrong| {
        let plan = json!({"rows": 4, "features": [3, 1], "label_holder": 1, "privacy": {"epsilon": "4", "delta": "1e-6", "sources": [1, 1]}});
        let [due, drawn] = ["", "one scale"].map(|slip| noise(request, &plan, slip));
        let sums = integers(&wrong["gram"]).into_iter().enumerate();
        wrong["gram"] = strings(sums.map(|(k, sum)| sum - due[k] + drawn[k]));
    });
}

/// Most slips change nothing in a case, and the members that they would change are then right.
#[test]
fn an_unknown_fault_gets_no_guess() {
    for (id, pointer) in [
        ("gram/one-cell", "/k/0"),
        ("gram/plan-usual", "/bound"),
        ("gram/run-smallest", "/gram/1"),
        ("privacy/run", "/transcript/0/to"),
        ("one-round/solve-linear", "/converged"),
    ] {
        let (case, mut wrong) = stored(id);
        *wrong.pointer_mut(pointer).unwrap() = "7".into();
        let verdict = judge(case, &wrong);
        assert!(
            matches!(verdict, Verdict::Failed { mistake: None, .. }),
            "{id}: {verdict:?}"
        );
    }
}
