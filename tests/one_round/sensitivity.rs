//! What one row can do to G, after coding and rounding.

use num_bigint::BigInt;
use num_rational::BigRational;
use sfedv::ErrorClass;
use sfedv::one_round::gram::in_the_clear;
use sfedv::one_round::{Coding, Codings, Options, Table, Training};
use sfedv::protocol::{Model, batch_seed};
use sfedv::training::PartyData;

use crate::oracle::{Draw, budget, places};

/// A value at or past an end, missing, or in between.
fn extreme(draw: &mut Draw, coding: Coding) -> f64 {
    let wild = [f64::NAN, f64::INFINITY, -1e300, 0.5, -0.0][draw.below(5)];
    match (coding, draw.below(6)) {
        (_, 0) => wild,
        (Coding::Range { low, high }, _) => {
            [low, high, low.next_down(), high.next_up(), high.next_down()][draw.below(5)]
        }
        (Coding::Levels(count), _) => draw.below(count) as f64,
        _ => unreachable!(),
    }
}

/// `Σ Δ²/(2s²)` over the triangle, as a share of ρ, in millionths, rounded up. The last row of
/// `columns` replaces the one before it.
fn spent(codings: &Codings, columns: &[Vec<f64>], epsilon: &str, weighted_label: bool) -> BigInt {
    let (rows, sources) = (columns[0].len() - 1, codings.features.len());
    let mut options = Options::new(Model::Linear);
    (options.budget, options.weighted_label) = (Some(budget(epsilon)), weighted_label);
    let plan = options
        .plan(rows, &[codings.width()], &[sources], 0)
        .unwrap();
    // Under one seed the noise cancels.
    let [one, other] = [rows - 1, rows].map(|left_out| {
        let less = |column: &Vec<f64>| [&column[..left_out], &column[left_out + 1..]].concat();
        let party = PartyData {
            columns: columns[..sources].iter().map(less).collect(),
            labels: Some(less(&columns[sources])),
        };
        let table = Table::encode_vartime(&plan, &party, codings).unwrap();
        in_the_clear(&plan, &[table], Some(&batch_seed(0))).unwrap()
    });
    let noise = plan.noise().unwrap();
    let weight = |f| u128::from(noise.label_weight()).pow(u32::from(f == plan.intercept() + 1));
    let changes = one.triangle().iter().zip(other.triangle());
    let term = |((f, g), (a, b)): ((usize, usize), (&i64, &i64))| {
        let scale = if f == g {
            noise.diagonal_deviation()
        } else {
            noise.deviation()
        };
        let scale = scale.div_ceil(weight(f) * weight(g));
        BigRational::new(BigInt::from(a - b).pow(2), BigInt::from(scale).pow(2) * 2)
    };
    let sum: BigRational = places(plan.columns()).zip(changes).map(term).sum();
    let share = sum * BigInt::from(10).pow(24) / BigInt::from(noise.budget().rho_units());
    share.ceil().to_integer()
}

#[test]
fn no_pair_of_extreme_rows_spends_more_than_rho() {
    let draw = &mut Draw::new(0);
    let ranges = [
        (0.0, 1.0),
        (0.1, 0.7),
        (-1e100, 1e100),
        (1e15, 1e15 + 0.375),
        (-3e-300, 1e-301),
    ];
    let range = |draw: &mut Draw| {
        let (low, high) = ranges[draw.below(ranges.len())];
        Coding::Range { low, high }
    };
    let mut most = BigInt::ZERO;
    for case in 0..800 {
        let weighted_label = case % 2 == 1;
        let count = draw.below(if weighted_label { 20 } else { 7 });
        let mut coding = |_| match draw.below(3) {
            0 => Coding::Levels(1 + draw.below(4)),
            _ => range(draw),
        };
        let codings = Codings {
            features: (0..count).map(&mut coding).collect(),
            label: Some(range(draw)),
        };
        let all = codings.features.iter().chain(&codings.label);
        let columns: Vec<_> = all
            .map(|&of| (0..4).map(|_| extreme(draw, of)).collect())
            .collect();
        most = most.max(spent(
            &codings,
            &columns,
            ["0.01", "1", "1000"][case % 3],
            weighted_label,
        ));
    }
    // Two orthogonal rows of full length reach the bound, so it is not loose either.
    assert_eq!(most, 1_000_000.into());
}

#[test]
fn orthogonal_weighted_rows_spend_all_of_rho_and_no_more() {
    // d columns and t: the label and the flipped features make up half of C = d + 1 + t².
    for (d, t) in [(9, 2), (17, 2), (18, 3), (30, 3), (33, 4)] {
        let flipped = (d + 1 - t * t) / 2;
        let codings = Codings {
            features: vec![Coding::CLASSES; d],
            label: Some(Coding::CLASSES),
        };
        let column = |f| vec![1.0, f64::from(f >= flipped && f < d)];
        let columns: Vec<_> = (0..=d).map(column).collect();
        assert_eq!(
            spent(&codings, &columns, "1", true),
            1_000_000.into(),
            "{d}"
        );
    }
}

#[test]
fn a_private_run_refuses_scalers_that_were_fitted() {
    let mut options = Options::new(Model::Linear);
    options.budget = Some(budget("1"));
    let party = PartyData {
        columns: vec![],
        labels: Some(vec![1.0, 2.0]),
    };
    let refusal = Training::standardised_vartime(&options, &[party]).err();
    assert_eq!(refusal.unwrap().class(), ErrorClass::Parameter);
}
