//! Cells that a spreadsheet would run or alter. A leading apostrophe makes them text.

use crate::data::schema::number::is_number;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Whether a spreadsheet reads each word of `id` as part of a number, a date, a time or a truth value.
fn has_only_known_words(id: &str) -> bool {
    let id = id.to_lowercase();
    let is_month =
        |word: &str| word.len() >= 3 && MONTHS.iter().any(|month| month.starts_with(word));
    let is_known = |word: &str| match word {
        "" | "true" | "false" => true,
        "e" | "am" | "pm" => !id.starts_with(word),
        "a" | "p" => id.ends_with(&format!(" {word}")),
        "t" | "z" => id.contains(':') && !id.starts_with(word),
        _ => is_month(word),
    };
    id.split(|c: char| !c.is_alphabetic()).all(is_known)
}

fn marked_if(condition: bool, text: &str) -> String {
    format!("{}{text}", if condition { "'" } else { "" })
}

/// An apostrophe counts too, so that removing one always gives the text back. Some spreadsheets skip
/// white space first, or take the wide forms of the signs.
fn starts_a_formula(text: &str) -> bool {
    let signs = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    text.starts_with('\'') || text.trim_start().starts_with(signs)
}

/// For a name or a label, which may be a number but never a formula.
pub(crate) fn defuse(text: &str) -> String {
    marked_if(starts_a_formula(text) && !is_number(text), text)
}

/// For an id, which must keep its spelling. A short whole number does so unaided.
pub(crate) fn keep_as_text(id: &str) -> String {
    let survives = id.len() <= 11 && id.parse::<u64>().is_ok_and(|n| n.to_string() == id);
    // An error value, such as #N/A or #DIV/0!
    let is_error =
        id.starts_with('#') && (id.ends_with(['!', '?']) || id.eq_ignore_ascii_case("#n/a"));
    let is_read = is_error || has_only_known_words(id) && !id.contains('_');
    marked_if(starts_a_formula(id) || is_read && !survives, id)
}
