//! Accepts connections, and lets through only the parties of the run. Spec: §16.6.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::net::TcpListener;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use rustls::ServerConfig;

use super::address;
use super::link::Link;
use super::socket::Line;
use crate::net::error::{Error, Result, check_length};
use crate::net::state::{Control, Folder, while_busy};
use crate::protocol::Party;

/// The most connections that have yet to say who they are, or two for each party if that is more:
/// its own, and one that it has given up. One more pushes out the oldest.
const MAX_STRANGERS: usize = 64;
/// How long each has for its handshake, and again for its first message.
const GREETING: Duration = Duration::from_secs(10);
const POLL: Duration = Duration::from_millis(5);

/// Each party's newest connection, with its first message.
pub(crate) type Arrivals = BTreeMap<Party, (Link, Control)>;

/// A listening port. It closes soon after this is dropped.
pub(crate) struct Lobby(Arc<Shared>);

struct Shared {
    config: Arc<ServerConfig>,
    peers: Vec<Party>,
    owner: Party,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    /// By order of coming.
    strangers: BTreeMap<u64, Line>,
    arrivals: Arrivals,
    cut_on_arrival: Vec<Line>,
    processes: BTreeMap<Party, Processes>,
    closed: bool,
}

/// The processes that have greeted as one party.
#[derive(Default)]
struct Processes {
    current: Option<String>,
    former: Option<String>,
    /// How often the former came back. One that was restarted never does.
    returns: u32,
}

impl Processes {
    fn note(&mut self, process: Option<String>) {
        if process != self.current {
            self.returns += u32::from(process.is_some() && process == self.former);
            self.former = std::mem::replace(&mut self.current, process);
        }
    }
}

/// Whether a connection may open with `first`.
fn may_open(first: &Control, from: Party, to: Party) -> bool {
    let is_client = matches!(from, Party::Client(_));
    match first {
        Control::Offer { .. } | Control::Unmatched { .. } => is_client && to == Party::Ttp,
        Control::Resume { .. } => from == Party::Aggregator && to == Party::Ttp,
        Control::Join { .. } => is_client && to == Party::Aggregator,
        _ => false,
    }
}

impl Lobby {
    pub(crate) fn open(folder: &Folder) -> Result<Self> {
        let shared = Arc::new(Shared {
            config: folder.identity.server.clone(),
            peers: folder.settings.followers().collect(),
            owner: folder.party,
            state: Mutex::default(),
            changed: Condvar::new(),
        });
        let address = folder.address_of(folder.party);
        check_length("an address", address)?;
        let in_use = |cause: &io::Error| cause.kind() == ErrorKind::AddrInUse;
        let listener = while_busy(|| address::listen(address), in_use).map_err(|cause| {
            Error::Setup(format!(
                "cannot listen on {address}: {cause}; free the port, or give --listen an address of this machine"
            ))
        })?;
        let own = shared.clone();
        let listening = thread::Builder::new().spawn(move || own.listen(&listener));
        listening.map_err(|cause| {
            Error::Setup(format!(
                "cannot start a thread to accept connections: {cause}; allow this process more threads or more memory"
            ))
        })?;
        Ok(Self(shared))
    }

    /// Who came since the last call. It waits a moment if nobody has.
    pub(crate) fn take(&self) -> Arrivals {
        let (state, moment) = (self.0.state(), Duration::from_millis(100));
        let waited =
            (self.0.changed).wait_timeout_while(state, moment, |state| state.arrivals.is_empty());
        std::mem::take(&mut waited.unwrap_or_else(PoisonError::into_inner).0.arrivals)
    }

    /// A party for which two processes keep pushing each other out.
    pub(crate) fn doubled(&self) -> Option<Party> {
        let state = self.0.state();
        let mut parties = state.processes.iter();
        parties.find_map(|(&party, seen)| (seen.returns >= 3).then_some(party))
    }

    /// A party that comes again has left its session, even if its old connection still seems
    /// open. So the next arrival cuts `lines`, in place of any that were named before.
    pub(crate) fn cut_on_arrival(&self, lines: Vec<Line>) {
        let mut state = self.0.state();
        state.cut_on_arrival = lines;
        if !state.arrivals.is_empty() {
            state.cut_on_arrival.drain(..).for_each(|line| line.cut());
        }
    }
}

impl Drop for Lobby {
    fn drop(&mut self) {
        let mut state = self.0.state();
        state.closed = true;
        state.strangers.values().for_each(Line::cut);
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn listen(self: Arc<Self>, listener: &TcpListener) {
        for number in (0..).take_while(|_| !self.state().closed) {
            // Having run out of descriptors is no worse than having no caller.
            let accepted = listener.accept().and_then(|(stream, _)| Line::new(stream));
            match accepted {
                Ok(line) => self.take_in(number, line),
                Err(_) => thread::sleep(POLL),
            }
        }
    }

    fn take_in(self: &Arc<Self>, number: u64, line: Line) {
        let mut state = self.state();
        state.strangers.insert(number, line.clone());
        if state.strangers.len() > MAX_STRANGERS.max(2 * self.peers.len())
            && let Some((_, oldest)) = state.strangers.pop_first()
        {
            oldest.cut();
        }
        drop(state);
        let (shared, same) = (self.clone(), line.clone());
        let greeting = thread::Builder::new().spawn(move || shared.greet(number, same));
        // With no thread to spare, callers take turns.
        if greeting.is_err() {
            self.greet(number, line);
        }
    }

    fn greet(&self, number: u64, line: Line) {
        let arrival = Link::accept(self.config.clone(), line, &self.peers, GREETING);
        let mut state = self.state();
        if state.strangers.remove(&number).is_some()
            && let Some((link, first)) = arrival
            && may_open(&first, link.peer, self.owner)
        {
            let processes = state.processes.entry(link.peer).or_default();
            processes.note(link.process.clone());
            state.arrivals.insert(link.peer, (link, first));
            state.cut_on_arrival.drain(..).for_each(|line| line.cut());
            self.changed.notify_all();
        }
    }
}
