//! The training data of one or more parties, from one file each.

use std::collections::HashSet;
use std::mem::take;
use std::path::PathBuf;

use super::header::Source;
use super::join::{join, pick};
use super::sheet::{Choice, Sheet, is_index};
use super::suspects::{note_index, vet_features, warn_of_totals};
use super::{DecimalMark, Error, Notes, Result, quote, quote_some};
use crate::paper::Shape;
use crate::protocol::Model;
use crate::training::PartyData;

/// How to read training files. Start from the default and change fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The column that rows are matched on; without it, they are matched by position.
    pub id: Option<String>,
    /// The column to learn, which some file must then have.
    pub label: Option<String>,
    /// The label value that becomes 1.
    pub positive: Option<String>,
    /// Columns to ignore in every file that has them: names, or lists of them with commas.
    pub drop: Vec<String>,
    /// The decimal mark, for files that do not show theirs.
    pub decimal: Option<DecimalMark>,
    /// Whether to leave out the ids that some file lacks.
    pub intersect: bool,
}

/// Each party's values, with rows in the shared order.
pub struct Dataset {
    pub(crate) parties: Vec<PartyData>,
    pub(crate) names: Vec<Names>,
    pub(crate) rows: usize,
    /// Empty if rows are matched by position.
    #[cfg_attr(not(feature = "net"), expect(dead_code))]
    pub(crate) ids: Vec<String>,
}

/// What one party calls its columns.
pub(crate) struct Names {
    pub(super) id: Option<String>,
    pub(crate) features: Vec<String>,
    /// The label's name, and the spellings of 0 and 1 if it has classes.
    pub(crate) label: Option<(String, Option<[String; 2]>)>,
}

impl Dataset {
    /// Reads and joins the files. Their order is the layout order.
    pub fn read(paths: &[PathBuf], reading: &Reading, model: Model, notes: Notes) -> Result<Self> {
        let expected = reading.id.iter().chain(&reading.label);
        let expected: Vec<&str> = expected.map(String::as_str).collect();
        let open = |path: &PathBuf| Source::open(path, &expected, notes);
        let sources = paths.iter().map(open).collect::<Result<Vec<_>>>()?;
        reading.check_names(&sources)?;
        let read = |source: Source| {
            let choice = reading.choose(&source, model, notes)?;
            let mut sheet = Sheet::read(source, &choice)?;
            vet_features(&mut sheet, notes)?;
            warn_of_totals(&sheet, notes);
            Ok(sheet)
        };
        let mut sheets = sources.into_iter().map(read).collect::<Result<Vec<_>>>()?;
        let cure = "give the files the same ids, or train on the shared ones with --intersect";
        let orders = join(&sheets, (!reading.intersect).then_some(cure), notes)?;
        keep_one_label(&mut sheets, &orders, notes)?;

        let mut ids = take(&mut sheets[0].ids);
        let in_order = orders[0]
            .iter()
            .filter_map(|&row| ids.get_mut(row).map(take));
        let ids = in_order.collect();
        let party = |(sheet, order): (Sheet, &Vec<usize>)| {
            let data = PartyData {
                columns: sheet
                    .columns
                    .into_iter()
                    .map(|column| pick(&column, order))
                    .collect(),
                labels: sheet.label.as_ref().map(|label| pick(&label.values, order)),
            };
            let names = Names {
                id: reading.id.is_some().then_some(sheet.id_name),
                features: sheet.names,
                label: sheet.label.map(|label| (label.name, label.classes)),
            };
            (data, names)
        };
        let (parties, names) = sheets.into_iter().zip(&orders).map(party).unzip();
        let dataset = Self {
            parties,
            names,
            rows: orders[0].len(),
            ids,
        };
        dataset.note_shared_names(notes);
        Ok(dataset)
    }

    /// The values, one entry per file.
    pub fn parties(&self) -> &[PartyData] {
        &self.parties
    }

    fn note_shared_names(&self, notes: Notes) {
        let mut seen = HashSet::new();
        let names = self.names.iter().flat_map(|names| &names.features);
        let shared: Vec<_> = names.filter(|&name| !seen.insert(name)).collect();
        if !shared.is_empty() {
            notes(&format!(
                "note: more than one file has {}; each file's column is a feature of its own",
                quote_some(shared)
            ));
        }
    }
}

