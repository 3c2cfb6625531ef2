//! The groups `fixed-point` and `seeds`.

use serde_json::json;

use super::builder::Builder;
use super::builder::Flag::{self, *};
use crate::conformance::draw::Draw;
use crate::conformance::example::with;
use crate::error::ErrorClass::{Parameter, Range, Request, Shape};
use crate::error::Result;

pub(super) fn fixed_point(b: &mut Builder) -> Result<()> {
    b.spec = "4.1";
    rounding(b);
    decimals(b);
    b.spec = "4.2";
    standardisation(b);
    b.spec = "4.3";
    bounds(b);
    Ok(())
}

fn rounding(b: &mut Builder) {
    let fixed = |value: &str, bits: u32| json!({"op": "fixed_point", "value": value, "bits": bits});
    let cases: [(&str, &str, u32, &[Flag], &str); 14] = [
        ("exact", "1.5", 16, &[], "No rounding is needed."),
        ("up", "0.7", 2, &[], "Truncation gives one less."),
        ("down", "0.3", 2, &[], "A ceiling gives one more."),
        (
            "negative-away",
            "-0.7",
            2,
            &[Negative],
            "Truncation gives one more.",
        ),
        (
            "negative-towards",
            "-0.3",
            2,
            &[Negative],
            "A floor gives one less.",
        ),
        ("tie-down", "0.625", 2, &[Tie], "2.5 goes to 2."),
        ("tie-up", "0.875", 2, &[Tie], "3.5 goes to 4."),
        (
            "tie-negative-towards",
            "-0.625",
            2,
            &[Tie, Negative],
            "−2.5 goes to −2.",
        ),
        (
            "tie-negative-away",
            "-0.875",
            2,
            &[Tie, Negative],
            "−3.5 goes to −4.",
        ),
        (
            "tie-negative-zero",
            "-0.5",
            0,
            &[Tie, Negative],
            "−0.5 goes to 0, which has no sign.",
        ),
        (
            "below-tie",
            "0.49999999999999994",
            0,
            &[],
            "Adding a half and taking the floor gives 1.",
        ),
        (
            "above-tie",
            "2.5000000000000004",
            0,
            &[],
            "The next binary64 number after a tie.",
        ),
        (
            "binary-value",
            "1000.1",
            48,
            &[Large],
            "The binary64 number is scaled, not the decimal text.",
        ),
        (
            "largest",
            "32767.999999999996",
            48,
            &[Boundary, Large],
            "The largest value that fits.",
        ),
    ];
    for (id, value, bits, flags, comment) in cases {
        b.valid(&format!("fixed-{id}"), comment, flags, fixed(value, bits));
    }
    b.invalid(
        "fixed-too-large",
        Range,
        "The result is 2^63.",
        fixed("32768", 48),
    );
    b.invalid(
        "fixed-too-small",
        Range,
        "The result is −2^63.",
        fixed("-32768", 48),
    );
    b.invalid(
        "fixed-nan",
        Range,
        "The value is not a number.",
        fixed("NaN", 8),
    );
    b.invalid(
        "fixed-infinite",
        Range,
        "The value is infinite.",
        fixed("inf", 8),
    );
    b.invalid(
        "fixed-too-many-bits",
        Parameter,
        "49 fraction bits.",
        fixed("0", 49),
    );

    let cases: [(&str, &str, &[Flag], &str); 9] = [
        ("integer", "-4", &[Negative], "An integer stays."),
        ("up", "5/3", &[], "Truncation gives one less."),
        (
            "negative-away",
            "-5/3",
            &[Negative],
            "Division towards zero gives one more.",
        ),
        (
            "negative-towards",
            "-4/3",
            &[Negative],
            "Floor division gives one less.",
        ),
        ("tie-down", "5/2", &[Tie], "2.5 goes to 2."),
        ("tie-up", "7/2", &[Tie], "3.5 goes to 4."),
        (
            "tie-negative-towards",
            "-5/2",
            &[Tie, Negative],
            "−2.5 goes to −2.",
        ),
        (
            "tie-negative-away",
            "-7/2",
            &[Tie, Negative],
            "−3.5 goes to −4.",
        ),
        (
            "near-tie",
            "250000000000000000001/100000000000000000000",
            &[Large],
            "In binary64 this looks like a tie.",
        ),
    ];
    for (id, value, flags, comment) in cases {
        b.valid(
            &format!("round-{id}"),
            comment,
            flags,
            json!({"op": "round", "value": value}),
        );
    }
}

