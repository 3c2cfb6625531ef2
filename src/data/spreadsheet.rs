//! Cells that a spreadsheet would run or alter. A leading apostrophe makes them text.

use super::number::is_number;

/// What a spreadsheet reads as part of a number, a date, a time or a truth value.
const WORDS: [&str; 18] = [
    "", "e", "true", "false", "jan", "feb", "mar", "march", "apr", "may", "jun", "jul", "aug",
    "sep", "sept", "oct", "nov", "dec",
];

fn marked_if(condition: bool, text: &str) -> String {
    format!("{}{text}", if condition { "'" } else { "" })
}

/// An apostrophe counts too, so that removing one always gives the text back.
fn starts_a_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@', '\''])
}

/// For a name or a label, which may be a number but never a formula.
pub(super) fn defuse(text: &str) -> String {
    marked_if(starts_a_formula(text) && !is_number(text), text)
}

/// For an id, which must keep its spelling. A short whole number does so unaided.
pub(super) fn keep_as_text(id: &str) -> String {
    let survives = id.len() <= 11 && id.parse::<u64>().is_ok_and(|n| n.to_string() == id);
    let letters: String = id.chars().filter(|c| c.is_alphabetic()).collect();
    let is_read = WORDS.contains(&letters.to_lowercase().as_str())
        && !id.starts_with(['e', 'E'])
        && !id.contains('_');
    marked_if(starts_a_formula(id) || is_read && !survives, id)
}
