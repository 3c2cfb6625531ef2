//! Columns and rows that read as numbers, but are likely not data.

use std::path::Path;

use crate::data::error::{Notes, quote};
use crate::data::schema::names::same_name;
use crate::data::sheet::columns::{Column, Kind, Sheet};

pub(crate) fn note_index(path: &Path, name: &str, notes: Notes) {
    let (path, name) = (path.display(), quote(name));
    notes(&format!(
        "note: {path}: the column {name} is taken for a row index, and is not a feature"
    ));
}

/// Keeps row numbers from training as features unnoticed.
pub(crate) fn vet_features(sheet: &mut Sheet, notes: Notes) {
    for at in (0..sheet.features.len()).rev() {
        let Column {
            name,
            values: column,
            kind: Kind::Numbers,
            ..
        } = &sheet.features[at]
        else {
            continue;
        };
        let (path, quoted) = (sheet.path.display(), quote(name));
        let counts = [0.0, 1.0].contains(&column[0]) && column.is_sorted_by(|a, b| a + 1.0 == *b);
        if counts && ["index", "level_0"].contains(&name.as_str()) {
            note_index(&sheet.path, name, notes);
            sheet.features.remove(at);
        } else if counts && column.len() >= 10 {
            notes(&format!(
                "warning: {path}: the feature {quoted} only counts the rows; --drop ignores it"
            ));
        } else if column.iter().all(|&value| value == column[0]) {
            notes(&format!(
                "note: {path}: the feature {quoted} is constant, so its weight stays 0"
            ));
        }
    }
}

/// A spreadsheet's row of sums would pass for a sample.
pub(crate) fn warn_of_totals(sheet: &Sheet, notes: Notes) {
    let is_total = |id: &str| {
        ["total", "totals", "grand total", "sum"]
            .iter()
            .any(|word| same_name(id, word))
    };
    if let Some((id, line)) = sheet
        .ids
        .iter()
        .next_back()
        .filter(|id| is_total(id))
        .zip(sheet.lines.last())
    {
        let (path, id) = (sheet.path.display(), quote(id));
        notes(&format!(
            "warning: {path}, line {line}: the row {id} counts as a sample; remove it if it holds sums"
        ));
    }
}
