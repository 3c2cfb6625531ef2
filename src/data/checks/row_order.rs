//! Key columns, known by their values, in files whose rows are matched by position.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::data::csv::file::CsvFile;
use crate::data::csv::naming::Place;
use crate::data::csv::rows::Batch;
use crate::data::error::{Error, Notes, Result, quote, quote_some};
use crate::data::room;
use crate::data::schema::missing::is_missing;
use crate::data::schema::names::{is_named_like_an_id, same_name};
use crate::data::schema::number::face_value;

/// In fewer rows, features can agree by chance, unless they agree in name and in every value.
const LEAST_ROWS: usize = 10;

/// Rows that are matched by their ids need no search for keys.
const WITH_IDS: &str = "match rows with --id, or use fewer rows";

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

fn keys_of((file, source): (usize, &CsvFile)) -> Result<Vec<Key<'_>>> {
    let key = |column| Key {
        place: (file, column),
        source,
        rows: HashMap::new(),
        sum: 0,
    };
    let mut keys: Vec<_> = (0..source.header.names.len()).map(key).collect();
    // A fault is met again, and reported, when the rows are read.
    let Ok(mut rows) = source.rows(false) else {
        return Ok(Vec::new());
    };
    let mut batch = Batch::default();
    while !keys.is_empty()
        && let Ok(Some(row)) = rows.next(&mut batch)
    {
        if !keys.iter_mut().all(|key| key.rows.try_reserve(1).is_ok()) {
            drop(keys);
            return Err(room::exhausted(&source.path, WITH_IDS));
        }
        keys.retain_mut(|key| {
            fingerprint(row.cell(key.place.1)).is_some_and(|value| {
                key.sum = key.sum.wrapping_add(hashed(value));
                key.rows.insert(value, key.rows.len()).is_none()
            })
        });
    }
    keys.retain(|key| key.rows.len() > 2);
    Ok(keys)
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

    /// As a ranking of these rows, or of a few more, would be.
    fn could_be_a_rank(&self) -> bool {
        let most = 2 * self.rows.len() as u64;
        !is_named_like_an_id(self.name()) && self.rows.keys().all(|&value| value <= most)
    }
}

/// How `--id` is typed for these names.
fn id_flag(names: &[&str]) -> String {
    let list = names.join(",");
    match list.len() <= 80 && list.split(',').all(is_plain) {
        true => format!("--id {list}"),
        false => format!("--id {}", quote(&list)),
    }
}

/// Refuses files whose key columns show that their rows are in different orders. It only warns of
/// a column that may be a rank, or that is `vouched` for: dropped by the user, or a model's feature.
pub(crate) fn check_order(sources: &[CsvFile], vouched: &[Place], notes: Notes) -> Result<()> {
    if sources.len() < 2 {
        return Ok(());
    }
    let mut keys = Vec::new();
    for source in sources.iter().enumerate() {
        keys.extend(keys_of(source)?);
        // Comparing several columns at once takes a hash for each row of two files.
        let CsvFile { path, text, .. } = source.1;
        let rows = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).count();
        room::to_read(path, 32 * rows, WITH_IDS)?;
    }
    let mut warning = None;
    for one in &keys {
        let later = keys.iter().filter(|other| other.place.0 > one.place.0);
        for other in later.filter(|other| one.is_shuffle_of(other)) {
            let names = [one.name(), other.name()];
            let cause = format!(
                "the column {} of {} and the column {} of {} hold the same keys in another order, so rows that are matched by position do not belong together; match them with {}",
                quote(one.name()),
                one.source.path.display(),
                quote(other.name()),
                other.source.path.display(),
                id_flag(&names[..if same_name(names[0], names[1]) { 1 } else { 2 }])
            );
            let is_vouched = |key: &Key| vouched.contains(&key.place) || key.name().is_empty();
            let may_be_ranks = one.could_be_a_rank() && other.could_be_a_rank();
            if !is_vouched(one) && !is_vouched(other) && !may_be_ranks {
                return Err(Error(cause));
            }
            warning.get_or_insert(cause);
        }
    }
    let mut pairs = (1..sources.len()).flat_map(|other| (0..other).map(move |one| [one, other]));
    let of_several = || pairs.find_map(|pair| shuffled_combinations(pair.map(|at| &sources[at])));
    if let Some(cause) = warning.or_else(of_several) {
        notes(&format!("warning: unless they are unrelated, {cause}"));
    }
    Ok(())
}

/// Passes each row's fingerprints of these columns to `take`.
fn each_row(source: &CsvFile, columns: &[usize], mut take: impl FnMut(&[u64])) {
    let (mut rows, mut batch) = (source.rows(false).ok(), Batch::default());
    while let Some(Ok(Some(row))) = rows.as_mut().map(|rows| rows.next(&mut batch)) {
        let cells = columns.iter().map(|&at| row.cell(at));
        take(&Vec::from_iter(cells.map(|cell| {
            fingerprint(cell).unwrap_or_else(|| hashed(cell))
        })));
    }
}

/// Says so if columns that both files have are one key together, and its order differs.
fn shuffled_combinations(files: [&CsvFile; 2]) -> Option<String> {
    let names = &files[0].header.names;
    let twin = |at: usize| Some([at, *files[1].all_named(&names[at]).first()?]);
    let mut shared: Vec<_> = (0..names.len()).filter_map(twin).collect();
    if shared.len() < 2 {
        return None;
    }
    let columns =
        |shared: &[[usize; 2]], side: usize| Vec::from_iter(shared.iter().map(|pair| pair[side]));
    // Features that only share a name have other values.
    let [one, other] = [0, 1].map(|side| {
        let mut sums = vec![0u64; shared.len()];
        each_row(files[side], &columns(&shared, side), |cells| {
            (sums.iter_mut().zip(cells))
                .for_each(|(sum, cell)| *sum = sum.wrapping_add(hashed(cell)));
        });
        sums
    });
    let mut are_equal = one.iter().zip(other).map(|(one, other)| *one == other);
    shared.retain(|_| are_equal.next() == Some(true));
    if shared.len() < 2 {
        return None;
    }
    let [mut one, mut other] = [0, 1].map(|side| {
        let mut keys = Vec::new();
        each_row(files[side], &columns(&shared, side), |cells| {
            keys.push(hashed(cells))
        });
        keys
    });
    let is_shuffled = one != other;
    one.sort_unstable();
    other.sort_unstable();
    let names: Vec<_> = shared.iter().map(|pair| &names[pair[0]]).collect();
    (is_shuffled && one == other && one.is_sorted_by(|a, b| a < b)).then(|| {
        format!(
            "the columns {} of {} and {} together hold the same keys in another order, so rows that are matched by position do not belong together; match them with {}",
            quote_some(names.iter().copied()),
            files[0].path.display(),
            files[1].path.display(),
            id_flag(&Vec::from_iter(names.iter().map(|name| name.as_str())))
        )
    })
}

/// Whether a name can be typed without quotes.
fn is_plain(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// A client cannot compare its keys with another's, so it warns of any feature that could be one.
#[cfg(feature = "net")]
pub(crate) fn warn_of_key(name: &str, column: &[f64], notes: Notes) {
    if column.len() >= LEAST_ROWS && crate::data::schema::names::identifies(column) {
        notes(&format!(
            "warning: the column {} looks like a key, and the clients' rows may be in different orders; unless it is a feature, have every client match rows with --id, or ignore it with --drop",
            quote(name)
        ));
    }
}
