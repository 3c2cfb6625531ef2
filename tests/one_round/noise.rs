//! The sampler against the exact distribution, and the noise of a run against its budget.

use serde_json::json;
use sfedv::conformance::answer_line;
use sfedv::one_round::gram::Federation;
use sfedv::one_round::privacy::Budget;
use sfedv::one_round::{Options, Plan, Table};
use sfedv::protocol::{Model, batch_seed};

use crate::oracle::{budget, places, triangle};

const COUNT: usize = 200_000;

fn samples(scale: u64) -> Vec<i128> {
    let request = json!({"op": "gaussian", "seed": "5a".repeat(32), "scale": scale.to_string(), "count": COUNT});
    let answer = answer_line(request.to_string().as_bytes());
    let samples = answer["samples"].as_array().unwrap().iter();
    samples
        .map(|x| x.as_str().unwrap().parse().unwrap())
        .collect()
}

/// Pearson's test of bins from −reach to reach, the outer two taking the tails. It passes within
/// five standard deviations.
fn fits(bins: impl Iterator<Item = i128>, reach: i128, mass: impl Fn(i128) -> f64) -> bool {
    let place = |bin: i128| (bin.clamp(-reach, reach) + reach) as usize;
    let (mut seen, mut expected) = (vec![0.0; place(reach) + 1], vec![0.0; place(reach) + 1]);
    bins.for_each(|bin| seen[place(bin)] += 1.0);
    (-20 * reach..=20 * reach).for_each(|bin| expected[place(bin)] += mass(bin));
    let share = COUNT as f64 / expected.iter().sum::<f64>();
    let terms = seen
        .iter()
        .zip(&expected)
        .map(|(s, e)| (s - e * share).powi(2) / (e * share));
    let freedom = 2.0 * reach as f64;
    terms.sum::<f64>() < freedom + 5.0 * (2.0 * freedom).sqrt()
}

fn density(x: f64, scale: f64) -> f64 {
    (-x * x / (2.0 * scale * scale)).exp()
}

/// The mass from `x` to `x + 1`, by the midpoint rule.
fn integral(x: f64, scale: f64) -> f64 {
    (0..100)
        .map(|step| density(x + (f64::from(step) + 0.5) / 100.0, scale))
        .sum()
}

#[test]
fn small_scales_have_the_exact_probabilities() {
    for scale in [1, 2, 3, 10] {
        let (drawn, reach, s) = (samples(scale), 4 * i128::from(scale), scale as f64);
        let fits =
            |mass: &dyn Fn(f64) -> f64| fits(drawn.iter().copied(), reach, |x| mass(x as f64));
        assert!(fits(&|x| density(x, s)), "{scale}");
        assert!(!fits(&|x| density(x, 1.03 * s)), "a wider one, {scale}");
        assert!(
            !fits(&|x| density(x, s) * if x == 0.0 { 2.0 } else { 1.0 }),
            "−0, {scale}"
        );
        if scale == 1 {
            assert!(!fits(&|x| integral(x - 0.5, s)), "a rounded continuous one");
        }
    }
}

#[test]
fn large_scales_have_the_right_shape_and_random_low_bits() {
    for scale in [(1 << 40) + 12_345, 3 << 55, 1 << 62] {
        let drawn = samples(scale);
        let eighths = || drawn.iter().map(|x| (8 * x).div_euclid(scale.into()));
        assert!(
            fits(eighths(), 30, |bin| integral(bin as f64, 8.0)),
            "{scale}"
        );
        assert!(
            !fits(eighths(), 30, |bin| integral(bin as f64, 8.2)),
            "{scale}"
        );
        let residues = drawn.iter().map(|x| x.rem_euclid(17) - 8);
        assert!(fits(residues, 8, |bin| f64::from(bin.abs() <= 8)));
        let odd = drawn.iter().filter(|&x| x & 1 == 1).count();
        assert!(odd.abs_diff(COUNT / 2) < 1000);
    }
}

/// The δ that ρ-zCDP gives at ε, in its usual form, minimised over a fine grid of orders.
fn delta_of(rho: f64, epsilon: f64) -> f64 {
    let at = |step: i32| {
        let above = 1.001f64.powi(step);
        let alpha = 1.0 + above;
        above * (alpha * rho - epsilon) - above.ln() + alpha * (-1.0 / alpha).ln_1p()
    };
    (-10_000..15_000).map(at).fold(f64::MAX, f64::min).exp()
}

