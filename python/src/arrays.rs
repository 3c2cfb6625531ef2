//! Columns from Python and numbers back to it. They are copied, since Python may change an array
//! while the work goes on. A copy that does not fit raises `MemoryError`, as NumPy's would.

use std::collections::TryReserveError;

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyList, PyString};
use sfedv::data::{Series, Values};

/// A name, and either an array of binary64 numbers or a list of strings.
pub type Column<'py> = (String, Bound<'py, PyAny>);

/// Room for `count` items. More is asked for at first, so that some is left for the refusal of a
/// later copy.
fn room<T>(count: usize, more: usize) -> PyResult<Vec<T>> {
    let reserve = || -> Result<_, TryReserveError> {
        let (mut items, mut rest) = (Vec::new(), Vec::<u8>::new());
        items.try_reserve_exact(count)?;
        rest.try_reserve_exact(more.saturating_add(1 << 20))?;
        std::hint::black_box(&rest);
        Ok(items)
    };
    reserve().map_err(|_| {
        PyMemoryError::new_err(
            "a copy of the table would take more memory than the system grants; use fewer rows or columns, or allow more memory",
        )
    })
}

pub fn numbers(py: Python, buffer: &PyBuffer<f64>) -> PyResult<Vec<f64>> {
    let mut values = room(buffer.item_count(), 0)?;
    values.resize(buffer.item_count(), 0.0);
    buffer.copy_to_slice(py, &mut values)?;
    Ok(values)
}

/// A list that holds one long string many times is small in Python, and not here.
fn texts(cells: &Bound<PyList>) -> PyResult<Vec<String>> {
    let mut bytes = 0usize;
    for cell in cells {
        // An allocation takes up to 32 bytes more than is asked for.
        bytes = bytes.saturating_add(cell.cast::<PyString>()?.to_str()?.len() + 32);
    }
    let mut texts = room(cells.len(), bytes)?;
    for cell in cells {
        texts.push(cell.extract()?);
    }
    Ok(texts)
}

pub fn series((name, cells): Column) -> PyResult<Series> {
    let values = match cells.cast::<PyList>() {
        Ok(list) => Values::Texts(texts(list)?),
        Err(_) => Values::Numbers(numbers(cells.py(), &PyBuffer::get(&cells)?)?),
    };
    cells.py().check_signals()?;
    Ok(Series { name, values })
}

pub fn all_series(columns: Vec<Column>) -> PyResult<Vec<Series>> {
    columns.into_iter().map(series).collect()
}

/// The bytes of an array of `values`.
pub fn array<'py>(py: Python<'py>, values: &[f64]) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(py, size_of_val(values), |bytes| {
        let places = bytes.as_chunks_mut().0.iter_mut().zip(values);
        places.for_each(|(place, value)| *place = value.to_ne_bytes());
        Ok(())
    })
}
