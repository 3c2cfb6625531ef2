//! In a private run, no row's values change how another row is read. Spec: §19.8.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::Value;
use sfedv::data::{Dataset, DecimalMark, ModelFile, Ranges, Reading};
use sfedv::one_round::{Options, Training, privacy::Budget};
use sfedv::protocol::Model;
use sfedv::training::SchemeName;

use crate::support::{Desk, assert_has};

const RANGES: &str = "column,low,high,levels\nx,0,2000,\nhue,,,rosé|1|True|x\ny,1,2,\nz,0,1,\n";

/// Cells that every column takes.
#[rustfmt::skip]
const SOUND: &[&[u8]] = &[b"1", b"2", b"0,980", b"1,750", b"1.750", b"0.5", b"", b"NA", b"9e99", b"True"];

/// The pieces of a cell that may be anything.
#[rustfmt::skip]
const SCRAPS: &[&[u8]] = &[
    b"1", b"2", b"9", b"0,980", b"1,020", b"1.020", b"1.234,5", b"1e999", b"$", b"%", b"inf", b"NA", b"none", b"x", b"y",
    b"hue", b"id", b"ros\xc3\xa9", b"ros\xe9", b"\xff\xfe", b"\xef\xbb\xbf", b"\x81", b"\0", b"\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0",
    b",", b";", b"\t", b"|", b"\"", b" ", b"\n", b"\r", b"PK\x03\x04",
];

type Row = Vec<Vec<u8>>;

/// All that is public of a file, and of how it is read.
#[derive(Clone, Debug)]
struct Form {
    names: Vec<&'static str>,
    delimiter: u8,
    ending: &'static str,
    top: &'static str,
    has_ids: bool,
    model: Model,
    decimal: Option<DecimalMark>,
}

fn form() -> impl Strategy<Value = Form> {
    let names = [
        vec!["x", "hue", "y"],
        vec!["hue", "y"],
        vec!["y", "x"],
        vec!["y"],
    ];
    let tops = ["", "", "\u{feff}", "A title\n\n", "y\n"];
    (
        select(names.to_vec()),
        select(&b",;\t|"[..]),
        select(vec!["\n", "\r\n", "\r"]),
        select(tops.to_vec()),
        any::<bool>(),
        select(vec![Model::Linear, Model::Logistic]),
        select(vec![None, None, Some(DecimalMark::Comma)]),
    )
        .prop_map(
            |(names, delimiter, ending, top, has_ids, model, decimal)| Form {
                // With a lone column and no ids, such a title would be the header.
                top: if names.len() == 1 && !has_ids {
                    top.trim_start_matches("y\n")
                } else {
                    top
                },
                names,
                delimiter,
                ending,
                has_ids,
                model,
                decimal,
            },
        )
}

impl Form {
    /// A quote that needs no escape by its place in the cell is left as it is.
    fn write(&self, rows: &[Row]) -> Vec<u8> {
        let names = self.names.iter().map(|name| name.as_bytes().to_vec());
        let (mut file, header) = (self.top.as_bytes().to_vec(), names.collect());
        for (at, row) in [&header].into_iter().chain(rows).enumerate() {
            let quoted = |cell: &Vec<u8>| {
                let is_special = |byte| [self.delimiter, b'\n', b'\r'].contains(byte);
                let is_alone = cell.is_empty() && !self.has_ids && self.names.len() == 1;
                let pieces: Vec<_> = cell.split(|&byte| byte == b'"').collect();
                match cell.iter().any(is_special) || is_alone {
                    true => [b"\"", &pieces.join(&b"\"\""[..])[..], b"\""].concat(),
                    false => cell.clone(),
                }
            };
            let mut cells: Vec<_> = row.iter().take(self.names.len()).map(quoted).collect();
            let id = if at == 0 {
                "id".into()
            } else {
                format!("é{at}")
            };
            cells.extend(self.has_ids.then(|| id.into_bytes()));
            file.extend(cells.join(&self.delimiter));
            file.extend(self.ending.bytes());
        }
        file
    }

