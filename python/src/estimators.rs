//! Training and predicting on arrays. A model crosses to Python as the text of its file.

use std::path::PathBuf;

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use sfedv::data::{Estimate, Event, Missing, ModelFile, Output, Ranges, Reading};
use sfedv::flags::TrainingFlags;
use sfedv::paper::sigmoid;

use crate::arrays::{Column, all_series, array, numbers, series};
use crate::parse;
use crate::worker::{self, note};

#[derive(FromPyObject)]
pub enum GivenRanges<'py> {
    File(PathBuf),
    Listed(Vec<Column<'py>>),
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
        let method = parse::<TrainingFlags>(flags)?.method()?;
        let mut reading = Reading::default();
        reading.missing = fills.then_some(Missing::Mean);
        (reading.categorical, reading.not_missing) = categories;
        reading.ranges = match (file, listed) {
            (None, None) => None,
            // They are refused whatever they hold.
            _ if !method.is_private() => Some(Ranges::listed(&[])?),
            (Some(path), _) => Some(Ranges::read(&path, None, &note)?),
            (_, Some(columns)) => Some(Ranges::listed(&columns)?),
        };
        let mut watch = |event: Event| match event {
            Event::Notice(notice) => note(&notice.to_string()),
            _ => worker::stop_if_abandoned(),
        };
        let report = method.train_on_arrays(parties, label, &reading, &mut watch)?;
        Ok(report.model.to_json()?)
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
        Ok(model.score_series_noting(rows, &columns, &note)?)
    };
    array(py, &worker::run(py, work)?)
}

/// A name, a coefficient, and any standard error, interval and p-value.
type Row = (String, f64, Option<f64>, Option<[f64; 2]>, Option<f64>);

/// What `sfedv summary` shows.
#[pyfunction]
pub fn estimates(py: Python, model: String) -> PyResult<Vec<Row>> {
    worker::run(py, move || {
        let estimates = ModelFile::from_json(&model)?.estimates(&note)?;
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
    let mut values = numbers(py, &scores)?;
    values.iter_mut().for_each(|value| *value = sigmoid(*value));
    array(py, &values)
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
