//! Progress on standard error: a bar on a terminal, and in a file a line now and then.

use std::io::{self, IsTerminal};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use sfedv::data::Event;
use sfedv::protocol::{Observer, Phase};

use crate::console::note;

/// The progress of one stretch of work. Its bar is cleared on drop.
pub struct Progress {
    bar: ProgressBar,
    /// What is counted.
    unit: &'static str,
    last_line: Option<Instant>,
    /// Whether one iteration takes long enough for its phases to be worth showing.
    shows_phases: bool,
}

/// Redraws `bar` for as long as it is shown. Without a thread for that, it moves only with the work.
/// The ticker of `indicatif` would panic instead.
fn keep_ticking(bar: &ProgressBar) {
    let bar = bar.downgrade();
    let shown = move || bar.upgrade().filter(|bar| !bar.is_finished());
    let _ = thread::Builder::new().spawn(move || {
        while let Some(bar) = shown() {
            bar.tick();
            thread::sleep(Duration::from_millis(250));
        }
    });
}

impl Progress {
    const LINE_INTERVAL: Duration = Duration::from_secs(5);

    /// Starts a bar over iterations.
    pub fn new(iterations: u64, shows_phases: bool) -> Self {
        let mut progress = Self::over(iterations, "iterations");
        progress.shows_phases = shows_phases;
        progress
    }

    /// Starts a bar over any `unit`.
    fn over(total: u64, unit: &'static str) -> Self {
        let template = [
            "{bar:30} {pos}/{len} ",
            unit,
            ", {elapsed} gone, {eta} left {msg}",
        ];
        let style = ProgressStyle::with_template(&template.concat());
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(total).with_style(style);
        if !bar.is_hidden() {
            keep_ticking(&bar);
        }
        Self {
            bar,
            unit,
            last_line: (!io::stderr().is_terminal()).then(Instant::now),
            shows_phases: false,
        }
    }

    /// Shows a step that is a count, on a new bar if `shown` counts something else.
    pub fn count(shown: &mut Option<Self>, step: Event) {
        let (unit, done, total) = match step {
            Event::Iterations(done, total) => ("iterations", done, total),
            Event::Columns(done, total) => ("columns of the solve", done, total),
            Event::Sweeps(done, most) => ("possible sweeps of the solve", done, most),
            _ => return,
        };
        drop(shown.take_if(|own| own.unit != unit));
        (shown.get_or_insert_with(|| Self::over(total, unit))).set(done);
    }

    /// Shows `text` beside the count.
    pub fn say(&mut self, text: String) {
        self.bar.set_message(text);
    }

    /// Moves the count to `done`.
    pub fn set(&mut self, done: u64) {
        self.bar.set_position(done);
        self.write_line();
    }

    fn write_line(&mut self) {
        if (self.last_line).is_some_and(|last| last.elapsed() >= Self::LINE_INTERVAL) {
            let (bar, unit) = (&self.bar, self.unit);
            let (done, total) = (bar.position(), bar.length().unwrap_or(0));
            let gone = HumanDuration(bar.elapsed());
            note(format!("{done}/{total} {unit}, {gone} gone {}", bar.message()).trim_end());
            self.last_line = Some(Instant::now());
        }
    }
}

impl Observer for Progress {
    fn enter(&mut self, phase: Phase) {
        if self.shows_phases {
            self.say(match phase {
                Phase::Setup => "(setting up)".to_owned(),
                Phase::Encrypt(client) => format!("(client {client} encrypts)"),
                Phase::KeyGen(q) | Phase::Decrypt(q) => format!("(key {q})"),
                Phase::Combine | Phase::Wire => return,
            });
            self.write_line();
        }
    }

    fn updated(&mut self, _: &[i128], _: &[i64]) {
        self.set(self.bar.position() + 1);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