#[test]
fn rho_meets_delta_and_wastes_nothing() {
    for epsilon in [0.01, 0.1, 1.0, 4.0, 50.0] {
        for delta in [1e-3, 1e-6, 1e-12] {
            let decimal = |value: f64| value.to_string().parse().unwrap();
            let budget = Budget::new(decimal(epsilon), decimal(delta)).unwrap();
            let rho = budget.rho_units() as f64 / 1e18;
            // The grid itself is a little above the minimum.
            assert!(delta_of(rho, epsilon) < delta * 1.0001, "{epsilon} {delta}");
            assert!(
                delta_of(rho * 1.0001, epsilon) > delta * 1.0001,
                "{epsilon} {delta}"
            );
        }
    }
}

/// Measures each entry's noise over many runs, for one client with this many features, `C` and `t`.
fn assert_noise_has_the_stated_size(plan: &Plan, features: usize, c: f64, t: f64) {
    let one = 1i64 << plan.bits();
    let mut columns = vec![vec![0, 5, -7]; features - 1];
    columns.extend([[one, 0, 0], [one; 3], [-one, 9, one]].map(Vec::from));
    let (exact, runs) = (triangle(&columns), 3000);
    let noise = |seed, coins| -> Vec<f64> {
        let roles = Federation::new(plan, vec![Table::new(&columns)], Some(&batch_seed(seed)));
        let moments = roles.unwrap().run(batch_seed(coins), &mut ()).unwrap();
        let differences = moments.triangle().iter().zip(&exact);
        differences
            .map(|(&v, g)| (i128::from(v) - g) as f64 / (one * one) as f64)
            .collect()
    };
    assert_eq!(noise(0, 1), noise(0, 2), "every attempt has the same noise");

    let drawn: Vec<_> = (0..runs).map(|seed| noise(seed, runs + seed)).collect();
    let mean = |of: &dyn Fn(&[f64]) -> f64| drawn.iter().map(|n| of(n)).sum::<f64>() / runs as f64;
    let weight = |f| if f == features + 1 { t } else { 1.0 };
    let variance = |(f, g): (usize, usize)| {
        let off_diagonal = (c / (weight(f) * weight(g))).powi(2) / (2.0 * 0.02436);
        match f == g {
            true if f == features => 0.0,
            true => 2.0 * off_diagonal,
            false => off_diagonal,
        }
    };
    let variances: Vec<f64> = places(features + 2).map(variance).collect();
    for (at, &expected) in variances.iter().enumerate() {
        let found = mean(&|n| n[at] * n[at]);
        assert!((found - expected).abs() <= 0.1 * expected, "{at}");
        for other in 0..at {
            assert!(
                mean(&|n| n[at] * n[other]).abs() <= 0.1 * (expected * variances[other]).sqrt(),
                "{at} {other}"
            );
        }
    }
}

#[test]
fn each_entry_of_a_run_has_noise_of_the_stated_size() {
    // Three features from two source columns.
    let plan = Plan::new(3, &[3], 0)
        .unwrap()
        .with_privacy(budget("1"), &[2]);
    assert_noise_has_the_stated_size(&plan.unwrap(), 3, 4.0, 1.0);
}

#[test]
fn a_weighted_label_has_less_noise_for_each_of_its_factors() {
    let plan = Plan::new(3, &[9], 0)
        .unwrap()
        .with_weighted_privacy(budget("1"), &[8]);
    assert_noise_has_the_stated_size(&plan.unwrap(), 9, 13.0, 2.0);
}

#[test]
fn only_a_plan_that_asks_for_it_weights_the_label() {
    let mut options = Options::new(Model::Linear);
    options.budget = Some(budget("1"));
    let mut weighted = options;
    weighted.weighted_label = true;
    let weight = |plan: sfedv::Result<Plan>| plan.unwrap().noise().unwrap().label_weight();
    for (d, t) in [
        (0, 1),
        (7, 1),
        (8, 2),
        (17, 2),
        (18, 3),
        (30, 3),
        (4095, 45),
    ] {
        assert_eq!(weight(options.plan(99, &[d], &[d], 0)), 1);
        assert_eq!(weight(weighted.plan(99, &[d], &[d], 0)), t);
        let plan = Plan::new(99, &[d], 0).unwrap();
        assert_eq!(weight(plan.with_privacy(budget("1"), &[d])), 1);
    }
}
