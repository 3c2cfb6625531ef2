//! A table's columns as numbers, in the table's own order.

use std::path::{Path, PathBuf};

use super::arrange::arrange;
use super::ids::Ids;
use super::tally::Count;
use crate::data::error::{Error, Result};
use crate::data::schema::categories::Dictionary;
use crate::data::schema::public::Domain;
use crate::paper::Shape;
use crate::protocol::Plan;

/// The most numbers in a file: 2 GiB of them.
const MAX_VALUES: usize = 1 << 28;

/// The chosen columns of one file, or one party's arrays.
#[derive(Default)]
pub(crate) struct Sheet {
    pub(crate) path: PathBuf,
    /// The line of each row.
    pub(crate) lines: Vec<usize>,
    pub(crate) id_name: Option<String>,
    pub(crate) ids: Ids,
    pub(crate) features: Vec<Column>,
    pub(crate) label: Option<Column>,
}

#[derive(Default)]
pub(crate) struct Column {
    pub(crate) name: String,
    /// NaN stands for a missing one.
    pub(crate) values: Vec<f64>,
    pub(crate) kind: Kind,
    /// For a label that is not a quantity, the spellings of 0 and 1.
    pub(crate) classes: Option<[String; 2]>,
    /// The cells that are not among levels that were fixed beforehand.
    pub(crate) unlisted: Count,
}

/// What a column's values stand for.
#[derive(Default)]
pub(crate) enum Kind {
    #[default]
    Numbers,
    /// The numbers of these words, which training found in it.
    Categories(Dictionary),
    /// Those of a private run. Nothing but a note to their owner may depend on them.
    Public(Domain),
}

impl Sheet {
    /// Keeps these rows of the values, in this order. The lines and the ids stay as they are.
    pub(crate) fn arrange(&mut self, order: &[usize]) {
        if !order.iter().copied().eq(0..self.lines.len()) {
            let columns = self.features.iter_mut().chain(&mut self.label);
            arrange(
                columns.map(|own| &mut own.values).collect(),
                self.lines.len(),
                order,
            );
        }
    }
}

impl Column {
    pub(crate) fn domain(&self) -> Option<&Domain> {
        match &self.kind {
            Kind::Public(domain) => Some(domain),
            _ => None,
        }
    }
}

pub(crate) fn check_size(path: &Path, rows: usize, width: usize) -> Result<()> {
    if rows > Plan::MAX_ROWS || rows.saturating_mul(width) > MAX_VALUES {
        let most = Plan::MAX_ROWS.min(MAX_VALUES / width.max(1));
        let cause = format!("is past the limit of {most} rows of this width; use fewer rows");
        return Err(Error::in_file(path, cause));
    }
    Ok(())
}

pub(crate) fn check_width(path: &Path, features: usize) -> Result<()> {
    let most = Shape::MAX_COLUMNS - 1;
    if features > most {
        let cause = format!("has {features} features, past the limit of {most}; use fewer");
        return Err(Error::in_file(path, cause));
    }
    Ok(())
}
