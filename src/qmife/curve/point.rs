//! Points of G1 and G2: selection, affine form and the compressed encoding. Spec: §12.2.

use std::sync::LazyLock;

use blstrs::{G1Affine, G1Projective, G2Affine, G2Projective, Scalar};
use ff::Field;
use group::CurveAffine;
use rayon::prelude::*;
use subtle::{Choice, ConditionallySelectable};

use super::Wiped;
use super::multiply::GeneratorTable;
use crate::encoding::{Reader, Writer};
use crate::error::{Error, ErrorClass, Result};

/// The base field's modulus less 2, least significant word first. `blst`'s own inversion checks
/// its result with a branch, so secrets are inverted by raising them to this power.
const INVERSE_EXPONENT: [u64; 6] = [
    0xb9fe_ffff_ffff_aaa9,
    0x1eab_fffe_b153_ffff,
    0x6730_d2a0_f6b0_f624,
    0x6477_4b84_f385_12bf,
    0x4b1b_a7b6_434b_acd7,
    0x1a01_11ea_397f_e69a,
];

/// An affine point of G1 or G2. The identity is `(0, 0)`.
pub(crate) trait Point: CurveAffine<Scalar = Scalar> {
    /// The length of the encoding in bytes.
    const LENGTH: usize;
    /// The group's name, for errors.
    const GROUP: &str;

    /// The generator's multiples, computed on first use.
    ///
    /// Timing: reads no secret.
    fn generator_table() -> &'static GeneratorTable<Self>;

    /// ORs in the words of `other` under `mask`. This is the inner loop of every table look-up.
    ///
    /// Timing: constant in the secret points and `mask`.
    fn blend(&mut self, other: &Self, mask: u64);

    /// The negative if `negate` is set, and otherwise the point itself.
    ///
    /// Timing: constant in the secret point and `negate`.
    fn negated_if(&self, negate: Choice) -> Self;

    /// `x` and `y`, big-endian, with the imaginary part first in G2.
    ///
    /// Timing: constant in the secret point.
    fn coordinate_bytes(&self) -> [impl AsMut<[u8]>; 2];

    /// Does the work of [`normalise`].
    ///
    /// Timing: constant in the secret `points`.
    fn from_projective(points: &[Self::Curve]) -> Wiped<Self>;

    /// Whether a point of the curve is in the prime-order subgroup.
    ///
    /// Timing: variable; the point is public.
    fn is_member(&self) -> bool;

    /// The next encoded point, unread.
    ///
    /// Timing: constant in the secret bytes.
    fn take<'a>(reader: &mut Reader<'a>) -> Result<&'a [u8]>;
}

/// Timing: constant in the secret words and `mask`.
#[inline]
fn blend_words(into: &mut blst::blst_fp, from: &blst::blst_fp, mask: u64) {
    for (into, from) in into.l.iter_mut().zip(from.l) {
        *into |= from & mask;
    }
}

/// Montgomery's trick: replaces each value by its inverse with one call of `invert`. Zero stays.
///
/// Timing: constant in the secret `values`, if `invert` is.
pub(super) fn invert_all<F: Field>(values: &mut [F], invert: impl Fn(F) -> F) {
    let nonzero = |value: &F| F::conditional_select(value, &F::ONE, value.is_zero());
    let mut before = Wiped::filled(F::ZERO, values.len());
    let mut product = F::ONE;
    for (before, value) in before.iter_mut().zip(&*values) {
        *before = product;
        product *= nonzero(value);
    }
    let mut inverse = invert(product);
    for (before, value) in before.iter().zip(values).rev() {
        let factor = nonzero(value);
        *value = F::conditional_select(&(inverse * before), &F::ZERO, value.is_zero());
        inverse *= factor;
    }
}

/// The methods that read the same in both groups. `blstrs` does not export the types of the
/// coordinates, so they cannot be written once over a type parameter.
macro_rules! common_methods {
    ($affine:ty, $projective:ty, $invert:expr) => {
        /// Timing: reads no secret.
        fn generator_table() -> &'static GeneratorTable<Self> {
            static TABLE: LazyLock<GeneratorTable<$affine>> = LazyLock::new(GeneratorTable::new);
            &TABLE
        }

        /// Timing: constant in the secret point and `negate`.
        fn negated_if(&self, negate: Choice) -> Self {
            let y = ConditionallySelectable::conditional_select(&self.y(), &-self.y(), negate);
            Self::from_raw_unchecked(self.x(), y, false)
        }

        /// Jacobian `(X, Y, Z)` is `(X/Z², Y/Z³)`.
        ///
        /// Timing: constant in the secret `points`.
        fn from_projective(points: &[$projective]) -> Wiped<Self> {
            let blank = Self::identity();
            let mut inverses = Wiped::collect(blank.x(), points.iter().map(|point| point.z()));
            invert_all(&mut inverses, $invert);
            let affine = points.iter().zip(&*inverses).map(|(point, inverse)| {
                let square = inverse.square();
                Self::from_raw_unchecked(point.x() * square, point.y() * square * inverse, false)
            });
            Wiped::collect(blank, affine)
        }

        /// Timing: variable; the point is public.
        fn is_member(&self) -> bool {
            self.is_torsion_free().into()
        }

        /// Timing: constant in the secret bytes.
        fn take<'a>(reader: &mut Reader<'a>) -> Result<&'a [u8]> {
            Ok(reader.take::<{ <$affine>::LENGTH }>()?)
        }
    };
}

