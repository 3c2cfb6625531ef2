//! A guess that can be wrong about sound input warns, and does not refuse.

use crate::support::{BOTH, Desk, SOLVE, assert_has, assert_near, table, u, v};

const ALONE: &str = "train --party a.csv --method one-round --out model.json";

#[test]
fn two_rankings_under_one_name_train_and_predict() {
    let ranks = |row: u32| [row * 7 % 40 + 1, row * 11 % 40 + 1];
    let label = |row| f64::from(2 * ranks(row)[0]) - f64::from(ranks(row)[1]);
    let desk = Desk::with(
        table("rank,y", 40, |row| {
            format!("{},{}", ranks(row)[0], label(row))
        }),
        table("rank", 40, |row| ranks(row)[1].to_string()),
    );
    assert_has(
        &desk.accepts(SOLVE).err,
        &["warning: unless they are unrelated"],
    );
    desk.has_coefficients(&[("rank@0", 2.0), ("rank@1", -1.0)]);

    // Whatever they look like in new rows, they are the model's features.
    desk.write("a.csv", "rank,y\n701,0\n502,0\n903,0\n");
    desk.write("b.csv", "rank\n502\n903\n701\n");
    assert_near(&desk.predictions(BOTH), &[900.0, 101.0, 1105.0]);
}

#[test]
fn a_header_of_numbers_passes_with_a_warning() {
    let row = |row| {
        format!(
            "{},{},{}",
            u(row),
            v(row),
            ["sick", "well"][usize::from(u(row) > 2.0)]
        )
    };
    let desk = Desk::with(table("400,425,sick", 40, row), "");
    let notes = desk
        .accepts(&format!("{ALONE} --label sick --model logistic"))
        .err;
    assert_has(&notes, &["line 1 is taken as the header", "--no-header"]);
    assert_eq!(
        desk.accepts("predict --model model.json --party a.csv").err,
        ""
    );

    desk.write(
        "a.csv",
        table("2019,2020", 40, |row| format!("{},{}", u(row), v(row))),
    );
    desk.write("b.csv", table("y", 40, |row| (u(row) - v(row)).to_string()));
    desk.accepts(SOLVE);
    desk.has_coefficients(&[("2019", 1.0), ("2020", -1.0)]);
}

#[test]
fn a_model_of_one_file_given_twice_predicts_from_it_twice() {
    let desk = Desk::with(
        table("x", 40, |row| u(row).to_string()),
        table("y", 40, |row| u(row).to_string()),
    );
    desk.accepts(&format!("{SOLVE} --party a.csv"));
    let expected: Vec<_> = (0..40).map(u).collect();
    assert_near(
        &desk.predictions(&format!("{BOTH} --party a.csv")),
        &expected,
    );
}

#[test]
fn a_column_that_is_constant_up_to_rounding_has_no_weight() {
    for (usual, odd) in [
        ("0.3", "0.30000000000000004"),
        ("1", "0.999999999999999"),
        ("-7e20", "-7.000000000000001e20"),
    ] {
        let row = |row| {
            format!(
                "{},{},{}",
                [usual, odd][row as usize % 2],
                u(row),
                3.0 * u(row) + v(row)
            )
        };
        let desk = Desk::with(
            table("fee,u,y", 40, row),
            table("v", 40, |row| v(row).to_string()),
        );
        for flags in ["one-round", "descent --scheme plain --learning-rate 0.1"] {
            let notes = desk.accepts(&SOLVE.replace("one-round", flags)).err;
            assert_has(&notes, &["\"fee\" is constant up to rounding"]);
            assert_eq!(desk.model()["coefficients"]["fee"], 0.0);
            desk.has_coefficients(&[("fee", 0.0), ("u", 3.0), ("v", 1.0)]);
        }
    }
}

#[test]
fn small_differences_that_are_exact_or_may_be_real_are_kept() {
    for (start, step, warns) in [(1e15, 1.0, false), (1.0, 0.5f64.powi(30), true)] {
        let row = |row: u32| format!("{},{}", start + step * f64::from(row % 4), row % 4);
        let desk = Desk::with(table("x,y", 40, row), "");
        let ran = desk.accepts(&format!("{ALONE} --label y"));
        assert_eq!(ran.err.contains("seventh digit"), warns);
        let slope = desk.model()["coefficients"]["x"].as_f64().unwrap();
        assert!((slope * step - 1.0).abs() < 1e-3, "{slope}");
    }
}
