//! A model applied to columns that are in memory.

use super::columns::Column;
use super::file::ModelFile;
use crate::data::checks::clipping::note_predicting;
use crate::data::error::{Error, Notes, Result};
use crate::data::sheet::columns::Sheet;
use crate::data::sheet::from_arrays::Series;
use crate::data::sheet::selection::ColumnSelection;

impl ModelFile {
    /// Each row's prediction in the label's units, or its log-odds. `columns` are the model's
    /// source columns, in layout order.
    pub fn score_series(&self, rows: usize, columns: &[Series]) -> Result<Vec<f64>> {
        self.score_series_noting(rows, columns, &|_| {})
    }

    /// The same, with a note on the cells that were clipped, missing, or of an unknown level.
    pub fn score_series_noting(
        &self,
        rows: usize,
        columns: &[Series],
        notes: Notes,
    ) -> Result<Vec<f64>> {
        let needed = self.features().count();
        if columns.len() != needed || !self.is_consistent() {
            let cause = format!("the model needs its scalers, and its {needed} columns");
            return Err(Error(cause));
        }
        let parties: Vec<_> = self.columns().collect();
        let feature = |(at, (party, column)): (usize, (usize, &Column))| {
            parties[party].select(column, at, false)
        };
        let selection = ColumnSelection {
            features: self.features().enumerate().map(feature).collect(),
            ..ColumnSelection::default()
        };
        let sheet = Sheet::from_arrays("the table".into(), rows, columns, &selection, notes)?;
        note_predicting(&sheet, notes);
        let own = self.features().zip(sheet.features);
        let ready = own.flat_map(|((_, column), read)| column.ready(read.values));
        let scores = self.scores(rows, &mut ready.map(Into::into));
        match scores.iter().position(|score| !score.is_finite()) {
            Some(row) => Err(Error(format!(
                "row {row}: the prediction overflows; check the row's units"
            ))),
            None => Ok(scores),
        }
    }
}
