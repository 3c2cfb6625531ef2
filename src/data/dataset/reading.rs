//! Which columns of the files are used, and how.

use std::path::{Path, PathBuf};

use super::ranges::Ranges;
use crate::data::checks::id_checks::note_index;
use crate::data::csv::file::{CsvFile, Opening};
use crate::data::csv::naming::{Place, id_columns, require, require_all, split_party};
use crate::data::csv::text::Encoding;
use crate::data::error::{Error, Notes, Result, gather};
use crate::data::schema::missing::Missing;
use crate::data::schema::names::{KEY_SEPARATOR, is_index, same_name};
use crate::data::schema::number::DecimalMark;
use crate::data::schema::public::PublicRule;
use crate::data::sheet::columns::check_width;
use crate::data::sheet::selection::{ColumnSelection, Rule, Selected};
use crate::protocol::Model;

/// How to read files. Start from the default and change fields.
///
/// Where no column has that very name, `x@1` names the column `x` of the second file alone.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The column that rows are matched on; without it, they are matched by position.
    pub id: Option<String>,
    /// In place of `id`: one name for each file, or lists of them with commas. Several columns of
    /// one file are one key.
    pub ids: Vec<String>,
    /// The column to learn, which some file must then have.
    pub label: Option<String>,
    /// The label value that becomes 1. All others become 0.
    pub positive: Option<String>,
    /// Columns to ignore in every file that has them: names, or lists of them with commas.
    pub drop: Vec<String>,
    /// Columns to one-hot encode whatever they hold, named likewise.
    pub categorical: Vec<String>,
    /// What to do about missing cells; without it, they are refused.
    pub missing: Option<Missing>,
    /// The decimal mark, for files that do not show theirs.
    pub decimal: Option<DecimalMark>,
    /// The encoding, for files that do not show theirs.
    pub encoding: Option<Encoding>,
    /// Whether to leave out the ids that some file lacks.
    pub intersect: bool,
    /// For a private run. Nothing is then inferred from the values, and missing ones are NaN.
    pub ranges: Option<Ranges>,
    /// Whether the first line is a row. The columns are then called 1, 2 and so on.
    pub no_header: bool,
    /// Marks such as `NA` that are levels in categorical features, and not missing values.
    pub not_missing: Vec<String>,
}

/// The columns that the flags name.
pub(super) struct Named {
    ids: Vec<Vec<usize>>,
    labels: Vec<Place>,
    pub(super) dropped: Vec<Place>,
    categorical: Vec<Place>,
}

impl Reading {
    /// A file of ranges to fill in: it lists the columns that training would use, from the headers
    /// alone.
    pub fn template(&self, paths: &[PathBuf], notes: Notes) -> Result<String> {
        let (sources, mut names) = (self.open(paths, notes)?, Vec::new());
        let named = self.name(&sources)?;
        for (file, source) in sources.iter().enumerate() {
            let selection = self.select(&named, file, source, Model::Linear, notes)?;
            // Columns that are called by their places have nothing else in common.
            let place = (self.no_header && sources.len() > 1).then(|| format!("@{file}"));
            let name = |own: &Selected| {
                source.header.names[own.at].clone() + place.as_deref().unwrap_or("")
            };
            names.extend(selection.columns().map(name));
        }
        Ranges::template(names.iter())
    }