impl Point for G1Affine {
    const LENGTH: usize = 48;
    const GROUP: &str = "G1";

    common_methods!(G1Affine, G1Projective, |z| z.pow_vartime(INVERSE_EXPONENT));

    /// Timing: constant in the secret points and `mask`.
    #[inline]
    fn blend(&mut self, other: &Self, mask: u64) {
        let (into, from) = (self.as_mut(), other.as_ref());
        blend_words(&mut into.x, &from.x, mask);
        blend_words(&mut into.y, &from.y, mask);
    }

    /// Timing: constant in the secret point.
    fn coordinate_bytes(&self) -> [impl AsMut<[u8]>; 2] {
        [self.x(), self.y()].map(|coordinate| coordinate.to_bytes_be())
    }
}

impl Point for G2Affine {
    const LENGTH: usize = 96;
    const GROUP: &str = "G2";

    common_methods!(G2Affine, G2Projective, |mut z| {
        // The inverse is the conjugate over the norm.
        let norm = z.norm();
        z.frobenius_map(1);
        [z, norm.pow_vartime(INVERSE_EXPONENT).into()]
            .into_iter()
            .product()
    });

    /// Timing: constant in the secret points and `mask`.
    #[inline]
    fn blend(&mut self, other: &Self, mask: u64) {
        let (into, from) = (self.as_mut(), other.as_ref());
        for part in 0..2 {
            blend_words(&mut into.x.fp[part], &from.x.fp[part], mask);
            blend_words(&mut into.y.fp[part], &from.y.fp[part], mask);
        }
    }

    /// Timing: constant in the secret point.
    fn coordinate_bytes(&self) -> [impl AsMut<[u8]>; 2] {
        [self.x(), self.y()].map(|coordinate| {
            let mut bytes = [0; 96];
            bytes[..48].copy_from_slice(&coordinate.c1().to_bytes_be());
            bytes[48..].copy_from_slice(&coordinate.c0().to_bytes_be());
            bytes
        })
    }
}

/// The affine form of every point, for the price of one field inversion.
///
/// Timing: constant in the secret `points`.
pub(crate) fn normalise<P: Point>(points: &[P::Curve]) -> Wiped<P> {
    P::from_projective(points)
}

/// Writes each point as `x`, with three flags on top: compressed, identity, and `y > −y`.
///
/// Timing: constant in the secret `points`.
pub(crate) fn write_points<P: Point>(points: &[P], writer: &mut Writer) {
    for point in points {
        let negative = point.negated_if(Choice::from(1));
        let ([mut x, mut y], [_, mut minus_y]) =
            (point.coordinate_bytes(), negative.coordinate_bytes());
        let digits = minus_y.as_mut().iter().zip(y.as_mut()).rev();
        let borrow = digits.fold(0, |borrow: i16, (&a, &mut b)| {
            (i16::from(a) - i16::from(b) + borrow) >> 8
        });
        let x = x.as_mut();
        x[0] |= 0x80 | (point.is_identity().unwrap_u8() << 6) | (borrow as u8 & 0x20);
        writer.put(x);
    }
}

/// Reads `count` points, and refuses any encoding that [`write_points`] would not give for a
/// member of the prime-order subgroup. The identity is a member.
///
/// Timing: constant in secret points that are valid and not the identity; `blst` branches on both.
pub(crate) fn read_points<P: Point>(reader: &mut Reader, count: usize) -> Result<Wiped<P>> {
    let encodings: Vec<_> = (0..count).map(|_| P::take(reader)).collect::<Result<_>>()?;
    let mut points = Wiped::filled(P::identity(), count);
    let decode = |(point, bytes): (&mut P, &[u8])| {
        *point = P::from_bytes(&encoding::<P>(bytes)).into_option()?;
        Some(())
    };
    let valid = points.par_iter_mut().zip(encodings).try_for_each(decode);
    valid.map(|()| points).ok_or_else(not_a_point::<P>)
}

/// What [`Point::take`] gave, as the type that `blstrs` decodes.
///
/// Timing: constant in the secret `bytes`.
pub(super) fn encoding<P: Point>(bytes: &[u8]) -> P::Repr {
    let mut encoding = P::Repr::default();
    encoding.as_mut().copy_from_slice(bytes);
    encoding
}

/// Timing: reads no secret.
pub(super) fn not_a_point<P: Point>() -> Error {
    ErrorClass::Point.because(format!(
        "the message holds bytes that are not a compressed point of {}: bad flags, off the curve, or outside the prime-order subgroup",
        P::GROUP
    ))
}
