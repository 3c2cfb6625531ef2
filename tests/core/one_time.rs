//! The scheme `one-time` on its own, for any quadratic function.

use proptest::collection::vec;
use proptest::prelude::*;
use sfedv::ErrorClass::{Decryption, Limit, Reuse, Shape, Slot};
use sfedv::paper::{self, Term};
use sfedv::qmife::one_time::{Ciphertext, MasterKey, OneTime};
use sfedv::qmife::{Qmife, Quadratic};

use crate::oracle::{class, seed, seeded};

fn function(dimension: usize, terms: &[(usize, usize, i64)]) -> Quadratic {
    let term = |&(left, right, coefficient)| Term {
        left,
        right,
        coefficient,
    };
    Quadratic::new(dimension, terms.iter().map(term).collect()).unwrap()
}

fn encrypt(inputs: &[Vec<i64>], keys: usize, coins: u8) -> (OneTime, Vec<Ciphertext>, MasterKey) {
    let scheme = OneTime::new(inputs.iter().map(Vec::len).collect(), keys).unwrap();
    let (keys, master) = scheme.setup(seed(coins)).unwrap();
    let ciphertexts = keys
        .into_iter()
        .zip(inputs)
        .map(|(key, x)| scheme.encrypt(key, x, seed(0)).unwrap());
    let ciphertexts = ciphertexts.collect();
    (scheme, ciphertexts, master)
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn any_quadratic_function_decrypts_up_to_its_bound(
        mut inputs in vec(vec(-(1i64 << 40)..1 << 40, 0..4), 1..4),
        functions in vec(vec((0..64usize, 0..64usize, -(1i64 << 40)..1 << 40), 0..12), 1..4),
        coins: u8,
    ) {
        inputs[0].push(1);
        let x = inputs.concat();
        let (scheme, ciphertexts, mut master) = encrypt(&inputs, functions.len(), coins);
        let combined = scheme.combine(ciphertexts)?;
        for terms in functions {
            let terms: Vec<_> = terms.iter().map(|&(a, b, c)| (a % x.len(), b % x.len(), c)).collect();
            let value: i128 = terms.iter().map(|&(a, b, c)| c as i128 * x[a] as i128 * x[b] as i128).sum();
            let f = function(x.len(), &terms);
            let key = scheme.keygen(&mut master, &f)?;
            prop_assert_eq!(scheme.decrypt(&combined, &key, &f, value.unsigned_abs()), Ok(value));
            if let Some(smaller) = value.unsigned_abs().checked_sub(1) {
                prop_assert_eq!(class(scheme.decrypt(&combined, &key, &f, smaller)), Some(Decryption));
            }
        }
    }
}

#[test]
fn the_largest_results_of_either_sign_survive() {
    let (scheme, ciphertexts, mut master) = encrypt(&[vec![i64::MIN], vec![i64::MAX]], 2, 1);
    let combined = scheme.combine(ciphertexts).unwrap();
    for sign in [1, -1] {
        let f = function(2, &[(0, 1, 2 * sign)]);
        let key = scheme.keygen(&mut master, &f).unwrap();
        let value = 2 * sign as i128 * i64::MIN as i128 * i64::MAX as i128;
        assert_eq!(
            scheme.decrypt(&combined, &key, &f, i128::MAX as u128),
            Ok(value)
        );
    }
}

#[test]
fn no_key_index_is_issued_twice() {
    let (scheme, _, mut master) = encrypt(&[vec![1]], 2, 1);
    let mut issue = || class(scheme.keygen(&mut master, &function(1, &[])));
    assert_eq!([issue(), issue(), issue()], [None, None, Some(Reuse)]);
}

#[test]
fn objects_of_other_parameters_are_refused() {
    let (scheme, ours, mut master) = encrypt(&[vec![1], vec![2]], 1, 1);
    let (wide, wider, mut wide_master) = encrypt(&[vec![1, 1], vec![2]], 1, 1);
    let (more, more_tags, mut more_master) = encrypt(&[vec![1], vec![2]], 2, 1);
    let (f, wide_f) = (function(2, &[]), function(3, &[]));
    let combined = scheme.combine(ours.clone()).unwrap();
    more.keygen(&mut more_master, &f).unwrap();
    let refusals = [
        class(scheme.encrypt(scheme.setup(seed(2)).unwrap().0.remove(0), &[1, 2], seed(0))),
        class(scheme.keygen(&mut wide_master, &f)),
        class(scheme.keygen(&mut master, &wide_f)),
        class(scheme.combine(wider)),
        class(scheme.combine(more_tags)),
        class(scheme.decrypt(
            &combined,
            &wide.keygen(&mut wide_master, &wide_f).unwrap(),
            &f,
            9,
        )),
        class(scheme.decrypt(
            &combined,
            &more.keygen(&mut more_master, &f).unwrap(),
            &f,
            9,
        )),
        class(Quadratic::new(
            2,
            vec![Term {
                left: 0,
                right: 2,
                coefficient: 1,
            }],
        )),
        class(OneTime::new(vec![0], 1)),
        class(OneTime::new(vec![1], 0)),
    ];
    assert_eq!(refusals, [Some(Shape); 10]);
    assert_eq!(class(scheme.combine(ours[..1].to_vec())), Some(Slot));
    assert_eq!(
        class(scheme.combine(ours.into_iter().rev().collect())),
        Some(Slot)
    );
}

#[test]
fn limits_are_exact() {
    let new = |lengths, keys| class(OneTime::new(lengths, keys));
    assert_eq!([new(vec![1; 257], 4096), new(vec![1 << 24], 1)], [None; 2]);
    let past = [
        new(vec![1; 258], 1),
        new(vec![1], 4097),
        new(vec![1 << 24, 1], 1),
        new(vec![usize::MAX; 2], 1),
    ];
    assert_eq!(past, [Some(Limit); 4]);
}

#[test]
fn keys_do_not_print() {
    let scheme = OneTime::new(vec![1], 1).unwrap();
    let (keys, mut master) = scheme.setup(seed(1)).unwrap();
    let key = scheme.keygen(&mut master, &function(1, &[])).unwrap();
    insta::assert_snapshot!(format!("{keys:?}\n{master:?}\n{key:?}"));
}

#[test]
fn two_label_vectors_give_a_feature() {
    let shape = paper::Shape::new(2, vec![2]).unwrap();
    let features = vec![3, -4, 5, 7];
    // Equal coins give the labels' key again, and the same ciphertext of the features.
    let z = |labels: [i64; 2], index| {
        let (scheme, ciphertexts, mut master) = encrypt(&[features.clone(), labels.into()], 1, 0);
        let terms = paper::sparse_cgen(&shape, &[11, -13], paper::Column { client: 0, index });
        let f = Quadratic::new(shape.dimension(), terms.unwrap()).unwrap();
        let key = scheme.keygen(&mut master, &f).unwrap();
        let combined = scheme.combine(ciphertexts).unwrap();
        scheme.decrypt(&combined, &key, &f, 10_000).unwrap()
    };
    let column = |p| [[1, 0], [0, 1]].map(|labels| z(labels, p) - z([0, 0], p));
    assert_eq!([column(0), column(1)], [[3, -4], [5, 7]]);
}
