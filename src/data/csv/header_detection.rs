//! Tells a row of data from a header, by the rows below it.

use crate::data::schema::missing::is_missing;
use crate::data::schema::number::{face_value, is_number};

fn column(below: &[(usize, Vec<String>)], at: usize) -> impl Iterator<Item = &String> {
    let cells = below.iter().filter_map(move |(_, cells)| cells.get(at));
    cells.filter(|cell| !is_missing(cell))
}

/// Numbers that name columns: years in order, a count from 0 or 1, or equal steps.
fn is_an_axis(numbers: &[f64]) -> bool {
    let is_year = |number: &f64| number.fract() == 0.0 && (1900.0..=2100.0).contains(number);
    let steps_by = |step: f64| {
        step > 0.0
            && (numbers.windows(2)).all(|pair| (pair[1] - pair[0] - step).abs() < 1e-9 * step)
    };
    match *numbers {
        _ if numbers.iter().all(is_year) => {
            numbers.is_sorted_by(f64::lt) || numbers.is_sorted_by(f64::gt)
        }
        [first, _] => first <= 1.0 && first.fract() == 0.0 && steps_by(1.0),
        [first, second, ..] => steps_by(second - first),
        _ => false,
    }
}

/// The words among `cells` that stand again in their columns.
pub(super) fn recurring_words<'a>(
    cells: &'a [String],
    below: &'a [(usize, Vec<String>)],
) -> impl Iterator<Item = &'a String> {
    let recurs = |&(at, word): &(usize, &String)| {
        !is_number(word) && column(below, at).any(|cell| cell == word)
    };
    cells
        .iter()
        .enumerate()
        .filter(recurs)
        .map(|(_, word)| word)
}

/// Whether `cells` are like the rows `below` them. `is_vouched` says which names the user gave.
pub(super) fn is_data(
    cells: &[String],
    below: &[(usize, Vec<String>)],
    is_vouched: &dyn Fn(&String) -> bool,
) -> bool {
    let is_word = |at: &usize| !is_number(&cells[*at]) && !is_missing(&cells[*at]);
    let words: Vec<_> = (0..cells.len()).filter(is_word).collect();
    let numbers: Vec<_> = cells.iter().filter_map(|cell| face_value(cell)).collect();
    let recurs = |at: usize| column(below, at).any(|cell| *cell == cells[at]);
    let heads_numbers = |at: usize| {
        let numeric = column(below, at).filter(|cell| is_number(cell)).count();
        !recurs(at) && 2 * numeric > column(below, at).count()
    };
    // A label may be named for one of its classes, as `sick` is.
    let is_named = |at: usize| is_vouched(&cells[at]) && (numbers.is_empty() || !recurs(at));
    // pandas leaves a blank above its index, and numbers the columns of an array from 0.
    let is_pandas =
        matches!(cells, [blank, zero, ..] if blank.is_empty() && zero == "0") || cells == ["0"];
    if is_pandas || words.iter().any(|&at| heads_numbers(at) || is_named(at)) {
        return false;
    }
    let recurring = recurring_words(cells, below).count();
    let has_recurring = recurring > 0 && 2 * recurring >= words.len();
    has_recurring || !numbers.is_empty() && !is_an_axis(&numbers)
}
