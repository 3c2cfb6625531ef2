//! The draw of the noise matrix `Ξ`. Spec: §19.5.

use super::Noise;
use super::sampler::gaussian_vartime;
use crate::encoding::{Secret, Seed};
use crate::error::{ErrorClass, Result};
use crate::one_round::Plan;

impl Noise {
    /// The triangle of `Ξ` modulo 2^64: zeros for an exact plan, and else drawn from `seed`.
    ///
    /// Timing: variable in the secret `seed`, and independent of the data. It runs once, before
    /// any message, outside the constant-time boundary.
    pub(crate) fn draw_vartime(plan: &Plan, seed: Option<&Seed>) -> Result<Secret<u64>> {
        let mut triangle = Secret::zeros(plan.triangle_length());
        let (noise, mut stream) = match (plan.noise(), seed) {
            (None, None) => return Ok(triangle),
            (Some(noise), Some(seed)) => (noise, seed.stream("gram/noise", 0)),
            _ => {
                let cause = "a private run, and no other, takes a seed for its noise";
                return Err(ErrorClass::Parameter.because(cause));
            }
        };
        let intercept = plan.intercept();
        for (entry, place) in triangle.iter_mut().zip(plan.triangle()) {
            // That entry is the row count, which is public.
            if place != (intercept, intercept) {
                let scale = noise.scale(plan.label(), place);
                *entry = gaussian_vartime(&mut stream, scale as u64) as u64;
            }
        }
        Ok(triangle)
    }
}
