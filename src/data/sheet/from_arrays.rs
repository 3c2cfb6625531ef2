//! Feeds columns that are in memory to their builders, for callers that have arrays and no files.

use std::path::PathBuf;

use super::builder::{ColumnBuilder, build};
use super::columns::Sheet;
use super::faults::Origin;
use super::selection::ColumnSelection;
use crate::data::error::{Error, Notes, Result, quote};
use crate::data::room;
use crate::data::schema::categories::MOST_WORDS;
use crate::data::schema::cell::Cell;
use crate::data::schema::number::DecimalMark;
use crate::session::rows::is_blank;
use crate::threads;

/// A named column.
pub struct Series {
    /// What the model and the ranges call it.
    pub name: String,
    /// One per row.
    pub values: Values,
}

/// The cells of a column.
pub enum Values {
    /// NaN stands for a missing one.
    Numbers(Vec<f64>),
    /// As they would stand in a file, except that `False` and `True` are also 0 and 1.
    Texts(Vec<String>),
}

impl Series {
    pub(crate) fn rows(&self) -> usize {
        match &self.values {
            Values::Numbers(values) => values.len(),
            Values::Texts(cells) => cells.len(),
        }
    }

    /// The most that a dictionary of its cells can take.
    fn word_bytes(&self) -> usize {
        let text: usize = match &self.values {
            Values::Numbers(_) => 0,
            Values::Texts(cells) => cells.iter().map(String::len).sum(),
        };
        200 * self.rows().min(MOST_WORDS) + 2 * text
    }

    fn cell(&self, row: usize) -> Cell<'_> {
        match &self.values {
            Values::Numbers(values) if values[row].is_nan() => Cell::Missing,
            Values::Numbers(values) => Cell::Number(values[row]),
            Values::Texts(cells) => match cells[row].trim_matches(is_blank) {
                "False" => Cell::Boolean(false),
                "True" => Cell::Boolean(true),
                text => Cell::Text(text),
            },
        }
    }
}

impl Sheet {
    /// Reads the selected `columns`, each of which must have `rows` cells. Notes call them `name`.
    pub(crate) fn from_arrays(
        name: String,
        rows: usize,
        columns: &[Series],
        selection: &ColumnSelection,
        notes: Notes,
    ) -> Result<Self> {
        let path = PathBuf::from(name);
        if let Some(column) = columns.iter().find(|column| column.rows() != rows) {
            let name = quote(&column.name);
            return Err(Error(format!(
                "the column {name} does not have {rows} rows"
            )));
        } else if rows == 0 {
            return Err(Error("there are no rows".into()));
        }
        let take = |builder: &mut &mut ColumnBuilder| {
            let column = &columns[builder.selected.at];
            (0..rows).for_each(|row| builder.push(column.cell(row), row));
        };
        let builders = build(selection, Some(DecimalMark::Point), |builders| {
            let texts = builders.iter().filter(|own| own.words().is_some());
            let words = texts.map(|own| columns[own.selected.at].word_bytes()).sum();
            room::for_rows(&path, rows, builders.len(), words)?;
            builders
                .iter_mut()
                .for_each(|own| own.values.reserve_exact(rows));
            threads::map(rows * builders.len(), builders.iter_mut().collect(), take);
            Ok(())
        })?;
        let names: Vec<_> = columns.iter().map(|column| column.name.clone()).collect();
        let origin = Origin {
            file: None,
            names: &names,
            selection,
        };
        let sheet = Self {
            path,
            lines: (0..rows).collect(),
            ..Self::default()
        };
        origin.finish(sheet, builders, Vec::new(), notes)
    }
}
