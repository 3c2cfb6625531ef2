//! A model applied to files.

use std::mem::take;
use std::path::{Path, PathBuf};

use super::columns::{Column, Columns};
use super::file::ModelFile;
use super::locate::{Located, refuse_repeats};
use super::predictions::Predictions;
use crate::data::checks::clipping::note_predicting;
use crate::data::checks::row_order::check_order;
use crate::data::csv::file::CsvFile;
use crate::data::csv::naming::{Place, id_columns, require};
use crate::data::dataset::reading::Reading;
use crate::data::error::{Error, Notes, Result, gather, quote};
use crate::data::metrics::score::{Scorecard, Threshold};
use crate::data::schema::label::KnownClasses;
use crate::data::schema::missing::{self, Missing};
use crate::data::schema::number::DecimalMark;
use crate::data::sheet::columns::Sheet;
use crate::data::sheet::join::{drop_incomplete, follow_the_first, join};
use crate::data::sheet::selection::{ColumnSelection, Rule, Selected};
use crate::protocol::Model;

/// The true labels of held-out rows, in the order of their file.
#[non_exhaustive]
pub struct Labels {
    /// Empty if the reading names no id.
    pub ids: Vec<String>,
    /// Quantities, or 0 and 1. Under [`Missing::Drop`] a missing one is NaN.
    pub values: Vec<f64>,
}

impl Labels {
    /// Reads the column `reading.label` alone. `classes` are the spellings of 0 and 1 in training,
    /// unless the label is a quantity.
    pub fn read(
        path: &Path,
        reading: &Reading,
        classes: Option<&[String; 2]>,
        notes: Notes,
    ) -> Result<Self> {
        let sources = [CsvFile::open(path, &reading.opening(&[]), notes)?];
        let name = reading.label.as_deref().unwrap_or_default();
        let selection = ColumnSelection {
            id: id_columns(&sources, &reading.id_names())?.swap_remove(0),
            ..select_label(
                reading,
                Some(require(&sources, name, "--label")?[0].1),
                classes,
            )?
        };
        let [source] = sources;
        let Sheet { ids, label, .. } = Sheet::read(source, &selection, notes)?;
        let values = label.map(|label| label.values).unwrap_or_default();
        let ids = ids.iter().map(str::to_owned).collect();
        Ok(Self { ids, values })
    }
}

/// Reads any label in the column `at` as training did.
fn select_label<'a>(
    reading: &'a Reading,
    at: Option<usize>,
    classes: Option<&'a [String; 2]>,
) -> Result<ColumnSelection<'a>> {
    let classes = KnownClasses::new(classes, reading.positive.as_deref()).map_err(Error)?;
    let may_lack = reading.missing == Some(Missing::Drop);
    let label = |at| Selected::new(at, Rule::KnownLabel(classes), may_lack);
    Ok(ColumnSelection {
        label: at.map(label),
        decimal: reading.decimal,
        ..ColumnSelection::default()
    })
}

impl ModelFile {
    /// Finds the model's features in the files by name, and ignores all other columns. Rows are
    /// matched on `id`; else on the id columns of training, if every file has one; else by position.
    pub fn predict(
        &self,
        paths: &[PathBuf],
        id: Option<&str>,
        decimal: Option<DecimalMark>,
        notes: Notes,
    ) -> Result<Predictions> {
        let reading = Reading {
            id: id.map(Into::into),
            decimal,
            ..Reading::default()
        };
        self.predict_with(paths, &reading, notes)
    }

    /// The same, with the ids, `missing`, `decimal`, `encoding` and `intersect` of `reading`.
    pub fn predict_with(
        &self,
        paths: &[PathBuf],
        reading: &Reading,
        notes: Notes,
    ) -> Result<Predictions> {
        Ok(self.apply(paths, reading, None, notes)?.0)
    }

    /// Judges the model on files that also have the label: `reading.label`, or that of training.
    pub fn score(
        &self,
        paths: &[PathBuf],
        reading: &Reading,
        threshold: Threshold,
        notes: Notes,
    ) -> Result<Scorecard> {
        let trained_on = self.label().map(|label| label.name.as_str());
        let label = reading.label.as_deref().or(trained_on);
        let (predictions, labels) = self.apply(paths, reading, label, notes)?;
        Ok(
            Scorecard::new(self.model, &predictions.scores, &labels, threshold)?
                .of(predictions.tag),
        )
    }

    /// Each file's id columns: as given, or else as in training if every file has one.
    fn find_ids(
        &self,
        sources: &[CsvFile],
        located: &Located,
        reading: &Reading,
        notes: Notes,
    ) -> Result<Vec<Vec<usize>>> {
        if !reading.id_names().is_empty() {
            return id_columns(sources, &reading.id_names());
        }
        let trained_on = |(file, source): (usize, &CsvFile)| {
            let parties = self.columns().zip(&located.homes);
            let own = parties.filter(|(_, home)| **home == Some(file));
            let mut all = own.map(|(columns, _)| columns).chain(self.columns());
            let is_feature = |at: &usize| located.places.contains(&(file, *at));
            let is_id = |name: &str| !source.all_named(name).iter().all(is_feature);
            let has_key = |own: &&Columns| own.id.is_some() && own.id_names().all(is_id);
            let names = all.find(has_key).into_iter().flat_map(Columns::id_names);
            names
                .filter_map(|name| source.column(name).transpose())
                .collect::<Result<Vec<_>>>()
        };
        let ids = gather(sources.iter().enumerate().map(trained_on))?;
        let Some(lacking) = ids.iter().position(Vec::is_empty) else {
            return Ok(ids);
        };
        let path = &sources[lacking].path;
        if reading.intersect {
            return Err(Error::in_file(
                path,
                "has no id column for --intersect; name it with --id",
            ));
        } else if ids.iter().any(|own| !own.is_empty()) {
            notes(&format!(
                "warning: {} lacks the id column of training, so rows are matched by position; --id names another",
                path.display()
            ));
        }
        Ok(vec![Vec::new(); ids.len()])
    }

