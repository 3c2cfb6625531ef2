//! Values, sums and products across each width, in §2 to §5.

use num_bigint::BigInt;
use serde_json::{Value, json};

use super::changes::{WIDTHS, past, power, set, text_past, widths_below};
use crate::conformance::draw::Draw;
use crate::conformance::generate::EQUATION_SECTIONS;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::values::{strings, with};
use crate::error::ErrorClass::{Decryption, Limit, Parameter, Range, Reuse, Shape};
use crate::error::Result;

/// `count` integers just past `width`, of alternating sign.
pub(super) fn both_signs(draw: &mut Draw, width: u32, count: usize) -> Value {
    strings((0..count).map(|k| past(draw, width) * [1, -1][k % 2]))
}

#[rustfmt::skip]
pub(super) fn equations(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    // Products of two and of three values pass the widths between these.
    for width in [8, 11, 16, 18, 22, 31, 32, 43, 53, 63, 64, 128] {
        let comment = &format!("Every value is just past 2^{width}.");
        let mut list = |count| both_signs(draw, width, count);
        let batch = json!({"x": [[list(2), list(2), list(2)], [list(1), list(1), list(1)]], "y": list(3)});
        let (weights, column) = (json!({"weights": list(3)}), json!({"client": 0, "column": 1}));
        for (number, spec) in EQUATION_SECTIONS {
            b.spec = spec;
            let request = with(&with(&json!({"op": "equation", "number": number, "other": 0, "sample": 2}), batch.clone()), weights.clone());
            b.valid(&format!("equation-{number}-{width}"), comment, &[], with(&request, column.clone()));
        }
        let shape = with(&json!({"op": "subcgen", "samples": 2, "features": [2, 1]}), weights);
        for (spec, id, request) in [
            ("2.1", "flatten", with(&json!({"op": "flatten"}), batch)),
            ("2.2", "kronecker", json!({"op": "kronecker", "left": list(2), "right": list(2)})),
            ("3.5", "subcgen", shape.clone()),
            ("3.6", "cgen", with(&set(&shape, "/op", "function_vector"), column)),
            ("3.7", "series", json!({"op": "equation", "number": 13, "score": format!("-{}/{}", past(draw, width), past(draw, width))})),
        ] {
            b.spec = spec;
            b.valid(&format!("{id}-{width}"), comment, &[], request);
        }
    }
    b.spec = "14.3";
    let loss = |score: &str, label: &str| json!({"op": "equation", "number": 12, "scores": [score], "labels": [label]});
    for (id, score, label) in [("right", "inf", "1"), ("wrong", "inf", "0"), ("negative-right", "-inf", "0"), ("negative-wrong", "-inf", "1")] {
        b.invalid(&format!("loss-infinite-{id}"), Range, "An infinite score leaves no number, whatever its label.", loss(score, label));
    }
    b.invalid("loss-at-limit", Range, "The loss is 10^6.", loss("1000000", "0"));
    b.valid("loss-past-32-bits", "The billionths need 50 bits.", &[Boundary], loss("999999", "0"));
    b.invalid("loss-empty", Shape, "There is no score.", json!({"op": "equation", "number": 12, "scores": [], "labels": []}));
    for (id, score) in [("infinite", "inf"), ("negative-infinite", "-inf"), ("overflowing", "1e999")] {
        b.valid(&format!("sigmoid-{id}"), "f is 0 and 1 at the infinities.", &[], json!({"op": "equation", "number": 11, "score": score}));
    }
    b.invalid("sigmoid-nan", Range, "The score is no number.", json!({"op": "equation", "number": 11, "score": "NaN"}));
    Ok(())
}

