//! Integers modulo the group order: drawing, converting and encoding them. Spec: §12.2.

use blstrs::Scalar;
use ff::{Field, PrimeField};
use subtle::Choice;
use zeroize::Zeroizing;

use crate::encoding::{Reader, Secret, Stream, Writer, declassify};
use crate::error::{Result, ensure};

/// The length of an encoded scalar in bytes.
pub(crate) const SCALAR_LENGTH: usize = 32;

/// An integer of at most 64 bytes, modulo the order.
///
/// Timing: constant in the secret bytes.
#[cfg(target_endian = "little")]
fn modulo_order(big_endian: &[u8]) -> Scalar {
    Scalar::from_be_bytes_mod_order(big_endian)
}

/// Timing: constant in the secret bytes.
#[cfg(target_endian = "big")]
fn modulo_order(big_endian: &[u8]) -> Scalar {
    let mut wide = Zeroizing::new([0; 64]);
    wide[64 - big_endian.len()..].copy_from_slice(big_endian);
    wide.reverse();
    Scalar::from_bytes_wide(&wide)
}

/// The next 64 bytes of `stream`, little-endian, modulo the order. Nothing is rejected.
///
/// Timing: constant in the secret `stream`.
pub(crate) fn draw_scalar(stream: &mut Stream) -> Scalar {
    let mut big_endian = [0; 64];
    for word in big_endian.rchunks_exact_mut(8) {
        word.copy_from_slice(&stream.next_u64().to_be_bytes());
    }
    let scalar = modulo_order(&big_endian);
    zeroize::zeroize_bytes(&mut big_endian);
    scalar
}

/// The next `count` scalars of `stream`.
///
/// Timing: constant in the secret `stream`.
pub(crate) fn draw_scalars(stream: &mut Stream, count: usize) -> Secret<Scalar> {
    let mut scalars = Secret::zeros(count);
    scalars.fill_with(|| draw_scalar(stream));
    scalars
}

/// `value` modulo the order.
///
/// Timing: constant in the secret `value`.
pub(crate) fn scalar_from(value: impl Into<i128>) -> Scalar {
    // Adding 2^127 leaves no sign to branch on.
    const OFFSET: u128 = 1 << 127;
    let unsigned = |value: u128| modulo_order(&value.to_be_bytes());
    unsigned(value.into() as u128 ^ OFFSET) - unsigned(OFFSET)
}

/// The same, several times as fast.
///
/// Timing: variable in `value`, which must be public.
pub(crate) fn scalar_from_vartime(value: i64) -> Scalar {
    let magnitude = Scalar::from(value.unsigned_abs());
    if value < 0 { -magnitude } else { magnitude }
}

/// Each of `values` modulo the order.
///
/// Timing: constant in the secret `values`.
pub(crate) fn scalars_from(values: &[i64]) -> Secret<Scalar> {
    let mut scalars = Secret::zeros(values.len());
    for (scalar, &value) in scalars.iter_mut().zip(values) {
        *scalar = scalar_from(value);
    }
    scalars
}

/// Writes each scalar as 32 bytes, little-endian.
///
/// Timing: constant in the secret `scalars`.
pub(crate) fn write_scalars(scalars: &[Scalar], writer: &mut Writer) {
    for scalar in scalars {
        writer.put(&*Zeroizing::new(scalar.to_repr()));
    }
}

/// Reads `count` scalars, and refuses any that is not below the order.
///
/// Timing: constant in the secret bytes, up to the declassified verdict.
pub(crate) fn read_scalars(reader: &mut Reader, count: usize) -> Result<Secret<Scalar>> {
    let mut scalars = Secret::zeros(count);
    let mut reduced = Choice::from(1);
    for scalar in scalars.iter_mut() {
        let decoded = Scalar::from_repr(*reader.take()?);
        reduced &= decoded.is_some();
        *scalar = decoded.unwrap_or(Scalar::ZERO);
    }
    let verdict = declassify([reduced.unwrap_u8()], "a malformed message is refused");
    ensure!(
        verdict == [1],
        Scalar,
        "the message holds a scalar that is not below the group order"
    );
    Ok(scalars)
}