    /// Of several columns with this name, the label holder's.
    fn find_label(&self, sources: &[CsvFile], located: &Located, name: &str) -> Result<Place> {
        let mut found = require(sources, name, "--label")?;
        found.retain(|place| !located.places.contains(place));
        let home = located.homes[self.label_holder];
        let own = found.iter().find(|place| Some(place.0) == home);
        let &(file, at) = own.or(found.first()).ok_or_else(|| {
            Error(format!(
                "{} is a feature of the model; give --label another column",
                quote(name)
            ))
        })?;
        sources[file].column(&sources[file].header.names[at])?;
        Ok((file, at))
    }

    /// The files' values, and where the model's columns are among them.
    fn read_sheets(
        &self,
        paths: &[PathBuf],
        reading: &Reading,
        label: Option<&str>,
        notes: Notes,
    ) -> Result<(Vec<Sheet>, Located)> {
        let firsts = self.columns().filter_map(|own| own.features.first());
        let names = firsts
            .chain(self.label())
            .map(|column| column.name.as_str());
        let known: Vec<_> = names
            .chain(self.columns().flat_map(Columns::id_names))
            .collect();
        let mut opening = reading.opening(&known);
        (opening.others).extend(self.features().map(|(_, column)| column.name.as_str()));
        // Cells are read as in training, but other columns may stand beside the model's.
        let open = |path: &PathBuf| match self.epsilon {
            Some(_) => CsvFile::open_by_line(path, &opening, &|_| false, notes),
            None => CsvFile::open(path, &opening, notes),
        };
        let sources = gather(paths.iter().map(open))?;
        if !self.has_twins() {
            refuse_repeats(&sources)?;
        }
        let located = self.locate(&sources, notes)?;
        let ids = self.find_ids(&sources, &located, reading, notes)?;
        if ids.iter().any(Vec::is_empty) {
            check_order(&sources, &located.places, notes)?;
        }
        let label = label.map(|name| self.find_label(&sources, &located, name));
        let (label, parties) = (label.transpose()?, self.columns().collect::<Vec<_>>());

        let feature = |(place, (party, column)): (&Place, (usize, &Column))| {
            parties[party].select(column, place.1, reading.missing.is_some())
        };
        let read = |(file, source): (usize, CsvFile)| {
            let all = located.places.iter().zip(self.features());
            let label = label.filter(|place| place.0 == file).map(|place| place.1);
            let selection = ColumnSelection {
                id: ids[file].clone(),
                features: all
                    .filter(|(place, _)| place.0 == file)
                    .map(feature)
                    .collect(),
                ..select_label(reading, label, self.classes())?
            };
            let is_used = |id| label == Some(id) || located.places.contains(&(file, id));
            if selection.id.iter().copied().any(is_used) {
                let cause = "--id names a feature of the model or its label; name another column";
                return Err(Error(cause.into()));
            }
            Sheet::read(source, &selection, notes).inspect(|sheet| note_predicting(sheet, notes))
        };
        let sheets = gather(sources.into_iter().enumerate().map(read))?;
        Ok((sheets, located))
    }

    /// The predictions, and the values of any `label` in the same order.
    fn apply(
        &self,
        paths: &[PathBuf],
        reading: &Reading,
        label: Option<&str>,
        notes: Notes,
    ) -> Result<(Predictions, Vec<f64>)> {
        let (mut sheets, located) = self.read_sheets(paths, reading, label, notes)?;
        let cure = "give the files the same ids, or keep the shared ones with --intersect";
        let mut orders = join(&sheets, (!reading.intersect).then_some(cure), notes)?;
        if reading.missing == Some(Missing::Drop) {
            drop_incomplete(&sheets, &mut orders, notes)?;
        }
        follow_the_first(&mut orders);
        (sheets.iter_mut().zip(&orders)).for_each(|(sheet, order)| sheet.arrange(order));

        let label = sheets.iter_mut().find_map(|sheet| sheet.label.take());
        let labels = label.map(|label| label.values).unwrap_or_default();
        let columns = |sheet: &mut Sheet| take(&mut sheet.features).into_iter();
        let mut unused: Vec<_> = sheets.iter_mut().map(columns).collect();
        let column = |&(file, _): &Place| Some(unused[file].next()?.values);
        let values: Vec<_> = located.places.iter().filter_map(column).collect();
        self.warn_of_swaps(&located, &values, paths, notes);

        let filled: usize = values.iter().map(|own| missing::count(own)).sum();
        if filled > 0 && self.epsilon.is_none() {
            notes(&format!(
                "note: missing cells are filled with the means of training: {filled} in all"
            ));
        }
        let (first, order) = (sheets.swap_remove(0), &orders[0]);
        let ready = (self.features().zip(values)).flat_map(|((_, own), values)| own.ready(values));
        let scores = self.scores(order.len(), &mut ready.map(Into::into));
        if let Some(row) = scores.iter().position(|score| !score.is_finite()) {
            let cause = "the prediction overflows; check the row's units";
            return Err(Error::in_line(&first.path, first.lines[order[row]], cause));
        }
        let ids = first.ids.pick(order);
        let predictions = Predictions {
            ids: first.id_name.map(|name| (name, ids)),
            scores,
            classes: self
                .classes()
                .filter(|_| self.model == Model::Logistic)
                .cloned(),
            threshold: Threshold::default(),
            tag: self.tag(),
        };
        Ok((predictions, labels))
    }
}
