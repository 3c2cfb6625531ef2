//! Finds a model's features in files, some of which may have the same column names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::columns::{Column, Columns};
use super::file::ModelFile;
use crate::data::csv::file::CsvFile;
use crate::data::csv::naming::Place;
use crate::data::error::{Error, Notes, Result, quote, quote_some};
use crate::data::schema::names::same_name;

/// Where a model's columns are.
pub(crate) struct Located {
    /// One for each source column, in layout order.
    pub(crate) places: Vec<Place>,
    /// For each party, the file that has all its features, if there is one.
    pub(crate) homes: Vec<Option<usize>>,
}

/// A file that stands for two parties would give one of them the other's values.
pub(crate) fn refuse_repeats(sources: &[CsvFile]) -> Result<()> {
    for (at, source) in sources.iter().enumerate() {
        // Two parties may well have the same values in a row or two.
        let is_long = source.text.lines().nth(4).is_some();
        let real = |source: &CsvFile| source.path.canonicalize().ok();
        let is_same = |other: &&CsvFile| {
            other.text == source.text && (is_long || real(other) == real(source))
        };
        if let Some(first) = sources[..at].iter().find(is_same) {
            let cause = format!(
                "is the same file as {}; give each party's file once",
                first.path.display()
            );
            return Err(Error::in_file(&source.path, cause));
        }
    }
    Ok(())
}

/// Whether one file cannot serve both parties, as they have a name in common.
fn are_rivals(one: &Columns, other: &Columns) -> bool {
    let names = |columns: &Columns| -> BTreeSet<_> {
        let all = columns.features.iter().chain(&columns.label);
        all.map(|column| column.name.clone()).collect()
    };
    !names(one).is_disjoint(&names(other))
}

/// The files that could be a party's: those with its features, and then its label and its id.
fn candidates(columns: &Columns, sources: &[CsvFile]) -> Vec<usize> {
    let has_all = |&file: &usize| (columns.features.iter()).all(|own| sources[file].has(&own.name));
    let mut files: Vec<_> = (0..sources.len()).filter(has_all).collect();
    let label = columns.label.iter().map(|label| label.name.as_str());
    for name in label.chain(columns.id_names()) {
        if files.iter().any(|&file| sources[file].has(name)) {
            files.retain(|&file| sources[file].has(name));
        }
    }
    files
}

/// How badly `values` suit a column's scaler: a Student's t, so that no outlier decides.
fn misfit(column: &Column, values: &[f64]) -> f64 {
    let present = values.iter().filter(|value| !value.is_nan());
    (present.map(|&value| 2.5 * (column.scaler.apply(value).powi(2) / 4.0).ln_1p())).sum()
}

impl ModelFile {
    /// The files that each party may have, once every file that must be a rival's is ruled out.
    fn narrow(&self, sources: &[CsvFile], notes: Notes) -> Vec<Vec<usize>> {
        let parties: Vec<_> = self.columns().collect();
        let mut files: Vec<_> = parties.iter().map(|own| candidates(own, sources)).collect();
        let mut is_settled: Vec<_> = parties.iter().map(|own| own.features.is_empty()).collect();
        let (mut is_in_order, mut by_order) = (true, false);
        loop {
            let open = || (0..parties.len()).filter(|&party| !is_settled[party]);
            let sure = open().find(|&party| files[party].len() == 1);
            // Once a file is out of its place, the order says nothing of the others.
            let placed = open().find(|party| is_in_order && files[*party].contains(party));
            let Some(party) = sure.or(placed) else { break };
            let file = sure.map_or(party, |_| files[party][0]);
            (files[party], is_settled[party]) = (vec![file], true);
            by_order |= sure.is_none();
            for other in (0..parties.len()).filter(|&other| !is_settled[other]) {
                if files[other].contains(&file) && are_rivals(parties[party], parties[other]) {
                    is_in_order &= file == party;
                    files[other].retain(|&candidate| candidate != file);
                }
            }
        }
        if by_order {
            notes(
                "warning: no name tells some files apart, so they are taken to be in the order of training; with its label column, a file is known in any order",
            );
        }
        files
    }

