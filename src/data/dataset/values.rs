//! The training data of one or more parties, with categories encoded and missing cells filled.

use super::reading::Reading;
use crate::data::checks::clipping::note_training;
use crate::data::checks::leak_warnings::{self, Named};
use crate::data::checks::rounding::is_constant_up_to_rounding;
use crate::data::error::{Error, Notes, Result, gather, quote};
use crate::data::room;
use crate::data::schema::categories::{Levels, one_hot};
use crate::data::schema::missing::{self, Missing};
use crate::data::schema::public::Domain;
use crate::data::sheet::columns::{Column, Kind, Sheet, check_size, check_width};
use crate::one_round::Codings;
use crate::protocol::Model;
use crate::training::PartyData;

/// Each party's values, with rows in the shared order.
pub struct Dataset {
    pub(crate) parties: Vec<PartyData>,
    pub(crate) names: Vec<Names>,
    pub(crate) rows: usize,
    /// At a client that matches rows by id.
    #[cfg_attr(not(feature = "net"), expect(dead_code))]
    pub(crate) ids: Vec<String>,
}

/// What one party calls its columns.
pub(crate) struct Names {
    pub(crate) id: Option<String>,
    /// One for each column of values. A level that its owner coded is `column=level`.
    pub(crate) features: Vec<String>,
    /// The columns of the file that those come from, with the levels of any that its owner coded.
    pub(crate) sources: Vec<(String, Option<Levels>)>,
    /// The marks that are levels, if any column is categorical.
    pub(crate) not_missing: Vec<String>,
    /// The columns of values that were made constant, by their places, as they were.
    flattened: Vec<(usize, Vec<f64>)>,
    /// Whether missing cells are filled with the mean.
    pub(crate) fills: bool,
    /// The label's name, and the spellings of 0 and 1 if it has classes.
    pub(crate) label: Option<(String, Option<[String; 2]>)>,
    /// In a private run.
    pub(crate) domains: Option<Domains>,
}

/// The public ranges of one party's columns.
pub(crate) struct Domains {
    pub(crate) features: Vec<Domain>,
    pub(crate) label: Option<Domain>,
}

impl Dataset {
    /// Takes sheets whose values are in the shared order.
    pub(super) fn new(
        sheets: Vec<Sheet>,
        (rows, ids): (usize, Vec<String>),
        reading: &Reading,
        notes: Notes,
    ) -> Result<Self> {
        note_training(&sheets, notes);
        let party = |sheet| match reading.ranges {
            Some(_) => Ok(as_they_are(sheet)),
            None => encoded(sheet, reading, notes),
        };
        let (parties, names): (_, Vec<_>) =
            gather(sheets.into_iter().map(party))?.into_iter().unzip();
        room::for_names(names.iter().flat_map(Names::with_levels))?;
        Ok(Self {
            parties,
            names,
            rows,
            ids,
        })
    }

    /// The values, one entry per file.
    pub fn parties(&self) -> &[PartyData] {
        &self.parties
    }

    /// For one round, each party's codings: its ranges if it was read with them, and else scalers.
    pub fn codings(&self, model: Model) -> crate::Result<Vec<Codings>> {
        let codings = |(names, party): (&Names, &PartyData)| match &names.domains {
            Some(Domains { features, label }) => Ok(Codings {
                features: features.iter().map(Domain::coding).collect(),
                label: label.as_ref().map(Domain::coding),
            }),
            None => Codings::fit_vartime(model, party),
        };
        self.names.iter().zip(&self.parties).map(codings).collect()
    }

    fn features(&self) -> impl Iterator<Item = Named<'_>> {
        let parties = self.names.iter().zip(&self.parties);
        parties.flat_map(|(names, party)| names.features.iter().zip(&party.columns))
    }

    fn labels(&self) -> impl Iterator<Item = Named<'_>> {
        let parties = self.names.iter().zip(&self.parties);
        parties
            .filter_map(|(names, party)| Some((&names.label.as_ref()?.0, party.labels.as_ref()?)))
    }

    /// For Algorithm 1: warns of each feature for which, more likely than not, some batch holds
    /// just one row that differs from the commonest value. Spec: §11.3.
    pub fn warn_of_rare_rows(&self, batch_size: usize, iterations: u64, notes: Notes) {
        let (features, samples) = (
            Vec::from_iter(self.features()),
            batch_size.clamp(1, self.rows),
        );
        leak_warnings::warn_of_rare_rows(&features, samples, iterations, notes);
    }

    /// For one round without noise: warns of columns whose sums are those of a few rows.
    pub fn warn_of_small_groups(&self, notes: Notes) {
        let columns: Vec<_> = self.features().chain(self.labels()).collect();
        leak_warnings::warn_of_small_groups(&columns, notes);
    }

    /// For a client that matches rows by position, outside a private run.
    #[cfg(feature = "net")]
    pub(crate) fn warn_of_keys(&self, reading: &Reading, notes: Notes) {
        if self.ids.is_empty() && reading.ranges.is_none() {
            let warn = crate::data::checks::row_order::warn_of_key;
            (self.features()).for_each(|(name, column)| warn(name, column, notes));
        }
    }

    /// The first party's values, with nearly constant columns as the file has them. Spec: §16.4.
    #[cfg(feature = "net")]
    pub(crate) fn first_as_read(&self) -> std::borrow::Cow<'_, PartyData> {
        let mut party = std::borrow::Cow::Borrowed(&self.parties[0]);
        for (at, column) in &self.names[0].flattened {
            party.to_mut().columns[*at].clone_from(column);
        }
        party
    }
}

