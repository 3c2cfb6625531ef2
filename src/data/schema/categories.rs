//! Categorical columns, which their owner one-hot encodes. Spec: §16.2.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::number::{face_value, is_number};
use crate::data::error::{quote, quote_some};

/// A group of fewer rows than this is hardly hidden in its sums. Spec: §18.11.
pub(crate) const LEAST_GROUP: usize = 10;
/// The value of a level that has no feature.
pub(crate) const NO_FEATURE: f64 = -1.0;
/// More levels than this are seldom meant as categories, so they need `--categorical`.
const MOST_LEVELS: usize = 100;
/// Bounds the memory that a column of names takes before it is refused.
pub(crate) const MOST_WORDS: usize = 1 << 16;

/// Neither letter case, nor the way a number, an accent or a space is written, makes another level.
pub(crate) fn level_key(cell: &str) -> String {
    let key = |cell: &str| {
        face_value(cell).map_or_else(|| cell.to_lowercase(), |value| (value + 0.0).to_string())
    };
    match cell.is_ascii() {
        true => key(cell),
        false => key(&cell.replace('\u{a0}', " ").nfc().collect::<String>()),
    }
}

/// The different words of a column. A cell's value is the number of its word.
#[derive(Default)]
pub(crate) struct Dictionary {
    numbers: HashMap<String, usize>,
    spellings: Vec<String>,
    overflowed: bool,
}

/// The levels of a column that have a feature each.
#[derive(Clone, Default)]
pub(crate) struct Levels {
    pub(crate) listed: Vec<String>,
    /// A common level that has none.
    pub(crate) base: Option<String>,
}

impl Dictionary {
    /// Makes room for the words that `cells` more cells can bring, and says whether it could.
    pub(crate) fn reserve(&mut self, cells: usize) -> bool {
        let more = cells.min(MOST_WORDS - self.spellings.len());
        self.numbers.try_reserve(more).is_ok() && self.spellings.try_reserve(more).is_ok()
    }

    pub(crate) fn read(&mut self, cell: &str) -> f64 {
        let (key, next) = (level_key(cell), self.spellings.len());
        let number = self.numbers.get(&key).copied().unwrap_or(next);
        match self.spellings.get_mut(number) {
            // The least spelling is kept, so that the order of the rows does not matter.
            Some(spelling) if cell < spelling.as_str() => cell.clone_into(spelling),
            Some(_) => {}
            None if next == MOST_WORDS => self.overflowed = true,
            None => {
                self.numbers.insert(key, next);
                self.spellings.push(cell.to_owned());
            }
        }
        number as f64
    }

    fn counts(&self, values: &[f64]) -> Vec<usize> {
        let mut counts = vec![0; self.spellings.len() + usize::from(self.overflowed)];
        let present = values.iter().filter(|value| !value.is_nan());
        present.for_each(|&value| counts[value as usize] += 1);
        counts
    }

    /// Why these are not the levels of a category, if they are not. `ignore` is a cure.
    pub(crate) fn objection(
        &self,
        values: &[f64],
        is_forced: bool,
        ignore: &str,
    ) -> Option<String> {
        let (counts, first) = (self.counts(values), quote(self.spellings.first()?));
        let (different, rows) = (counts.len(), counts.iter().sum::<usize>());
        let rare: usize = counts.iter().filter(|&&count| count < LEAST_GROUP).sum();
        let common = counts.iter().filter(|&&count| count >= LEAST_GROUP).count();
        let is_amount =
            |word: &String| is_number(word.replace(['$', '€', '£', '¥', '%'], "").trim());
        Some(if self.overflowed {
            format!(
                "the column is past the limit of {MOST_WORDS} different words, as free text and names are; {ignore}"
            )
        } else if is_forced {
            return None;
        } else if self.spellings.iter().all(is_amount) {
            format!("{first} is not a number; write the cells as plain numbers, or {ignore}")
        } else if 2 * different > rows || different > 2 * LEAST_GROUP && 2 * rare > rows {
            format!(
                "{first} and the other cells look like free text, names or dates ({different} different in {rows} rows); {ignore}"
            )
        } else if common > MOST_LEVELS {
            format!(
                "{first} is one of {different} different words; {ignore}, or code it with --categorical"
            )
        } else {
            return None;
        })
    }

    /// Whether each cell has a word of its own, as ids do.
    pub(crate) fn all_differ(&self, values: &[f64]) -> bool {
        let counts = self.counts(values);
        let (known, rest) = counts.split_at(self.spellings.len());
        known.iter().all(|&count| count == 1)
            && known.len() + rest.iter().sum::<usize>() == values.len()
    }

