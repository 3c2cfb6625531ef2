//! Partial scores: their file, and their sum. Spec: §20.3.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::mem::take;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::predict::Labels;
use super::predictions::Predictions;
use crate::data::dataset::reading::Reading;
use crate::data::error::{Error, Notes, Result, quote};
use crate::data::metrics::score::{ModelTag, Scorecard, Threshold};
use crate::data::room;
use crate::data::sheet::columns::{Column, Sheet};
use crate::data::sheet::join::{follow_the_first, join};
use crate::data::store::output::Output;
use crate::encoding::Scaler;
use crate::paper::Shape;
use crate::protocol::{Model, Plan};

const VERSION: u64 = 1;
const MAX_LINE: u64 = 1 << 20;

/// Which model, and which of its clients.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Origin {
    /// Random, and the same in all shares that were cut together.
    pub(crate) split: String,
    pub(crate) model: Model,
    pub(crate) clients: Vec<String>,
    pub(crate) label_holder: usize,
    pub(crate) client: usize,
}

impl Origin {
    pub(crate) fn is_sound(&self) -> bool {
        self.client.max(self.label_holder) < self.clients.len()
            && self.clients.len() <= Shape::MAX_CLIENTS
    }

    pub(crate) fn name(&self, client: usize) -> &str {
        self.clients.get(client).map_or("", String::as_str)
    }
}

/// What turns a sum of parts into a prediction.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Label {
    pub(crate) name: String,
    pub(crate) scaler: Scaler,
    pub(crate) classes: Option<[String; 2]>,
}

/// The first line of the file.
#[derive(Serialize, Deserialize)]
struct Head {
    version: u64,
    origin: Origin,
    /// At the label holder.
    label: Option<Label>,
    /// The id column's name.
    id: Option<String>,
    rows: usize,
    /// Ties a calibration to the model. Earlier releases wrote none.
    weights_digest: Option<String>,
}

/// One client's share of each row's score.
pub struct Part {
    head: Head,
    ids: Vec<String>,
    scores: Vec<f64>,
}

/// A file that is read one JSON value to a line.
struct Lines<'a> {
    path: &'a Path,
    reader: BufReader<File>,
    line: Vec<u8>,
    number: usize,
}

impl Lines<'_> {
    /// Moves to the next line, and says whether there is one.
    fn advance(&mut self) -> Result<bool> {
        self.line.clear();
        self.number += 1;
        let read = (&mut self.reader)
            .take(MAX_LINE)
            .read_until(b'\n', &mut self.line);
        match read.map_err(|cause| Error::in_file(self.path, format!("cannot be read: {cause}")))? {
            length if length as u64 == MAX_LINE => {
                Err(self.error("the line is past the limit of 1 MiB"))
            }
            length => Ok(length > 0),
        }
    }

    fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        let line = self
            .line
            .strip_prefix("\u{feff}".as_bytes())
            .unwrap_or(&self.line);
        serde_json::from_slice(line).map_err(|_| self.error("this is not what `part` writes"))
    }

    fn error(&self, cause: &str) -> Error {
        Error::in_line(
            self.path,
            self.number,
            format!("{cause}; give the file as `part` wrote it"),
        )
    }
}

impl Part {
    pub(crate) fn new(
        origin: Origin,
        label: Option<Label>,
        weights_digest: String,
        own: Predictions,
    ) -> Self {
        let (id, ids) = own.ids.unzip();
        Self {
            head: Head {
                version: VERSION,
                origin,
                label,
                id,
                rows: own.scores.len(),
                weights_digest: Some(weights_digest),
            },
            ids: ids.unwrap_or_default(),
            scores: own.scores,
        }
    }

    /// Writes the file.
    pub fn write(&self, output: &Output) -> Result<()> {
        // A control character takes six bytes in JSON, and the text doubles as it grows.
        let bytes = 32 * self.scores.len() + 6 * self.ids.iter().map(String::len).sum::<usize>();
        room::check(bytes, 2, "writing the part", "use fewer rows")?;
        let mut text = Vec::new();
        let failed = |cause: serde_json::Error| Error(cause.to_string());
        serde_json::to_writer(&mut text, &self.head).map_err(failed)?;
        for (row, score) in self.scores.iter().enumerate() {
            text.push(b'\n');
            serde_json::to_writer(&mut text, &(self.ids.get(row), score)).map_err(failed)?;
        }
        text.push(b'\n');
        output.write(&text)
    }

