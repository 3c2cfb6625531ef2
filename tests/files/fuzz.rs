//! Seeded properties of the CSV and number readers. `PROPTEST_CASES` makes them a long search.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use sfedv::data::{Dataset, DecimalMark, Missing, ModelFile, Reading, Threshold};
use sfedv::protocol::Model;

use crate::support::{Desk, SOLVE, table, u, v};

fn config() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(13),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn read(desk: &Desk, files: &[&str], reading: &Reading) -> sfedv::data::Result<Dataset> {
    let paths: Vec<_> = files.iter().map(|name| desk.0.path().join(name)).collect();
    Dataset::read(&paths, reading, Model::Linear, &|_| {})
}

#[rustfmt::skip]
const SCRAPS: &[&[u8]] = &[
    b"", b",", b";", b"\t", b"|", b"\"", b"\"\"", b"\n", b"\r", b"\r\n", b",,,\n", b" ", b"NA", b"none",
    b"-", b".", b"e", b"1e999", b"1e100", b"1,234", b"0", b"y", b"id", b"red", b"@1", b"\0", b"\xff\xfe",
    b"\xef\xbb\xbf", b"\x81", b"\xc3\xa9", b"\xe2\x88\x92", b"\x1b",
];

#[test]
fn a_damaged_file_is_refused_or_gives_whole_finite_columns() {
    let row = |row| {
        format!(
            "{row},{},{},{}",
            u(row) + v(row),
            u(row),
            ["red", "tan"][row as usize % 2]
        )
    };
    let clean = table("id,y,u,hue", 24, row);
    let desk = Desk::with(&clean, table("id,u", 24, |row| format!("{row},{}", v(row))));
    desk.accepts(&format!("{SOLVE} --id id"));
    let (model, _) = ModelFile::read(&desk.0.path().join("model.json"), &[]).unwrap();
    let edits = vec((any::<Index>(), 0..4usize, select(SCRAPS)), 0..5);
    let missing = select(&[None, Some(Missing::Mean), Some(Missing::Drop)]);
    proptest!(config(), |(edits in edits, missing in missing, flags: [bool; 5])| {
        let mut bytes = clean.clone().into_bytes();
        for (place, length, scrap) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), scrap.iter().copied());
        }
        desk.write("a.csv", bytes);
        let mut reading = Reading::default();
        (reading.label, reading.missing) = (Some("y".into()), missing);
        match flags[0] {
            true => (reading.id, reading.intersect) = (Some("id".into()), flags[1]),
            false => reading.drop.push("id".into()),
        }
        reading.encoding = flags[2].then(|| "shift-jis".parse().unwrap());
        reading.categorical.extend(flags[3].then(|| "u@0".into()));
        let mut paths = ["a.csv", "b.csv"].map(|name| desk.0.path().join(name));
        paths.rotate_left(flags[4].into());
        if let Ok(card) = model.score(&paths, &reading, Threshold::default(), &|_| {}) {
            prop_assert!(card.rows() <= 24 && !card.to_svg().contains("NaN"));
        }
        match read(&desk, &["a.csv", "b.csv"], &reading) {
            Err(error) => prop_assert!(!error.to_string().contains(['\u{1b}', '\0']), "{error}"),
            Ok(dataset) => {
                let rows = dataset.parties()[0].labels.as_ref().unwrap().len();
                let parties = dataset.parties().iter();
                for column in parties.flat_map(|own| own.columns.iter().chain(&own.labels)) {
                    prop_assert!(column.len() == rows && column.iter().all(|value| value.is_finite()));
                }
            }
        }
    });
}

#[test]
fn a_table_comes_back_as_it_was_written() {
    let desk = Desk::with("", "");
    let note = vec(
        select(&["\"", ",", ";", "\t", "\n", "\r\n", " ", "é", "1"]),
        0..6,
    );
    let rows = vec((-1e9..1e9f64, note), 1..12);
    proptest!(config(), |(rows in rows, delimiter in select(b",;\t|"), has_commas: bool)| {
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        writer.write_record(["note", "x"]).unwrap();
        for (value, note) in &rows {
            let number = value.to_string().replace('.', if has_commas { "," } else { "." });
            writer.write_record([note.concat(), number]).unwrap();
        }
        desk.write("a.csv", writer.into_inner().unwrap());
        let mut reading = Reading::default();
        (reading.label, reading.drop) = (Some("x".into()), vec!["note".into()]);
        reading.decimal = Some(if has_commas { DecimalMark::Comma } else { DecimalMark::Point });
        let dataset = read(&desk, &["a.csv"], &reading).unwrap();
        let expected: Vec<_> = rows.iter().map(|row| row.0).collect();
        prop_assert_eq!(dataset.parties()[0].labels.as_ref(), Some(&expected));
    });
}

#[test]
fn a_number_is_refused_or_has_the_value_of_its_digits() {
    let desk = Desk::with("", "");
    let parts = select(&[
        "0", "1", "25", "500", "007", ".", ",", " ", "'", "-", "+", "−", "e", "inf",
    ]);
    proptest!(config(), |(parts in vec(parts, 1..7), has_commas: bool)| {
        let cell = parts.concat();
        desk.write("a.csv", format!("y\tx\n1\t1\n2\t{cell}\n"));
        let mut reading = Reading::default();
        reading.label = Some("y".into());
        reading.decimal = Some(if has_commas { DecimalMark::Comma } else { DecimalMark::Point });
        let thousands = if has_commas { '.' } else { ',' };
        let plain = cell.replace([thousands, ' ', '\''], "").replace(',', ".").replace('−', "-");
        // Accounts put the minus last.
        let plain = plain.strip_suffix('-').map_or(plain.clone(), |size| format!("-{size}"));
        match read(&desk, &["a.csv"], &reading) {
            Ok(dataset) => prop_assert_eq!(Ok(dataset.parties()[0].columns[0][1]), plain.parse()),
            Err(_) => prop_assert!(cell.parse::<i64>().is_err()),
        }
    });
}
