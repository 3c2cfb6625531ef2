//! Predictions, and their CSV file.

use crate::data::error::{Error, Result, printable};
use crate::data::metrics::score::Threshold;
use crate::data::store::spreadsheet::{defuse, keep_as_text};

/// One prediction per row, in the order of the first file.
pub struct Predictions {
    /// The id column's name and cells.
    pub(crate) ids: Option<(String, Vec<String>)>,
    pub(crate) scores: Vec<f64>,
    /// For a logistic model, the spellings of 0 and 1.
    pub(crate) classes: Option<[String; 2]>,
    pub(crate) threshold: Threshold,
}

impl Predictions {
    /// Makes a logistic model predict 1 above this probability.
    pub fn set_threshold(&mut self, threshold: Threshold) {
        self.threshold = threshold;
    }

    /// CSV with the id, if any; `probability`, if the model is logistic; and `prediction`.
    /// Unless `raw`, an apostrophe goes before text that a spreadsheet would run or alter, and
    /// control characters are spelled out.
    pub fn to_csv(&self, raw: bool) -> Result<String> {
        let guard = |guard: fn(&str) -> String, text: &str| match raw {
            true => text.to_owned(),
            false => printable(&guard(text)),
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        let failed = |cause: &dyn std::error::Error| Error(format!("cannot write CSV: {cause}"));
        let mut row = |cells: [Option<String>; 3]| {
            (writer.write_record(cells.iter().flatten())).map_err(|cause| failed(&cause))
        };
        let (ids, classes) = (self.ids.as_ref(), self.classes.as_ref());
        row([
            ids.map(|(name, _)| guard(defuse, name)),
            classes.map(|_| "probability".to_owned()),
            Some("prediction".to_owned()),
        ])?;
        for (at, &score) in self.scores.iter().enumerate() {
            row([
                ids.map(|(_, ids)| guard(keep_as_text, &ids[at])),
                classes.map(|_| (1.0 / (1.0 + (-score).exp())).to_string()),
                Some(match classes {
                    Some(classes) => {
                        guard(defuse, &classes[usize::from(self.threshold.is_met(score))])
                    }
                    None => score.to_string(),
                }),
            ])?;
        }
        let bytes = writer.into_inner().map_err(|cause| failed(&cause))?;
        String::from_utf8(bytes).map_err(|cause| failed(&cause))
    }
}
