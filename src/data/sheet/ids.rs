//! The ids of a table's rows.

use crate::data::schema::names::KEY_SEPARATOR;

/// They share one text, since an allocation for each costs more than reading it.
#[derive(Default)]
pub(crate) struct Ids {
    text: String,
    ends: Vec<usize>,
}

impl Ids {
    /// Takes an id of one or more parts.
    pub(crate) fn push<'a>(&mut self, parts: impl Iterator<Item = &'a str>) {
        for (at, part) in parts.enumerate() {
            self.text.extend((at > 0).then_some(KEY_SEPARATOR));
            self.text.push_str(part);
        }
        self.ends.push(self.text.len());
    }

    /// The length of them all.
    pub(crate) fn bytes(&self) -> usize {
        self.text.len()
    }

    pub(crate) fn get(&self, row: usize) -> Option<&str> {
        let end = *self.ends.get(row)?;
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.text[start..end])
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &str> {
        (0..self.ends.len()).filter_map(|row| self.get(row))
    }

    /// Those of these rows, if there are ids.
    pub(crate) fn pick(&self, rows: &[usize]) -> Vec<String> {
        let ids = rows.iter().filter_map(|&row| self.get(row));
        ids.map(str::to_owned).collect()
    }
}

impl From<Vec<String>> for Ids {
    fn from(list: Vec<String>) -> Self {
        let mut ids = Self::default();
        list.iter()
            .for_each(|id| ids.push([id.as_str()].into_iter()));
        ids
    }
}
