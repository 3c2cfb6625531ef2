//! The real data sets under `test-vectors/datasets/`, built into the library.

use crate::error::{ErrorClass, Result};
use crate::protocol::Model;
use crate::training::PartyData;

/// A data set, split by party, with its rows in the order of their ids.
#[derive(Clone, Copy, Debug)]
pub struct Dataset {
    /// Its folder's name.
    pub name: &'static str,
    /// The model that its label suits.
    pub model: Model,
    label: &'static str,
    files: &'static [&'static str],
}

macro_rules! dataset {
    ($name:literal, $model:ident, $label:literal, $($file:literal),+) => {
        Dataset {
            name: $name,
            model: Model::$model,
            label: $label,
            files: &[$(include_str!(concat!("../../test-vectors/datasets/", $name, "/", $file))),+],
        }
    };
}

impl Dataset {
    /// Breast Cancer Wisconsin (Diagnostic): 569 rows, 30 features, three clients.
    pub const BREAST_CANCER: Self = dataset!(
        "breast-cancer",
        Logistic,
        "malignant",
        "a.csv",
        "b.csv",
        "c.csv"
    );
    /// Diabetes progression: 442 rows, 10 features, three clients.
    pub const DIABETES: Self =
        dataset!("diabetes", Linear, "progression", "a.csv", "b.csv", "c.csv");
    /// Iris, virginica against the rest: 150 rows, 4 features, two clients.
    pub const IRIS: Self = dataset!("iris", Logistic, "virginica", "a.csv", "b.csv");

    /// Each client's columns.
    pub fn parties(&self) -> Result<Vec<PartyData>> {
        self.files.iter().map(|file| self.party(file)).collect()
    }

    /// These files have no quoting, and their first column is the id.
    fn party(&self, file: &str) -> Result<PartyData> {
        let mut lines = file.lines().map(|line| line.split(',').skip(1));
        let names: Vec<&str> = lines.next().into_iter().flatten().collect();
        let mut columns = vec![Vec::new(); names.len()];
        for line in lines {
            for (column, cell) in columns.iter_mut().zip(line) {
                let damaged = |_| {
                    ErrorClass::Range.because(format!("{cell:?} in {} is not a number", self.name))
                };
                column.push(cell.parse().map_err(damaged)?);
            }
        }
        let labels = names
            .iter()
            .position(|&name| name == self.label)
            .map(|place| columns.remove(place));
        Ok(PartyData { columns, labels })
    }
}
