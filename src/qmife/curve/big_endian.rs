//! [`Point`] and [`Prepared`] on a big-endian machine, where the points are those of `bls12_381`.
//! It hides their coordinates, and its own routines are written for constant time.

use std::sync::LazyLock;

use blstrs::{G1Affine, G1Projective, G2Affine, G2Projective};
use subtle::{Choice, ConditionallySelectable};

use super::multiply::new_generator_table;
use super::target::{Target, Vectors};
use super::{Point, Wiped};
use crate::encoding::{Reader, Writer};
use crate::error::Result;

macro_rules! point {
    ($affine:ty, $projective:ty, $group:literal, $length:literal) => {
        impl Point for $affine {
            const LENGTH: usize = $length;
            const GROUP: &str = $group;

            /// Timing: reads no secret.
            fn generator_table() -> &'static [Self] {
                static TABLE: LazyLock<Wiped<$affine>> = LazyLock::new(new_generator_table);
                &TABLE
            }

            /// Timing: constant in the secret points and `mask`.
            fn blend(&mut self, other: &Self, mask: u64) {
                self.conditional_assign(other, Choice::from(mask as u8 & 1));
            }

            /// Timing: constant in the secret point and `negate`.
            fn negated_if(&self, negate: Choice) -> Self {
                Self::conditional_select(self, &-self, negate)
            }

            /// Timing: constant in the secret point.
            fn write(&self, writer: &mut Writer) {
                writer.put(&self.to_compressed());
            }

            /// Timing: constant in the secret `points`.
            fn from_projective(points: &[$projective]) -> Wiped<Self> {
                let mut affine = Wiped::filled(Self::identity(), points.len());
                <$projective>::batch_normalize(points, &mut affine);
                affine
            }

            /// Timing: variable; the point is public.
            fn is_member(&self) -> bool {
                self.is_torsion_free().into()
            }

            /// Timing: constant in the secret bytes.
            fn take<'a>(reader: &mut Reader<'a>) -> Result<&'a [u8]> {
                Ok(reader.take::<$length>()?)
            }
        }
    };
}

point!(G1Affine, G1Projective, "G1", 48);
point!(G2Affine, G2Projective, "G2", 96);

/// A list of points of G2. Nothing is computed ahead.
pub(crate) struct Prepared(Vec<G2Affine>);

impl Prepared {
    /// Timing: variable; the points are public.
    pub(crate) fn new(points: &[G2Affine]) -> Self {
        Self(points.to_vec())
    }

    /// `Σ e(left[j], points[j])`, plus the pairings of `more`.
    ///
    /// Timing: constant in the secret points of `more`, except that an identity is skipped.
    pub(crate) fn pair(&self, left: &[G1Affine], more: Vectors) -> Target {
        Target::pair(&[(left, &self.0), more])
    }
}
