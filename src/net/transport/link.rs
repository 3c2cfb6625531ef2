//! An authenticated connection that carries frames. Spec: §16.4.

use std::convert::Infallible;
use std::fmt::Display;
use std::io::{self, BufRead, ErrorKind, Read, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustls::{ClientConnection, ServerConfig, ServerConnection, StreamOwned};
use serde::{Deserialize, Serialize};

use super::address;
use super::socket::{Line, Socket};
use crate::encoding::{FORMAT_VERSION, HEADER_LENGTH, SecretBytes};
use crate::net::error::{Error, check_memory};
use crate::net::state::{Control, Folder, certificates};
use crate::protocol::Party;
use crate::session::control::{CONTROL, MAX_CONTROL_LENGTH};

/// The result of anything that can end a session. A whole session has no value: even the last
/// ends in a [`SessionEnd`], which is the TTP's `End`.
pub(crate) type InSession<T = Infallible> = Result<T, SessionEnd>;

/// Why a session is over.
pub(crate) enum SessionEnd {
    /// The connection to this party failed, and a new session may do better.
    Lost(Party, String),
    /// The other side ended the run, with this error or with none.
    Ended(Option<String>),
    /// The ids are matched, and the clients greet the TTP anew.
    Matched,
    /// This party cannot go on.
    Failed(Error),
}

impl<E: Into<Error>> From<E> for SessionEnd {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

impl SessionEnd {
    fn of_io(peer: Party, cause: io::Error) -> Self {
        use ErrorKind::{BrokenPipe, ConnectionReset, InvalidData, UnexpectedEof};
        let cause = match cause.kind() {
            BrokenPipe | ConnectionReset | UnexpectedEof => "the connection was closed".to_owned(),
            InvalidData => format!("{cause}; are both folders from the same `init`?"),
            _ => cause.to_string(),
        };
        Self::Lost(peer, cause)
    }
}

/// A first message, with a random name for the process that sends it.
#[derive(Serialize)]
struct Greeting<'a> {
    #[serde(flatten)]
    control: &'a Control,
    process: &'a str,
}

#[derive(Deserialize)]
struct Named {
    process: String,
}

/// TLS from either end.
trait Stream: BufRead + Write + Send {
    fn socket(&mut self) -> &mut Socket;
}

impl<C> Stream for StreamOwned<C, Socket>
where
    Self: BufRead + Write + Send,
{
    fn socket(&mut self) -> &mut Socket {
        &mut self.sock
    }
}

pub(crate) struct Link {
    stream: Box<dyn Stream>,
    pub(crate) line: Line,
    /// Who the certificate says is at the other end.
    pub(crate) peer: Party,
    /// How long one message may take.
    pub(crate) wait: Duration,
    /// What the other end called its process in its first message.
    pub(crate) process: Option<String>,
}

impl Link {
    fn new(stream: impl Stream + 'static, line: Line, peer: Party, wait: Duration) -> Self {
        Self {
            stream: Box::new(stream),
            line,
            peer,
            wait,
            process: None,
        }
    }

    /// Connects to `peer`, and sends the first message.
    pub(crate) fn dial(
        folder: &Folder,
        peer: Party,
        first: &Control,
        wait: Duration,
    ) -> InSession<Self> {
        let connect = || {
            let line = Line::new(address::connect(folder.address_of(peer), wait)?)?;
            let config = folder.identity.client.clone();
            let tls = ClientConnection::new(config, certificates::server_name(peer)?);
            let socket = Socket::new(line.clone(), wait);
            let stream = StreamOwned::new(tls.map_err(io::Error::other)?, socket);
            Ok(Self::new(stream, line, peer, wait))
        };
        let mut link = connect().map_err(|cause| SessionEnd::of_io(peer, cause))?;
        link.tell(&Greeting {
            control: first,
            process: &folder.process,
        })?;
        Ok(link)
    }

    /// The link and its first message, if the other end is one of `peers` and is quick enough.
    pub(crate) fn accept(
        config: Arc<ServerConfig>,
        line: Line,
        peers: &[Party],
        wait: Duration,
    ) -> Option<(Self, Control)> {
        let mut socket = Socket::new(line.clone(), wait);
        let mut tls = ServerConnection::new(config).ok()?;
        tls.complete_io(&mut socket).ok()?;
        let certificate = tls.peer_certificates()?.first()?;
        let peer = *peers
            .iter()
            .find(|&&peer| certificates::belongs_to(certificate, peer))?;
        let mut link = Self::new(StreamOwned::new(tls, socket), line, peer, wait);
        let frame = link.read(0).ok()?;
        let first = link.interpret(&frame).ok()?;
        let named = serde_json::from_slice::<Named>(&frame[HEADER_LENGTH..]);
        link.process = named.ok().map(|named| named.process);
        Some((link, first))
    }

    /// Gives up waiting on this link when there is news on the one to the TTP.
    pub(crate) fn watch(&mut self, ttp: &Link) {
        self.stream.socket().watched = Some(ttp.line.clone());
    }

    pub(crate) fn lost(&self, cause: impl Display) -> SessionEnd {
        SessionEnd::Lost(self.peer, cause.to_string())
    }

    pub(crate) fn out_of_turn(&self) -> SessionEnd {
        self.lost("it sent a message out of turn")
    }

    /// Receives the frame with this index and at most `length` bytes, and no other, and decodes it.
    pub(crate) fn receive<M>(
        &mut self,
        index: usize,
        length: usize,
        decode: impl FnOnce(&[u8]) -> crate::Result<M>,
    ) -> InSession<M> {
        let frame = self.read(length)?;
        if is_control(&frame) {
            self.interpret(&frame)?;
            return Err(self.out_of_turn());
        }
        // Decoding makes a copy.
        check_memory(frame.len())?;
        let message = decode(&frame).map_err(|cause| self.lost(cause))?;
        match frame[4..8] == (index as u32).to_le_bytes() {
            true => Ok(message),
            false => Err(self.out_of_turn()),
        }
    }

    /// Sends a control message.
    pub(crate) fn tell(&mut self, control: &impl Serialize) -> InSession<()> {
        let body = serde_json::to_vec(control).map_err(|cause| self.lost(cause))?;
        self.send(&CONTROL.frame(body.len(), |writer| writer.put(&body))?)
    }

    /// Receives a control message.
    pub(crate) fn hear(&mut self) -> InSession<Control> {
        let frame = self.read(0)?;
        self.interpret(&frame)
    }

    /// The control messages that came while nobody was listening.
    pub(crate) fn unheard(&mut self) -> Vec<Control> {
        if self.line.is_quiet() {
            return Vec::new();
        }
        let wait = std::mem::replace(&mut self.wait, Duration::from_millis(50));
        let unheard = std::iter::from_fn(|| self.hear().ok()).take(64).collect();
        self.wait = wait;
        unheard
    }

    pub(crate) fn hear_ack(&mut self) -> InSession<()> {
        match self.hear()? {
            Control::Ack => Ok(()),
            _ => Err(self.out_of_turn()),
        }
    }

    /// Waits for the session to end, when nothing else is due.
    pub(crate) fn hear_end(&mut self) -> InSession {
        self.hear()?;
        Err(self.out_of_turn())
    }

    /// Whether nothing comes for this long. What does come is left to be read.
    pub(crate) fn is_silent_for(&mut self, time: Duration) -> bool {
        self.stream.socket().deadline = Instant::now() + time;
        (self.stream.fill_buf()).is_err_and(|cause| cause.kind() == ErrorKind::TimedOut)
    }

    fn interpret(&self, frame: &[u8]) -> InSession<Control> {
        match Control::decode(frame) {
            // A client cannot end the run.
            Ok(Control::End { error }) if !matches!(self.peer, Party::Client(_)) => {
                Err(SessionEnd::Ended(error))
            }
            Ok(control) => Ok(control),
            Err(cause) => Err(self.lost(cause)),
        }
    }

    pub(crate) fn send(&mut self, frame: &[u8]) -> InSession<()> {
        self.stream.socket().deadline = Instant::now() + self.wait;
        let written = self
            .stream
            .write_all(frame)
            .and_then(|()| self.stream.flush());
        written.map_err(|cause| SessionEnd::of_io(self.peer, cause))
    }

    /// A control frame, or another of at most `most` bytes. Nothing is allocated for a longer one.
    fn read(&mut self, most: usize) -> InSession<SecretBytes> {
        self.stream.socket().deadline = Instant::now() + self.wait;
        let peer = self.peer;
        let broken = |cause| SessionEnd::of_io(peer, cause);
        let mut header = [0; HEADER_LENGTH];
        self.stream.read_exact(&mut header).map_err(broken)?;
        let [v0, v1, .., l0, l1, l2, l3] = header;
        if u16::from_le_bytes([v0, v1]) != FORMAT_VERSION {
            return Err(self.lost("it speaks another format version"));
        }
        let length = HEADER_LENGTH.saturating_add(u32::from_le_bytes([l0, l1, l2, l3]) as usize);
        let most = if is_control(&header) {
            MAX_CONTROL_LENGTH
        } else {
            most
        };
        if length > most {
            return Err(self.lost("it announced a message that is too long"));
        }
        check_memory(length)?;
        let mut frame = SecretBytes::zeros(length);
        frame[..HEADER_LENGTH].copy_from_slice(&header);
        self.stream
            .read_exact(&mut frame[HEADER_LENGTH..])
            .map_err(broken)?;
        Ok(frame)
    }
}

fn is_control(frame: &[u8]) -> bool {
    frame[2..4] == [CONTROL.scheme, CONTROL.kind]
}
