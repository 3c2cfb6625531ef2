//! Key columns, known by their values, in files whose rows are matched by position.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::data::csv::file::CsvFile;
use crate::data::csv::naming::Place;
use crate::data::csv::rows::Batch;
use crate::data::error::{Error, Notes, Result, quote};
use crate::data::schema::missing::is_missing;
use crate::data::schema::names::same_name;
use crate::data::schema::number::face_value;

/// In fewer rows, features can agree by chance, unless they agree in name and in every value.
const LEAST_ROWS: usize = 10;

/// A column of words or whole numbers that differ from row to row.
struct Key<'a> {
    place: Place,
    source: &'a CsvFile,
    /// The row of each value.
    rows: HashMap<u64, usize>,
    /// Equal for equal sets of values.
    sum: u64,
}

/// A small whole number stands for itself, and any other key for its hash.
fn fingerprint(cell: &str) -> Option<u64> {
    match face_value(cell) {
        Some(value) if value.fract() != 0.0 => None,
        Some(value) if value.abs() < 1e15 => Some(value as i64 as u64),
        _ if is_missing(cell) => None,
        _ => Some(hashed(cell)),
    }
}

fn hashed(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn keys_of((file, source): (usize, &CsvFile)) -> Vec<Key<'_>> {
    let key = |column| Key {
        place: (file, column),
        source,
        rows: HashMap::new(),
        sum: 0,
    };
    let mut keys: Vec<_> = (0..source.header.names.len()).map(key).collect();
    // A fault is met again, and reported, when the rows are read.
    let Ok(mut rows) = source.rows(false) else {
        return Vec::new();
    };
    let mut batch = Batch::default();
    while !keys.is_empty()
        && let Ok(Some(row)) = rows.next(&mut batch)
    {
        keys.retain_mut(|key| {
            fingerprint(row.cell(key.place.1)).is_some_and(|value| {
                key.sum = key.sum.wrapping_add(hashed(value));
                key.rows.insert(value, key.rows.len()).is_none()
            })
        });
    }
    keys.retain(|key| key.rows.len() > 2);
    keys
}

impl Key<'_> {
    fn name(&self) -> &str {
        &self.source.header.names[self.place.1]
    }

    /// Whether the two hold the same keys on different rows.
    fn is_shuffle_of(&self, other: &Self) -> bool {
        let (size, is_namesake) = (self.rows.len(), same_name(self.name(), other.name()));
        let is_large = size.min(other.rows.len()) >= LEAST_ROWS;
        let twins =
            || (self.rows.iter()).filter_map(|(value, row)| Some((row, other.rows.get(value)?)));
        let is_alike = match self.sum == other.sum {
            true => is_namesake || is_large,
            false => is_namesake && is_large && 4 * twins().count() > 3 * size,
        };
        is_alike && twins().any(|(row, twin)| row != twin)
    }

    /// As two rankings of the same rows would be, which are sound features.
    fn could_be_a_rank(&self) -> bool {
        self.rows
            .keys()
            .all(|&value| value <= self.rows.len() as u64)
    }
}

/// Refuses files whose key columns show that their rows are in different orders. Of a column that
/// the user `dropped`, or that may be a feature, it only warns.
pub(crate) fn check_order(sources: &[CsvFile], dropped: &[Place], notes: Notes) -> Result<()> {
    if sources.len() < 2 {
        return Ok(());
    }
    let keys: Vec<_> = sources.iter().enumerate().flat_map(keys_of).collect();
    let mut warning = None;
    for one in &keys {
        let later = keys.iter().filter(|other| other.place.0 > one.place.0);
        for other in later.filter(|other| one.is_shuffle_of(other)) {
            let is_namesake = same_name(one.name(), other.name());
            let names = match is_namesake {
                true => one.name().to_owned(),
                false => format!("{},{}", one.name(), other.name()),
            };
            let cause = format!(
                "the column {} of {} and the column {} of {} hold the same keys in another order, so rows that are matched by position do not belong together; match them with --id {}",
                quote(one.name()),
                one.source.path.display(),
                quote(other.name()),
                other.source.path.display(),
                match names.len() <= 80 && names.split(',').all(is_plain) {
                    true => names,
                    false => quote(&names),
                }
            );
            let is_ignored = |key: &Key| dropped.contains(&key.place) || key.name().is_empty();
            if !is_ignored(one) && !is_ignored(other) && (is_namesake || !one.could_be_a_rank()) {
                return Err(Error(cause));
            }
            warning.get_or_insert(cause);
        }
    }
    if let Some(cause) = warning {
        notes(&format!("warning: unless they are unrelated, {cause}"));
    }
    Ok(())
}

/// Whether a name can be typed without quotes.
fn is_plain(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// A client cannot compare its keys with another's. It refuses a feature that is a shuffled run of
/// whole numbers, and warns of any other that could be a key.
#[cfg(feature = "net")]
pub(crate) fn check_alone(name: &str, column: &[f64], notes: Notes) -> Result<()> {
    if column.len() < LEAST_ROWS || !crate::data::schema::names::identifies(column) {
        return Ok(());
    }
    let cause = format!(
        "the column {} looks like a key, and the clients' rows may be in different orders; have every client match rows with --id, or ignore it with --drop",
        quote(name)
    );
    let end = |pick: fn(f64, f64) -> f64| column.iter().copied().fold(column[0], pick);
    if end(f64::max) - end(f64::min) < column.len() as f64 && !column.is_sorted() {
        return Err(Error(cause));
    }
    notes(&format!("warning: {cause}"));
    Ok(())
}