impl Names {
    /// Each source column, with the levels that have features.
    fn with_levels(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.sources.iter().enumerate().map(|(at, (name, found))| {
            let public = self.domains.as_ref().map(|own| own.features[at].levels());
            let levels = found.as_ref().map(|own| &own.listed[..]).or(public);
            (name.as_str(), levels.unwrap_or_default())
        })
    }

    /// For each column that its owner coded: its place, its name, its base level and its levels.
    #[cfg(feature = "net")]
    pub(crate) fn coded(&self) -> impl Iterator<Item = Vec<String>> {
        (self.sources.iter().enumerate()).filter_map(|(at, (name, levels))| {
            let Levels { listed, base } = levels.clone()?;
            let head = [at.to_string(), name.clone(), base.unwrap_or_default()];
            Some(head.into_iter().chain(listed).collect())
        })
    }
}

/// A party with its id and its label, and no feature yet.
fn with_label(id: Option<String>, label: Option<Column>) -> (PartyData, Names) {
    let (label, labels) = label
        .map(|own| ((own.name, own.classes), own.values))
        .unzip();
    let names = Names {
        id,
        features: Vec::new(),
        sources: Vec::new(),
        not_missing: Vec::new(),
        flattened: Vec::new(),
        fills: false,
        label,
        domains: None,
    };
    let columns = Vec::new();
    (PartyData { columns, labels }, names)
}

/// In a private run the values pass unchanged, and their ranges say how each is coded.
fn as_they_are(sheet: Sheet) -> (PartyData, Names) {
    let domain = |column: &Column| column.domain().cloned();
    let domains = Domains {
        features: sheet.features.iter().filter_map(domain).collect(),
        label: sheet.label.as_ref().and_then(domain),
    };
    let (mut party, mut names) = with_label(sheet.id_name, sheet.label);
    for Column { name, values, .. } in sheet.features {
        party.columns.push(values);
        names.features.push(name.clone());
        names.sources.push((name, None));
    }
    names.domains = Some(domains);
    (party, names)
}

/// In any other run, the training rows decide the levels, and what fills a missing cell.
fn encoded(sheet: Sheet, reading: &Reading, notes: Notes) -> Result<(PartyData, Names)> {
    let fills = reading.missing == Some(Missing::Mean);
    let (mut party, mut names) = with_label(sheet.id_name, sheet.label);
    let (path, mut filled) = (sheet.path.display(), Vec::new());
    for column in sheet.features {
        let (name, mut values) = (column.name, column.values);
        let quoted = quote(&name);
        match fills.then(|| missing::count(&values)) {
            None | Some(0) => {}
            Some(lacking) if lacking < values.len() => {
                filled.push(format!("{lacking} in {quoted}"))
            }
            Some(_) => {
                let cause = format!(
                    "the column {quoted} has no value in the shared rows; ignore it with --drop"
                );
                return Err(Error::in_file(&sheet.path, cause));
            }
        }
        let Kind::Categories(words) = column.kind else {
            party.columns.push(values);
            names.features.push(name.clone());
            names.sources.push((name, None));
            continue;
        };
        let (levels, account) = words.settle(&mut values);
        notes(&format!("note: {path}: the column {quoted} {account}"));
        let count = levels.listed.len();
        check_width(&sheet.path, party.columns.len() + count)?;
        check_size(&sheet.path, values.len(), party.columns.len() + count)?;
        let what = format_args!("{path}: one-hot encoding the {count} levels of {quoted}");
        let cure = "use fewer rows or levels, or ignore the column with --drop";
        room::check(values.len(), 8 * count, what, cure)?;
        room::for_names([(name.as_str(), &levels.listed[..])].into_iter())?;
        (party.columns).extend((0..count).map(|level| one_hot(&values, level)));
        (names.features).extend(levels.listed.iter().map(|level| format!("{name}={level}")));
        names
            .sources
            .extend((count > 0).then_some((name, Some(levels))));
    }
    if !filled.is_empty() {
        notes(&format!(
            "note: {path}: missing cells are filled with the mean: {}",
            filled.join(", ")
        ));
        for column in &mut party.columns {
            let mean = missing::mean(column).unwrap_or_default();
            missing::fill(column, mean);
        }
    }
    for (at, (name, column)) in names.features.iter().zip(&mut party.columns).enumerate() {
        if is_constant_up_to_rounding(&sheet.path, name, column, notes) {
            room::for_rows(&sheet.path, column.len(), 1, 0)?;
            names.flattened.push((at, column.clone()));
            let first = column[0];
            column.fill(first);
        }
    }
    if names.sources.iter().any(|(_, levels)| levels.is_some()) {
        names.not_missing.clone_from(&reading.not_missing);
    }
    names.fills = fills;
    Ok((party, names))
}
