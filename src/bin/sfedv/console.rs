//! Results to standard output, and notes and progress to standard error. Unlike `println!`, none
//! of this panics on a closed pipe, or passes on an escape sequence.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use sfedv::data::printable;
use sfedv::protocol::{Observer, Phase};

use crate::Outcome;

/// Writes a result and a newline.
pub fn print(text: impl Display) -> Outcome {
    print_raw(&printable(&text.to_string()))
}

/// The same for a program to read: only a terminal is spared the control characters.
pub fn print_raw(text: &str) -> Outcome {
    let mut output = io::stdout().lock();
    let text = if output.is_terminal() {
        &printable(text)
    } else {
        text
    };
    let written = writeln!(output, "{text}").and_then(|()| output.flush());
    match written {
        // A reader such as `head` has had all that it wants.
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {cause}").into())
        }
        _ => Ok(()),
    }
}

static SHOWS_TIMES: AtomicBool = AtomicBool::new(false);

/// From now on, notes that go to a log begin with the time, in UTC.
#[cfg(feature = "net")]
pub fn show_times() {
    SHOWS_TIMES.store(!io::stderr().is_terminal(), Ordering::Relaxed);
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub fn note(text: impl Display) {
    let mut text = printable(&text.to_string());
    if SHOWS_TIMES.load(Ordering::Relaxed) {
        let time = humantime::format_rfc3339_millis(SystemTime::now());
        let lines: Vec<_> = text.lines().map(|line| format!("{time} {line}")).collect();
        text = lines.join("\n");
    }
    let _ = writeln!(io::stderr(), "{text}");
}

/// Lines up rows of cells: the first column to the left, the others to the right.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        cells.map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let cell = |(column, text): (usize, &String)| match column {
        0 => format!("{text:<0$}", width(column)),
        _ => format!("{text:>0$}", width(column)),
    };
    let line = |row: &Vec<String>| {
        row.iter()
            .enumerate()
            .map(cell)
            .collect::<Vec<_>>()
            .join("  ")
    };
    rows.iter()
        .map(|row| line(row).trim_end().to_owned())
        .collect::<Vec<_>>()
        .join("\n")
}

/// A progress bar over iterations. Where standard error is a file, it is a line now and then.
pub struct Progress {
    bar: ProgressBar,
    last_line: Option<Instant>,
    /// Whether one iteration takes long enough for its phases to be worth showing.
    shows_phases: bool,
}

impl Progress {
    const LINE_INTERVAL: Duration = Duration::from_secs(5);

    /// Starts a bar, which is cleared on drop.
    pub fn new(iterations: u64, shows_phases: bool) -> Self {
        let template = "{bar:30} {pos}/{len} iterations, {elapsed} gone, {eta} left {msg}";
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(iterations).with_style(style);
        bar.enable_steady_tick(Duration::from_millis(250));
        let last_line = (!io::stderr().is_terminal()).then(Instant::now);
        Self {
            bar,
            last_line,
            shows_phases,
        }
    }

    /// Shows `text` beside the count.
    #[cfg(feature = "net")]
    pub fn say(&mut self, text: String) {
        self.bar.set_message(text);
    }

    /// Moves to `done` iterations.
    pub fn set(&mut self, done: u64) {
        self.bar.set_position(done);
        self.write_line();
    }

    fn write_line(&mut self) {
        if self
            .last_line
            .is_some_and(|last| last.elapsed() >= Self::LINE_INTERVAL)
        {
            let (bar, total) = (&self.bar, self.bar.length().unwrap_or(0));
            let gone = HumanDuration(bar.elapsed());
            note(
                format!(
                    "{}/{total} iterations, {gone} gone {}",
                    bar.position(),
                    bar.message()
                )
                .trim_end(),
            );
            self.last_line = Some(Instant::now());
        }
    }
}

impl Observer for Progress {
    fn enter(&mut self, phase: Phase) {
        if self.shows_phases {
            self.bar.set_message(match phase {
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