fn decimals(b: &mut Builder) {
    let decimal = |text: &str| json!({"op": "decimal", "text": text});
    for (id, text, comment) in [
        ("tenth", "0.1", "It has no exact binary form."),
        ("exponent", "2.5E-3", "An exponent."),
        ("bare-point", ".5", "No digit before the point."),
        ("zero", "0", "Zero."),
        ("smallest", "1e-18", "The smallest step."),
        ("largest", "1e+6", "The largest value."),
        (
            "trailing-zeros",
            "0.50000000000000000000000",
            "Zeros past the 18th place change nothing.",
        ),
    ] {
        b.valid(&format!("decimal-{id}"), comment, &[], decimal(text));
    }
    for (id, text, comment) in [
        ("negative", "-0.1", "It has a sign."),
        ("too-fine", "1e-19", "It needs a 19th place."),
        (
            "too-large",
            "1000000.000000000000000001",
            "It is one step past 10^6.",
        ),
        ("plus", "+1", "It has a plus sign."),
        ("space", " 1", "It starts with a space."),
        (
            "long-exponent",
            "0e2147483648",
            "Its exponent does not fit 32 signed bits.",
        ),
        ("comma", "0,1", "It has a decimal comma."),
        ("empty", "", "It has no digit."),
    ] {
        b.invalid(&format!("decimal-{id}"), Parameter, comment, decimal(text));
    }
}

fn standardisation(b: &mut Builder) {
    let fit = |column: &[&str]| json!({"op": "standardise", "column": column});
    let cases: [(&str, &[&str], &str); 7] = [
        (
            "square-order",
            &["0.1", "0.2", "0.2"],
            "A compensated sum of the squares gives another scale.",
        ),
        (
            "population",
            &["2", "4", "4", "4", "5", "5", "7", "9"],
            "The variance divides by R, not R − 1.",
        ),
        (
            "inexact",
            &["0.1", "0.2", "0.4", "-1.7"],
            "Every step rounds.",
        ),
        (
            "order",
            &["1e16", "1", "-1e16", "1", "3"],
            "A compensated or pairwise sum gives another mean.",
        ),
        (
            "offset",
            &["1000000001", "1000000002", "1000000004"],
            "The mean of squares less the squared mean cancels.",
        ),
        (
            "constant",
            &["0.1", "0.1", "0.1"],
            "The computed mean would not be 0.1.",
        ),
        ("one-row", &["-7"], "One row is a constant column."),
    ];
    for (id, column, comment) in cases {
        b.valid(&format!("standardise-{id}"), comment, &[], fit(column));
    }
    b.invalid("standardise-empty", Shape, "There are no rows.", fit(&[]));
    b.invalid(
        "standardise-nan",
        Range,
        "A value is not a number.",
        fit(&["1", "NaN"]),
    );
    b.invalid(
        "standardise-huge",
        Range,
        "A value is past 10^100.",
        fit(&["1", "-2e100"]),
    );
    b.invalid(
        "standardise-tiny",
        Range,
        "The variance underflows.",
        fit(&["0", "1e-170"]),
    );

    b.invalid(
        "standardise-subnormal",
        Range,
        "The variance is above 0 and below 2^−1022.",
        fit(&["0", "1e-155"]),
    );

    let table = json!({"op": "encode_table", "model": "linear", "data_bits": 8, "weight_bits": 5, "columns": [["1", "2", "6"], ["-3", "0.5", "0.25"]]});
    let logistic = with(
        &table,
        json!({"model": "logistic", "labels": ["1", "0", "1"]}),
    );
    b.valid(
        "table-features",
        "A client without labels has no intercept.",
        &[],
        table.clone(),
    );
    b.valid(
        "table-linear",
        "The intercept is last, and labels carry a + b bits.",
        &[],
        with(&table, json!({"labels": ["10", "30", "-5"]})),
    );
    b.valid(
        "table-logistic",
        "Labels become ±1/2, and are not standardised.",
        &[],
        logistic.clone(),
    );
    b.valid(
        "table-labels-only",
        "Only the intercept is left.",
        &[EmptyClient],
        with(&logistic, json!({"columns": []})),
    );
    b.valid(
        "table-constant",
        "A constant column becomes 0.",
        &[],
        with(&table, json!({"columns": [["5", "5", "5"]]})),
    );
    b.valid(
        "table-finest",
        "a + b = 48.",
        &[Boundary],
        with(&logistic, json!({"data_bits": 32, "weight_bits": 16})),
    );
    let fine =
        json!({"data_bits": 24, "weight_bits": 24, "columns": [], "labels": ["0", "1", "4"]});
    b.valid(
        "table-division",
        "Multiplying by the reciprocal of the scale changes a last bit.",
        &[Large],
        with(&table, fine),
    );
    b.invalid(
        "table-third-label",
        Range,
        "A logistic label is −1.",
        with(&logistic, json!({"labels": ["1", "-1", "1"]})),
    );
    b.invalid(
        "table-short-labels",
        Shape,
        "A label is missing.",
        with(&logistic, json!({"labels": ["1", "0"]})),
    );
    b.spec = "4.1";
    b.invalid(
        "table-no-data-bits",
        Parameter,
        "a = 0.",
        with(&table, json!({"data_bits": 0})),
    );
    b.invalid(
        "table-too-many-weight-bits",
        Parameter,
        "b = 33.",
        with(&table, json!({"weight_bits": 33})),
    );
    b.invalid(
        "table-too-many-bits",
        Parameter,
        "a + b = 49.",
        with(&table, json!({"data_bits": 25, "weight_bits": 24})),
    );
}

