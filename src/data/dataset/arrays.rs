//! Training data from columns that are in memory.

use super::reading::Reading;
use super::values::Dataset;
use crate::data::error::{Error, Notes, Result, gather};
use crate::data::schema::missing::Missing;
use crate::data::sheet::columns::Sheet;
use crate::data::sheet::from_arrays::Series;
use crate::data::sheet::selection::ColumnSelection;
use crate::protocol::Model;

impl Dataset {
    /// Takes each party's features, and the label after the number of the party that holds it.
    /// Rows are matched by position. Of `reading`, only `ranges`, `categorical`,
    /// `not_missing` and [`Missing::Mean`] count.
    pub fn from_series(
        parties: Vec<Vec<Series>>,
        (holder, label): (usize, Series),
        reading: &Reading,
        model: Model,
        notes: Notes,
    ) -> Result<Self> {
        reading.check_privacy()?;
        if holder >= parties.len() {
            return Err(Error(format!("there is no party {holder} for the label")));
        }
        if let Some(ranges) = &reading.ranges {
            let all = parties.iter().flatten().chain([&label]);
            ranges.check_room(all.map(|column| &column.name))?;
        }
        let reading = &Reading {
            ranges: reading.ranges.clone(),
            categorical: reading.categorical.clone(),
            not_missing: reading.not_missing.clone(),
            missing: reading.missing.filter(|&how| how == Missing::Mean),
            ..Reading::default()
        };
        let (rows, mut label) = (label.rows(), Some(label));
        let sheet = |(party, mut columns): (usize, Vec<Series>)| {
            let feature = |(at, Series { name, .. }): (usize, &Series)| {
                reading.feature(at, name, reading.categorical.contains(name))
            };
            let mut selection = ColumnSelection {
                features: gather(columns.iter().enumerate().map(feature))?,
                ..ColumnSelection::default()
            };
            if let Some(label) = label.take_if(|_| party == holder) {
                selection.label = Some(reading.label(columns.len(), &label.name, model)?);
                columns.push(label);
            }
            Sheet::from_arrays(format!("party {party}"), rows, &columns, &selection, notes)
        };
        let sheets = gather(parties.into_iter().enumerate().map(sheet))?;
        Self::new(sheets, (rows, Vec::new()), reading, notes)
    }
}
