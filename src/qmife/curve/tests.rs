//! Each routine against the plain one of `blstrs`, or against big integers.

use blstrs::{G1Affine, G1Projective, G2Affine, Scalar};
use ff::{Field, PrimeField};
use group::{Curve, CurveAffine, Group};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::log::Searchable;
use super::*;
use crate::encoding::{Seed, Stream};
use crate::qmife::agt22::trace::{reading, written};
use crate::{ErrorClass, Result};

fn stream() -> Stream {
    Seed::from_known_bytes(&[3; 32]).stream("test", 0)
}

fn order() -> BigInt {
    BigInt::parse_bytes(&Scalar::MODULUS.as_bytes()[2..], 16).unwrap()
}

fn integer(scalar: Scalar) -> BigInt {
    BigUint::from_bytes_le(&scalar.to_bytes_le()).into()
}

/// Random scalars, those at the ends of the range, and those at which a digit carries.
fn scalars() -> Vec<Scalar> {
    let small = [0, 1, 2, 7, 8, 9, 31, 32, 33, 63, 64, 65, 128, 129, u64::MAX].map(Scalar::from);
    let powers = (240..255).map(|bits| Scalar::ONE.shl(bits));
    let mut all: Vec<_> = small.into_iter().chain(powers).collect();
    all.extend(all.clone().iter().map(|scalar| -scalar));
    all.extend(&*draw_scalars(&mut stream(), 20));
    all
}

fn plain<P: Point>(scalar: &Scalar) -> P {
    (P::generator() * scalar).to_affine()
}

#[test]
fn a_draw_is_64_bytes_modulo_the_order() {
    let (mut drawn, mut raw) = (stream(), stream());
    for _ in 0..50 {
        let bytes: Vec<u8> = (0..8).flat_map(|_| raw.next_u64().to_le_bytes()).collect();
        let expected = BigInt::from(BigUint::from_bytes_le(&bytes)) % order();
        assert_eq!(integer(draw_scalar(&mut drawn)), expected);
    }
}

#[test]
fn integers_of_either_sign_become_their_residues() {
    for value in [0, 1, -1, i64::MIN.into(), 1 << 64, i128::MAX, i128::MIN] {
        let expected = BigInt::from(value).mod_floor(&order());
        assert_eq!(integer(scalar_from(value)), expected);
    }
}

#[test]
fn only_reduced_scalars_decode() {
    let decode = |value: BigInt| {
        let bytes = value.to_bytes_le().1;
        reading(&bytes, |reader| Ok(read_scalars(reader, 1)?[0]))
    };
    assert_eq!(decode(order() - 1), Ok(-Scalar::ONE));
    assert_eq!(decode(order()).unwrap_err().class(), ErrorClass::Scalar);
}

fn multiplications_agree<P: Point>() {
    let scalars = scalars();
    let points: Vec<P> = scalars.iter().map(plain).collect();
    assert_eq!(*generator_multiples::<P>(&scalars), points);

    // The points include the identity, and each window of four holds some special scalars.
    for (k, factors) in scalars.windows(4).enumerate().step_by(3) {
        let terms = [points[k], points[k], -points[k], points[k + 1]];
        let expected = terms.iter().zip(factors).map(|(&p, factor)| p * factor);
        let combined = Combination::new(factors.iter()).apply::<P>(|k| terms[k].to_curve());
        assert_eq!(combined, expected.sum());
    }
    for factor in [0, 1, -1, 6, -1023, i128::MIN] {
        let expected = points[5] * scalar_from(factor);
        assert_eq!(small_multiple_vartime(&points[5], factor), expected);
    }
}

#[test]
fn multiplications_agree_with_the_plain_one() {
    multiplications_agree::<G1Affine>();
    multiplications_agree::<G2Affine>();
}

fn decode<P: Point>(bytes: &[u8]) -> Result<P> {
    reading(bytes, |reader| Ok(read_points(reader, 1)?[0]))
}

