//! The group `fixed-point`.

use serde_json::json;

use super::builder::Builder;
use super::builder::Flag::{self, *};
use super::tables::standardisation;
use crate::error::ErrorClass::{Parameter, Range};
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