#[rustfmt::skip]
pub(super) fn numbers(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "4.1";
    for width in WIDTHS {
        let odd = past(draw, width);
        for (id, value) in [
            ("tie-odd", format!("{}/2", &odd * 2 + 1)),
            ("tie-even", format!("-{}/2", &odd * 2 - 1)),
            ("above-half", format!("{}/{}", &odd + 1, &odd * 2)),
            ("below-half", format!("-{}/{}", &odd * 3 - 1, &odd * 2)),
        ] {
            b.valid(&format!("round-{id}-{width}"), &format!("A part is past 2^{width}."), &[], json!({"op": "round", "value": value}));
        }
    }
    let fixed = |value: String, bits: u32| json!({"op": "fixed_point", "value": value, "bits": bits});
    for width in widths_below(63).chain([51, 62]) {
        let bits = width.min(48);
        b.valid(&format!("fixed-value-{width}"), "The value passes the width, at a tie if a float can hold one.", &[Negative], fixed(format!("-{}.5", past(draw, width)), 0));
        b.valid(&format!("fixed-scale-{width}"), "The scale takes it past the width.", &[], fixed(format!("{}.{}", power(width - bits), 1 + draw.below(99999)), bits));
    }
    for width in [64, 128] {
        b.invalid(&format!("fixed-wraps-{width}"), Range, "The low bits of the result are 0.", fixed(power(width - 48).to_string(), 48));
    }
    let decimal = |text: String| json!({"op": "decimal", "text": text});
    for width in widths_below(80).chain([78]) {
        b.valid(&format!("decimal-units-{width}"), &format!("The units are past 2^{width}."), &[], decimal(format!("{}e-18", past(draw, width))));
    }
    for (id, text) in [
        ("zeros-first", format!("{}1", "0".repeat(300))), ("zeros-last", format!("1{}e-300", "0".repeat(300))),
        ("zeros-within", format!("0.{}7E+300", "0".repeat(300))), ("exponent-zeros", format!("1e-{}2", "0".repeat(30))),
        ("largest-exponent", "0e2147483647".into()), ("least-exponent", "0e-2147483648".into()),
    ] {
        b.valid(&format!("decimal-{id}"), "Only the value and the exponent have limits.", &[], decimal(text));
    }
    for width in [8, 16, 32, 64] {
        b.invalid(&format!("decimal-exponent-{width}"), Parameter, "The low bits of the exponent are 1.", decimal(format!("1e{}", power(width) + 1)));
    }
    for (id, text) in [
        ("wraps-128", format!("{}e-18", power(128) + 1).as_str()), ("exponent-past-31-bits", "0e2147483648"), ("huge", "1e2147483647"),
        ("tiny", "1e-2147483648"), ("one-unit-above", "1000000.000000000000000001"), ("arabic-digit", "\u{661}"), ("wide-digit", "1e\u{ff11}"),
        ("newline", "1\n"), ("nul", "1\0"), ("underscore", "1_0"), ("hex", "0x1"), ("point", "."), ("two-points", "1.2.3"), ("no-exponent", "1e"),
    ] {
        b.invalid(&format!("decimal-{id}"), Parameter, "This is no decimal.", decimal(text.to_owned()));
    }
    b.spec = "4.2";
    let mut column = |rows| strings(draw.values(rows, 1 << 40).iter().map(|&v| v as f64 / 7.0));
    b.valid("standardise-257", "A sum in pairs or in lanes rounds otherwise.", &[], json!({"op": "standardise", "column": column(257)}));
    for (id, comment, values) in [
        ("zeros", "−0 equals 0, and the mean is the first value.", ["-0", "0"]),
        ("largest", "10^100 is allowed.", ["1e100", "-1e100"]),
        ("long-real", "The last of many digits breaks a tie of binary64.", [&format!("9007199254740993.{}1", "0".repeat(60)), "9007199254740994"]),
    ] {
        b.valid(&format!("standardise-{id}"), comment, &[Boundary], json!({"op": "standardise", "column": values}));
    }
    b.invalid("standardise-past-largest", Range, "It is the next number below −10^100.", json!({"op": "standardise", "column": ["0", "-1.0000000000000002e100"]}));
    for (data_bits, weight_bits) in [(31, 1), (32, 16), (1, 31), (1, 32), (16, 15), (16, 17)] {
        for (model, labels) in [("linear", column(3)), ("logistic", json!(["1", "0", "1"]))] {
            let request = json!({"op": "encode_table", "model": model, "data_bits": data_bits, "weight_bits": weight_bits, "columns": [column(3)], "labels": labels});
            b.valid(&format!("table-{model}-{data_bits}-{weight_bits}"), "A scale is at or past 2^31.", &[], request);
        }
    }
    Ok(())
}