    /// The values row by row, and the model file without what follows from G. A second party has
    /// the same ids, so that a changed id or row count is a refusal.
    fn read(&self, desk: &Desk, rows: &[Row]) -> Result<(Vec<Vec<u64>>, Value), String> {
        desk.write("a.csv", self.write(rows));
        let other: String = (1..=rows.len()).map(|at| format!("é{at},1\n")).collect();
        desk.write("b.csv", format!("id,z\n{other}"));
        let path = |name| desk.0.path().join(name);
        let mut reading = Reading::default();
        (reading.label, reading.decimal) = (Some("y".into()), self.decimal);
        reading.ranges = Some(Ranges::read(&path("r.csv"), None, &|_| {}).unwrap());
        match self.has_ids {
            true => reading.id = Some("id".into()),
            false => reading.drop = vec!["id@1".into()],
        }
        let dataset = Dataset::read(&["a.csv", "b.csv"].map(path), &reading, self.model, &|_| {});
        let dataset = dataset.map_err(|error| error.to_string())?;

        let mut options = Options::new(self.model);
        let budget = Budget::new("1".parse().unwrap(), "0.001".parse().unwrap());
        (options.scheme, options.budget) = (SchemeName::Plain, Some(budget.unwrap()));
        let codings = dataset.codings(self.model).unwrap();
        let training = Training::coded_vartime(&options, dataset.parties(), codings.clone());
        let training = training.unwrap();
        let (plan, solution) = (training.plan().clone(), training.run(&mut ()).unwrap());
        let file = ModelFile::one_round(self.model, &plan, &solution, &codings, &dataset);
        let mut public: Value = serde_json::from_str(&file.to_json().unwrap()).unwrap();
        for key in ["weights", "exact_weights", "coefficients", "intercept"] {
            public[key].take();
        }
        public["plan"] = format!("{plan:?} {codings:?}").into();

        let own = &dataset.parties()[0];
        let columns = || own.columns.iter().chain(&own.labels);
        let row = |at: usize| columns().map(|column| column[at].to_bits()).collect();
        Ok(((0..plan.rows()).map(row).collect(), public))
    }
}

#[test]
fn a_row_is_read_or_refused_alike_beside_any_others_and_changes_none() {
    let desk = Desk::with("", "");
    desk.write("r.csv", RANGES);
    let table = || vec(vec(select(SOUND).prop_map(<[u8]>::to_vec), 3), 6);
    let anything = vec(
        vec(select(SCRAPS), 0..3).prop_map(|scraps| scraps.concat()),
        3,
    );
    // Most scraps are refused as numbers, so some cells of the new row stay sound.
    let row = (anything, vec(0..3, 3)).prop_map(|(cells, keeps)| {
        let cell = |(cell, keeps)| if keeps == 0 { b"1".to_vec() } else { cell };
        cells.into_iter().zip(keeps).map(cell).collect::<Row>()
    });
    let config = ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(19),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let verdicts = std::cell::RefCell::new([0; 2]);
    proptest!(config, |(form in form(), mut one in table(), mut other in table(), row in row, at in 0..6usize)| {
        if form.decimal.is_some() {
            let cells = one.iter_mut().chain(&mut other).flatten();
            cells.for_each(|cell| if cell == b"0.5" { cell[1] = b',' });
        }
        // The exception of §19.8: a lone column, in which a cell spells a wider header.
        let names = String::from_utf8_lossy(&row[0]).into_owned();
        let is_name = |name: &str| ["", "x", "y", "hue", "id"].contains(&name.trim());
        let is_header = |mark| names.contains(mark) && names.split(mark).all(is_name);
        prop_assume!(form.has_ids || form.names.len() > 1 || ![',', ';', '\t', '|'].into_iter().any(is_header));

        let (mut expected, public) = form.read(&desk, &one).unwrap();
        (one[at], other[at]) = (row.clone(), row);
        match (form.read(&desk, &one), form.read(&desk, &other)) {
            (Ok((found, shown)), Ok((beside_others, _))) => {
                expected[at].clone_from(&beside_others[at]);
                prop_assert_eq!((found, shown), (expected, public));
                verdicts.borrow_mut()[0] += 1;
            }
            (Err(_), Err(_)) => verdicts.borrow_mut()[1] += 1,
            (one, other) => prop_assert!(false, "{:?} but {:?}", one.err(), other.err()),
        }
    });
    assert!(
        verdicts.borrow().iter().all(|&count| count > 100),
        "{verdicts:?}"
    );
}

