//! Rounding, decimals, standardisation, bounds and seeds.

use proptest::prelude::*;
use sfedv::ErrorClass::{Parameter, Range, Shape};
use sfedv::encoding::*;

use crate::oracle::{class, ratio, seed, seeded};

/// From Python's hashlib, and from OpenSSL's ChaCha20 under that key.
const DERIVED: &str = "561b64eb4fe9afba6750f9e4fd917ee9d7a8e88c1d69e28d9c5ccc1312e66610";
const KEYSTREAM: &str = "2512019e1d100c02db1451a4f5a8d63a31d400a11f483336c9082f06da59cd98";

#[test]
fn seeds_expand_as_other_libraries_say() {
    let parent = Seed::from_known_bytes(&std::array::from_fn(|k| k as u8));
    assert_eq!(hex::encode(parent.derive("label", 258).expose()), DERIVED);
    let mut stream = parent.stream("label", 258);
    let words = [
        stream.next_u128().to_le_bytes(),
        stream.next_u128().to_le_bytes(),
    ];
    assert_eq!(hex::encode(words.concat()), KEYSTREAM);
}

#[test]
fn system_seeds_differ() {
    assert_ne!(
        Seed::from_os().unwrap().expose(),
        Seed::from_os().unwrap().expose()
    );
}

#[test]
fn secrets_do_not_print() {
    assert_eq!(format!("{:?}", seed(7)), "Seed(<secret>)");
    assert_eq!(format!("{:?}", Secret::copy_of(&[7i64])), "<secret>");
}

#[test]
fn ties_go_to_even() {
    let values = [0.125, 0.375, 0.625, -0.125, -0.375, -0.625, 0.4, -0.45, 3.0];
    assert_eq!(
        values.map(|value| to_fixed_vartime(value, 2).unwrap()),
        [0, 2, 2, 0, -2, -2, 2, -2, 12]
    );
}

#[test]
fn fixed_point_never_wraps() {
    assert_eq!(to_fixed_vartime(32767.0, 48), Ok(32767 << 48));
    for value in [32768.0, -32768.0, f64::NAN, f64::INFINITY] {
        assert_eq!(class(to_fixed_vartime(value, 48)), Some(Range));
    }
    assert_eq!(class(to_fixed_vartime(0.0, 49)), Some(Parameter));
}

#[test]
fn precisions_have_limits() {
    let precision = Precision::new(32, 16).unwrap();
    assert_eq!((precision.data_bits(), precision.weight_bits()), (32, 16));
    assert_eq!((precision.label_bits(), precision.product_bits()), (48, 80));
    for (a, b) in [
        (0, 1),
        (1, 0),
        (33, 1),
        (1, 33),
        (25, 24),
        (u32::MAX, u32::MAX),
    ] {
        assert_eq!(class(Precision::new(a, b)), Some(Parameter));
    }
}

#[test]
fn decimals_are_exact() {
    let billion = 1_000_000_000u128;
    for (text, units, shown) in [
        ("0.05", 50_000_000 * billion, "0.05"),
        (".5e1", 5 * billion * billion, "5"),
        ("100.", 100 * billion * billion, "100"),
        ("1E+6", 1_000_000 * billion * billion, "1000000"),
        ("1e-18", 1, "0.000000000000000001"),
        (
            "0.0000000000000000250000000000000000000000000",
            25,
            "0.000000000000000025",
        ),
        ("00.0e99", 0, "0"),
    ] {
        let decimal: Decimal = text.parse().unwrap();
        assert_eq!(
            (decimal.units(), decimal.to_string().as_str()),
            (units, shown)
        );
        assert_eq!(Ok(decimal.to_f64()), text.parse());
    }
    for text in [
        "",
        ".",
        "-1",
        "+1",
        " 1",
        "1,5",
        "1.2.3",
        "e1",
        "1e",
        "1e-19",
        "1000000.1",
        "1e99",
        "NaN",
    ] {
        assert_eq!(class(text.parse::<Decimal>()), Some(Parameter), "{text:?}");
    }
}

#[test]
fn scalers_use_the_population_variance() {
    let scaler = Scaler::fit_vartime(&[2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 9.0]).unwrap();
    assert_eq!(
        (scaler.mean, scaler.scale, scaler.apply(11.0)),
        (5.0, 2.0, 3.0)
    );
    assert_eq!(
        Scaler::fit_vartime(&[0.1; 3]),
        Ok(Scaler {
            mean: 0.1,
            scale: 1.0
        })
    );
    assert_eq!(class(Scaler::fit_vartime(&[1e100, -1e100])), None);
    // Far from 0, a mean of squares less the squared mean would cancel to noise.
    assert_eq!(
        Scaler::fit_vartime(&[1e17 - 48.0, 1e17 + 48.0]),
        Ok(Scaler {
            mean: 1e17,
            scale: 48.0
        })
    );
    assert_eq!(class(Scaler::fit_vartime(&[])), Some(Shape));
    for column in [[0.0, f64::NAN], [0.0, -2e100], [0.0, 1e-200]] {
        assert_eq!(class(Scaler::fit_vartime(&column)), Some(Range));
    }
}

#[test]
fn the_result_bound_stops_short_of_wrapping() {
    assert_eq!(
        Bounds {
            data: 3,
            label: 5,
            weight: 0
        }
        .on_products(2, 7),
        Ok(2 * 3 * (5 + 3 * 7))
    );
    let edge = |label| {
        Bounds {
            data: 1,
            label,
            weight: 0,
        }
        .on_products(1, i128::MAX as u128)
    };
    assert_eq!(
        (edge(0), class(edge(1))),
        (Ok(i128::MAX as u128), Some(Range))
    );
    let huge = Bounds {
        data: u64::MAX,
        label: u64::MAX,
        weight: 0,
    };
    assert_eq!(class(huge.on_products(usize::MAX, u128::MAX)), Some(Range));
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn rationals_round_as_floats_do(numerator in -500..500i32, denominator in 1..9i32) {
        let expected = (f64::from(numerator) / f64::from(denominator)).round_ties_even() as i32;
        prop_assert_eq!(round_half_even(&ratio(numerator, denominator)), expected.into());
    }

    #[test]
    fn a_bound_is_inclusive(value in prop_oneof![any::<i64>(), Just(i64::MIN), Just(i64::MAX)]) {
        prop_assume!(value != 0);
        let magnitude = value.unsigned_abs();
        prop_assert_eq!(class(check_within(&[0, value, value, 0], magnitude, "it")), None);
        prop_assert_eq!(class(check_within(&[0, value, value, 0], magnitude - 1, "it")), Some(Range));
    }
}