fn bounds(b: &mut Builder) {
    let bound = |samples: u32, [data, label, weight]: [u64; 3], weights: [i64; 2]| {
        json!({
            "op": "result_bound", "samples": samples, "features": [1, 1], "label_holder": 0,
            "bounds": {"data": data.to_string(), "label": label.to_string(), "weight": weight.to_string()},
            "weights": weights.map(|weight| weight.to_string()),
        })
    };
    b.valid(
        "bound-sum",
        "Magnitudes of the weights are summed.",
        &[Negative],
        bound(3, [10, 7, 5], [4, -2]),
    );
    b.valid(
        "bound-inclusive",
        "A weight may equal its bound.",
        &[Boundary],
        bound(3, [10, 7, 5], [5, -5]),
    );
    b.valid(
        "bound-zero-weights",
        "Only the labels count.",
        &[ZeroWeights],
        bound(3, [10, 7, 5], [0, 0]),
    );
    b.valid(
        "bound-largest",
        "Just below 2^127.",
        &[Boundary, Large],
        bound(2, [1 << 62, (1 << 63) - 1, 1], [1, -1]),
    );
    b.invalid(
        "bound-would-wrap",
        Range,
        "The worst case is 2^127, though these weights are 0.",
        bound(2, [1 << 62, 0, 2], [0, 0]),
    );
    b.invalid(
        "bound-past-63-bits",
        Range,
        "A bound is 2^63.",
        bound(1, [1, 1 << 63, 1], [0, 0]),
    );
    b.invalid(
        "bound-weight-above",
        Range,
        "A weight is one above its bound.",
        bound(3, [10, 7, 5], [6, 0]),
    );
    b.invalid(
        "bound-weight-below",
        Range,
        "A weight is one below minus its bound.",
        bound(3, [10, 7, 5], [0, -6]),
    );
}

pub(super) fn seeds(b: &mut Builder) -> Result<()> {
    b.spec = "4.4";
    let (zero, seed) = (
        hex::encode([0; 32]),
        hex::encode(Draw::named("seeds").seed()),
    );
    let derive = |seed: &str, label: &str, index: u64| json!({"op": "derive", "seed": seed, "label": label, "index": index.to_string()});
    b.valid(
        "derive-zero",
        "Only the prefix is not zero.",
        &[],
        derive(&zero, "", 0),
    );
    b.valid(
        "derive-label",
        "The label comes last.",
        &[],
        derive(&seed, "setup", 0),
    );
    b.valid(
        "derive-index",
        "The index is little-endian.",
        &[],
        derive(&seed, "setup", 0x0102),
    );
    b.valid(
        "derive-largest-index",
        "The index has 64 bits.",
        &[Boundary, Large],
        derive(&seed, "setup", u64::MAX),
    );
    b.valid(
        "derive-long-label",
        "The input passes one SHAKE256 block.",
        &[],
        derive(&seed, &"label/".repeat(20), 1),
    );
    for (id, words, comment) in [
        (
            "word",
            1,
            "The counter starts at 0, and a word is little-endian.",
        ),
        ("block", 4, "One whole ChaCha20 block."),
        ("second-block", 5, "The counter advances."),
        ("long", 70, "Past the buffers of common libraries."),
    ] {
        b.valid(
            &format!("stream-{id}"),
            comment,
            &[Large],
            with(
                &derive(&seed, "one-time/pad", 3),
                json!({"op": "stream", "words": words}),
            ),
        );
    }
    b.spec = "14.1";
    b.invalid(
        "derive-short-seed",
        Request,
        "The seed has 31 bytes.",
        derive(&seed[2..], "setup", 0),
    );
    Ok(())
}
