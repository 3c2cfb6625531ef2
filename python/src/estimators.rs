//! Training and predicting on arrays. A model crosses to Python as the text of its file.

use std::path::PathBuf;

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyList};
use sfedv::data::{Dataset, Estimate, Missing, ModelFile, Output, Ranges, Reading, Series, Values};

use crate::console::note;
use crate::flags::{Method, TrainingFlags, usage};
use crate::{parse, train, worker};

/// A name, and either an array of binary64 numbers or a list of strings.
type Column<'py> = (String, Bound<'py, PyAny>);

#[derive(FromPyObject)]
pub enum GivenRanges<'py> {
    File(PathBuf),
    Listed(Vec<Column<'py>>),
}

/// Copies, since Python may change an array while the work goes on.
fn series((name, cells): Column) -> PyResult<Series> {
    let values = match cells.is_instance_of::<PyList>() {
        true => Values::Texts(cells.extract()?),
        false => Values::Numbers(PyBuffer::get(&cells)?.to_vec(cells.py())?),
    };
    cells.py().check_signals()?;
    Ok(Series { name, values })
}

fn all_series(columns: Vec<Column>) -> PyResult<Vec<Series>> {
    columns.into_iter().map(series).collect()
}

fn array(py: Python, values: impl IntoIterator<Item = f64>) -> Bound<PyByteArray> {
    let bytes: Vec<u8> = values.into_iter().flat_map(f64::to_ne_bytes).collect();
    PyByteArray::new(py, &bytes)
}

/// What `sfedv train` does with these flags, once it has read its files. `categories` are the
/// values of `--categorical` and of `--not-missing`.
#[pyfunction]
pub fn fit(
    py: Python,
    flags: Vec<String>,
    parties: Vec<Vec<Column>>,
    label: (usize, Column),
    ranges: Option<GivenRanges>,
    fills: bool,
    categories: (Vec<String>, Vec<String>),
) -> PyResult<String> {
    let parties = parties.into_iter().map(all_series);
    let (parties, label) = (
        parties.collect::<PyResult<_>>()?,
        (label.0, series(label.1)?),
    );
    let (file, listed) = match ranges {
        Some(GivenRanges::File(path)) => (Some(path), None),
        Some(GivenRanges::Listed(columns)) => (None, Some(all_series(columns)?)),
        None => (None, None),
    };
    worker::run(py, move || {
        let flags: TrainingFlags = parse(flags)?;
        let (method, notes) = (flags.method()?, |text: &str| note(text));
        let is_private = matches!(method, Method::OneRound(options) if options.budget.is_some());
        let mut reading = Reading::default();
        reading.missing = fills.then_some(Missing::Mean);
        (reading.categorical, reading.not_missing) = categories;
        reading.ranges = match (is_private, file, listed) {
            (false, None, None) => None,
            (false, ..) => return usage("--ranges needs --method one-round and --epsilon"),
            (true, Some(path), _) => Some(Ranges::read(&path, None, &notes)?),
            (true, _, Some(columns)) => Some(Ranges::listed(&columns)?),
            (true, ..) => {
                return usage("--epsilon needs --ranges, with each column's public range");
            }
        };
        let dataset = Dataset::from_series(parties, label, &reading, flags.model, &notes)?;
        let trained = train::train(method, flags.descent.seed, &dataset)?;
        Ok(trained.model.to_json()?)
    })
}

/// Each row's prediction or log-odds, as the bytes of an array.
#[pyfunction]
pub fn scores<'py>(
    py: Python<'py>,
    model: String,
    rows: usize,
    columns: Vec<Column>,
) -> PyResult<Bound<'py, PyByteArray>> {
    let columns = all_series(columns)?;
    let work = move || {
        let model = ModelFile::from_json(&model)?;
        Ok(model.score_series_noting(rows, &columns, &|text| note(text))?)
    };
    Ok(array(py, worker::run(py, work)?))
}

/// A name, a coefficient, and any standard error, interval and p-value.
type Row = (String, f64, Option<f64>, Option<[f64; 2]>, Option<f64>);

/// What `sfedv summary` shows.
#[pyfunction]
pub fn estimates(py: Python, model: String) -> PyResult<Vec<Row>> {
    worker::run(py, move || {
        let estimates = ModelFile::from_json(&model)?.estimates(&|text| note(text))?;
        let row = |own: Estimate| {
            (
                own.name,
                own.coefficient,
                own.standard_error,
                own.interval,
                own.p_value,
            )
        };
        Ok(estimates.into_iter().map(row).collect())
    })
}

/// The probability for each of these log-odds. Spec: §16.2.
#[pyfunction]
pub fn probabilities(py: Python, scores: PyBuffer<f64>) -> PyResult<Bound<PyByteArray>> {
    let scores = scores.to_vec(py)?.into_iter();
    Ok(array(py, scores.map(|score| 1.0 / (1.0 + (-score).exp()))))
}

#[pyfunction]
pub fn read_model(py: Python, path: PathBuf, scalers: Vec<PathBuf>) -> PyResult<String> {
    worker::run(py, move || {
        Ok(ModelFile::read(&path, &scalers)?.0.to_json()?)
    })
}

#[pyfunction]
pub fn write_model(py: Python, model: String, path: PathBuf) -> PyResult<()> {
    worker::run(py, move || {
        Ok(ModelFile::from_json(&model)?.write(&Output::new(&path, &[])?)?)
    })
}
