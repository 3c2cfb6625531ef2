//! Runs work on other threads, while the caller waits without the GIL and attends to signals.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Weak};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;
use sfedv::data::{Notice, TrainError};
use sfedv::net;

use crate::Outcome;

/// How long an interrupt may wait.
const PATIENCE: Duration = Duration::from_millis(50);
/// That of the command's main thread.
const STACK_BYTES: usize = 8 << 20;

struct Caller {
    notes: Sender<String>,
    is_waiting: Weak<()>,
}

thread_local! {
    static CALLER: RefCell<Option<Caller>> = const { RefCell::new(None) };
}

/// Hands a note to the caller, if it still waits.
pub fn note(text: &str) {
    CALLER.with_borrow(|caller| caller.as_ref().map(|caller| caller.notes.send(text.into())));
    stop_if_abandoned();
}

/// The same for each notice.
pub fn tell(notices: impl IntoIterator<Item = Notice>) {
    (notices.into_iter()).for_each(|notice| note(&notice.to_string()));
}

/// Ends work that nobody waits for. An observer cannot return an error, so this unwinds, which
/// prints nothing and wipes the keys on its way.
pub fn stop_if_abandoned() {
    let is_gone = |caller: &Caller| caller.is_waiting.strong_count() == 0;
    if CALLER.with_borrow(|caller| caller.as_ref().is_some_and(is_gone)) {
        resume_unwind(Box::new(()));
    }
}

/// A class of §7.1, or else `data`, `setup` or `stopped`.
fn class_of(failure: &(dyn std::error::Error + 'static)) -> String {
    if let Some(TrainError::Run(error)) = failure.downcast_ref() {
        return error.class().name();
    }
    match (
        failure.downcast_ref::<sfedv::Error>(),
        failure.downcast_ref(),
    ) {
        (Some(error), _) | (_, Some(net::Error::Protocol(error))) => error.class().name(),
        (_, Some(net::Error::Setup(_))) => "setup".into(),
        (_, Some(net::Error::Stopped(_))) => "stopped".into(),
        _ if failure.is::<clap::Error>() => "parameter".into(),
        _ => "data".into(),
    }
}

/// Runs `job` on a pool of its own, since the threads of a global one would be missing after a fork.
/// If no thread can start, it runs on the caller's, and neither notes nor an interrupt get through
/// until it ends.
fn start(py: Python, job: Box<dyn FnOnce() + Send>) {
    let pool = |count| {
        ThreadPoolBuilder::new()
            .num_threads(count)
            .stack_size(STACK_BYTES)
    };
    // With 0, rayon chooses.
    match pool(0).build().or_else(|_| pool(1).build()) {
        Ok(pool) => pool.spawn(job),
        Err(_) => {
            // This thread stays in that pool, so a later call finds it there.
            std::mem::forget(pool(1).use_current_thread().build());
            py.detach(job);
        }
    }
}

/// Runs `work`, and passes its notes to `messages` until it ends.
fn attend(messages: &Bound<PyModule>, work: Box<dyn FnOnce() + Send>) -> PyResult<()> {
    let (py, (notes, mut inbox), waiting) = (messages.py(), mpsc::channel(), Arc::new(()));
    let is_waiting = Arc::downgrade(&waiting);
    let job = move || {
        CALLER.set(Some(Caller { notes, is_waiting }));
        // Work that unwinds sends no result, which `run` reports.
        let _ = catch_unwind(AssertUnwindSafe(work));
        CALLER.set(None);
    };
    start(py, Box::new(job));
    loop {
        let inbox = &mut inbox;
        match py.detach(move || inbox.recv_timeout(PATIENCE)) {
            Ok(text) => drop(messages.call_method1("tell", (text,))?),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}

/// The result of `work`. Its notes and its refusal go through `sfedv._messages`.
pub fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Outcome<T> + Send + 'static,
) -> PyResult<T> {
    let (messages, (result, outcome)) = (py.import("sfedv._messages")?, mpsc::channel());
    attend(&messages, Box::new(move || drop(result.send(work()))))?;
    match outcome.try_recv() {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(failure)) => {
            let details = (failure.to_string(), class_of(&*failure));
            Err(PyErr::from_value(
                messages.call_method1("refusal", details)?,
            ))
        }
        Err(_) => Err(PyRuntimeError::new_err(
            "sfedv failed inside; this is a bug",
        )),
    }
}