fn encodings_agree<P: Point>() {
    for point in scalars().iter().map(plain::<P>) {
        let bytes = written(P::LENGTH, |writer| write_points(&[point], writer)).unwrap();
        assert_eq!(bytes, point.to_bytes().as_ref());
        assert_eq!(decode(&bytes), Ok(point));
    }
}

#[test]
fn points_encode_as_blstrs_encodes_them() {
    encodings_agree::<G1Affine>();
    encodings_agree::<G2Affine>();
}

fn bad_encodings_are_refused<P: Point>() {
    let refused =
        |bytes: &[u8]| assert_eq!(decode::<P>(bytes).unwrap_err().class(), ErrorClass::Point);
    let with_ends = |first: u8, last: u8| {
        let mut encoding = P::Repr::default();
        encoding.as_mut()[0] = first;
        encoding.as_mut()[P::LENGTH - 1] = last;
        encoding
    };
    // No compression flag; the identity with a sign, or with an x; x past the modulus.
    for (first, last) in [(0x00, 0), (0x40, 0), (0xe0, 0), (0xc0, 1), (0x9f, 0)] {
        refused(with_ends(first, last).as_ref());
    }
    // A small x is off the curve, or on it and outside the subgroup. Both must occur.
    let on_curve = (0..20).filter(|&x| {
        let encoding = with_ends(0x80, x);
        refused(encoding.as_ref());
        P::from_bytes_unchecked(&encoding).is_some().into()
    });
    assert!((1..19).contains(&on_curve.count()));
}

#[test]
fn bad_points_are_refused() {
    bad_encodings_are_refused::<G1Affine>();
    bad_encodings_are_refused::<G2Affine>();
}

fn in_g1(value: i128) -> G1Projective {
    G1Projective::generator() * scalar_from(value)
}

fn in_target(value: i128) -> Target {
    Target::pair(&[(&[in_g1(value).to_affine()], &[G2Affine::generator()])])
}

#[test]
fn a_sum_of_pairings_is_bilinear_and_skips_the_identity() {
    let left = [3, 0, 5, -2].map(|value| plain(&scalar_from(value)));
    let right = [7, 9, 0, 4].map(|value| plain(&scalar_from(value)));
    assert!(Target::pair(&[(&left, &right)]) == in_target(13));
}

fn logarithms_are_found<G: Searchable>(element: fn(i128) -> G) {
    // Around the edges of the first table and of the first giant steps, then further out.
    let near = [0, 1, 511, 512, 1022, 1023, 1024, 523_775, 523_776, 523_777];
    for value in near
        .into_iter()
        .chain((21..29).map(|bits| (1 << bits) + 77))
    {
        for value in [value, -value] {
            let (element, magnitude) = (element(value), value.unsigned_abs());
            assert_eq!(logarithm_vartime(&element, magnitude), Ok(value));
            assert_eq!(logarithm_vartime(&element, u128::MAX), Ok(value));
            if let Some(bound) = magnitude.checked_sub(1) {
                let error = logarithm_vartime(&element, bound).unwrap_err();
                assert_eq!(error.class(), ErrorClass::Decryption);
            }
        }
    }
}

#[test]
fn logarithms_are_found_up_to_the_bound_and_no_further() {
    logarithms_are_found(in_g1);
    logarithms_are_found(in_target);
}

#[test]
fn the_search_stops_at_its_reach_and_says_so() {
    let reach = 1 << REACH_BITS;
    assert_eq!(logarithm_vartime(&in_g1(-reach), u128::MAX), Ok(-reach));
    let error = logarithm_vartime(&in_g1(reach + 1), u128::MAX).unwrap_err();
    assert!(error.to_string().contains("up to 2^40, the reach"));
    // No two baby steps share a fingerprint, which would hide one of them.
    assert!(G1Projective::steps().read().unwrap().is_complete());
}
