//! `sfedv eval`: one answer line per request line.

use std::io::{self, BufRead, Read};

use sfedv::conformance::{MAX_LINE, answer_line};

use crate::{Outcome, console};

/// The next line without its newline, or `None` at the end. A line longer than [`MAX_LINE`] is
/// cut one byte past that, and the caller decides what becomes of the rest.
pub fn read_line(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    let length = input
        .take(MAX_LINE as u64 + 1)
        .read_until(b'\n', &mut line)?;
    line.pop_if(|byte| *byte == b'\n');
    Ok((length > 0).then_some(line))
}

pub fn run() -> Outcome {
    let mut input = io::stdin().lock();
    while !console::is_closed()
        && let Some(line) = read_line(&mut input)?
    {
        if line.len() > MAX_LINE {
            input.skip_until(b'\n')?;
        }
        console::print(answer_line(&line))?;
    }
    Ok(())
}