    /// Whether all words are codes in capitals, among which `NA` may be one more.
    pub(crate) fn are_abbreviations(&self) -> bool {
        let is_one =
            |word: &String| word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_uppercase());
        self.spellings.iter().all(is_one)
    }

    /// Chooses the levels from the training rows, and numbers `values` by them. Also says what it did.
    ///
    /// The intercept less all features marks the rows that have none. So that those are never few,
    /// the commonest level joins them where they would be.
    pub(crate) fn settle(self, values: &mut [f64]) -> (Levels, String) {
        let counts = self.counts(values);
        let (mut common, rare): (Vec<_>, Vec<_>) = (0..self.spellings.len())
            .filter(|&word| counts[word] > 0)
            .partition(|&word| counts[word] >= LEAST_GROUP);
        common.sort_by_cached_key(|&word| level_key(&self.spellings[word]));
        let rare_rows: usize = rare.iter().map(|&word| counts[word]).sum();
        let commonest = common
            .iter()
            .copied()
            .rev()
            .max_by_key(|&word| counts[word]);
        let base = commonest.filter(|_| rare_rows < LEAST_GROUP);
        common.retain(|&word| Some(word) != base);

        let mut numbers = vec![NO_FEATURE; counts.len()];
        (common.iter().zip(0..)).for_each(|(&word, level)| numbers[word] = f64::from(level));
        for value in values.iter_mut().filter(|value| !value.is_nan()) {
            *value = numbers[*value as usize];
        }
        let spelling = |word: usize| self.spellings[word].clone();
        let levels = Levels {
            listed: common.into_iter().map(spelling).collect(),
            base: base.map(spelling),
        };
        let too_rare = format!(
            "the levels with fewer than {LEAST_GROUP} rows ({} of them)",
            rare.len()
        );
        let coded = format!("is coded 0/1 for {}", quote_some(&levels.listed));
        let account = match (levels.listed.is_empty(), levels.base.as_deref().map(quote)) {
            (true, _) if rare.is_empty() => "is constant, and gives no feature".to_owned(),
            (true, _) => format!("gives no feature, since any would expose {too_rare}"),
            (false, Some(base)) if rare.is_empty() => format!("{coded}, against {base}"),
            (false, Some(base)) => format!("{coded}, against {base} and {too_rare}"),
            (false, None) => format!("{coded}, against {too_rare}"),
        };
        (levels, account)
    }
}

/// Levels that are fixed before any cell is read: by the ranges of a private run, or by a model.
#[derive(Clone)]
pub(crate) struct KnownLevels(HashMap<String, f64>);

impl KnownLevels {
    /// Takes each level with its value.
    pub(crate) fn new<'a>(levels: impl IntoIterator<Item = (&'a String, f64)>) -> Self {
        let keyed = levels
            .into_iter()
            .map(|(level, value)| (level_key(level), value));
        let mut values: HashMap<_, _> = keyed.collect();
        // One missing cell makes a library turn a column of booleans into numbers.
        for (one, other) in [("true", "1"), ("1", "true"), ("false", "0"), ("0", "false")] {
            if let Some(&value) = values.get(one) {
                values.entry(other.to_owned()).or_insert(value);
            }
        }
        Self(values)
    }

    /// Numbers the `listed` levels from 0.
    pub(crate) fn numbered(listed: &[String], base: Option<&String>) -> Self {
        let numbered = listed.iter().zip((0..).map(f64::from));
        Self::new(numbered.chain(base.map(|base| (base, NO_FEATURE))))
    }

    pub(crate) fn look_up(&self, cell: &str) -> Option<f64> {
        self.0.get(&level_key(cell)).copied()
    }
}

/// Whether most rows of a column would have a feature if it were categorical. NaN stands for a word.
pub(crate) fn could_be_codes(values: &[f64]) -> bool {
    let mut sorted: Vec<_> = values.iter().map(|value| value.to_bits()).collect();
    sorted.sort_unstable();
    let groups = sorted.chunk_by(u64::eq).map(<[u64]>::len);
    let common: Vec<_> = groups.filter(|&count| count >= LEAST_GROUP).collect();
    common.len() <= MOST_LEVELS && 2 * common.iter().sum::<usize>() > values.len()
}

/// The 0/1 column of one `level`. A missing value stays missing.
pub(crate) fn one_hot(values: &[f64], level: usize) -> Vec<f64> {
    let coded = |&value: &f64| match value.is_nan() {
        true => value,
        false => f64::from(value == level as f64),
    };
    values.iter().map(coded).collect()
}