    fn read(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u64,
        }

        let file = File::open(path)
            .map_err(|cause| Error::in_file(path, format!("cannot be read: {cause}")))?;
        let mut lines = Lines {
            path,
            reader: BufReader::new(file),
            line: Vec::new(),
            number: 0,
        };
        lines.advance()?;
        let Versioned { version } = lines.parse()?;
        if version != VERSION {
            let cause = format!("has version {version}, and this release reads version {VERSION}");
            return Err(Error::in_file(path, cause));
        }
        let head: Head = lines.parse()?;
        let (origin, label) = (&head.origin, head.label.as_ref());
        if !origin.is_sound()
            || !(1..=Plan::MAX_ROWS).contains(&head.rows)
            || label.is_some() != (origin.client == origin.label_holder)
            || label.is_some_and(|label| label.scaler.scale <= 0.0)
            || origin.model == Model::Logistic && label.is_some_and(|label| label.classes.is_none())
        {
            return Err(lines.error("the line is damaged"));
        }
        let (mut ids, mut scores, mut bytes) = (Vec::new(), Vec::new(), 0);
        while scores.len() < head.rows && lines.advance()? {
            // After each megabyte, see that the lists could double and the ids be copied.
            let before = bytes;
            bytes += lines.line.len();
            if bytes >> 20 > before >> 20 {
                room::to_read(path, 64 * scores.len() + bytes, "use fewer rows")?;
            }
            let (id, score): (Option<String>, f64) = lines.parse()?;
            if id.is_some() != head.id.is_some() {
                return Err(lines.error("only some rows have an id"));
            }
            ids.extend(id);
            scores.push(score);
        }
        let mut is_whole = scores.len() == head.rows;
        while is_whole && lines.advance()? {
            is_whole = lines.line.trim_ascii().is_empty();
        }
        if !is_whole {
            return Err(lines.error(&format!("the file should have {} rows", head.rows)));
        }
        Ok(Self { head, ids, scores })
    }
}

fn sheet(path: &Path, id_name: Option<&String>, ids: Vec<String>, values: Vec<f64>) -> Sheet {
    Sheet {
        path: path.to_owned(),
        lines: (2..values.len() + 2).collect(),
        id_name: id_name.cloned(),
        ids: ids.into(),
        features: vec![Column {
            values,
            ..Column::default()
        }],
        ..Sheet::default()
    }
}

/// Every client's part of one model's scores.
pub struct Parts {
    model: Model,
    label: Label,
    /// The label holder's name for its id column.
    id: Option<String>,
    /// In the order of the files, each with its client's number.
    sheets: Vec<(usize, Sheet)>,
    tag: ModelTag,
}

impl Parts {
    /// Refuses parts of another model, and a part that is missing or repeated.
    pub fn read(paths: &[PathBuf]) -> Result<Self> {
        let parts = paths.iter().map(|path| Part::read(path));
        let mut parts = parts.collect::<Result<Vec<_>>>()?;
        let first = &parts.first().ok_or(Error("no part was given".into()))?.head;
        for (at, (path, Part { head, .. })) in paths.iter().zip(&parts).enumerate() {
            let as_first = Origin {
                client: first.origin.client,
                ..head.origin.clone()
            };
            let twin = parts[..at]
                .iter()
                .position(|other| other.head.origin == head.origin);
            let (other, cause) = match twin {
                _ if as_first != first.origin => {
                    (0, "is of another model, or of another `split` of it, than")
                }
                Some(twin) => (twin, "repeats the part of the same client in"),
                None if head.id.is_some() != first.id.is_some() => {
                    (0, "must have ids if, and only if, there are ids in")
                }
                None => continue,
            };
            return Err(Error::in_file(
                path,
                format!("{cause} {}", paths[other].display()),
            ));
        }
        let origin = first.origin.clone();
        let of = |client| {
            parts
                .iter()
                .map(|part| &part.head)
                .find(|head| head.origin.client == client)
        };
        let absent = (0..origin.clients.len()).filter(|&client| of(client).is_none());
        let absent: Vec<_> = absent.map(|client| quote(origin.name(client))).collect();
        let holder =
            of(origin.label_holder).and_then(|head| Some((head.label.clone()?, head.id.clone())));
        let Some((label, id)) = holder.filter(|_| absent.is_empty()) else {
            return Err(Error(format!(
                "the part of {} is missing; give each client's file to --part",
                absent.join(" and ")
            )));
        };
        let digest = |client| of(client)?.weights_digest.clone();
        let tag = ModelTag {
            weights: (0..origin.clients.len()).map(digest).collect(),
            split: Some(origin.split),
        };
        let own = |(path, Part { head, ids, scores }): (&PathBuf, &mut Part)| {
            (
                head.origin.client,
                sheet(path, head.id.as_ref(), take(ids), take(scores)),
            )
        };
        Ok(Self {
            model: origin.model,
            tag,
            label,
            id,
            sheets: paths.iter().zip(&mut parts).map(own).collect(),
        })
    }

