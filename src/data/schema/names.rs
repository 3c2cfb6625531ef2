//! The names of columns, and the signs that one identifies rows.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

/// Stands between the parts of a key of several columns, and between their names. Spec: §16.1.
pub(crate) const KEY_SEPARATOR: char = '\u{1f}';

/// An id or its name, for a message.
pub(crate) fn with_commas(key: &str) -> String {
    key.replace(KEY_SEPARATOR, ",")
}

/// Neither letter case nor the way an accent is encoded makes another name.
pub(crate) fn same_name(one: &str, other: &str) -> bool {
    let (one, other) = (one.trim(), other.trim());
    if one.is_ascii() && other.is_ascii() {
        return one.eq_ignore_ascii_case(other);
    }
    let folded = |name| str::chars(name).flat_map(char::to_lowercase).nfd();
    folded(one).eq(folded(other))
}

/// The column that pandas writes for its index, also after a round trip.
pub(crate) fn is_index(position: usize, name: &str) -> bool {
    position == 0 && name.is_empty() || name.starts_with("Unnamed: 0")
}

/// Such as `id`, `patient_id` or `CustomerID`, but not `lipid`.
pub(crate) fn is_named_like_an_id(name: &str) -> bool {
    let last_word = name.rsplit([' ', '_', '-', '.']).next().unwrap_or(name);
    let stem = name.strip_suffix("Id").or(name.strip_suffix("ID"));
    ["id", "uid", "key", "identifier"]
        .iter()
        .any(|word| same_name(last_word, word))
        || stem.is_some_and(|stem| stem.ends_with(char::is_lowercase))
}

/// Whether the values are whole numbers that all differ.
pub(crate) fn identifies(column: &[f64]) -> bool {
    let mut seen = HashSet::new();
    (column.iter()).all(|value| value.fract() == 0.0 && seen.insert(value.to_bits()))
}
