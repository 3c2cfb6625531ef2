//! What every party keeps across sessions: how long it will wait, and whom it reports to.

use std::thread;
use std::time::{Duration, Instant};

use super::matching::Matching;
use crate::net::error::{Error, Result};
use crate::net::monitor::Monitor;
use crate::net::state::Folder;
use crate::protocol::Party;

pub(super) const ALREADY_FINISHED: &str =
    "this run had already finished; `init` prepares a new one";
/// The pause between two attempts.
const PAUSE: Duration = Duration::from_millis(50);
/// After this many sessions in a row without an iteration, the time-out no longer starts afresh.
const FRUITLESS_SESSIONS: u32 = 5;

pub(crate) struct Run<'a> {
    pub(crate) folder: &'a Folder,
    pub(crate) monitor: &'a mut dyn Monitor,
    /// When to give up, unless a session has begun by then.
    pub(crate) deadline: Instant,
    /// At a client, in a run on the common ids.
    pub(crate) matching: Option<Matching>,
    fruitless: u32,
    last_note: String,
}

impl<'a> Run<'a> {
    pub(crate) fn new(folder: &'a Folder, monitor: &'a mut dyn Monitor) -> Self {
        crate::threads::start_threads();
        Self {
            folder,
            monitor,
            deadline: Instant::now() + folder.timeout(),
            matching: None,
            fruitless: 0,
            last_note: String::new(),
        }
    }

    /// Says `text`, unless it was the last thing said.
    pub(crate) fn note(&mut self, text: String) {
        if text != self.last_note {
            self.monitor.note(&text);
            self.last_note = text;
        }
    }

    pub(crate) fn reached(&mut self, done: u64) {
        self.fruitless = 0;
        self.last_note.clear();
        self.monitor.reached(done);
    }

    /// A session is over, and the wait for the next begins.
    pub(crate) fn wait_afresh(&mut self) {
        self.fruitless += 1;
        if self.fruitless <= FRUITLESS_SESSIONS {
            self.restart_clock();
        }
    }

    /// The time-out counts from now, as after work on a large table.
    pub(crate) fn restart_clock(&mut self) {
        self.deadline = Instant::now() + self.folder.timeout();
    }

    pub(crate) fn is_out_of_time(&self) -> bool {
        Instant::now() >= self.deadline
    }

    /// Notes a lost connection, and fails if the time is up.
    pub(crate) fn lose(&mut self, peer: Party, cause: &str) -> Result<()> {
        let mut who = self.folder.settings.describe([peer]);
        if self.folder.party != Party::Ttp && !matches!(peer, Party::Client(_)) {
            who = format!("{who} at {}", self.folder.address_of(peer));
        }
        if self.is_out_of_time() {
            return Err(self.give_up_on(&format!("{who} ({cause})"), ""));
        }
        self.note(format!("no contact with {who} ({cause}); trying again"));
        thread::sleep(PAUSE);
        Ok(())
    }

    pub(crate) fn give_up_on(&self, who: &str, hint: &str) -> Error {
        Error::Stopped(format!(
            "timed out after {} s waiting for {who}; start all parties again to go on, with a longer --timeout if need be{hint}",
            self.folder.network.timeout
        ))
    }
}
