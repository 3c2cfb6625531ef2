//! What a scheme on BLS12-381 needs beyond `blstrs`. Spec: §12.2 and §12.8.
//!
//! Several conveniences of `blstrs` branch on their operand: `Scalar::from`, `==`, `to_affine`,
//! `to_compressed`, negating an affine point, and `multi_exp`. Secrets go through the functions
//! here instead. Buffers are wiped; copies in registers and on the stack are not.
//!
//! `blstrs` does not build on a big-endian machine. There `Cargo.toml` gives its name to the crate
//! `bls12_381`, and what needs a point's coordinates has a plain form. Pairings are always `blst`'s.

#[cfg(target_endian = "big")]
mod big_endian;
#[cfg(target_endian = "little")]
mod coordinates;
#[cfg(target_endian = "little")]
mod field;
mod log;
mod membership;
mod multiply;
mod point;
#[cfg(target_endian = "little")]
mod prepared;
mod scalar;
mod target;
#[cfg(test)]
mod tests;
mod wiped;

#[cfg(target_endian = "big")]
pub(crate) use big_endian::Prepared;
pub(crate) use log::{REACH_BITS, logarithm_vartime};
pub(crate) use membership::read_public_points;
pub(crate) use multiply::{
    Combination, generator_multiples, small_combination_vartime, small_multiple_vartime,
};
pub(crate) use point::{Point, normalise, read_points, write_points};
#[cfg(target_endian = "little")]
pub(crate) use prepared::Prepared;
pub(crate) use scalar::{
    SCALAR_LENGTH, draw_scalar, draw_scalars, read_scalars, scalar_from, scalar_from_vartime,
    scalars_from, write_scalars,
};
pub(crate) use target::Target;
pub(crate) use wiped::Wiped;