const TRAIN: &str = "train --party a.csv --label y --method one-round --epsilon 1000000 --ranges r.csv --out model.json";

#[test]
fn a_lone_mark_is_the_decimal_mark_whatever_other_rows_show() {
    let desk = Desk::with("", "");
    desk.write("r.csv", "column,low,high,levels\nx,0,3,\ny,0,6,\n");
    for (last, warns) in [("0,980;1,960", false), ("1,020;2,040", true)] {
        desk.write(
            "a.csv",
            format!("x;y\n1,750;3,500\n1,250;2,500\n2,500;5\n{last}\n"),
        );
        let notes = desk.accepts(TRAIN).err;
        assert_eq!(notes.contains("is ambiguous"), warns, "{notes}");
        let slope = desk.model()["coefficients"]["x"].as_f64().unwrap();
        assert!((slope - 2.0).abs() < 0.2, "{slope}");
    }
}

#[test]
fn an_unlisted_label_counts_for_neither_class() {
    let desk = Desk::with("", "");
    for (line, flags, [zero, one], others) in [
        ("y,1,2,", "", ["1", "2"], ["9", "1.5", "0", "unknown"]),
        ("", "", ["0", "1"], ["9", "-1", "0.5", "NA"]),
        ("y,,,a|b|c", "--positive b", ["c", "b"], ["d", "1", "", "?"]),
    ] {
        desk.write(
            "r.csv",
            format!("column,low,high,levels\nx,-1,1,\n{line}\n"),
        );
        // The optimum is twice the mean of the labels −1, 0 and 1.
        for (last, expected) in others
            .map(|cell| (cell, -1.0))
            .into_iter()
            .chain([(one, 0.0)])
        {
            let rows = format!("0,{zero}\n0,{last}\n").repeat(20);
            desk.write("a.csv", format!("x,y\n{rows}"));
            desk.accepts(&format!("{TRAIN} --model logistic {flags}"));
            let intercept = desk.model()["intercept"].as_f64().unwrap();
            assert!(
                (intercept - expected).abs() < 0.01,
                "{line} {last}: {intercept}"
            );
        }
    }
}

#[test]
fn predict_counts_the_cells_that_the_ranges_changed() {
    let desk = Desk::with("x,city,y\n1,Rome,2\n9,Paris,7\n", "");
    desk.write(
        "r.csv",
        "column,low,high,levels\nx,0,10,\ncity,,,Rome|Paris\ny,0,10,\n",
    );
    desk.accepts(TRAIN);
    let predict = "predict --model model.json --party a.csv";
    assert_eq!(desk.accepts(predict).err, "");
    desk.write("a.csv", "x,city\n500,Roma\n-1,Parigi\n,Rome\n10,NA\n");
    assert_has(
        &desk.accepts(predict).err,
        &[
            "\"x\", 2 of 4 cells are clipped to the range from 0 to 10",
            "\"x\", 1 of 4 cells are missing",
            "\"city\", 2 of 4 cells have a level that the ranges did not list, such as \"Roma\"",
            "\"city\", 1 of 4 cells are missing",
        ],
    );
}
