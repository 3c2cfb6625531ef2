//! The scheme `sgp` through its public interface.

mod bare;
mod published;
mod training;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sfedv::encoding::Seed;
use sfedv::paper::Term;
use sfedv::qmife::sgp::{Ciphertext, MasterKey, Sgp};
use sfedv::qmife::{Qmife, Quadratic};

type Terms = Vec<(usize, usize, i64)>;

fn seed(byte: u8) -> Seed {
    Seed::from_known_bytes(&[byte; 32])
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(22),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Slots, of which some are empty, and functions of them. Small ranges make zeros common.
fn instances() -> impl Strategy<Value = (Vec<Vec<i64>>, Vec<Terms>)> {
    let value = || prop_oneof![-1..2i64, -99..99i64];
    let inputs = vec(vec(value(), 0..4), 1..5).prop_filter("M > 0", |x| !x.concat().is_empty());
    inputs.prop_flat_map(move |inputs| {
        let places = 0..inputs.concat().len();
        let terms = vec((places.clone(), places, value()), 0..8);
        (Just(inputs), vec(terms, 1..4))
    })
}

fn function(dimension: usize, terms: &[(usize, usize, i64)]) -> Quadratic {
    let terms = terms.iter().map(|&(left, right, coefficient)| Term {
        left,
        right,
        coefficient,
    });
    Quadratic::new(dimension, terms.collect()).unwrap()
}

fn encrypt(inputs: &[Vec<i64>], coins: u8) -> (Sgp, Vec<Ciphertext>, MasterKey) {
    let scheme = Sgp::new(inputs.iter().map(Vec::len).collect()).unwrap();
    let (keys, master) = scheme.setup(seed(coins)).unwrap();
    let slots = keys.into_iter().zip(inputs);
    let ciphertexts = slots
        .map(|(key, x)| scheme.encrypt(key, x, seed(0)).unwrap())
        .collect();
    (scheme, ciphertexts, master)
}