#[rustfmt::skip]
pub(super) fn bounds(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "4.3";
    let request = |samples: u32, [data, label, weight]: [BigInt; 3], weights: Vec<BigInt>| json!({
        "op": "result_bound", "samples": samples, "features": [weights.len()], "label_holder": 0,
        "bounds": {"data": data.to_string(), "label": label.to_string(), "weight": weight.to_string()}, "weights": strings(weights),
    });
    let (zero, one) = (|| BigInt::ZERO, || power(0));
    for width in widths_below(63).chain([62]) {
        let (x, y, w) = (past(draw, width), past(draw, width), past(draw, width));
        b.valid(&format!("bound-data-{width}"), "B_x and B_y pass the width.", &[], request(1, [x, y, one()], vec![-one()]));
        b.valid(&format!("bound-sum-{width}"), "The sum of five magnitudes passes two more bits.", &[], request(3, [one() * 3, one(), w.clone()], vec![-&w, w.clone(), -&w, w.clone(), w.clone()]));
        b.invalid(&format!("bound-weight-{width}"), Range, "A weight is one past a wide bound.", request(1, [one(), one(), w.clone()], vec![-w - 1]));
        b.invalid(&format!("bound-weight-cut-{width}"), Range, "The low bits of a weight are within its bound.", request(1, [one(), one(), one()], vec![power(width) + 1]));
    }
    for samples in [257, 65537, 1 << 23] {
        b.valid(&format!("bound-samples-{samples}"), "S is a factor.", &[], request(samples, [past(draw, 31), past(draw, 62), one()], vec![one()]));
    }
    for (id, comment, samples, bounds, width) in [
        ("square", "B_x·(B_x·B_w) is 2^128.", 1, [power(62), zero(), power(4)], 1),
        ("cube", "B_x·(B_x·B_w) is 2^186.", 1, [power(62), zero(), power(62)], 1),
        ("samples", "S·B_x·B_y is 2^128.", 16, [power(62), power(62), zero()], 1),
        ("many-samples", "S·B_x·B_y is 2^128, with S = 2^16.", 1 << 16, [power(56), power(56), zero()], 1),
        ("columns", "F·B_w is 2^64, and the bound 2^128.", 1, [power(32), zero(), power(62)], 4),
        ("inner", "B_x·F·B_w is 2^128 already.", 1, [power(62), one(), power(62)], 16),
        ("sum", "B_y takes the bound to 2^127.", 1, [power(62), power(62), one() * 7], 1),
        ("label", "B_y is 2^63.", 1, [zero(), power(63), zero()], 1),
        ("weight", "B_w is 2^64 − 1.", 1, [zero(), zero(), power(64) - 1], 1),
    ] {
        b.invalid(&format!("bound-wraps-{id}"), Range, comment, request(samples, bounds, vec![zero(); width]));
    }
    b.valid("bound-just-fits", "The bound is 2^127 − 2^62, which a float takes for 2^127.", &[Boundary, Large], request(1, [power(62), power(62) - 1, one() * 7], vec![one() * 7]));
    b.valid("bound-zero-data", "B_x = 0 makes the largest other bounds harmless.", &[Boundary], request(9, [zero(), power(63) - 1, power(63) - 1], vec![power(63) - 1; 3]));
    Ok(())
}

