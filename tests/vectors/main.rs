//! The stored vectors against this crate, and the recognition of known mistakes.

mod fuzz;
mod limits;
mod locate;
mod mistakes;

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
    for (group, count) in [("edges", 34), ("round-edges", 12), ("session", 30)] {
        let [one, other] = [1, 2].map(|seed| random_cases(group, seed, count).unwrap());
        let valid = (one.iter().chain(&other))
            .filter(|case| matches!(case.expected, Expected::Valid { .. }));
        assert!((1..2 * count as usize).contains(&valid.count()), "{group}");
        let is_new = |case: &&Case| other.iter().all(|old| old.request != case.request);
        assert!(one.iter().filter(is_new).count() * 2 > one.len(), "{group}");
    }
}