    /// Why this cannot be the reading of a private run, if it cannot. Spec: §19.1.
    pub fn conflict_with_privacy(&self) -> Option<&'static str> {
        match self.missing {
            Some(Missing::Mean) => Some(
                "--missing mean cannot go with --epsilon: a mean lets one row change all that are filled; leave it out, and a missing cell is the middle of its range",
            ),
            Some(Missing::Drop) => Some(
                "--missing drop cannot go with --epsilon: the row count is public, and would show who has a missing cell; leave it out, and such a cell is the middle of its range",
            ),
            None if !self.not_missing.is_empty() => Some(
                "--not-missing is not needed with --epsilon: list the mark among the column's levels in --ranges",
            ),
            None => (!self.categorical.is_empty()).then_some(
                "--categorical cannot go with --epsilon: levels that are read off the data show who is in it; list the column's levels in --ranges",
            ),
        }
    }

    pub(crate) fn id_names(&self) -> Vec<&str> {
        let ids = self.id.iter().filter(|_| self.ids.is_empty());
        ids.chain(&self.ids).map(String::as_str).collect()
    }

    pub(super) fn check_privacy(&self) -> Result<()> {
        let conflict = self.ranges.as_ref().and(self.conflict_with_privacy());
        conflict.map_or(Ok(()), |cause| Err(Error(cause.into())))
    }

    /// The header is marked by the names that are `known`, the ids and the label.
    pub(crate) fn opening<'a>(&'a self, known: &[&'a str]) -> Opening<'a> {
        let (ids, label) = (self.id_names(), self.label.as_deref());
        let listed = ids.iter().flat_map(|list| list.split([',', KEY_SEPARATOR]));
        let mut expected = [known, &ids].concat();
        expected.extend(listed.chain(label).filter(|name| !name.is_empty()));
        expected.extend(label.and_then(split_party).map(|(name, _)| name));
        Opening {
            expected,
            others: spellings(
                self.drop
                    .iter()
                    .chain(&self.categorical)
                    .map(String::as_str),
            ),
            encoding: self.encoding,
            has_no_header: self.no_header,
            decimal: self.decimal,
        }
    }

    pub(super) fn open(&self, paths: &[PathBuf], notes: Notes) -> Result<Vec<CsvFile>> {
        self.check_privacy()?;
        let open = |path: &PathBuf| match &self.ranges {
            Some(ranges) => self.open_private(path, ranges, notes),
            None => CsvFile::open(path, &self.opening(&[]), notes),
        };
        gather(paths.iter().map(open))
    }

    /// The settings of a private run name every column, so they alone can find the header.
    fn open_private(&self, path: &Path, ranges: &Ranges, notes: Notes) -> Result<CsvFile> {
        let opening = self.opening(&Vec::from_iter(ranges.columns()));
        let ids = spellings(self.id_names().into_iter());
        let of_one_file: Vec<_> = ranges
            .columns()
            .filter_map(|own| Some(split_party(own)?.0))
            .collect();
        let is_in = |list: &[&str], name: &str| list.iter().any(|own| same_name(own, name));
        let is_header = |names: &[String]| {
            let is_known = |name: &String| {
                ranges.names(name)
                    || is_in(&of_one_file, name)
                    || is_in(&opening.expected, name)
                    || is_in(&opening.others, name)
            };
            let is_skipped = |at, name: &String| name.is_empty() || is_index(at, name);
            (names.iter().enumerate()).all(|(at, name)| is_skipped(at, name) || is_known(name))
                && (ids.is_empty() || names.iter().any(|name| is_in(&ids, name)))
        };
        CsvFile::open_by_line(path, &opening, &is_header, notes)
    }

    pub(super) fn name(&self, sources: &[CsvFile]) -> Result<Named> {
        let label = self.label.as_deref();
        let found = gather([
            label.map_or(Ok(Vec::new()), |name| require(sources, name, "--label")),
            require_all(sources, &self.drop, "--drop"),
            require_all(sources, &self.categorical, "--categorical"),
        ])?;
        let [mut labels, mut dropped, categorical] = found.try_into().unwrap_or_default();
        // Of several columns with the label's name, --drop takes all but one.
        let kept = labels.iter().find(|place| !dropped.contains(place));
        if let Some(&kept) = kept.or(labels.first()).filter(|_| labels.len() > 1) {
            dropped.retain(|&place| place != kept);
            labels.retain(|place| !dropped.contains(place));
        }
        Ok(Named {
            ids: id_columns(sources, &self.id_names())?,
            labels,
            dropped,
            categorical,
        })
    }

    pub(super) fn select(
        &self,
        named: &Named,
        file: usize,
        source: &CsvFile,
        model: Model,
        notes: Notes,
    ) -> Result<ColumnSelection<'_>> {
        let (path, names, id) = (&source.path, &source.header.names, &named.ids[file]);
        let is_dropped = |at| named.dropped.contains(&(file, at));
        let is_forced = |at| named.categorical.contains(&(file, at));
        let label = (named.labels.iter()).find_map(|&(own, at)| (own == file).then_some(at));
        if let Some(at) = label.filter(|&at| id.contains(&at) || is_dropped(at)) {
            let cause = "the label cannot also be given to --id or --drop";
            return Err(Error::in_cell(path, source.header.line, &names[at], cause));
        } else if let Some(at) = label
            .into_iter()
            .chain(id.clone())
            .find(|&at| is_forced(at))
        {
            let cause = "--categorical is for features, and this is the id or the label";
            return Err(Error::in_cell(path, source.header.line, &names[at], cause));
        }

        let mut features = Vec::new();
        for (at, name) in names.iter().enumerate() {
            if id.contains(&at) || label == Some(at) || is_dropped(at) {
                continue;
            }
            if is_index(at, name) {
                note_index(path, name, notes);
            } else if !name.is_empty() {
                features.push(at);
            }
        }
        check_width(path, features.len())?;
        for &at in features.iter().chain(&label) {
            source.column(&names[at])?;
        }
        // Among several files, the ranges can have a line for one file's column alone.
        let listed = |at: usize| {
            let own = format!("{}@{file}", names[at]);
            let has_own = |ranges: &Ranges| named.ids.len() > 1 && ranges.names(&own);
            if self.ranges.as_ref().is_some_and(has_own) {
                own
            } else {
                names[at].clone()
            }
        };
        if let Some(ranges) = &self.ranges {
            let used = features.iter().chain(&label);
            ranges.check_room(Vec::from_iter(used.map(|&at| listed(at))).iter())?;
        }
        let feature = |at: usize| self.feature(at, &listed(at), is_forced(at));
        let first_label = named.labels.first().map(|place| place.0);
        Ok(ColumnSelection {
            id: id.clone(),
            features: gather(features.into_iter().map(feature))?,
            label: (label.map(|at| self.label(at, &listed(at), model))).transpose()?,
            first_label: first_label.filter(|&first| first != file),
            decimal: self.decimal,
        })
    }

    /// How training reads the feature `name`, of a file or of an array.
    pub(super) fn feature(&self, at: usize, name: &str, is_forced: bool) -> Result<Selected<'_>> {
        let rule = match &self.ranges {
            Some(ranges) => Rule::Public(PublicRule::of_feature(ranges.of_feature(name)?)),
            None if is_forced => Rule::Categories,
            None => Rule::NumbersOrCategories,
        };
        Ok(Selected {
            not_missing: &self.not_missing,
            ..Selected::new(at, rule, self.missing.is_some())
        })
    }

    /// The same for the label.
    pub(super) fn label(&self, at: usize, name: &str, model: Model) -> Result<Selected<'_>> {
        let positive = self.positive.as_deref();
        let rule = match &self.ranges {
            Some(ranges) => PublicRule::of_label(ranges.get(name), model, positive)
                .map(Rule::Public)
                .map_err(|cause| ranges.error(name, &cause))?,
            None => Rule::Label(model, positive),
        };
        let may_lack = self.missing == Some(Missing::Drop);
        Ok(Selected::new(at, rule, may_lack))
    }
}

/// Every name that these lists may stand for: each whole and in parts, with and without any `@1`.
fn spellings<'a>(lists: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let names = lists.flat_map(|list| list.split(',').chain([list]));
    let bare = |name| split_party(name).map(|(name, _)| name);
    (names.flat_map(|name| bare(name).into_iter().chain([name]))).collect()
}
