//! Fixed point and its one rounding rule. Spec: §4.1.
//!
//! Timing: variable. Clients encode their data once, before any protocol run; that step is outside
//! the constant-time boundary.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;

use crate::error::{Result, ensure};

/// How many fraction bits features (`a`) and the weights in a function vector (`b`) carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precision {
    data_bits: u32,
    weight_bits: u32,
}

impl Precision {
    /// Takes `a` and `b`, each from 1 to 32, with `a + b` at most 48.
    pub fn new(data_bits: u32, weight_bits: u32) -> Result<Self> {
        let allowed = |bits| (1..=32).contains(&bits);
        ensure!(
            allowed(data_bits) && allowed(weight_bits) && data_bits + weight_bits <= 48,
            Parameter,
            "{data_bits} data bits and {weight_bits} weight bits are not allowed: each must be from 1 to 32, and their sum at most 48"
        );
        Ok(Self {
            data_bits,
            weight_bits,
        })
    }

    /// `a`.
    pub fn data_bits(self) -> u32 {
        self.data_bits
    }

    /// `b`.
    pub fn weight_bits(self) -> u32 {
        self.weight_bits
    }

    /// `a + b`, so that a label has the scale of a feature times a weight.
    pub fn label_bits(self) -> u32 {
        self.data_bits + self.weight_bits
    }

    /// `2a + b`, the scale of a decryption.
    pub fn product_bits(self) -> u32 {
        self.data_bits + self.label_bits()
    }
}

/// The integer nearest to `value·2^bits`, ties to even. It must be below 2^63 in magnitude.
#[inline(always)]
pub fn to_fixed_vartime(value: f64, bits: u32) -> Result<i64> {
    ensure!(
        bits <= 48,
        Parameter,
        "{bits} fraction bits are more than 48"
    );
    // Scaling by a power of two is exact, so this rounds only once.
    let rounded = (value * (1u64 << bits) as f64).round_ties_even();
    ensure!(
        rounded.abs() < (1u64 << 63) as f64,
        Range,
        "a value is not finite, or too large for {bits} fraction bits; use fewer bits"
    );
    Ok(rounded as i64)
}

/// The integer nearest to `value`, ties to even. The fraction need not be in lowest terms.
pub fn round_half_even(value: &BigRational) -> BigInt {
    // floor(value + 1/2), which is exact only at a tie.
    let (above, remainder) =
        (value.numer() * 2u8 + value.denom()).div_mod_floor(&(value.denom() * 2u8));
    if remainder == BigInt::ZERO && above.is_odd() {
        above - 1
    } else {
        above
    }
}
