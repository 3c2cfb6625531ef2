//! Predictions, and their CSV file.

use crate::data::error::{Error, Result, printable};
use crate::data::metrics::calibration::Calibration;
use crate::data::metrics::score::{ModelTag, Threshold};
use crate::data::room;
use crate::data::schema::names::KEY_SEPARATOR;
use crate::data::store::spreadsheet::{defuse, keep_as_text};
use crate::paper::sigmoid;

/// One prediction per row, in the order of the first file.
pub struct Predictions {
    /// The id column's name and cells.
    pub(crate) ids: Option<(String, Vec<String>)>,
    pub(crate) scores: Vec<f64>,
    /// For a logistic model, the spellings of 0 and 1.
    pub(crate) classes: Option<[String; 2]>,
    pub(crate) threshold: Threshold,
    pub(crate) tag: ModelTag,
}

impl Predictions {
    /// Makes a logistic model predict 1 above this probability.
    pub fn set_threshold(&mut self, threshold: Threshold) {
        self.threshold = threshold;
    }

    /// Makes the probabilities, and so the predictions, those of `calibration`. It refuses another
    /// model's.
    pub fn calibrate(&mut self, calibration: &Calibration) -> Result<()> {
        calibration.apply(&self.tag, self.scores.iter_mut())
    }

    /// Every row repeats the spelling of a class, which may be of any length.
    fn check_room_for_text(&self) -> Result<()> {
        // The most that spelling out and quoting can make of a text.
        let length = |text: &String| match text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            true => text.len(),
            false => printable(text).len() + text.matches('"').count(),
        };
        let class = self.classes.iter().flatten().map(length).max();
        let ids: usize = self.ids.iter().flat_map(|own| &own.1).map(length).sum();
        let rows = self.scores.len();
        let bytes = rows.saturating_mul(32 + class.unwrap_or(0));
        // The text doubles as it grows, and may be copied once more to be shown.
        let (what, cure) = (
            "writing the predictions",
            "use fewer rows, or shorter ids and labels",
        );
        room::check(bytes.saturating_add(ids), 3, what, cure)
    }

    /// CSV with the id, if any; `probability`, if the model is logistic; and `prediction`.
    /// Unless `raw`, an apostrophe goes before text that a spreadsheet would run or alter, and
    /// control characters are spelled out.
    pub fn to_csv(&self, raw: bool) -> Result<String> {
        let guard = |guard: fn(&str) -> String, text: &str| match raw {
            true => text.to_owned(),
            false => printable(&guard(text)),
        };
        self.check_room_for_text()?;
        let mut writer = csv::Writer::from_writer(Vec::new());
        let failed = |cause: &dyn std::error::Error| Error(format!("cannot write CSV: {cause}"));
        let (ids, classes) = (self.ids.as_ref(), self.classes.as_ref());
        // A key of several columns gets its columns back.
        let parts = ids.map_or(0, |(name, _)| name.split(KEY_SEPARATOR).count());
        let mut row = |id: Option<&String>, how, rest: [Option<String>; 2]| {
            let id = id.iter().flat_map(|id| id.splitn(parts, KEY_SEPARATOR));
            let cells = id
                .map(|part| guard(how, part))
                .chain(rest.into_iter().flatten());
            writer.write_record(cells).map_err(|cause| failed(&cause))
        };
        let names = [
            classes.map(|_| "probability".into()),
            Some("prediction".into()),
        ];
        row(ids.map(|(name, _)| name), defuse, names)?;
        for (at, &score) in self.scores.iter().enumerate() {
            let prediction = match classes {
                Some(classes) => guard(defuse, &classes[usize::from(self.threshold.is_met(score))]),
                None => score.to_string(),
            };
            let chance = classes.map(|_| sigmoid(score).to_string());
            row(
                ids.map(|(_, ids)| &ids[at]),
                keep_as_text,
                [chance, Some(prediction)],
            )?;
        }
        let bytes = writer.into_inner().map_err(|cause| failed(&cause))?;
        String::from_utf8(bytes).map_err(|cause| failed(&cause))
    }
}
