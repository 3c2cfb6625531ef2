//! Lines up the rows of several files. Spec: §16.1.

use super::columns::Sheet;
use crate::data::error::{Error, Notes, Result, quote};
use crate::data::room;
use crate::data::schema::names::with_commas;

/// For each sheet, its rows in the shared order: by id, or else as they stand.
/// `cure` is for ids that differ; without one, only the ids that all sheets have are kept.
pub(crate) fn join(sheets: &[Sheet], cure: Option<&str>, notes: Notes) -> Result<Vec<Vec<usize>>> {
    let Some(first) = sheets.first() else {
        return Err(Error("no file was given".into()));
    };
    // Each sheet gets its order, which takes as much as a column.
    let longest = sheets.iter().max_by_key(|sheet| sheet.lines.len());
    let Sheet { path, lines, .. } = longest.unwrap_or(first);
    room::for_rows(path, lines.len(), sheets.len(), first.ids.bytes())?;
    if first.ids.get(0).is_none() {
        return sheets
            .iter()
            .map(|sheet| by_position(sheet, first))
            .collect();
    }
    let mut orders = sheets.iter().map(by_id).collect::<Result<Vec<_>>>()?;
    // The first sheet is cut down to what all have, and then the others to that.
    let others = 1..sheets.len();
    let pairs = (others.clone().map(|other| (0, other))).chain(others.map(|other| (other, 0)));
    for (one, other) in pairs {
        let (sheet, known) = (&sheets[one], &sheets[other]);
        let mut theirs = orders[other]
            .iter()
            .map(|&row| known.ids.get(row))
            .peekable();
        let (shared, lacking): (Vec<usize>, Vec<usize>) = orders[one].iter().partition(|&&row| {
            let own = sheet.ids.get(row);
            while theirs.next_if(|&id| id < own).is_some() {}
            theirs.peek() == Some(&own)
        });
        // With no shared id, the cure would lead to the refusal below.
        let cure = cure.filter(|_| !shared.is_empty());
        if let (Some(&row), Some(cure)) = (lacking.iter().min(), cure) {
            let cause = format!(
                "the id {} is not in {}, which lacks {} of these {} ids; {cure}",
                quote(&with_commas(sheet.ids.get(row).unwrap_or_default())),
                known.path.display(),
                lacking.len(),
                sheet.lines.len()
            );
            return Err(Error::in_cell(
                &sheet.path,
                sheet.lines[row],
                &with_commas(sheet.id_name.as_deref().unwrap_or_default()),
                cause,
            ));
        }
        orders[one] = shared;
    }
    let shared = orders[0].len();
    if shared == 0 {
        let cause = "no id is in every file; ids must be spelled alike, leading zeros included";
        return Err(Error(cause.into()));
    }
    for sheet in sheets.iter().filter(|sheet| sheet.lines.len() > shared) {
        notes(&format!(
            "note: {}: {} of {} rows are left out, as another file lacks their ids",
            sheet.path.display(),
            sheet.lines.len() - shared,
            sheet.lines.len()
        ));
    }
    Ok(orders)
}

fn by_position(sheet: &Sheet, first: &Sheet) -> Result<Vec<usize>> {
    let (rows, expected) = (sheet.lines.len(), first.lines.len());
    if rows != expected {
        let cause = format!(
            "has {rows} rows, and {} has {expected}; give them the same rows, or match rows with --id and keep the shared ones with --intersect",
            first.path.display()
        );
        return Err(Error::in_file(&sheet.path, cause));
    }
    Ok((0..rows).collect())
}

fn by_id(sheet: &Sheet) -> Result<Vec<usize>> {
    let ids: Vec<_> = sheet.ids.iter().collect();
    crate::session::rows::order(&ids).map_err(|[first, again]| {
        let cause = format!(
            "the id {} is repeated from line {}; keep one row for each id, or give all columns of the key, as in --id A,B",
            quote(&with_commas(ids[again])),
            sheet.lines[first]
        );
        Error::in_cell(
            &sheet.path,
            sheet.lines[again],
            &with_commas(sheet.id_name.as_deref().unwrap_or_default()),
            cause,
        )
    })
}

/// Takes from `orders` the rows in which any sheet lacks a value.
pub(crate) fn drop_incomplete(
    sheets: &[Sheet],
    orders: &mut [Vec<usize>],
    notes: Notes,
) -> Result<()> {
    let mut is_whole = vec![true; orders[0].len()];
    for (sheet, order) in sheets.iter().zip(&*orders) {
        for column in sheet.features.iter().chain(&sheet.label) {
            (is_whole.iter_mut().zip(order))
                .for_each(|(whole, &row)| *whole &= !column.values[row].is_nan());
        }
    }
    for order in orders.iter_mut() {
        let mut is_whole = is_whole.iter();
        order.retain(|_| is_whole.next() == Some(&true));
    }
    let (before, after) = (is_whole.len(), orders[0].len());
    if after == 0 {
        let cause = "every row has a missing cell; use --missing mean, or ignore the emptiest columns with --drop";
        return Err(Error(cause.into()));
    } else if after < before {
        notes(&format!(
            "note: {} of {before} rows are left out, as they have a missing cell",
            before - after
        ));
    }
    Ok(())
}

/// Turns the shared order into that of the first sheet.
pub(crate) fn follow_the_first(orders: &mut [Vec<usize>]) {
    let mut places: Vec<_> = (0..orders[0].len()).collect();
    places.sort_unstable_by_key(|&place| orders[0][place]);
    for order in orders {
        *order = places.iter().map(|&place| order[place]).collect();
    }
}
