//! Wrong answers, worked out on paper, and the mistake that each must be put down to.

use serde_json::{Value, json};
use sfedv::conformance::{Verdict, judge};

use crate::cases;

fn diagnose(id: &str, answer: Value) -> (String, Option<&'static str>) {
    let case = cases(false).into_iter().find(|case| case.id == id).unwrap();
    match judge(&case, &answer) {
        Verdict::Failed {
            difference,
            mistake,
        } => (difference, mistake),
        verdict => panic!("{id}: {verdict:?}"),
    }
}

#[test]
fn known_mistakes_are_named() {
    let function = |entries: [(u8, i8); 8]| json!({"length": "64", "entries": entries.map(|(k, c)| [k.to_string(), c.to_string()])});
    let unsigned = function([
        (16, 2),
        (18, 3),
        (20, -1),
        (22, 1),
        (25, 2),
        (27, 3),
        (29, -1),
        (31, 1),
    ]);
    let transposed = function([
        (2, -2),
        (11, -2),
        (18, -3),
        (27, -3),
        (34, 1),
        (43, 1),
        (50, 1),
        (59, 1),
    ]);
    let ascent = ["225179981368525", "-112589990684262", "-6871947674"];
    let penalised = ["329325722751468", "-164662861375734", "6871947674"];
    for (id, answer, expected) in [
        ("function-vectors/cgen-worked-example", unsigned, "E1"),
        (
            "function-vectors/cgen-worked-example",
            transposed,
            "exchanged",
        ),
        (
            "equations/11-one",
            json!({"billionths": "1581976707"}),
            "E4",
        ),
        (
            "training/update-linear",
            json!({"function_weights": ["32", "-16", "0"], "weights": ascent}),
            "E5",
        ),
        (
            "training/update-l2",
            json!({"function_weights": ["32", "-16", "0"], "weights": penalised}),
            "intercept",
        ),
        (
            "layout/kronecker-order",
            json!({"product": ["10", "15", "14", "21", "22", "33"]}),
            "exchanged",
        ),
        (
            "iterations/products-largest",
            json!({"z": [(9u128 << 124).to_string()]}),
            "signed",
        ),
        ("fixed-point/fixed-up", json!({"fixed": "2"}), "truncated"),
        (
            "fixed-point/round-tie-negative-towards",
            json!({"rounded": "-3"}),
            "away from zero",
        ),
    ] {
        let (_, mistake) = diagnose(id, answer);
        assert!(
            mistake.is_some_and(|mistake| mistake.contains(expected)),
            "{id}: {mistake:?}"
        );
    }
}

#[test]
fn other_wrong_answers_get_their_first_difference_and_no_guess() {
    for (product, expected) in [
        (
            json!(["10", "14", "23"]),
            r#"product[2]: expected "22", got "23""#,
        ),
        (json!(["10", "14"]), "product: expected 6 entries, got 2"),
        (json!([10]), r#"product[0]: expected "10", got 10"#),
    ] {
        assert_eq!(
            diagnose("layout/kronecker-order", json!({"product": product})),
            (expected.to_owned(), None)
        );
    }
    assert_eq!(
        diagnose("fixed-point/fixed-up", json!({})).0,
        r#"fixed: expected "3", got nothing"#
    );
}