    /// Whether the model is linear or logistic.
    pub fn kind(&self) -> Model {
        self.model
    }

    /// The sums, in the row order of the first part, with the labels of those rows if given.
    fn add(
        self,
        labels: Option<Sheet>,
        intersect: bool,
        notes: Notes,
    ) -> Result<(Predictions, Vec<f64>)> {
        let (clients, mut sheets): (Vec<_>, Vec<_>) = self.sheets.into_iter().unzip();
        sheets.extend(labels);
        let cure = "give the clients the same ids, or keep the shared ones with --intersect";
        let mut orders = join(&sheets, (!intersect).then_some(cure), notes)?;
        follow_the_first(&mut orders);
        (sheets.iter_mut().zip(&orders)).for_each(|(sheet, order)| sheet.arrange(order));
        let column = |at: usize| sheets[at].features[0].values.iter().copied();

        // In the clients' order, so that the order of the files does not touch the last digit.
        let mut files: Vec<_> = (0..clients.len()).collect();
        files.sort_unstable_by_key(|&file| clients[file]);
        let mut sums = vec![0.0; orders[0].len()];
        for file in files {
            (sums.iter_mut().zip(column(file))).for_each(|(sum, part)| *sum += part);
        }
        let Scaler { mean, scale } = self.label.scaler;
        let scores: Vec<f64> = sums.iter().map(|sum| mean + scale * sum).collect();
        if !scores.iter().all(|score| score.is_finite()) {
            return Err(Error(
                "a prediction overflows; check the units of the clients' rows".into(),
            ));
        }
        let labels = (clients.len()..sheets.len()).flat_map(column).collect();
        let first = sheets.swap_remove(0);
        let ids = first.ids.pick(&orders[0]);
        let predictions = Predictions {
            ids: first.id_name.map(|name| (name, ids)),
            scores,
            classes: self.label.classes.filter(|_| self.model == Model::Logistic),
            threshold: Threshold::default(),
            tag: self.tag,
        };
        Ok((predictions, labels))
    }

    /// What [`crate::data::ModelFile::predict`] gives on the clients' files, up to the order of its sums.
    pub fn predict(self, intersect: bool, notes: Notes) -> Result<Predictions> {
        Ok(self.add(None, intersect, notes)?.0)
    }

    /// Judges the sums by the labels in `path`. The label and the id have their names of training,
    /// unless `reading` has others.
    pub fn score(
        self,
        path: &Path,
        reading: &Reading,
        threshold: Threshold,
        notes: Notes,
    ) -> Result<Scorecard> {
        let mut reading = reading.clone();
        reading.label.get_or_insert_with(|| self.label.name.clone());
        if reading.id_names().is_empty() {
            reading.id.clone_from(&self.id);
        } else if self.id.is_none() {
            return Err(Error(
                "the parts have no ids, so rows are matched by position; leave out --id".into(),
            ));
        }
        let Labels { ids, values } =
            Labels::read(path, &reading, self.label.classes.as_ref(), notes)?;
        let (model, labels) = (self.model, sheet(path, self.id.as_ref(), ids, values));
        let (predictions, labels) = self.add(Some(labels), reading.intersect, notes)?;
        let known = predictions
            .scores
            .into_iter()
            .zip(labels)
            .filter(|(_, y)| !y.is_nan());
        let (scores, labels): (Vec<_>, Vec<_>) = known.unzip();
        Ok(Scorecard::new(model, &scores, &labels, threshold)?.of(predictions.tag))
    }
}
