//! What a scheme on BLS12-381 needs beyond `blstrs`. Spec: §12.2 and §12.8.
//!
//! Several conveniences of `blstrs` branch on their operand: `Scalar::from`, `==`, `to_affine`,
//! `to_compressed`, negating an affine point, and `multi_exp`. Secrets go through the functions
//! here instead. Buffers are wiped; copies in registers and on the stack are not.

mod field;
mod log;
mod membership;
mod multiply;
mod point;
mod prepared;
mod scalar;
mod target;
#[cfg(test)]
mod tests;
mod wiped;

pub(crate) use log::{REACH_BITS, logarithm_vartime};
pub(crate) use membership::read_public_points;
pub(crate) use multiply::{
    Combination, generator_multiples, small_combination_vartime, small_multiple_vartime,
};
pub(crate) use point::{Point, normalise, read_points, write_points};
pub(crate) use prepared::Prepared;
pub(crate) use scalar::{
    SCALAR_LENGTH, draw_scalar, draw_scalars, read_scalars, scalar_from, scalar_from_vartime,
    scalars_from, write_scalars,
};
pub(crate) use target::Target;
pub(crate) use wiped::Wiped;
