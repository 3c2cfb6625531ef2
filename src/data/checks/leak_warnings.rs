//! Warns of columns through which a run without noise gives away rows. Spec: §11.3 and §18.11.

use crate::data::error::{Notes, quote_some};
use crate::data::schema::categories::LEAST_GROUP;
use crate::encoding::Scaler;
use crate::threads;

/// A column's name and values.
pub(crate) type Named<'a> = (&'a String, &'a Vec<f64>);

/// The names of the columns that pass `test`.
fn those<'a>(columns: &[Named<'a>], test: impl Fn(&[f64]) -> bool + Sync) -> Vec<&'a String> {
    let size = columns.iter().map(|(_, values)| values.len()).sum();
    let name = |(name, values): Named<'a>| test(values).then_some(name);
    let names = threads::map(size, columns.to_vec(), name);
    names.into_iter().flatten().collect()
}

/// How many values differ from the commonest.
fn differing(column: &[f64]) -> usize {
    let mut sorted = column.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let groups = sorted.chunk_by(f64::eq).map(<[f64]>::len);
    column.len() - groups.max().unwrap_or(0)
}

/// Whether some values differ from the commonest, but too few to hide each other. The commonest is
/// then among the first few, so nothing need be sorted.
fn has_a_small_group(column: &[f64]) -> bool {
    let others = |own: &f64| {
        column
            .iter()
            .filter(|&other| other != own)
            .take(LEAST_GROUP)
            .count()
    };
    let fewest = column.iter().take(LEAST_GROUP).map(others).min();
    fewest.is_some_and(|fewest| (1..LEAST_GROUP).contains(&fewest))
}

/// Whether a few values are so far out that standardising leaves the others only a few bits.
fn is_swamped(column: &[f64]) -> bool {
    const SHARE: f64 = 1e-4;
    let (low, high) = (column.len() / 10, column.len() * 9 / 10);
    // One pass clears most columns: enough values lie on each side of a gap, and none is so far
    // from it that the deviation could dwarf it.
    let mut some: Vec<_> = column
        .iter()
        .copied()
        .step_by(column.len() / 64 + 1)
        .collect();
    some.sort_unstable_by(f64::total_cmp);
    let (start, end) = (some[some.len() / 4], some[some.len() * 3 / 4]);
    let reach = (end - start) / (2.0 * SHARE);
    let (mut below, mut above, mut near) = (0, 0, 0);
    for &value in column {
        below += usize::from(value <= start);
        above += usize::from(value >= end);
        near += usize::from((value - start).abs() <= reach);
    }
    if below > low && above >= column.len() - high && near == column.len() {
        return false;
    }
    let mut values = column.to_vec();
    let mut nth = |rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1;
    let spread = nth(high) - nth(low);
    spread > 0.0 && Scaler::fit_vartime(column).is_ok_and(|scaler| spread < SHARE * scaler.scale)
}

/// The chance that `samples` of `rows` hold exactly one of `marked` rows.
fn chance_of_one(rows: usize, marked: usize, samples: usize) -> f64 {
    let unmarked = |drawn: usize| (rows - marked).saturating_sub(drawn) as f64;
    let others = (0..samples - 1).map(|drawn| unmarked(drawn) / (rows - 1 - drawn) as f64);
    (samples * marked) as f64 / rows as f64 * others.product::<f64>()
}

/// For Algorithm 1.
pub(crate) fn warn_of_rare_rows(features: &[Named], samples: usize, iterations: u64, notes: Notes) {
    let names = those(features, |column| {
        let chance = chance_of_one(column.len(), differing(column), samples);
        (1.0 - chance.min(1.0)).powf(iterations as f64) <= 0.5
    });
    if !names.is_empty() {
        notes(&format!(
            "warning: a batch is likely to hold just one row that differs from the commonest value of {}. The aggregator can then recover such rows whole, across all parties and with their labels; --method one-round reveals only sums over all rows",
            quote_some(names)
        ));
    }
}

/// For one round.
pub(crate) fn warn_of_small_groups(columns: &[Named], notes: Notes) {
    let (swamped, names) = (
        those(columns, is_swamped),
        those(columns, has_a_small_group),
    );
    if !swamped.is_empty() {
        notes(&format!(
            "warning: outliers dwarf the other values of {}, so the model can lose them to rounding, and the sums show the outliers' rows; correct or remove those cells, which may stand for missing values",
            quote_some(swamped)
        ));
    }
    if !names.is_empty() {
        notes(&format!(
            "warning: fewer than {LEAST_GROUP} rows differ from the commonest value of {}. The aggregator learns their sums in every column, and a lone row whole; ignore such a column with --drop, or protect every row with --epsilon",
            quote_some(names)
        ));
    }
}
