//! Points of G1 and G2: selection, affine form and the compressed encoding. Spec: §12.2.

use blstrs::Scalar;
use group::CurveAffine;
use rayon::prelude::*;
use subtle::Choice;

use super::Wiped;
use crate::encoding::{Reader, Writer};
use crate::error::{Error, ErrorClass, Result};

/// An affine point of G1 or G2.
pub(crate) trait Point: CurveAffine<Scalar = Scalar> {
    /// The length of the encoding in bytes.
    const LENGTH: usize;
    /// The group's name, for errors.
    const GROUP: &str;

    /// The generator's multiples, computed on first use.
    ///
    /// Timing: reads no secret.
    fn generator_table() -> &'static [Self];

    /// Turns the identity into `other` if `mask` is all ones, and changes nothing if it is 0. This
    /// is the inner loop of every table look-up.
    ///
    /// Timing: constant in the secret points and `mask`.
    fn blend(&mut self, other: &Self, mask: u64);

    /// The negative if `negate` is set, and otherwise the point itself.
    ///
    /// Timing: constant in the secret point and `negate`.
    fn negated_if(&self, negate: Choice) -> Self;

    /// Does the work of [`write_points`].
    ///
    /// Timing: constant in the secret point.
    fn write(&self, writer: &mut Writer);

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
    points.iter().for_each(|point| point.write(writer));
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
