//! The layers below the public interface.

use blstrs::{G1Projective, Scalar};
use ff::Field;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sha3::{Digest, Sha3_256};

use super::coins::{CiphertextCoins, KeyCoins};
use super::ipfe::Ipfe;
use super::mixed::Mixed;
use super::points::Exponents;
use super::{Agt22, MasterKey, trace};
use crate::encoding::{Secret, Seed};
use crate::paper::Term;
use crate::qmife::curve::{draw_scalars, scalar_from, scalars_from};
use crate::qmife::{Qmife, Quadratic};

fn seed(byte: u8) -> Seed {
    Seed::from_known_bytes(&[byte; 32])
}

fn dot(a: &[Scalar], b: &[Scalar]) -> Scalar {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn integer_dot(pairs: &[(i64, i64)]) -> i128 {
    let product = |&(a, b): &(i64, i64)| i128::from(a) * i128::from(b);
    pairs.iter().map(product).sum()
}

fn pairs(length: impl Into<prop::collection::SizeRange>) -> impl Strategy<Value = Vec<(i64, i64)>> {
    vec((-999..999_i64, -999..999_i64), length)
}

fn value<'a>(values: &'a trace::Values, name: &str) -> &'a [Scalar] {
    &values.iter().find(|(found, _)| found == name).unwrap().1
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(22),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_block_pairs_to_the_inner_product(byte: u8, pairs in pairs(1..7)) {
        let (a, b): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
        let run = trace::inner_product(&seed(byte), &a, &b, 1 << 23).unwrap();
        prop_assert_eq!(run.result, integer_dot(&pairs));
        prop_assert_eq!((run.left.len(), run.right.len()), (48 * (a.len() + 3), 96 * (a.len() + 3)));

        // The substitutions agree with the matrices: B·B*ᵀ is the identity.
        let rows = |name| value(&run.values, name).chunks(a.len() + 3).enumerate();
        for ((i, row), (j, dual)) in rows("B").flat_map(|row| rows("B_star").map(move |dual| (row, dual))) {
            prop_assert_eq!(dot(row, dual), Scalar::from(u64::from(i == j)));
        }
    }

    #[test]
    fn the_mixed_layer_opens_the_sum_and_no_part(byte: u8, slots in vec(pairs(4), 2..5)) {
        let mixed = Mixed::draw(&seed(byte), slots.len(), 3);
        let coins = KeyCoins::draw(slots.len(), &seed(byte), 0);
        let mut total = Scalar::ZERO;
        for (slot, pairs) in slots.iter().enumerate() {
            let (x, y): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
            let (x, y) = (scalars_from(&x), scalars_from(&y));
            let z = draw_scalars(&mut seed(byte).stream("test", slot as u64), 4);
            let ciphertext = mixed.encrypt(slot, (&x[..3], x[3]), [z[0], z[1]], [z[2], z[3]]);
            let (a, blinds) = ([coins.a[0], coins.a[1]], [coins.left[slot], coins.right[slot]]);
            let share = mixed.key_share(slot, (&y[..3], y[3]), a, coins.rho[slot], blinds);
            let part = dot(&ciphertext.g1, &share.g2) + dot(&share.g1, &ciphertext.g2);
            prop_assert_ne!(part, scalar_from(integer_dot(pairs)));
            total += part;
        }
        prop_assert_eq!(total, scalar_from(integer_dot(&slots.concat())));
    }

    #[test]
    fn master_ciphertexts_pair_to_the_masked_product(byte: u8, x in vec(any::<i64>(), 4)) {
        let (scheme, x) = (Agt22::new(2, 2).unwrap(), scalars_from(&x));
        let master = MasterKey::draw(scheme, &seed(byte));
        let coins = [0, 1].map(|slot| CiphertextCoins::draw(scheme, &seed(byte), slot, 0));
        let [first, second] = [0, 1].map(|slot| master.ciphertext(slot, &x[scheme.entries(slot)], &coins[slot]));
        let ([s, _, r, ..], [_, s_tilde, _, t, ..]) = (&*coins[0].masks, &*coins[1].masks) else { unreachable!() };
        let link = scheme.link_points();
        prop_assert_eq!(dot(&first.g1[link.clone()], &second.g2[link]), s * s_tilde);
        for (alpha, beta) in [(0, 2), (0, 3), (1, 2), (1, 3)] {
            let masks = s * s_tilde * master.w[alpha * 4 + beta]
                + r * master.u[alpha] * master.u_tilde[beta]
                + t * master.v[alpha] * master.v_tilde[beta];
            let product = dot(&first.g1[scheme.main_points(alpha)], &second.g2[scheme.main_points(beta)]);
            prop_assert_eq!(product, x[alpha] * x[beta] + masks);
        }
    }
}