impl Reading {
    /// A name that no file has is a slip, which would change the model in silence.
    fn check_names(&self, sources: &[Source]) -> Result<()> {
        let is_absent = |name: &str| {
            sources
                .iter()
                .all(|source| source.all_named(name).is_empty())
        };
        let lists = self.drop.iter().filter(|list| is_absent(list));
        let drops = lists
            .flat_map(|list| list.split(','))
            .map(|name| ("--drop", name));
        let label = self.label.as_deref().map(|name| ("--label", name));
        for (flag, name) in label.into_iter().chain(drops) {
            if is_absent(name) {
                let columns = |source: &Source| {
                    let names = quote_some(&source.header.names);
                    format!("{} has {names}", source.path.display())
                };
                let found: Vec<_> = sources.iter().map(columns).collect();
                let (name, found) = (quote(name), found.join("; "));
                return Err(Error(format!(
                    "there is no column {name} for {flag}; {found}"
                )));
            }
        }
        Ok(())
    }

    fn choose(&self, source: &Source, model: Model, notes: Notes) -> Result<Choice<'_>> {
        let (path, names) = (&source.path, &source.header.names);
        let id = self
            .id
            .as_ref()
            .map(|name| source.id_column(name))
            .transpose()?;
        let label = self
            .label
            .as_ref()
            .map(|name| source.column(name))
            .transpose()?
            .flatten();
        let listed = |list: &String| match source.all_named(list) {
            none if none.is_empty() => list
                .split(',')
                .flat_map(|name| source.all_named(name))
                .collect(),
            whole => whole,
        };
        let dropped: Vec<_> = self.drop.iter().flat_map(listed).collect();
        if let Some(at) = label.filter(|at| id == Some(*at) || dropped.contains(at)) {
            let cause = "the label cannot also be given to --id or --drop";
            return Err(Error::in_cell(path, source.header.line, &names[at], cause));
        }

        let mut features = Vec::new();
        for (at, name) in names.iter().enumerate() {
            if [id, label].contains(&Some(at)) || dropped.contains(&at) {
                continue;
            }
            if is_index(at, name) {
                note_index(path, name, notes);
            } else if !name.is_empty() {
                features.push(at);
            }
        }
        if features.len() >= Shape::MAX_COLUMNS {
            let (count, most) = (features.len(), Shape::MAX_COLUMNS - 1);
            let cause = format!("has {count} features, past the limit of {most}; use fewer");
            return Err(Error::in_file(path, cause));
        }
        for &at in &features {
            source.column(&names[at])?;
        }
        Ok(Choice {
            id,
            features,
            label: label.map(|at| (at, model)),
            positive: self.positive.as_deref(),
            decimal: self.decimal,
            cure: match id {
                Some(_) => "write it as one, or ignore the column with --drop",
                None => "write it as one, or give the column to --id or --drop",
            },
        })
    }
}

/// The first file with the label holds it. A copy in another file must agree, and is no feature.
fn keep_one_label(sheets: &mut [Sheet], orders: &[Vec<usize>], notes: Notes) -> Result<()> {
    let mut labelled = (sheets.iter_mut().zip(orders)).filter(|(sheet, _)| sheet.label.is_some());
    let Some((
        Sheet {
            path,
            label: Some(label),
            ..
        },
        order,
    )) = labelled.next()
    else {
        return Ok(());
    };
    for (other, other_order) in labelled {
        let copy = other
            .label
            .take()
            .map(|copy| copy.values)
            .unwrap_or_default();
        let mut rows = order.iter().zip(other_order);
        if let Some((_, &row)) = rows.find(|&(&row, &twin)| label.values[row] != copy[twin]) {
            let cause = format!(
                "the label differs from that in {}; keep the label in one file",
                path.display()
            );
            return Err(Error::in_cell(
                &other.path,
                other.lines[row],
                &label.name,
                cause,
            ));
        }
    }
    if let Some([zero, one]) = label
        .classes
        .as_ref()
        .filter(|classes| **classes != ["0", "1"])
    {
        let (name, zero, one) = (quote(&label.name), quote(zero), quote(one));
        notes(&format!(
            "note: in the label {name}, {one} became 1 and {zero} became 0; --positive chooses"
        ));
    }
    Ok(())
}
