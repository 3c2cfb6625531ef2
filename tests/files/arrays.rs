//! Files and arrays agree on every cell, and large files on every row.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use sfedv::data::{Dataset, Missing, Ranges, Reading, Series, Values};
use sfedv::protocol::Model;

use crate::support::{Desk, SOLVE, assert_has, table};

#[rustfmt::skip]
const CELLS: &[&str] = &[
    "1", "0", "-0", "2.50", "1e3", "1e200", "1,5", "1 234.5", "−3", " 7\u{a0}", "", "NA", "none", "?", "red",
    "RED", "rose\u{301}", "rosé", "inf", "true", "5%",
];

/// The values as bits, or that they were refused.
fn bits(dataset: sfedv::data::Result<Dataset>) -> Option<Vec<Vec<u64>>> {
    let party = dataset.ok()?.parties()[0].clone();
    let columns = party.columns.iter().chain(&party.labels);
    Some((columns.map(|column| column.iter().map(|value| value.to_bits()).collect())).collect())
}

#[test]
fn the_same_cells_give_the_same_values_in_a_file_and_in_an_array() {
    let desk = Desk::with("", "");
    let column = || vec(select(CELLS), 2..4);
    let config = ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(19),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let taken = std::cell::Cell::new(0);
    proptest!(config, |(x in column(), y in column(), mode in 0..5, is_linear: bool)| {
        let series = |name: &str, cells: &[&str], rows| Series {
            name: name.into(),
            values: Values::Texts(cells.iter().cycle().take(rows).map(|&cell| cell.into()).collect()),
        };
        let ends = |name: &str| Series { name: name.into(), values: Values::Numbers(vec![0.0, 1.0]) };
        let mut reading = Reading::default();
        match mode {
            0 => {}
            1 => reading.missing = Some(Missing::Mean),
            2 => reading.categorical = vec!["x".into()],
            3 => reading.ranges = Ranges::listed(&[ends("x"), ends("y")]).ok(),
            _ => reading.ranges = Ranges::listed(&[series("x", &["rosé", "1", "NA"], 3), ends("y")]).ok(),
        }
        let model = if is_linear { Model::Linear } else { Model::Logistic };
        let (features, label) = (vec![vec![series("x", &x, 36)]], (0, series("y", &y, 36)));
        let in_memory = bits(Dataset::from_series(features, label, &reading, model, &|_| {}));

        let cell = |cells: &[&'static str], row| cells[row as usize % cells.len()];
        desk.write("a.csv", table("id|x|y", 36, |row| format!("{row:02}|{}|{}", cell(&x, row), cell(&y, row))));
        (reading.id, reading.label) = (Some("id".into()), Some("y".into()));
        let in_file = bits(Dataset::read(&[desk.0.path().join("a.csv")], &reading, model, &|_| {}));
        taken.set(taken.get() + usize::from(in_file.is_some()));
        prop_assert_eq!(in_file, in_memory);
    });
    assert!(taken.get() > 300, "{taken:?}");
}

#[test]
fn a_mark_beside_one_other_label_is_a_class() {
    let label = |row| ["none", "severe"][usize::from(row % 4 == 0)];
    let desk = Desk::with(
        table("y", 40, |row| label(row).into()),
        table("x", 40, |row| (row % 4).min(1).to_string()),
    );
    let notes = desk.accepts(&format!("{SOLVE} --model logistic")).err;
    assert_has(&notes, &["\"none\" is taken as a class"]);
    let score = desk.accepts("score --model model.json --party a.csv --party b.csv --json");
    assert_has(
        &score.out.replace(' ', ""),
        &["\"accuracy\":1.0", "\"rows\":40"],
    );
}

#[test]
fn a_file_that_threads_share_is_read_whole_and_its_first_faults_are_named() {
    const ROWS: u32 = 40_000;
    let value = |row: u32, column: u32| f64::from(row * (column + 3) % 10_007) / 8.0 - 600.0;
    let names: Vec<_> = (0..10).map(|column| format!("x{column}")).collect();
    let line = |place| {
        let row = place * 7_919 % ROWS;
        let cells: Vec<_> = (0..10)
            .map(|column| format!("{:.4}", value(row, column)))
            .collect();
        let hue = ["red", "\"tan, \"\"dark\"\"\""][row as usize % 2];
        format!("patient-{row:012},{},{hue}", cells.join(","))
    };
    let text = table(&format!("id,{},hue", names.join(",")), ROWS, line);
    let (desk, mut reading) = (Desk::with(&text, ""), Reading::default());
    reading.id = Some("id".into());
    let read = || {
        Dataset::read(
            &[desk.0.path().join("a.csv")],
            &reading,
            Model::Linear,
            &|_| {},
        )
    };

    let column = |column| (0..ROWS).map(|row| value(row, column)).collect();
    let mut expected: Vec<Vec<f64>> = (0..10).map(column).collect();
    expected.push((0..ROWS).map(|row| f64::from(row % 2)).collect());
    assert!(read().unwrap().parties()[0].columns == expected);

    let spoil = |at: usize, line: &str| match at {
        20_000 | 39_000 => line.replacen('.', "x", 1),
        _ => line.to_owned(),
    };
    desk.write("a.csv", crate::support::map_lines(&text, spoil));
    let error = read().err().unwrap().to_string();
    assert_has(
        &error,
        &["line 20001, column \"x0\"", "the first of 2 such cells"],
    );
}
