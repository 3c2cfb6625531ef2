//! Requests that no vector file can hold, and the limits on work.

use serde_json::{Value, json};
use sfedv::conformance::{answer_line, check_json_size};

use crate::answer;

fn class(line: &str) -> Value {
    answer_line(line.as_bytes())["error"].clone()
}

#[test]
fn a_count_ends_at_two_to_the_53() {
    let plan = |size: &str| {
        class(&format!(
            r#"{{"op":"plan","model":"linear","data_bits":8,"weight_bits":8,"rows":9,"batch_size":{size},"features":[1],"label_holder":0}}"#
        ))
    };
    assert_eq!(plan("9007199254740992"), Value::Null);
    for size in [
        "9007199254740993",
        "18446744073709551617",
        "1.0",
        "1e0",
        "-0",
    ] {
        assert_eq!(plan(size), "request", "{size}");
    }
}

#[test]
fn an_unused_member_must_still_be_good_json() {
    let with = |unused: &str| class(&format!(r#"{{"op":"round","value":"1","note":{unused}}}"#));
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    for good in [r#""\ud83d\ude00""#, "1e308", "1e-999", &nested(126)] {
        assert_eq!(with(good), Value::Null, "{good}");
    }
    for bad in [r#""\ud800""#, r#""\udc00""#, "1e999", &nested(127)] {
        assert_eq!(with(bad), "request", "{bad}");
    }
}

#[test]
fn values_are_counted_outside_strings_only() {
    let fits = |head: &str, commas| {
        check_json_size((head.to_owned() + &",".repeat(commas)).as_bytes()).is_ok()
    };
    assert!(fits("[", (1 << 21) - 1) && !fits("[", 1 << 21));
    assert!(fits(r#"["\""#, 1 << 22) && !fits(r#"["\\""#, 1 << 22));
}

#[test]
fn much_work_on_long_integers_is_refused_with_the_limit() {
    let long = "9".repeat(1000);
    let equation = |number, samples: usize, width: usize| {
        json!({
            "op": "equation", "number": number, "x": [vec![vec![&long; width]; samples]], "y": vec!["1"; samples],
            "weights": vec!["1"; width], "client": 0, "column": 0, "other": 0,
        })
    };
    for request in [
        json!({"op": "kronecker", "left": vec![&long; 1024], "right": vec![&long; 1024]}),
        json!({"op": "function_vector", "samples": 500_000, "features": [1], "weights": [long], "client": 0, "column": 0}),
        equation(5, 512, 1),
        equation(2, 1, 4096),
        equation(8, 4096, 1),
    ] {
        let answer = answer(&request);
        assert_eq!(answer["error"], "limit", "{}", request["op"]);
        assert!(answer["message"].to_string().contains("33554432"));
    }
}

#[test]
fn a_run_by_digest_names_the_limit_that_it_passes() {
    let seed = "00".repeat(32);
    for (rows, features, block_rows, name) in [
        (1, vec![1023], 1, "n² is"),
        (4097, vec![0; 256], 1, "N times the blocks is"),
        ((1 << 21) + 1, vec![0], 256, "n²·R is"),
        (1, vec![321], 1, "n³ is"),
    ] {
        let answer = answer(&json!({
            "op": "gram_digest", "rows": rows, "features": features, "label_holder": 0, "block_rows": block_rows,
            "seed": seed, "table_seed": seed, "model": "linear", "l2": "0", "l1": "0",
        }));
        assert_eq!(answer["error"], "limit");
        assert!(answer["message"].to_string().contains(name), "{answer}");
    }
}
