//! Each equation against its neighbour, and the ends of the chain against the oracle.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use proptest::prelude::*;
use sfedv::paper::*;
use sfedv::{ErrorClass, Result};

use crate::oracle::{Case, as_i128, big, cases, class, example, ratio, seeded};

fn any_case() -> impl Strategy<Value = Case> {
    cases(-1_000_000..=1_000_000i64)
}

/// Central differences with step 1, which are exact for a quadratic loss.
fn differences(
    case: &Case,
    loss: fn(&Batch, &[BigInt]) -> Result<BigRational>,
) -> Vec<BigRational> {
    let moved = |f: usize, step: i64| {
        let mut w = case.w.clone();
        w[f] += step;
        loss(&case.batch(), &big(&w)).unwrap()
    };
    (0..case.w.len())
        .map(|f| (moved(f, 1) - moved(f, -1)) / BigInt::from(2))
        .collect()
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_error_is_labels_less_predictions(case in any_case()) {
        let expected: Vec<BigInt> = case.u().into_iter().map(BigInt::from).collect();
        prop_assert_eq!(prediction_error(&case.batch(), &big(&case.w))?, expected);
    }

    #[test]
    fn function_vectors_give_u_transpose_x(case in any_case()) {
        let (batch, w) = (case.batch(), big(&case.w));
        for (column, z) in case.shape().columns().zip(case.z()) {
            prop_assert_eq!(as_i128(product_by_function_vector(&batch, &w, column)), z);
            prop_assert_eq!(as_i128(product(&batch, &w, column)), z);
            prop_assert_eq!(as_i128(product_by_terms(&batch, &w, column)), z);
        }
    }

    #[test]
    fn both_linear_gradients_are_the_slope_of_the_loss(case in any_case()) {
        let slope = differences(&case, squared_loss);
        prop_assert_eq!(&gradient_expanded(&case.batch(), &big(&case.w))?, &slope);
        prop_assert_eq!(&gradient_by_error(&case.batch(), &big(&case.w))?, &slope);
    }

    #[test]
    fn cross_terms_agree_down_to_one_sample(case in any_case()) {
        let (batch, w) = (case.batch(), big(&case.w));
        for (q, column) in case.shape().columns().enumerate() {
            for j in 0..case.features.len() {
                let mut total = 0;
                for (s, row) in case.rows.iter().enumerate() {
                    let share: i128 = case.span(j).map(|f| (case.w[f] * row[f]) as i128 * row[q] as i128).sum();
                    prop_assert_eq!(as_i128(sample_cross_term(&batch, &w, j, column, s)), share);
                    prop_assert_eq!(as_i128(sample_cross_term_by_block(&batch, &w, j, column, s)), share);
                    total += share;
                }
                for form in [cross_term, cross_term_by_sums, cross_term_by_blocks] {
                    prop_assert_eq!(as_i128(form(&batch, &w, j, column)), total);
                }
            }
        }
    }

    #[test]
    fn label_terms_agree(case in any_case()) {
        for (q, column) in case.shape().columns().enumerate() {
            let expected: i64 = case.rows.iter().zip(&case.y).map(|(row, y)| row[q] * y).sum();
            prop_assert_eq!(label_term(&case.batch(), column)?, expected.into());
            prop_assert_eq!(label_term_by_blocks(&case.batch(), column)?, expected.into());
        }
    }

    #[test]
    fn sparse_equals_dense(case in any_case()) {
        let (shape, w) = (case.shape(), big(&case.w));
        for column in shape.columns() {
            let terms = sparse_cgen(&shape, &case.w, column)?;
            let mut spread = vec![BigInt::ZERO; shape.dimension().pow(2)];
            for term in &terms {
                spread[term.left * shape.dimension() + term.right] += term.coefficient;
            }
            prop_assert_eq!(spread, cgen(&shape, &w, column)?);
            prop_assert_eq!(terms.len(), shape.dimension());
            prop_assert!(terms.is_sorted_by_key(|term| (term.left, term.right)));
        }
    }

    #[test]
    fn both_logistic_gradients_are_the_slope_of_the_taylor_loss(mut case in any_case()) {
        case.y.iter_mut().for_each(|y| *y &= 1);
        let slope = differences(&case, taylor_loss);
        prop_assert_eq!(&logistic_gradient(&case.batch(), &big(&case.w))?, &slope);
        prop_assert_eq!(&logistic_gradient_expanded(&case.batch(), &big(&case.w))?, &slope);
    }

    #[test]
    fn the_sigmoid_is_a_shifted_tanh(t in -40.0..40.0f64) {
        prop_assert!((sigmoid(t) - (1.0 + (t / 2.0).tanh()) / 2.0).abs() < 1e-15);
    }

    #[test]
    fn cross_entropy_is_the_mean_surprise(t in -9.0..9.0f64, other in -9.0..9.0f64) {
        let expected = -(sigmoid(t).ln() + (1.0 - sigmoid(other)).ln()) / 2.0;
        prop_assert!((cross_entropy(&[t, other], &[1.0, 0.0])? - expected).abs() < 1e-11);
    }

    #[test]
    fn the_series_is_right_to_the_sixth_order(hundredths in -100..=100i32) {
        let t = f64::from(hundredths) / 100.0;
        let series = taylor_series(&ratio(hundredths, 100)).to_f64().unwrap();
        let error = series + 2f64.ln() - (-t).exp().ln_1p();
        prop_assert!(error.abs() <= t.powi(6) / 2880.0 + 1e-15);
    }
}

#[test]
fn cross_entropy_stays_finite_and_checks_its_shape() {
    assert_eq!(cross_entropy(&[-1000.0, 1000.0], &[1.0, 1.0]), Ok(500.0));
    assert_eq!(class(cross_entropy(&[], &[])), Some(ErrorClass::Shape));
    assert_eq!(
        class(cross_entropy(&[1.0], &[1.0, 0.0])),
        Some(ErrorClass::Shape)
    );
}

#[test]
fn indices_that_do_not_exist_are_refused() {
    let case = example();
    let (batch, shape, w) = (case.batch(), case.shape(), big(&case.w));
    let (good, bad) = (
        Column {
            client: 1,
            index: 0,
        },
        Column {
            client: 2,
            index: 0,
        },
    );
    let refusals = [
        class(product(&batch, &w[..2], good)),
        class(product(&batch, &w, bad)),
        class(cross_term(&batch, &w, 2, good)),
        class(sample_cross_term(&batch, &w, 0, good, 2)),
        class(sample_cross_term_by_block(&batch, &w, 0, good, 2)),
        class(subcgen_label_block(&shape, 2)),
        class(cgen(&shape, &w, bad)),
        class(cgen(&shape, &w[..2], good)),
        class(sparse_cgen(&shape, &w[..2], good)),
    ];
    assert_eq!(refusals, [Some(ErrorClass::Shape); 9]);
}
