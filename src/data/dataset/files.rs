//! Training data from one file for each party.

use std::collections::HashSet;
use std::path::PathBuf;

use super::reading::Reading;
use super::values::Dataset;
use crate::data::checks::id_checks::{vet_features, warn_of_totals};
use crate::data::checks::row_order::check_order;
use crate::data::csv::file::CsvFile;
use crate::data::error::{Error, Notes, Result, gather, quote, quote_some};
use crate::data::schema::missing::Missing;
use crate::data::sheet::columns::Sheet;
use crate::data::sheet::ids::Ids;
use crate::data::sheet::join::{drop_incomplete, join};
use crate::data::sheet::selection::other_label_cure;
use crate::protocol::Model;

/// Files that are read and lined up. Nothing has yet been computed from the rows that are kept.
pub(crate) struct Joined {
    sheets: Vec<Sheet>,
    orders: Vec<Vec<usize>>,
}

impl Joined {
    pub(crate) fn read(
        paths: &[PathBuf],
        reading: &Reading,
        model: Model,
        notes: Notes,
    ) -> Result<Self> {
        let sources = reading.open(paths, notes)?;
        let named = reading.name(&sources)?;
        // It judges columns by their values, which a private run may not do.
        let order = match reading.ranges.is_some() || !reading.id_names().is_empty() {
            true => Ok(()),
            false => check_order(&sources, &named.dropped, notes),
        };
        let read = |(file, source): (usize, CsvFile)| {
            let selection = reading.select(&named, file, &source, model, notes)?;
            let mut sheet = Sheet::read(source, &selection, notes)?;
            vet_features(&mut sheet, notes);
            warn_of_totals(&sheet, notes);
            Ok(sheet)
        };
        let sheets = sources.into_iter().enumerate().map(read);
        let sheets = gather(sheets.chain(order.err().map(Err)))?;
        let cure = "give the files the same ids, or train on the shared ones with --intersect";
        let mut orders = join(&sheets, (!reading.intersect).then_some(cure), notes)?;
        if reading.missing == Some(Missing::Drop) {
            drop_incomplete(&sheets, &mut orders, notes)?;
        }
        Ok(Self { sheets, orders })
    }

    /// The ids, in the order of the rows.
    #[cfg(feature = "net")]
    pub(crate) fn ids(&self) -> impl Iterator<Item = &str> {
        (self.orders[0].iter()).filter_map(|&row| self.sheets[0].ids.get(row))
    }

    /// Leaves out the rows that are not marked.
    #[cfg(feature = "net")]
    pub(crate) fn keep(&mut self, marks: &[bool]) {
        for order in &mut self.orders {
            let mut marks = marks.iter();
            order.retain(|_| marks.next() == Some(&true));
        }
    }

    /// The first file's rows, label and columns, for its owner to see.
    #[cfg(feature = "net")]
    pub(crate) fn summary(&self) -> String {
        let sheet = &self.sheets[0];
        let label = (sheet.label.as_ref()).map_or("none here".into(), |label| quote(&label.name));
        let names: Vec<_> = sheet.features.iter().map(|own| quote(&own.name)).collect();
        let (rows, count) = (self.orders[0].len(), names.len());
        format!(
            "label: {label}\ncolumns, {count} of {rows} rows each: {}",
            names.join(", ")
        )
    }

    pub(crate) fn finish(self, reading: &Reading, notes: Notes) -> Result<Dataset> {
        let Self { mut sheets, orders } = self;
        let ids = sheets[0].ids.pick(&orders[0]);
        for (sheet, order) in sheets.iter_mut().zip(&orders) {
            sheet.ids = Ids::default();
            sheet.arrange(order);
        }
        keep_one_label(&mut sheets, &orders, notes)?;
        let dataset = Dataset::new(sheets, (orders[0].len(), ids), reading, notes)?;
        note_shared_names(&dataset, notes);
        Ok(dataset)
    }
}

impl Dataset {
    /// Reads and joins the files. Their order is the layout order.
    pub fn read(paths: &[PathBuf], reading: &Reading, model: Model, notes: Notes) -> Result<Self> {
        let mut joined = Joined::read(paths, reading, model, notes)?;
        // Only a client, which must show the others that it has the same rows, keeps its ids.
        joined.sheets[0].ids = Ids::default();
        joined.finish(reading, notes)
    }
}

fn note_shared_names(dataset: &Dataset, notes: Notes) {
    let mut seen = HashSet::new();
    let names = dataset.names.iter().flat_map(|names| &names.sources);
    let names = names.map(|(name, _)| name);
    let shared: Vec<_> = names.filter(|&name| !seen.insert(name)).collect();
    if !shared.is_empty() {
        notes(&format!(
            "note: more than one file has {}; each file's column is a feature of its own",
            quote_some(shared)
        ));
    }
}

/// The first file with the label holds it. A copy in another file must agree, and is no feature.
fn keep_one_label(sheets: &mut [Sheet], orders: &[Vec<usize>], notes: Notes) -> Result<()> {
    let first = sheets.iter().position(|sheet| sheet.label.is_some());
    let mut labelled = (sheets.iter_mut().zip(orders)).filter(|(sheet, _)| sheet.label.is_some());
    let Some((
        Sheet {
            path,
            label: Some(label),
            ..
        },
        _,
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
        let differ = |(own, twin): (&f64, f64)| own.to_bits() != twin.to_bits();
        if let Some(place) = label.values.iter().zip(copy).position(differ) {
            let cause = format!(
                "the label differs from that in {}; {}",
                path.display(),
                other_label_cure(&label.name, first.unwrap_or(0))
            );
            return Err(Error::in_cell(
                &other.path,
                other.lines[other_order[place]],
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
