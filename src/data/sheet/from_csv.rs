//! Feeds the cells of a file to the builders of its columns.

use super::builder::{ColumnBuilder, build};
use super::columns::{Sheet, check_size};
use super::faults::Origin;
use super::ids::Ids;
use super::marks::usual_beside;
use super::selection::{ColumnSelection, Selected};
use super::tally::Count;
use crate::data::csv::file::CsvFile;
use crate::data::csv::rows::{Batch, Row, Rows};
use crate::data::error::{Error, Notes, Result, quote};
use crate::data::room;
use crate::data::schema::cell::Cell;
use crate::data::schema::names::KEY_SEPARATOR;
use crate::{memory, threads};

/// Enough text that the threads seldom wait for each other, and little enough to stay in the cache.
const BATCH_BYTES: usize = 1 << 19;

/// One pass over a file's rows. It stops at a fault of a whole row, since later cells may then be
/// out of place.
struct Pass<'a> {
    file: &'a CsvFile,
    selection: &'a ColumnSelection<'a>,
    rows: Rows<'a>,
    /// The columns with no name. A value there means that its row has slipped.
    unnamed: Vec<usize>,
    features: usize,
    lines: Vec<usize>,
    ids: Ids,
    /// For each column of the id.
    id_faults: Vec<Count>,
}

impl<'a> Pass<'a> {
    fn new(file: &'a CsvFile, selection: &'a ColumnSelection<'a>) -> Result<Self> {
        let names = &file.header.names;
        let is_selected =
            |at| selection.id.contains(&at) || selection.columns().any(|own| own.at == at);
        let unnamed = (1..names.len()).filter(|&at| names[at].is_empty() && !is_selected(at));
        let may_lack = (selection.columns()).any(|own| own.may_lack || own.is_public());
        Ok(Self {
            file,
            selection,
            // Without ids, skipping a row whose values are all missing would shift all later ones.
            rows: file.rows(may_lack && selection.id.is_empty())?,
            unnamed: unnamed.collect(),
            features: selection.features.iter().map(Selected::width).sum(),
            lines: Vec::new(),
            ids: Ids::default(),
            id_faults: vec![Count::default(); selection.id.len()],
        })
    }

    fn check(&self, row: Row) -> Result<()> {
        let CsvFile { path, header, .. } = self.file;
        let (width, named) = (row.width(), header.names.len());
        check_size(path, self.lines.len(), self.features)?;
        let mut unnamed = self.unnamed.iter().copied().chain(named..width);
        if let Some(at) = unnamed.find(|&at| !row.cell(at).is_empty()) {
            let cause = format!(
                "{} is in column {}, which has no name; name the column, or put quotes around a cell that contains {:?}",
                quote(row.cell(at)),
                at + 1,
                char::from(header.delimiter)
            );
            return Err(Error::in_line(path, row.line, cause));
        } else if width < named {
            let cause =
                format!("the row ends after {width} of {named} cells; complete it or remove it");
            return Err(Error::in_cell(path, row.line, &header.names[width], cause));
        }
        Ok(())
    }

    /// Puts the next rows into `batch`, which is left empty at the file's end.
    fn refill(&mut self, batch: &mut Batch) -> Result<()> {
        batch.clear();
        while batch.bytes() < BATCH_BYTES
            && let Some(row) = self.rows.append(batch)?
        {
            self.lines.push(row.line);
            self.check(row)?;
            self.take_id(row);
        }
        Ok(())
    }

    fn take_id(&mut self, row: Row) {
        let id = &self.selection.id;
        for (&at, faults) in id.iter().zip(&mut self.id_faults) {
            let cause = match row.cell(at) {
                "" => "the id is empty; fill it in, or remove the row",
                part if id.len() > 1 && part.contains(KEY_SEPARATOR) => {
                    "the id holds the character U+001F, which stands between a key's parts; remove it"
                }
                _ => continue,
            };
            faults.add(row.line, Cell::Text(cause));
        }
        if !id.is_empty() {
            self.ids.push(id.iter().map(|&at| row.cell(at)));
        }
    }

    /// Makes room for the cells of `batch`, and sees that the lines and the ids could still double.
    fn reserve(&self, builders: &mut [&mut ColumnBuilder], batch: &Batch) -> Result<()> {
        let rest = 16 * self.lines.len() + self.ids.bytes() + batch.bytes();
        match builders.iter_mut().all(|own| own.reserve(batch.rows())) && memory::has_room(rest) {
            true => Ok(()),
            false => {
                // The refusal takes a little memory too.
                builders.iter_mut().for_each(|own| own.values = Vec::new());
                Err(room::exhausted(&self.file.path, room::SMALLER_TABLE))
            }
        }
    }

    /// While the builders take one batch, the next is cut into cells.
    fn feed(&mut self, builders: &mut [&mut ColumnBuilder]) -> Result<()> {
        let (mut batch, mut next) = (Batch::default(), Batch::default());
        let size = self.file.text.len();
        threads::enter(size, || {
            self.refill(&mut batch)?;
            while batch.bytes() > 0 {
                self.reserve(builders, &batch)?;
                let take = |builder: &mut &mut ColumnBuilder| take_column(builder, &batch);
                let take_all = || threads::map(size, builders.iter_mut().collect(), take);
                threads::join(size, || self.refill(&mut next), take_all).0?;
                std::mem::swap(&mut batch, &mut next);
            }
            Ok(())
        })
    }
}

/// Each run of plain numbers takes the short cut, and the cell that ends it the long way.
fn take_column(builder: &mut ColumnBuilder, batch: &Batch) {
    let (at, mut done) = (builder.selected.at, 0);
    loop {
        done += builder.push_plain(batch.untrimmed(done, at));
        let Some(row) = batch.row(done) else { return };
        builder.push(Cell::Text(row.cell(at)), row.line);
        done += 1;
    }
}

impl Sheet {
    /// Reads the selected columns, and reports all that are faulty.
    pub(crate) fn read(file: CsvFile, selection: &ColumnSelection, notes: Notes) -> Result<Self> {
        let names = &file.header.names;
        let (mut sheet, mut found) = (Self::default(), Vec::new());
        let builders = build(selection, usual_beside(file.header.delimiter), |builders| {
            // A second pass finds the same lines and ids.
            (sheet.lines, sheet.ids) = Default::default();
            let mut pass = Pass::new(&file, selection)?;
            pass.feed(builders)?;
            (sheet.lines, sheet.ids) = (pass.lines, pass.ids);
            let faults = selection.id.iter().zip(&pass.id_faults);
            found = (faults.filter_map(|(&at, own)| Some((at, own.fault()?)))).collect();
            Ok(())
        })?;
        if sheet.lines.is_empty() {
            return Err(Error::in_file(&file.path, "has no rows below its header"));
        }
        sheet.path.clone_from(&file.path);
        let parts: Vec<_> = selection.id.iter().map(|&at| &*names[at]).collect();
        sheet.id_name = (!parts.is_empty()).then(|| parts.join(&KEY_SEPARATOR.to_string()));
        let origin = Origin {
            file: Some(&file),
            names,
            selection,
        };
        origin.finish(sheet, builders, found, notes)
    }
}