#[rustfmt::skip]
pub(super) fn seeds(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "4.4";
    let derive = json!({"op": "derive", "seed": hex::encode(draw.seed()), "label": "setup", "index": "0"});
    let stream = |request: &Value, words: u32| with(request, json!({"op": "stream", "words": words}));
    let mut requests: Vec<_> = widths_below(64).map(|width| (format!("index-{width}"), "The index has 64 bits.", set(&derive, "/index", text_past(draw, width)))).collect();
    for (id, label) in [
        ("latin", "café"), ("decomposed", "cafe\u{301}"), ("three-bytes", "种子"), ("four-bytes", "\u{1f511}"), ("nul", "a\0b"),
        ("escapes", "\"\\/\n\t\u{7f}"), ("separators", "\u{85}\u{2028}\u{2029}"), ("spaces", "\u{feff} Setup "), ("long", &"é".repeat(150)),
    ] {
        requests.push((format!("label-{id}"), "A label is its UTF-8 bytes, as they are.", set(&derive, "/label", label)));
    }
    // With the 47 bytes before the label, these end around SHAKE256's rate of 136.
    for length in [88, 89, 90] {
        requests.push((format!("label-{length}"), "The padding meets the end of a block.", set(&derive, "/label", "x".repeat(length))));
    }
    requests.push(("zero-byte".into(), "Bytes of 0 do not end a seed.", set(&derive, "/seed", format!("00ff00{}", hex::encode(&draw.seed()[3..])))));
    for (id, comment, request) in requests {
        b.valid(&format!("stream-{id}"), comment, &[], stream(&request, 1));
        b.valid(&format!("derive-{id}"), comment, &[], request);
    }
    b.valid("stream-empty", "No word is asked for.", &[Boundary], stream(&derive, 0));
    b.valid("stream-past-64-kib", "The block counter passes a byte, and the offset 16 bits.", &[Large], stream(&derive, 4100));
    Ok(())
}

#[rustfmt::skip]
pub(super) fn one_time(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "5.2";
    let base = json!({"op": "one_time", "seed": hex::encode(draw.seed()), "inputs": [["1"], ["1"]], "keys": 1, "functions": [[[0, 1, "1"]]], "bound": (power(128) - 1u8).to_string()});
    for width in widths_below(63).chain([62]) {
        let (c, d) = (text_past(draw, width), format!("-{}", past(draw, width)));
        let terms = json!([[[0, 1, c], [0, 1, c], [1, 0, c], [1, 0, c]], [[0, 0, d], [0, 0, d], [0, 0, d]]]);
        b.valid(&format!("one-time-coefficients-{width}"), "Terms add up past the width, in C and in C + Cᵀ.", &[], with(&base, json!({"keys": 2, "functions": terms})));
    }
    for width in widths_below(127).chain([124]) {
        let (x, y) = (past(draw, width / 2), past(draw, width - width / 2));
        for (sign, name) in [(1i128, "positive"), (-1, "negative")] {
            let request = with(&base, json!({"inputs": [[x.to_string()], [(&y * sign).to_string()]], "bound": (&x * &y).to_string()}));
            b.invalid(&format!("one-time-{name}-past-bound-{width}"), Decryption, "The result is one past its bound.", set(&request, "/bound", (&x * &y - 1u8).to_string()));
            b.valid(&format!("one-time-{name}-at-bound-{width}"), "The result is at its bound.", &[Boundary], request);
        }
    }
    let functions = |count: usize| (0..count).map(|q| json!([[0, 0, q.to_string()]])).collect::<Value>();
    let keys = |keys: usize, count| with(&base, json!({"inputs": [["3"]], "keys": keys, "functions": functions(count)}));
    b.valid("one-time-257-keys", "The count of keys passes a byte.", &[], keys(257, 257));
    b.invalid("one-time-key-257-of-256", Reuse, "A count of one byte would be back at 0.", keys(256, 257));
    let slots = |count: usize| with(&base, json!({"inputs": (0..count).map(|i| json!([i.to_string()])).collect::<Value>(), "functions": [[[255, 256, "1"], [10, 2, "1"]]]}));
    b.valid("one-time-257-slots", "The last slot's number passes a byte.", &[Boundary], slots(257));
    b.spec = "7.2";
    b.invalid("one-time-258-slots", Limit, "There is one slot too many.", slots(258));
    Ok(())
}
