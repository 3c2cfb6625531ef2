//! The scheme on its own.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use sfedv::qmife::Qmife;
use sfedv::qmife::agt22::{Agt22, Combined, EncryptionKey};
use sfedv::{ErrorClass, Result};

use crate::{function, refusal, seed};

fn encrypt(scheme: &Agt22, keys: &[EncryptionKey], x: &[i64], coins: u8) -> Combined {
    let inputs = keys.iter().zip(x.chunks(x.len() / keys.len()));
    let ciphertexts = inputs.map(|(key, x)| scheme.encrypt(key.clone(), x, seed(coins)).unwrap());
    scheme.combine(ciphertexts.collect()).unwrap()
}

/// One run with one entry per slot.
fn evaluate(x: &[i64], terms: &[(usize, usize, i64)], bound: u128) -> Result<i128> {
    let (scheme, function) = (Agt22::new(x.len(), 1)?, function(x.len(), terms));
    let (keys, mut master) = scheme.setup(seed(1))?;
    let key = scheme.keygen(&mut master, &function)?;
    scheme.decrypt(&encrypt(&scheme, &keys, x, 2), &key, &function, bound)
}

#[test]
fn every_key_opens_every_set_of_ciphertexts() {
    for (n, m) in [(4, 1), (2, 2)] {
        let scheme = Agt22::new(n, m).unwrap();
        let term = (0..n * m, 0..n * m, -50..50_i64)
            .prop_filter("across slots", move |(a, b, _)| a / m != b / m);
        let cases = (
            any::<u8>(),
            vec(vec(-99..99_i64, n * m), 2),
            vec(vec(term, 0..12), 3),
        );
        let mut runner = TestRunner::new(ProptestConfig {
            cases: 2,
            rng_seed: RngSeed::Fixed(22),
            failure_persistence: None,
            ..ProptestConfig::default()
        });
        let outcome = runner.run(&cases, |(coins, inputs, functions)| {
            let (keys, mut master) = scheme.setup(seed(coins))?;
            let encrypted = inputs
                .iter()
                .zip(0..)
                .map(|(x, coins)| (x, encrypt(&scheme, &keys, x, coins)));
            let encrypted: Vec<_> = encrypted.collect();
            for terms in functions {
                let function = function(n * m, &terms);
                let key = scheme.keygen(&mut master, &function)?;
                for (x, combined) in &encrypted {
                    let expected: i64 = terms.iter().map(|&(a, b, c)| c * x[a] * x[b]).sum();
                    let found = scheme.decrypt(combined, &key, &function, 1 << 23)?;
                    prop_assert_eq!(found, i128::from(expected));
                }
            }
            Ok(())
        });
        outcome.unwrap();
    }
}

#[test]
fn zero_negative_and_boundary_results() {
    assert_eq!(evaluate(&[0, 5], &[(0, 1, 3)], 0), Ok(0));
    assert_eq!(evaluate(&[4, 5], &[], 0), Ok(0));
    assert_eq!(evaluate(&[4, 5], &[(0, 1, 3), (1, 0, -3)], 0), Ok(0));
    assert_eq!(evaluate(&[4, 5], &[(0, 1, 3)], 60), Ok(60));
    assert_eq!(evaluate(&[-4, 5], &[(1, 0, 3)], 60), Ok(-60));
}

#[test]
fn inputs_and_coefficients_use_all_64_bits() {
    let (least, most) = (i64::MIN, i64::MAX);
    assert_eq!(
        evaluate(&[least, most, 7], &[(0, 2, 1), (1, 2, 1)], 9),
        Ok(-7)
    );
    let terms = [(0, 1, most), (1, 0, most), (0, 2, least), (2, 0, least)];
    assert_eq!(evaluate(&[1, 1, 1], &terms, 9), Ok(-2));
}

#[test]
fn a_result_out_of_range_names_the_flags_to_lower() {
    for x in [4, -4] {
        let text = refusal(evaluate(&[x, 5], &[(0, 1, 3)], 59), ErrorClass::Decryption);
        for part in [
            "bound of 59",
            "--data-bits",
            "--weight-bits",
            "another instance",
        ] {
            assert!(text.contains(part), "{text}");
        }
    }
}

