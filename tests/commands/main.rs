//! `demo`, `explain`, `eval` and `conform`, run as a user would.

#![cfg(feature = "cli")]

#[cfg(unix)]
mod conform;
mod eval;
#[cfg(unix)]
mod fresh;
#[cfg(unix)]
mod guards;
mod show;

use std::io::Write;
use std::process::{Command, Stdio};

const SFEDV: &str = env!("CARGO_BIN_EXE_sfedv");

struct Ran {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

fn sfedv(arguments: &[&str], input: &[u8]) -> Ran {
    let mut command = Command::new(SFEDV);
    let piped = command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// Runs a command line whose words hold no spaces.
fn run(line: &str) -> Ran {
    sfedv(&line.split(' ').collect::<Vec<_>>(), b"")
}
