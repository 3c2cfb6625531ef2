//! Each routine against the plain one of `blstrs`, or against big integers.

use blstrs::{G1Affine, G1Projective, G2Affine, Scalar};
use ff::{Field, PrimeField};
use group::{Curve, CurveAffine, Group};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::log::{MAX_RADIUS, Searchable, Steps};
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
        if let Ok(value) = value.try_into() {
            assert_eq!(integer(scalar_from_vartime(value)), expected);
        }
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
    let factors = [5, 1, 0, -1, 6, -1023, i64::MIN, i64::MAX];
    for count in 0..=factors.len() {
        let terms = || points.iter().copied().zip(factors).take(count);
        let expected = terms().map(|(point, factor)| point * scalar_from(factor));
        assert_eq!(small_combination_vartime(terms()), expected.sum());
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
}

/// A table of its own, which no other test has grown.
fn fresh_steps<G: Searchable>(element: fn(i128) -> G) -> Steps<G> {
    Steps::new(element(1), element(-1))
}

#[test]
fn no_two_baby_steps_share_a_fingerprint() {
    // One that did would hide the other.
    fn check<G: Searchable>() {
        G::steps().grow_to(MAX_RADIUS);
        let (distinct, steps) = G::steps().size();
        assert!(distinct == steps && steps > MAX_RADIUS);
    }
    check::<G1Projective>();
    check::<Target>();
}

#[test]
fn a_walk_in_the_target_group_gives_a_word_of_each_element() {
    let word = |k: i128| in_target(-40 + 8 * k).0.fp6[0].fp2[0].fp[0].l[0];
    let expected: Vec<_> = (0..20).map(word).collect();
    assert!(Target::walk(in_target(-40), in_target(8), 20).eq(expected));
}

#[test]
fn the_table_starts_small_and_grows_with_use() {
    let steps = fresh_steps(in_target);
    let find = |value: i64| assert_eq!(steps.search(in_target(value.into()), 1 << 40), Some(value));
    find(-1 << 26);
    let (_, first) = steps.size();
    assert!(first < 1 << 15, "{first}");
    (0..100).for_each(|k| find((1 << 26) + k));
    assert!((4 * first..1 << 18).contains(&steps.size().1));
}

#[test]
fn a_search_misses_no_value_where_its_runs_meet() {
    // A new table has the radius 12,287, and the first run has 4,096 giant steps.
    for edge in [12_287, 24_575, 4096 * 24_575] {
        for value in (edge - 1..=edge + 1).flat_map(|value| [value, -value]) {
            let found = fresh_steps(in_g1).search(in_g1(value.into()), i64::abs(value));
            assert_eq!(found, Some(value));
        }
    }
}

#[test]
fn prepared_points_pair_as_plain_ones_do() {
    let draw = |index| {
        draw_scalars(
            &mut Seed::from_known_bytes(&[4; 32]).stream("test", index),
            9,
        )
    };
    let (mut a, mut b) = (draw(0), draw(1));
    // An identity on each side and on both, and a point twice.
    (a[2], b[4], a[6], b[6], b[8]) = (Scalar::ZERO, Scalar::ZERO, Scalar::ZERO, Scalar::ZERO, b[7]);
    let left: Vec<G1Affine> = a.iter().map(plain).collect();
    let right: Vec<G2Affine> = b.iter().map(plain).collect();
    for (count, kept) in (0..=8).flat_map(|count| [(count, 0), (count, 3), (count, 99)]) {
        let exponent: Scalar = (0..=count).map(|j| a[j] * b[j]).sum();
        let expected = Target::pair(&[(&[plain(&exponent)], &[G2Affine::generator()])]);
        let prepared = Prepared::keeping(&right[1..=count], kept);
        let found = prepared.pair(&left[1..=count], (&left[..1], &right[..1]));
        assert!(found == expected, "{count} points, {kept} kept");
    }
}

fn strays_are_found<P: Point>() {
    let count = membership::LEAST_TOGETHER;
    let members = generator_multiples::<P>(&draw_scalars(&mut stream(), count)).to_vec();
    let read = |changes: &[(usize, P::Curve)]| {
        let mut points = members.clone();
        for (place, change) in changes {
            points[*place] = (*change + points[*place]).to_affine();
        }
        let bytes = written(count * P::LENGTH, |writer| write_points(&points, writer))?;
        reading(&bytes, |reader| read_public_points::<P>(reader, count))
    };
    assert_eq!(read(&[]).as_ref(), Ok(&members));
    assert_eq!(
        read(&[(5, -members[5].to_curve())]).unwrap()[5],
        P::identity()
    );

    let on_curve = (1..20).find_map(|x| {
        let mut encoding = P::Repr::default();
        (encoding.as_mut()[0], encoding.as_mut()[P::LENGTH - 1]) = (0x80, x);
        P::from_bytes_unchecked(&encoding).into_option()
    });
    let stray = on_curve.unwrap().to_curve();
    // Alone at either end, and two whose remainders cancel in the sum of all.
    for changes in [
        &[(0, stray)][..],
        &[(count - 1, stray)],
        &[(1, stray), (2, -stray)],
    ] {
        assert_eq!(read(changes).unwrap_err().class(), ErrorClass::Point);
    }
}

#[test]
fn a_point_outside_the_group_is_found_among_many() {
    strays_are_found::<G1Affine>();
    strays_are_found::<G2Affine>();
}

#[test]
fn each_subset_is_one_bit_of_every_draw() {
    let factors = draw_scalars(&mut stream(), 100);
    let points: Vec<G1Affine> = factors.iter().map(plain).collect();
    let expected = (0..5).rev().map(|bit| {
        let mut draws = stream();
        let chosen = factors.iter().filter(|_| draws.next_u64() >> bit & 1 == 1);
        G1Projective::generator() * chosen.sum::<Scalar>()
    });
    let sums = membership::subset_sums(&points, 5, stream());
    assert_eq!(sums, expected.collect::<Vec<_>>());
}