#[test]
fn a_zero_on_the_diagonal_becomes_one() {
    // The factors are [[1, 0], [3, 1]] and [[1, 2], [0, 4]], so B is [[1, 2], [3, 10]].
    let block = Ipfe::from_entries(scalars_from(&[0, 2, 3, 4]), 2);
    let vector = |entries: [i64; 2]| scalars_from(&entries);
    assert_eq!(*block.times_basis(vector([0, 1])), *vector([3, 10]));
    assert_eq!(*block.times_dual(vector([2, 10])), *vector([0, 1]));
}

#[test]
fn sizes_follow_the_closed_form() {
    for (n, m) in [(2, 1), (25, 1), (3, 4)] {
        let scheme = Agt22::new(n, m).unwrap();
        let coins = CiphertextCoins::draw(scheme, &seed(1), 0, 0);
        let master = MasterKey::draw(scheme, &seed(1));
        let Exponents { g1, g2 } = master.ciphertext(0, &Secret::zeros(m), &coins);
        assert_eq!((g1.len(), g2.len()), scheme.ciphertext_points());
        assert_eq!(g1.len() + g2.len(), 4 * m * m * n + 6 * m * m + 14 * m + 34);
        assert_eq!(scheme.master_ciphertexts(), 5 * m + 21);
    }
}

#[test]
fn enc_is_the_literal_combination_of_master_ciphertexts() {
    let scheme = Agt22::new(2, 2).unwrap();
    let key = scheme.setup(seed(1)).unwrap().0.remove(1);
    let ciphertext = scheme.encrypt(key.clone(), &[5, -9], seed(2)).unwrap();
    let mut factors = scalars_from(&[5, -9, 1 - (5 - 9)]).to_vec();
    let values = trace::encrypt_values(&scheme, 1, &seed(2));
    factors.extend(value(&values, "gamma").iter().flat_map(|&g| [g, -g]));
    assert_eq!(factors.len(), key.ciphertexts.len());
    for (place, point) in ciphertext.points.g1.iter().enumerate() {
        let terms = key.ciphertexts.iter().zip(&factors);
        let sum: G1Projective = terms.map(|(master, f)| master.g1[place] * f).sum();
        assert_eq!(sum, point.into());
    }
}

/// A seeded run, with every key and ciphertext passing through its bytes.
#[test]
fn a_seeded_run_has_the_bytes_of_the_specification() {
    let scheme = Agt22::new(4, 2).unwrap();
    let term = |(left, right, coefficient)| Term {
        left,
        right,
        coefficient,
    };
    let terms = [(2, 1, -3), (0, 7, 2), (3, 4, 1)].map(term);
    let function = Quadratic::new(8, terms.into()).unwrap();
    let x = [6, -7, 0, 1, 2, 3, -4, 5];

    let (keys, mut master) = scheme.setup(seed(1)).unwrap();
    let (mut hash, mut ciphertexts) = (Sha3_256::new(), Vec::new());
    for (slot, key) in keys.into_iter().enumerate() {
        hash.update(trace::to_bytes(&scheme, &key).unwrap());
        let ciphertext = scheme.encrypt(key, &x[scheme.entries(slot)], seed(2));
        let bytes = trace::to_bytes(&scheme, &ciphertext.unwrap()).unwrap();
        ciphertexts.push(trace::from_bytes(&scheme, slot, &bytes).unwrap());
        hash.update(bytes);
    }
    let combined = scheme.combine(ciphertexts).unwrap();
    let w_12 = value(&trace::setup_values(&scheme, &seed(1)), "W")[8 + 2];
    for q in 0..2 {
        let values = trace::key_values(&master, &function).unwrap();
        assert_eq!(value(&values, "sigma")[0], -Scalar::from(3) * w_12);
        let key = scheme.keygen(&mut master, &function).unwrap();
        let bytes = trace::to_bytes(&scheme, &key).unwrap();
        let key = trace::from_bytes(&scheme, q, &bytes).unwrap();
        assert_eq!(scheme.decrypt(&combined, &key, &function, 99), Ok(62));
        hash.update(bytes);
    }
    // Computed from §12 in Python, on one thread, with Gauss-Jordan inversion and arkworks' curves.
    let expected = "075de8bd8424d13da4ba9dfc7d9c1d39c77c922451dae2b4b8ab9c90753c0584";
    assert_eq!(hex::encode(hash.finalize()), expected);
}