#[test]
fn a_term_within_a_slot_is_refused() {
    let scheme = Agt22::new(2, 2).unwrap();
    let (keys, mut master) = scheme.setup(seed(1)).unwrap();
    let combined = encrypt(&scheme, &keys, &[1, 2, 3, 4], 2);
    let key = scheme.keygen(&mut master, &function(4, &[])).unwrap();
    for term in [(0, 1, 1), (3, 3, 1), (3, 2, 0)] {
        let function = function(4, &[(0, 2, 1), term]);
        refusal(scheme.keygen(&mut master, &function), ErrorClass::Function);
        refusal(
            scheme.decrypt(&combined, &key, &function, 99),
            ErrorClass::Function,
        );
    }
}

#[test]
fn a_key_opens_only_its_own_function() {
    let scheme = Agt22::new(3, 1).unwrap();
    let (keys, mut master) = scheme.setup(seed(1)).unwrap();
    let combined = encrypt(&scheme, &keys, &[2, 3, 4], 2);
    let key = scheme.keygen(&mut master, &function(3, &[(0, 1, 1), (1, 2, 1)]));
    let part = scheme.decrypt(
        &combined,
        &key.unwrap(),
        &function(3, &[(0, 1, 1)]),
        1 << 16,
    );
    refusal(part, ErrorClass::Decryption);
}

#[test]
fn things_that_do_not_fit_are_refused() {
    let (scheme, other) = (Agt22::new(2, 1).unwrap(), Agt22::new(2, 2).unwrap());
    let (keys, mut master) = scheme.setup(seed(1)).unwrap();
    let (other_keys, mut other_master) = other.setup(seed(1)).unwrap();
    let ciphertext = |slot: usize| scheme.encrypt(keys[slot].clone(), &[1], seed(2)).unwrap();
    let (nothing, shape) = (function(2, &[]), ErrorClass::Shape);

    refusal(scheme.encrypt(keys[0].clone(), &[1, 2], seed(2)), shape);
    refusal(scheme.encrypt(other_keys[0].clone(), &[1], seed(2)), shape);
    refusal(scheme.keygen(&mut master, &function(3, &[])), shape);
    refusal(scheme.keygen(&mut other_master, &nothing), shape);
    for slots in [&[0][..], &[1, 0], &[0, 0], &[0, 1, 1]] {
        let ciphertexts = slots.iter().copied().map(ciphertext).collect();
        refusal(scheme.combine(ciphertexts), ErrorClass::Slot);
    }
    refusal(other.combine(vec![ciphertext(0), ciphertext(1)]), shape);

    let combined = encrypt(&scheme, &keys, &[1, 1], 2);
    let other_key = other.keygen(&mut other_master, &function(4, &[])).unwrap();
    refusal(scheme.decrypt(&combined, &other_key, &nothing, 9), shape);
    refusal(
        other.decrypt(&combined, &other_key, &function(4, &[]), 9),
        shape,
    );
}

#[test]
fn parameters_have_limits() {
    refusal(Agt22::new(1, 1), ErrorClass::Shape);
    refusal(Agt22::new(2, 0), ErrorClass::Shape);
    assert!(Agt22::new(113, 1).is_ok());
    let text = refusal(Agt22::new(114, 1), ErrorClass::Limit);
    assert!(
        text.contains(&(114 * 26 * (4 * 114 + 54)).to_string()),
        "{text}"
    );
    refusal(Agt22::new(usize::MAX, usize::MAX), ErrorClass::Limit);
}

#[test]
fn secrets_do_not_print() {
    let scheme = Agt22::new(2, 1).unwrap();
    let printed = |coins| {
        let (keys, mut master) = scheme.setup(seed(coins)).unwrap();
        let key = scheme.keygen(&mut master, &function(2, &[(0, 1, 1)]));
        format!("{keys:?} {master:?} {key:?}")
    };
    assert_eq!(printed(1), printed(2));
}
