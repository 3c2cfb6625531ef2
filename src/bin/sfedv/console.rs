//! Results to standard output, and notes and progress to standard error. Unlike `println!`, none
//! of this panics on a closed pipe, or passes on an escape sequence.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

use sfedv::data::{Notice, printable};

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
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => {
            IS_CLOSED.store(true, Ordering::Relaxed);
            Ok(())
        }
        Err(cause) => Err(format!("cannot write to standard output: {cause}").into()),
        Ok(()) => Ok(()),
    }
}

static IS_CLOSED: AtomicBool = AtomicBool::new(false);

/// Whether a result has found nobody to read it.
pub fn is_closed() -> bool {
    IS_CLOSED.load(Ordering::Relaxed)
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

/// Writes each notice as a note.
pub fn tell(notices: impl IntoIterator<Item = Notice>) {
    notices.into_iter().for_each(note);
}

/// Lines up rows of cells: the first column to the left, the others to the right.
pub fn table(rows: &[Vec<String>]) -> String {
    /// A longer cell overflows, so that one name from a file cannot swell every row.
    const WIDEST: usize = 1000;
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        let lengths = cells.map(|cell| cell.chars().count());
        lengths.filter(|&own| own <= WIDEST).max().unwrap_or(0)
    };
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widths: Vec<_> = (0..columns).map(width).collect();
    let cell = |(column, text): (usize, &String)| match column {
        0 => format!("{text:<0$}", widths[column]),
        _ => format!("{text:>0$}", widths[column]),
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
