//! Scalar multiplication by signed windows. Every look-up reads its whole table, and every
//! addition is the library's complete one, which has no special case to branch on.

use blstrs::Scalar;
use ff::PrimeField;
use group::Group;
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroizing;

use super::{Point, Wiped, normalise};
use crate::encoding::Secret;

/// The window for multiples of a generator, whose table is built once.
const GENERATOR_WINDOW: usize = 6;
const GENERATOR_ROW: usize = 1 << (GENERATOR_WINDOW - 1);
/// The window for other points, whose tables serve one multiplication each.
const POINT_WINDOW: usize = 4;

/// Timing: reads no secret.
const fn digit_count(window: usize) -> usize {
    256_usize.div_ceil(window)
}

/// Digits `d_i` of magnitude at most `2^(window−1)`, with `scalar = Σ d_i·2^(window·i)`.
///
/// Timing: constant in the secret `scalar`.
fn signed_digits(scalar: &Scalar, window: usize) -> Secret<i16> {
    let bytes = Zeroizing::new(scalar.to_repr());
    let byte = |index: usize| u16::from(bytes.get(index).copied().unwrap_or(0));
    let mut digits = Secret::zeros(digit_count(window));
    let mut carry = 0;
    for (i, digit) in digits.iter_mut().enumerate() {
        let (index, shift) = (i * window / 8, i * window % 8);
        let bits = ((byte(index) | (byte(index + 1) << 8)) >> shift) & ((1 << window) - 1);
        let unsigned = bits as i16 + carry;
        carry = (unsigned + (1 << (window - 1)) - 1) >> window;
        *digit = unsigned - (carry << window);
    }
    digits
}

/// Fills `multiples` with `1·point`, `2·point` and so on.
///
/// Timing: constant in the secret `point`.
fn fill_multiples<C: Group>(multiples: &mut [C], point: C) {
    multiples[0] = point;
    for i in 1..multiples.len() {
        multiples[i] = match i % 2 {
            1 => multiples[i / 2].double(),
            _ => multiples[i - 1] + point,
        };
    }
}

/// `digit·point`, from the multiples `1·point`, `2·point` and so on.
///
/// Timing: constant in the secret `multiples` and `digit`.
fn look_up<P: Point>(multiples: &[P], digit: i16) -> P {
    let sign = digit >> 15;
    let magnitude = ((digit ^ sign) - sign) as u16;
    let mut found = P::identity();
    for (multiple, factor) in multiples.iter().zip(1..) {
        let mask = u64::conditional_select(&0, &u64::MAX, magnitude.ct_eq(&factor));
        found.blend(multiple, mask);
    }
    found.negated_if(Choice::from(sign as u8 & 1))
}

/// For each digit's place, the multiples of the generator that a digit there can stand for.
///
/// Timing: reads no secret.
pub(super) fn new_generator_table<P: Point>() -> Wiped<P> {
    let mut table = vec![P::Curve::identity(); GENERATOR_ROW * digit_count(GENERATOR_WINDOW)];
    let mut place = P::Curve::generator();
    for row in table.chunks_exact_mut(GENERATOR_ROW) {
        fill_multiples(row, place);
        place = row[GENERATOR_ROW - 1].double();
    }
    normalise(&table)
}

/// Timing: constant in the secret `scalar`.
fn generator_multiple<P: Point>(table: &[P], scalar: &Scalar) -> P::Curve {
    let digits = signed_digits(scalar, GENERATOR_WINDOW);
    let mut sum = P::Curve::identity();
    for (row, &digit) in table.chunks_exact(GENERATOR_ROW).zip(&*digits) {
        sum += look_up(row, digit);
    }
    sum
}

/// `scalar·g` for each scalar, where `g` is the standard generator.
///
/// Timing: constant in the secret `scalars`.
pub(crate) fn generator_multiples<P: Point>(scalars: &[Scalar]) -> Wiped<P> {
    let table = P::generator_table();
    let multiples = scalars
        .iter()
        .map(|scalar| generator_multiple(table, scalar));
    normalise(&Wiped::collect(P::Curve::identity(), multiples))
}

/// The scalars of a linear combination, ready to be applied to many lists of points.
pub(crate) struct Combination(Vec<Secret<i16>>);

impl Combination {
    const ROW: usize = 1 << (POINT_WINDOW - 1);

    /// Timing: constant in the secret `scalars`.
    pub(crate) fn new<'a>(scalars: impl Iterator<Item = &'a Scalar>) -> Self {
        let recode = |scalar| signed_digits(scalar, POINT_WINDOW);
        Self(scalars.map(recode).collect())
    }

    /// `Σ_k scalar_k·point(k)`, by Straus's method: all terms share one chain of doublings.
    ///
    /// Timing: constant in the secret scalars and points.
    pub(crate) fn apply<P: Point>(&self, point: impl Fn(usize) -> P::Curve) -> P::Curve {
        let mut table = Wiped::filled(P::Curve::identity(), Self::ROW * self.0.len());
        for (k, row) in table.chunks_exact_mut(Self::ROW).enumerate() {
            fill_multiples(row, point(k));
        }
        let table = normalise::<P>(&table);
        let mut sum = P::Curve::identity();
        for place in (0..digit_count(POINT_WINDOW)).rev() {
            sum = (0..POINT_WINDOW).fold(sum, |sum, _| sum.double());
            for (row, digits) in table.chunks_exact(Self::ROW).zip(&self.0) {
                sum += look_up(row, digits[place]);
            }
        }
        sum
    }
}

/// `factor·point`, with one doubling for each bit that `factor` has.
///
/// Timing: variable in `factor`, which must be public.
pub(crate) fn small_multiple_vartime<P: Point>(point: &P, factor: i128) -> P::Curve {
    let point = point.negated_if(Choice::from(u8::from(factor < 0)));
    let magnitude = factor.unsigned_abs();
    let bits = (0..u128::BITS - magnitude.leading_zeros()).rev();
    bits.fold(P::Curve::identity(), |sum, bit| {
        match (magnitude >> bit) & 1 {
            1 => sum.double() + point,
            _ => sum.double(),
        }
    })
}

/// `Σ factor·point`, where all terms share one doubling for each bit that a factor has.
///
/// Timing: variable in the factors, which must be public.
pub(crate) fn small_combination_vartime<P: Point>(
    terms: impl Iterator<Item = (P, i64)>,
) -> P::Curve {
    let signed = |(point, factor): (P, i64)| {
        let negate = Choice::from(u8::from(factor < 0));
        (point.negated_if(negate), factor.unsigned_abs())
    };
    let terms: Vec<_> = terms.map(signed).collect();
    let used = terms.iter().fold(0, |used, (_, factor)| used | factor);
    let bits = (0..u64::BITS - used.leading_zeros()).rev();
    bits.fold(P::Curve::identity(), |sum, bit| {
        let present = terms.iter().filter(|(_, factor)| (factor >> bit) & 1 == 1);
        present.fold(sum.double(), |sum, (point, _)| sum + point)
    })
}
