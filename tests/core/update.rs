//! The plan, the batches and the update rule.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::collection::vec;
use proptest::prelude::*;
use sfedv::ErrorClass::{Diverged, Limit, Parameter, Range, Shape};
use sfedv::encoding::{Bounds, Precision};
use sfedv::protocol::{Descent, Model, Plan, Rule, Schedule, batch_seed};

use crate::oracle::{class, ratio, seeded};

/// a = 3 and b = 5. The columns are a feature, the intercept, and a feature.
fn plan(model: Model, rows: usize, batch_size: usize) -> sfedv::Result<Plan> {
    Plan::new(
        model,
        Precision::new(3, 5).unwrap(),
        rows,
        batch_size,
        &[1, 1],
        0,
    )
}

fn rule(learning_rate: &str, l2: &str, l1: &str) -> Rule {
    Rule {
        learning_rate: learning_rate.parse().unwrap(),
        l2: l2.parse().unwrap(),
        l1: l1.parse().unwrap(),
    }
}

/// Half to even, by comparing distances.
fn nearest(value: BigRational) -> i64 {
    let below = i64::try_from(value.floor().to_integer()).unwrap();
    let key = |&k: &i64| ((&value - BigInt::from(k)).pow(2), k.rem_euclid(2));
    [below, below + 1].into_iter().min_by_key(key).unwrap()
}

#[test]
fn the_plan_derives_its_bounds() {
    let linear = plan(Model::Linear, 24, 5).unwrap();
    assert_eq!(
        linear.setting().bounds(),
        Bounds {
            data: 5 * 8,
            label: 5 * 256,
            weight: 1024 * 32
        }
    );
    assert_eq!(linear.setting().shape().features(), [2, 1]);
    assert_eq!(
        (
            linear.intercept(),
            linear.batches_per_epoch(),
            linear.rows()
        ),
        (1, 4, 24)
    );
    let logistic = plan(Model::Logistic, 25, 99).unwrap();
    assert_eq!(
        logistic.setting().bounds(),
        Bounds {
            data: 6 * 8,
            label: 128,
            weight: 1024 * 32
        }
    );
    assert_eq!(
        (
            logistic.setting().shape().samples(),
            logistic.batches_per_epoch()
        ),
        (25, 1)
    );
    let rows = |rows| class(plan(Model::Linear, rows, 4));
    assert_eq!(
        [rows(0), rows(1 << 24), rows((1 << 24) + 1)],
        [Some(Shape), None, Some(Limit)]
    );
}

#[test]
fn a_batch_must_occur_f_times_just_past_f_less_one_times_the_number_of_batches() {
    for (rows, samples, batches) in [(9, 9, 1), (9, 8, 9), (9, 4, 126), (200, 198, 19900)] {
        let plan = plan(Model::Linear, rows, samples).unwrap();
        assert!(!plan.repeats_a_batch(2 * batches) && plan.repeats_a_batch(2 * batches + 1));
    }
    assert!(
        !plan(Model::Linear, 569, 32)
            .unwrap()
            .repeats_a_batch(u64::MAX)
    );
}

#[test]
fn an_epoch_uses_no_row_twice_and_can_be_entered_anywhere() {
    let schedule = |number| Schedule::new(&batch_seed(number), 11, 3).unwrap();
    let mut walked = schedule(1);
    let batches: Vec<Vec<usize>> = (0..9).map(|t| walked.batch_vartime(t).to_vec()).collect();
    for epoch in batches.chunks(3) {
        let rows: BTreeSet<usize> = epoch.concat().into_iter().collect();
        assert!(rows.len() == 9 && rows.iter().all(|&row| row < 11));
    }
    for t in [7, 0, 5] {
        assert_eq!(walked.batch_vartime(t), batches[t as usize]);
        assert_eq!(schedule(1).batch_vartime(t), batches[t as usize]);
        assert_ne!(schedule(2).batch_vartime(t), batches[t as usize]);
    }
    assert_eq!(class(Schedule::new(&batch_seed(1), 3, 0)), Some(Shape));
    assert_eq!(
        class(Schedule::new(&batch_seed(1), usize::MAX, 1)),
        Some(Limit)
    );
}

#[test]
fn every_order_of_the_rows_occurs() {
    let mut schedule = Schedule::new(&batch_seed(0), 4, 4).unwrap();
    let orders: BTreeSet<Vec<usize>> = (0..300)
        .map(|t| schedule.batch_vartime(t).to_vec())
        .collect();
    assert_eq!(orders.len(), 24);
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn an_update_is_the_formula_rounded_once(
        logistic: bool,
        weights in vec(prop_oneof![Just(0), -(1i64 << 55)..1 << 55, (-99..99i64).prop_map(|k| k << 42)], 3),
        z in vec(-(1i128 << 20)..1 << 20, 3),
    ) {
        let (model, kappa, divisor) = if logistic { (Model::Logistic, 1, 4) } else { (Model::Linear, 2, 1) };
        let mut descent = Descent::resume(plan(model, 24, 5)?, rule("0.3", "0.07", "0.011"), weights.clone())?;
        let (one, rounded) = (ratio(1i64 << 48, 1), descent.function_weights());
        descent.step(&z)?;
        for f in 0..3 {
            let w = ratio(weights[f], 1i64 << 48);
            prop_assert_eq!(rounded[f], nearest(&w * ratio(32, divisor)));
            let mut slope = ratio(-kappa * z[f], 5 << (2 * 3 + 5));
            if f != 1 {
                slope += ratio(7, 100) * &w + ratio(11 * weights[f].signum(), 1000);
            }
            prop_assert_eq!(descent.weights()[f], weights[f] - nearest(slope * ratio(3, 10) * &one));
        }
    }
}

#[test]
fn function_weights_round_on_both_sides_of_a_tie() {
    let half = 1i64 << 42;
    for (weights, expected) in [
        ([half - 1, half, half + 1], [0, 0, 1]),
        ([3 * half - 1, 3 * half, -3 * half], [1, 2, -2]),
    ] {
        let descent = Descent::resume(
            plan(Model::Linear, 4, 4).unwrap(),
            rule("1", "0", "0"),
            weights.to_vec(),
        );
        assert_eq!(descent.unwrap().function_weights(), expected);
    }
}

#[test]
fn divergence_is_refused_just_past_the_bound() {
    let plan = plan(Model::Logistic, 4, 4).unwrap();
    let mut descent = Descent::new(plan.clone(), rule("1", "0", "0")).unwrap();
    // A z of S·2^(2a+b) moves its weight by 1.
    descent.step(&[1024 << 13, -1024 << 13, 1 << 12]).unwrap();
    assert_eq!(descent.real_weights(), [1024.0, -1024.0, 0.5]);
    let error = descent.step(&[-1, -1, 0]).unwrap_err();
    assert_eq!(error.class(), Diverged);
    insta::assert_snapshot!(error);
    assert_eq!(class(descent.step(&[i128::MAX, 0, 0])), Some(Diverged));
    assert_eq!(descent.real_weights(), [1024.0, -1024.0, 0.5]);

    assert_eq!(class(descent.step(&[0, 0])), Some(Shape));
    let resume = |rate, weights: &[i64]| {
        class(Descent::resume(
            plan.clone(),
            rule(rate, "0", "0"),
            weights.to_vec(),
        ))
    };
    assert_eq!(resume("0", &[0; 3]), Some(Parameter));
    assert_eq!(resume("1", &[0; 4]), Some(Shape));
    assert_eq!(resume("1", &[0, 0, (1 << 58) + 1]), Some(Range));
}
