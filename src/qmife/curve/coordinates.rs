//! [`Point`] for the points of `blstrs`, through their coordinates. The identity is `(0, 0)`.

use std::sync::LazyLock;

use blstrs::{G1Affine, G1Projective, G2Affine, G2Projective};
use ff::Field;
use group::CurveAffine;
use subtle::{Choice, ConditionallySelectable};

use super::multiply::new_generator_table;
use super::{Point, Wiped};
use crate::encoding::{Reader, Writer};
use crate::error::Result;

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
    ($affine:ty, $projective:ty, $invert:expr, $bytes:expr) => {
        /// Timing: reads no secret.
        fn generator_table() -> &'static [Self] {
            static TABLE: LazyLock<Wiped<$affine>> = LazyLock::new(new_generator_table);
            &TABLE
        }

        /// Timing: constant in the secret point and `negate`.
        fn negated_if(&self, negate: Choice) -> Self {
            let y = ConditionallySelectable::conditional_select(&self.y(), &-self.y(), negate);
            Self::from_raw_unchecked(self.x(), y, false)
        }

        /// Timing: constant in the secret point.
        fn write(&self, writer: &mut Writer) {
            let [mut x, y, minus_y] = [self.x(), self.y(), -self.y()].map($bytes);
            let digits = minus_y.iter().zip(y).rev();
            let borrow = digits.fold(0, |borrow: i16, (&a, b)| {
                (i16::from(a) - i16::from(b) + borrow) >> 8
            });
            x[0] |= 0x80 | (self.is_identity().unwrap_u8() << 6) | (borrow as u8 & 0x20);
            writer.put(&x);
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

    common_methods!(
        G1Affine,
        G1Projective,
        |z| z.pow_vartime(INVERSE_EXPONENT),
        |x| x.to_bytes_be()
    );

    /// Timing: constant in the secret points and `mask`.
    #[inline]
    fn blend(&mut self, other: &Self, mask: u64) {
        let (into, from) = (self.as_mut(), other.as_ref());
        blend_words(&mut into.x, &from.x, mask);
        blend_words(&mut into.y, &from.y, mask);
    }
}

impl Point for G2Affine {
    const LENGTH: usize = 96;
    const GROUP: &str = "G2";

    common_methods!(
        G2Affine,
        G2Projective,
        |mut z| {
            // The inverse is the conjugate over the norm.
            let norm = z.norm();
            z.frobenius_map(1);
            [z, norm.pow_vartime(INVERSE_EXPONENT).into()]
                .into_iter()
                .product()
        },
        |x| {
            let mut bytes = [0; 96];
            bytes[..48].copy_from_slice(&x.c1().to_bytes_be());
            bytes[48..].copy_from_slice(&x.c0().to_bytes_be());
            bytes
        }
    );

    /// Timing: constant in the secret points and `mask`.
    #[inline]
    fn blend(&mut self, other: &Self, mask: u64) {
        let (into, from) = (self.as_mut(), other.as_ref());
        for part in 0..2 {
            blend_words(&mut into.x.fp[part], &from.x.fp[part], mask);
            blend_words(&mut into.y.fp[part], &from.y.fp[part], mask);
        }
    }
}
