//! One scheme's results, and the table that shows a run's phases side by side.

use serde_json::Value;

use super::measure::Phases;
use crate::console;

/// One scheme's results, for people and for programs.
pub struct Section {
    pub text: String,
    pub json: Value,
}

/// The middle one of `items`, by `key`. There must be one.
pub fn median<T>(mut items: Vec<T>, key: fn(&T) -> f64) -> T {
    items.sort_by(|a, b| key(a).total_cmp(&key(b)));
    items.swap_remove(items.len() / 2)
}

/// A table with a line for each run: its name, each phase, the total, and then other columns.
pub struct PhaseTable {
    lines: Vec<Vec<String>>,
    show: fn(f64) -> String,
}

impl PhaseTable {
    /// `first` heads the names, and `others` the last columns. `show` writes seconds.
    pub fn new(first: &str, others: &[&str], show: fn(f64) -> String) -> Self {
        let phases = ["setup", "encrypt", "keygen", "decrypt", "wire", "total"];
        let headings = [&[first], &phases[..], others].concat();
        let lines = vec![headings.into_iter().map(String::from).collect()];
        Self { lines, show }
    }

    pub fn push(&mut self, name: String, own: Phases, others: &[String]) {
        let times = [
            own.setup,
            own.encrypt,
            own.keygen,
            own.decrypt,
            own.wire,
            own.total(),
        ];
        (self.lines).push([&[name], &times.map(self.show)[..], others].concat());
    }

    /// The section that has this table below `title`.
    pub fn finish(self, title: &str, json: Value) -> Section {
        let text = format!("{title}\n{}", console::table(&self.lines));
        Section { text, json }
    }
}
