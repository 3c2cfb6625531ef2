//! Says what ranges and levels that were fixed beforehand did to a table's cells. These counts are
//! exact, so they are for the table's owner alone.

use crate::data::error::{Notes, quote};
use crate::data::schema::missing;
use crate::data::schema::public::Domain;
use crate::data::sheet::columns::{Column, Sheet};

fn clipped(column: &Column) -> usize {
    let Some(Domain::Numbers(low, high)) = column.domain() else {
        return 0;
    };
    let values = column.values.iter();
    values.filter(|&value| value < low || value > high).count()
}

/// For the training rows of a private run.
pub(crate) fn note_training(sheets: &[Sheet], notes: Notes) {
    let features = sheets.iter().flat_map(|sheet| &sheet.features);
    let labels = || sheets.iter().flat_map(|sheet| &sheet.label);
    let line = |column: &Column| {
        let (rows, gaps) = (column.values.len(), missing::count(&column.values));
        let share = |count: usize| {
            let percent = 100.0 * count as f64 / rows as f64;
            format!("{percent:.1}% ({count} of {rows})")
        };
        let account = match column.domain()? {
            Domain::Levels(_) => format!("{} missing or not among the levels", share(gaps)),
            _ if column.classes.is_some() => format!("{} missing or of neither class", share(gaps)),
            _ if gaps == 0 => format!("{} clipped", share(clipped(column))),
            _ => format!(
                "{} clipped, {} missing and set to the middle",
                share(clipped(column)),
                share(gaps)
            ),
        };
        Some(format!("  {}: {account}", quote(&column.name)))
    };
    let lines: Vec<_> = features.chain(labels()).filter_map(line).collect();
    if !lines.is_empty() {
        notes(&format!(
            "note: what the ranges did to the values. These shares are exact, so keep them to yourself:\n{}",
            lines.join("\n")
        ));
    }
    for label in labels() {
        let Some(domain) = label.domain() else {
            continue;
        };
        let present = label.values.iter().filter(|value| !value.is_nan());
        let mut coded = present.map(|&value| domain.coding().apply(value, 0));
        if coded
            .next()
            .is_none_or(|first| coded.all(|other| other == first))
        {
            notes(&format!(
                "warning: within its range, the label {} is the same in every row that has one; check its line in the ranges, and --positive",
                quote(&label.name)
            ));
        }
    }
}

/// For rows that a model is applied to.
pub(crate) fn note_predicting(sheet: &Sheet, notes: Notes) {
    let (path, rows) = (sheet.path.display(), sheet.lines.len());
    for column in &sheet.features {
        let (unlisted, example) = (column.unlisted.cells, quote(&column.unlisted.text));
        let gaps = || missing::count(&column.values) - unlisted;
        let counts = match column.domain() {
            None => vec![(
                unlisted,
                format!(
                    "have a level that was rare or absent in training, such as {example}; all their 0/1 features are 0"
                ),
            )],
            Some(Domain::Levels(_)) => vec![
                (
                    unlisted,
                    format!(
                        "have a level that the ranges did not list, such as {example}; all their 0/1 features are 0"
                    ),
                ),
                (gaps(), "are missing; all their 0/1 features are 0".into()),
            ],
            Some(Domain::Numbers(low, high)) => vec![
                (
                    clipped(column),
                    format!("are clipped to the range from {low} to {high}"),
                ),
                (
                    gaps(),
                    "are missing, and set to the middle of the range".into(),
                ),
            ],
        };
        for (count, account) in counts.into_iter().filter(|(count, _)| *count > 0) {
            let name = quote(&column.name);
            notes(&format!(
                "note: {path}: in {name}, {count} of {rows} cells {account}"
            ));
        }
    }
}