    pub(crate) fn locate(&self, sources: &[CsvFile], notes: Notes) -> Result<Located> {
        let home = |files: Vec<usize>| (files.len() == 1).then(|| files[0]);
        let homes: Vec<_> = self.narrow(sources, notes).into_iter().map(home).collect();
        let mut taken = BTreeSet::new();
        // The label is no other party's feature.
        if let Some((file, label)) = homes[self.label_holder].zip(self.label()) {
            let own = |(party, column): (usize, &Column)| {
                party == self.label_holder && same_name(&column.name, &label.name)
            };
            let has_features = self.parties[self.label_holder].features > 0;
            if has_features && !self.features().any(own) {
                let named = |&at: &usize| sources[file].header.names[at] == label.name;
                let columns = sources[file].all_named(&label.name).into_iter();
                taken.extend(columns.filter(named).map(|at| (file, at)));
            }
        }
        let mut absent = Vec::new();
        let mut place = |(party, Column { name, .. }): (usize, &Column)| {
            let mut found = Vec::new();
            for (file, source) in sources.iter().enumerate() {
                if homes[party].is_none_or(|home| home == file) {
                    found.extend(source.column(name)?.map(|column| (file, column)));
                }
            }
            match found[..] {
                [place] if taken.insert(place) => return Ok(Some(place)),
                [] => absent.push(name.clone()),
                _ => {
                    return Err(Error(format!(
                        "the model's feature {} cannot be told from another column of that name; give one file per party, in the order of training",
                        quote(name)
                    )));
                }
            }
            Ok(None)
        };
        let places = self
            .features()
            .map(&mut place)
            .collect::<Result<Vec<_>>>()?;
        if let [first, rest @ ..] = &absent[..] {
            let also = match rest {
                [] => String::new(),
                _ => format!(", nor is {}", quote_some(rest)),
            };
            let cure = match sources.iter().any(|source| source.header.is_absent) {
                true => {
                    "without a header, columns are known by their places, so keep every column of training, the label's too, even if it is empty"
                }
                false => "give each party's file to --party",
            };
            return Err(Error(format!(
                "the model's feature {} is in none of the files{also}; {cure}",
                quote(first)
            )));
        }
        let places = places.into_iter().flatten().collect();
        Ok(Located { places, homes })
    }

    /// Warns of two files whose values suit each other's means and deviations far better than their
    /// own. `values` has one entry for each source column.
    pub(crate) fn warn_of_swaps(
        &self,
        located: &Located,
        values: &[Vec<f64>],
        paths: &[PathBuf],
        notes: Notes,
    ) {
        let mut by_name = BTreeMap::<_, Vec<_>>::new();
        for (((_, column), place), values) in self.features().zip(&located.places).zip(values) {
            if column.domain.is_none() {
                (by_name.entry(&column.name).or_default()).push((place.0, column, values));
            }
        }
        let mut gains = BTreeMap::<_, f64>::new();
        for namesakes in by_name.values() {
            for (at, &(file, column, values)) in namesakes.iter().enumerate() {
                for &(other, twin, theirs) in &namesakes[..at] {
                    *gains.entry((file.min(other), file.max(other))).or_default() +=
                        misfit(column, values) + misfit(twin, theirs)
                            - misfit(column, theirs)
                            - misfit(twin, values);
                }
            }
        }
        // A likelihood ratio of 3,000, and more than a slight drift can add up to over many rows.
        let enough = f64::max(8.0, 0.25 * values.first().map_or(0, Vec::len) as f64);
        if let Some(((one, other), _)) = gains.into_iter().find(|&(_, gain)| gain > enough) {
            notes(&format!(
                "warning: {} and {} have the same column names, and each has the values that the other had in training; see that they are in the order of training",
                paths[one].display(),
                paths[other].display()
            ));
        }
    }

    /// Whether two parties had the same columns in training, as when one file was given twice.
    pub(crate) fn has_twins(&self) -> bool {
        let scalers = |own: &Columns| {
            let features = own.features.iter();
            Vec::from_iter(features.map(|column| (column.name.clone(), column.scaler)))
        };
        let all: Vec<_> = self
            .columns()
            .map(scalers)
            .filter(|own| !own.is_empty())
            .collect();
        (0..all.len()).any(|at| all[..at].contains(&all[at]))
    }
}
