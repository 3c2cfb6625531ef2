//! Any quadratic function, against integer arithmetic; and what is refused.

use proptest::prelude::*;
use rayon::prelude::*;
use sfedv::ErrorClass::{self, Decryption, Limit, Slot};
use sfedv::paper::Shape;
use sfedv::qmife::sgp::Sgp;
use sfedv::qmife::{Qmife, Scheme};

use crate::{encrypt, function, instances, seed, seeded};

fn class<T>(result: sfedv::Result<T>) -> Option<ErrorClass> {
    result.err().map(|error| error.class())
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn the_literal_and_the_tuned_dec_give_any_quadratic_function((inputs, functions) in instances(), coins: u8) {
        let (x, (scheme, ciphertexts, mut master)) = (inputs.concat(), encrypt(&inputs, coins));
        let combined = scheme.combine(ciphertexts)?;
        for terms in functions {
            let value: i64 = terms.iter().map(|&(j, k, c)| c * x[j] * x[k]).sum();
            let (f, bound) = (function(x.len(), &terms), value.unsigned_abs().into());
            let key = scheme.keygen(&mut master, &f)?;
            prop_assert_eq!(combined.decrypt_literally(&key, &f, bound), Ok(value.into()));
            prop_assert_eq!(scheme.decrypt(&combined, &key, &f, bound), Ok(value.into()));
            if bound > 0 {
                prop_assert_eq!(class(scheme.decrypt(&combined, &key, &f, bound - 1)), Some(Decryption));
            }
        }
    }
}

#[test]
fn one_ciphertext_decrypts_on_many_threads_at_once() {
    let (scheme, ciphertexts, mut master) = encrypt(&[vec![300], vec![-700]], 1);
    let combined = scheme.combine(ciphertexts).unwrap();
    let functions = (0..40).map(|k| function(2, &[(0, 1, k / 2)]));
    let keys: Vec<_> = functions
        .map(|f| (scheme.keygen(&mut master, &f).unwrap(), f))
        .collect();
    let results = keys
        .par_iter()
        .map(|(key, f)| scheme.decrypt(&combined, key, f, 1 << 30).unwrap());
    let expected: Vec<_> = (0..40).map(|k| -210_000 * (k / 2)).collect();
    assert_eq!(results.collect::<Vec<_>>(), expected);
}

#[test]
fn a_key_opens_only_its_own_function_and_instance() {
    let inputs = [vec![2], vec![3]];
    let ((scheme, ours, mut master), (_, foreign, _)) = (encrypt(&inputs, 1), encrypt(&inputs, 2));
    let (f, transposed) = (function(2, &[(0, 1, 1)]), function(2, &[(1, 0, 1)]));
    let key = scheme.keygen(&mut master, &f).unwrap();
    let open = |parts: [&_; 2], f| {
        let combined = scheme.combine(parts.map(Clone::clone).into())?;
        scheme.decrypt(&combined, &key, f, 9999)
    };
    assert_eq!(open([&ours[0], &ours[1]], &f), Ok(6));
    assert_eq!(
        class(open([&ours[0], &ours[1]], &transposed)),
        Some(Decryption)
    );
    assert_eq!(class(open([&ours[0], &foreign[1]], &f)), Some(Decryption));
    assert_eq!(class(open([&ours[1], &ours[0]], &f)), Some(Slot));
}

#[test]
fn what_was_made_for_other_parameters_is_refused() {
    let (scheme, ciphertexts, mut master) = encrypt(&[vec![1], vec![2, 3]], 1);
    let (other, others, mut other_master) = encrypt(&[vec![1, 2], vec![3]], 1);
    let (f, wide) = (function(3, &[]), function(4, &[(3, 3, 1)]));
    let key = scheme.keygen(&mut master, &f).unwrap();
    let combined = scheme.combine(ciphertexts).unwrap();
    for refusal in [
        class(scheme.combine(others)),
        class(scheme.keygen(&mut other_master, &f)),
        class(scheme.keygen(&mut master, &wide)),
        class(scheme.decrypt(&combined, &key, &wide, 9)),
        class(combined.decrypt_literally(&key, &wide, 9)),
        class(scheme.encrypt(other.setup(seed(1)).unwrap().0.remove(0), &[1, 2], seed(0))),
    ] {
        assert_eq!(refusal, Some(ErrorClass::Shape));
    }
}

#[test]
fn a_batch_past_the_limit_is_refused_with_the_largest_that_fits() {
    let fit = |samples| Sgp::for_shape(&Shape::new(samples, vec![10, 20]).unwrap());
    assert!(fit(2114).is_ok());
    let error = fit(2115).unwrap_err();
    assert_eq!(error.class(), Limit);
    assert!(
        error
            .to_string()
            .contains("lower --batch-size to 2114 or less"),
        "{error}"
    );
    assert!(Sgp::new(vec![65_535, 1]).is_ok());
    assert_eq!(class(Sgp::new(vec![65_536, 1])), Some(Limit));
    assert_eq!(class(Sgp::new(vec![usize::MAX, 2])), Some(Limit));
}

#[test]
fn the_keys_of_sgp_do_not_print() {
    let scheme = Sgp::new(vec![1]).unwrap();
    let (keys, mut master) = scheme.setup(seed(1)).unwrap();
    let key = scheme
        .keygen(&mut master, &function(1, &[(0, 0, 1)]))
        .unwrap();
    let text = format!("{keys:?} {master:?} {key:?}");
    assert_eq!(text.matches("<secret>").count(), 4, "{text}");
    assert!(text.len() < 200, "{text}");
}
