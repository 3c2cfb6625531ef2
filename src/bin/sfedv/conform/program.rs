//! The program under test, as a child process that cannot block this one or outlive it.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;
use sfedv::conformance::check_json_size;

use super::printable::printable;
use crate::eval::read_line;
use crate::{Outcome, console};

const POLL: Duration = Duration::from_millis(20);
/// How long output may lag behind an exit.
const GRACE: Duration = Duration::from_secs(1);

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The child has its own process group, which Ctrl-C does not reach; so this process must survive
/// a signal long enough to end it.
pub(super) fn catch_signals() -> Outcome {
    #[cfg(unix)]
    for signal in [
        signal_hook::consts::SIGINT,
        signal_hook::consts::SIGTERM,
        signal_hook::consts::SIGHUP,
    ] {
        signal_hook::flag::register(signal, Arc::clone(&INTERRUPTED))?;
    }
    Ok(())
}

/// Why there is no answer to judge.
#[derive(Debug, thiserror::Error)]
pub(super) enum Breakdown {
    #[error("crash: the program ended with {0}")]
    Crash(ExitStatus),
    #[error("crash: the program closed its output")]
    Closed,
    #[error("hang: nothing within {} s; flush after each line and exit at the end of input, or raise --timeout", .0.as_secs())]
    Hang(Duration),
    #[error("malformed output: {0:?} is not one JSON object in answer to a request")]
    Malformed(String),
    #[error("the run was interrupted")]
    Interrupted,
}

fn malformed(line: &[u8]) -> Breakdown {
    Breakdown::Malformed(String::from_utf8_lossy(&line[..line.len().min(80)]).into_owned())
}

/// Passes a program's log on, line by line: it may quote a request, with any character in it.
fn relay(log: impl Read) {
    let (mut log, mut line) = (BufReader::new(log), Vec::new());
    while matches!(
        (&mut log).take(1 << 16).read_until(b'\n', &mut line),
        Ok(1..)
    ) {
        let text = String::from_utf8_lossy(line.trim_ascii_end());
        console::note(printable(&text.replace('\t', "    ")));
        line.clear();
    }
}

fn spawn(work: impl FnOnce() + Send + 'static) -> Outcome {
    let started = thread::Builder::new().spawn(work).map(drop);
    Ok(started.map_err(|cause| format!("cannot start a thread to talk to the program: {cause}; raise the limit on processes or memory"))?)
}

pub(super) struct Program {
    child: Child,
    /// Dropping this closes the program's input.
    requests: Option<Sender<String>>,
    lines: Receiver<Vec<u8>>,
    /// Disconnects when the program's log has been passed on.
    logged: Receiver<()>,
}

impl Program {
    pub(super) fn start(words: &[OsString]) -> Outcome<Self> {
        let (name, arguments) = words.split_first().ok_or("there is no command to run")?;
        let mut command = Command::new(name);
        command
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command
            .spawn()
            .map_err(|cause| format!("cannot start {}: {cause}", name.display()))?;
        let (mut input, output) = child
            .stdin
            .take()
            .zip(child.stdout.take())
            .ok_or("the program has no pipes")?;

        let (requests, pending) = mpsc::channel::<String>();
        // No queue, so a program that floods its output fills no memory.
        let (sender, lines) = mpsc::sync_channel(0);
        let (logging, logged) = mpsc::channel();
        let log = child.stderr.take();
        // From here on, an error ends the child.
        let program = Self {
            child,
            requests: Some(requests),
            lines,
            logged,
        };
        spawn(move || {
            let _ = (pending.iter()).try_for_each(|line| input.write_all(line.as_bytes()));
        })?;
        spawn(move || {
            let mut output = BufReader::new(output);
            let _ = std::iter::from_fn(|| read_line(&mut output).ok().flatten())
                .try_for_each(|line| sender.send(line));
        })?;
        spawn(move || {
            log.into_iter().for_each(relay);
            drop(logging);
        })?;
        Ok(program)
    }

    pub(super) fn ask(&mut self, request: &Value, timeout: Duration) -> Result<Value, Breakdown> {
        self.send(request);
        self.answer(timeout)
    }

    pub(super) fn send(&self, request: &Value) {
        // A closed input shows in the answer, as a crash or a hang.
        let _ = self
            .requests
            .as_ref()
            .map(|requests| requests.send(format!("{request}\n")));
    }

    pub(super) fn answer(&mut self, timeout: Duration) -> Result<Value, Breakdown> {
        match self.next_line(timeout)? {
            Ok(line) => (check_json_size(&line).ok())
                .and_then(|()| serde_json::from_slice(&line).ok())
                .filter(Value::is_object)
                .ok_or_else(|| malformed(&line)),
            Err(status) => Err(Breakdown::Crash(status)),
        }
    }

    /// Ends the input, after which the program must say nothing more and exit with status 0.
    pub(super) fn finish(mut self, timeout: Duration) -> Result<(), Breakdown> {
        self.requests = None;
        match self.next_line(timeout)? {
            Ok(line) => Err(malformed(&line)),
            Err(status) if status.success() => Ok(()),
            Err(status) => Err(Breakdown::Crash(status)),
        }
    }

    /// The next line, or the status with which the program ended instead.
    fn next_line(&mut self, timeout: Duration) -> Result<Result<Vec<u8>, ExitStatus>, Breakdown> {
        let (start, mut ended) = (Instant::now(), None::<Instant>);
        while !INTERRUPTED.load(Ordering::Relaxed) {
            let is_closed = match self.lines.recv_timeout(POLL) {
                Ok(line) => return Ok(Ok(line)),
                Err(cause) => cause == RecvTimeoutError::Disconnected,
            };
            // A grandchild can hold the output open after the program has gone.
            let is_overdue = ended.is_some_and(|at| at.elapsed() > GRACE);
            match self.child.try_wait().ok().flatten() {
                Some(status) if is_closed || is_overdue => return Ok(Err(status)),
                Some(_) => ended = ended.or(Some(Instant::now())),
                None if start.elapsed() > timeout => {
                    return Err(if is_closed {
                        Breakdown::Closed
                    } else {
                        Breakdown::Hang(timeout)
                    });
                }
                None if is_closed => thread::sleep(POLL / 4),
                None => {}
            }
        }
        Err(Breakdown::Interrupted)
    }
}

impl Drop for Program {
    /// Each call fails only if its target has gone already.
    fn drop(&mut self) {
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.child),
            rustix::process::Signal::KILL,
        );
        let _ = self.child.kill();
        let _ = self.child.wait();
        let _ = self.logged.recv_timeout(GRACE);
    }
}
