//! Seeds that are chosen for a sample far out in the tail, which a small case hardly ever has.

use serde_json::{Value, json};

use super::changes::past;
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::encoding::Seed;
use crate::error::Result;
use crate::one_round::privacy::sampler::{MAX_SCALE, gaussian_vartime};

fn request(seed: &[u8], scale: u64, count: usize) -> Value {
    json!({"op": "gaussian", "seed": hex::encode(seed), "scale": scale.to_string(), "count": count})
}

/// Tries seeds until one of the first samples is beyond 4σ on this side: one in 32,000 is.
fn search(draw: &mut Draw, scale: u64, sign: i128) -> Value {
    loop {
        let seed = draw.seed();
        let mut stream = Seed::from_known_bytes(&seed).stream("gram/noise", 0);
        let is_far =
            |_: &usize| sign * gaussian_vartime(&mut stream, scale) > 4 * i128::from(scale);
        if let Some(place) = (0..16).find(is_far) {
            // The samples after it show that it took the right number of words.
            return request(&seed, scale, place + 3);
        }
    }
}

#[rustfmt::skip]
pub(super) fn tails(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "19.5";
    let usual = u64::try_from(past(draw, 56)).unwrap_or(MAX_SCALE);
    let mut wanted = vec![("above", usual, 1), ("below", usual, -1), ("above-64-bits", MAX_SCALE, 1), ("below-64-bits", MAX_SCALE, -1)];
    if b.is_random() {
        wanted = vec![wanted[draw.below(wanted.len())]];
    }
    for (id, scale, sign) in wanted {
        b.valid(&format!("gaussian-tail-4-{id}"), "The third sample from the end is beyond 4σ.", &[Large], search(draw, scale, sign));
    }
    if !b.is_random() {
        // These took a search of 2^29 words, for long runs of small(1, 1), and then one of the scales.
        for (deviations, number, scale, count) in [(5, 2990u64, 9, 24), (6, 129_612, 129, 29)] {
            b.valid(&format!("gaussian-tail-{deviations}"), &format!("The third sample from the end is beyond {deviations}σ."), &[], request(&number.to_le_bytes().repeat(4), scale, count));
        }
        // Just past a power of two, below(s) rejects every other word, so one seed in 2^17 will do.
        let is_rejected = |seed: &[u8; 32]| {
            let mut stream = Seed::from_known_bytes(seed).stream("gram/noise", 0);
            (0..17).all(|_| stream.next_u128() % (1 << 41) > 1 << 40)
        };
        let seed = std::iter::repeat_with(|| draw.seed()).find(is_rejected).unwrap_or_default();
        b.valid("gaussian-17-rejections", "The first call of below rejects 17 words in a row.", &[], request(&seed, (1 << 40) + 1, 3));
    }
    Ok(())
}
