//! Public bounds on inputs, and the bound on results that follows from them. Spec: §4.3.

use subtle::{Choice, ConstantTimeGreater};

use super::declassify;
use crate::error::{ErrorClass, Result, ensure};

/// The largest magnitudes that encoded values may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// For a feature.
    pub data: u64,
    /// For a label.
    pub label: u64,
    /// For a weight in a function vector.
    pub weight: u64,
}

impl Bounds {
    /// `S·data·(label + data·weight_sum)`: no `z` is larger when `Σ|w|` is at most `weight_sum`.
    /// Refused unless it is below 2^127, so that no result can wrap.
    ///
    /// Timing: variable; public inputs only.
    pub fn on_products(&self, samples: usize, weight_sum: u128) -> Result<u128> {
        let (data, label) = (u128::from(self.data), u128::from(self.label));
        let error = data.saturating_mul(weight_sum).saturating_add(label);
        let bound = error.saturating_mul(data).saturating_mul(samples as u128);
        ensure!(
            bound <= i128::MAX as u128,
            Range,
            "values this large could give a result of 2^127 or more, which would wrap; use fewer data bits or weight bits, or a smaller batch"
        );
        Ok(bound)
    }
}

/// Refuses `values` if any is past `bound` in magnitude, without saying which. `what` names them.
///
/// Timing: constant in the secret `values`, up to the declassified verdict.
pub fn check_within(values: &[i64], bound: u64, what: &str) -> Result<()> {
    let mut outside = Choice::from(0);
    for &value in values {
        let sign = value >> 63;
        outside |= ((value ^ sign).wrapping_sub(sign) as u64).ct_gt(&bound);
    }
    match declassify(
        [outside.unwrap_u8()],
        "a value out of bounds stops the run, for all to see",
    ) {
        [0] => Ok(()),
        _ => Err(ErrorClass::Range.because(format!(
            "{what} is past its public bound of {bound}; rescale it or raise the bound"
        ))),
    }
}
