//! The stored vectors against this crate, and the recognition of known mistakes.

mod fuzz;
mod limits;
mod mistakes;
mod round_mistakes;

use std::sync::LazyLock;

use serde_json::{Value, json};
use sfedv::conformance::{Case, Expected, Group, Verdict, answer_line, judge, random_cases};

const CURVE_GROUPS: [&str; 4] = ["agt22", "sgp", "fedv", "curve-edges"];

fn answer(request: &Value) -> Value {
    answer_line(request.to_string().as_bytes())
}

/// The cases of the curve-based groups, or of the others, less the slow ones, which `.ci/run` runs.
fn cases(on_curves: bool) -> Vec<Case> {
    let groups = Group::built_in().unwrap().into_iter();
    let cases = groups
        .filter(|group| CURVE_GROUPS.contains(&group.name.as_str()) == on_curves)
        .flat_map(|group| group.cases);
    cases
        .filter(|case| !case.flags.contains(&"Slow".to_owned()))
        .collect()
}

/// The valid case with this id, and its answer.
fn stored(id: &str) -> (&'static Case, Value) {
    static GROUPS: LazyLock<Vec<Group>> = LazyLock::new(|| Group::built_in().unwrap());
    let mut cases = GROUPS.iter().flat_map(|group| &group.cases);
    let case = cases.find(|case| case.id == id).expect(id);
    let Expected::Valid { response } = &case.expected else {
        panic!("{id} is invalid")
    };
    (case, response.clone().into())
}

fn check(cases: Vec<Case>) {
    assert!(cases.len() > 50);
    for case in cases {
        assert_eq!(
            judge(&case, &answer(&case.request)),
            Verdict::Passed,
            "{}",
            case.id
        );
    }
}

#[test]
fn stored_cases_pass() {
    check(cases(false));
}

#[test]
fn stored_cases_on_curves_pass() {
    check(cases(true));
}

/// Were the stream to change, the chosen seeds would still give valid cases, with no tail.
#[test]
fn the_chosen_seeds_reach_their_tails() {
    let integer = |value: &Value| value.as_str().unwrap().parse::<i128>().unwrap();
    for (name, deviations) in [
        ("4-above", 4),
        ("4-below", -4),
        ("4-above-64-bits", 4),
        ("4-below-64-bits", -4),
        ("5", -5),
        ("6", 6),
    ] {
        let (case, answer) = stored(&format!("round-edges/gaussian-tail-{name}"));
        let sample = answer["samples"].as_array().unwrap().iter().nth_back(2);
        assert_eq!(
            integer(sample.unwrap()) / integer(&case.request["scale"]),
            deviations,
            "{name}"
        );
    }
}

/// Each member of a small valid request in turn is dropped, or replaced by something hostile.
#[test]
fn no_damaged_request_panics() {
    let largest = json!(u64::MAX);
    let hostile = [
        json!(null),
        json!(0),
        largest.clone(),
        json!("-1"),
        json!(u128::MAX.to_string()),
        json!([]),
        json!([[]]),
        json!([largest, 1]),
        json!([i64::MIN.to_string()]),
    ];
    let mut seen = std::collections::BTreeSet::new();
    for case in cases(false) {
        let is_valid = matches!(case.expected, Expected::Valid { .. });
        if !is_valid || !seen.insert(format!("{} {}", case.request["op"], case.request["number"])) {
            continue;
        }
        for name in case.request.as_object().unwrap().keys() {
            let mut request = case.request.clone();
            for value in &hostile {
                request[name] = value.clone();
                assert!(answer(&request).is_object());
            }
            request.as_object_mut().unwrap().remove(name);
            assert_eq!(
                answer(&request)["error"],
                "request",
                "{} without {name}",
                case.id
            );
        }
    }
    assert!(seen.len() > 30);
}

/// Generation fails if a fresh draw breaks the verdict that its family states.
#[test]
fn random_edges_have_both_verdicts_and_differ_by_seed() {
    for (group, count) in [("edges", 34), ("round-edges", 20), ("session", 30)] {
        let [one, other] = [1, 2].map(|seed| random_cases(group, seed, count).unwrap());
        let valid = (one.iter().chain(&other))
            .filter(|case| matches!(case.expected, Expected::Valid { .. }));
        assert!((1..2 * count as usize).contains(&valid.count()), "{group}");
        let is_new = |case: &&Case| other.iter().all(|old| old.request != case.request);
        assert!(one.iter().filter(is_new).count() * 2 > one.len(), "{group}");
    }
}

#[test]
fn random_sizes_differ_by_seed_and_have_whole_answers() {
    for (group, families) in [("round-sizes", 5), ("round-digests", 3)] {
        let [one, other] = [1, 2].map(|seed| random_cases(group, seed, families).unwrap());
        assert_eq!(one.len() as u64, families);
        for case in one {
            assert!(other.iter().all(|old| old.request != case.request));
            assert!(!case.flags.contains(&"Partial".to_owned()));
        }
    }
}
