//! A TCP connection on which nothing waits without end.

use std::io::{self, BufReader, ErrorKind, IoSlice, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant};

use socket2::{SockRef, TcpKeepalive};

/// How long a connection may be idle before the system probes it, which keeps it open in routers.
const IDLE: Duration = Duration::from_secs(20);
/// How often a blocked read or write looks up.
const TICK: Duration = Duration::from_millis(200);

/// A connection that other threads can cut.
#[derive(Clone)]
pub(crate) struct Line(Arc<TcpStream>);

impl Line {
    pub(crate) fn new(stream: TcpStream) -> io::Result<Self> {
        stream.set_nonblocking(false)?;
        stream.set_nodelay(true)?;
        SockRef::from(&stream).set_tcp_keepalive(&TcpKeepalive::new().with_time(IDLE))?;
        stream.set_read_timeout(Some(TICK))?;
        stream.set_write_timeout(Some(TICK))?;
        Ok(Self(stream.into()))
    }

    pub(crate) fn cut(&self) {
        // It fails only if the connection is gone already.
        let _ = self.0.shutdown(Shutdown::Both);
    }

    /// Whether the other side has neither sent anything nor hung up.
    pub(crate) fn is_quiet(&self) -> bool {
        let peeked = self
            .0
            .set_nonblocking(true)
            .and_then(|()| self.0.peek(&mut [0]));
        self.0.set_nonblocking(false).is_ok()
            && peeked.is_err_and(|cause| cause.kind() == ErrorKind::WouldBlock)
    }
}

impl Read for Line {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&*self.0).read(buffer)
    }
}

/// A line with a deadline that trickling bytes do not put off.
pub(crate) struct Socket {
    /// rustls asks for 4 KiB at a time, which would be a system call each.
    line: BufReader<Line>,
    pub(crate) deadline: Instant,
    /// The line to the TTP, if news on it means that waiting here is in vain.
    pub(crate) watched: Option<Line>,
}

impl Socket {
    pub(crate) fn new(line: Line, wait: Duration) -> Self {
        Self {
            line: BufReader::with_capacity(1 << 16, line),
            deadline: Instant::now() + wait,
            watched: None,
        }
    }

    fn persist(
        &mut self,
        mut attempt: impl FnMut(&mut BufReader<Line>) -> io::Result<usize>,
    ) -> io::Result<usize> {
        use ErrorKind::{Interrupted, TimedOut, WouldBlock};
        while Instant::now() < self.deadline {
            match attempt(&mut self.line) {
                Err(cause) if matches!(cause.kind(), Interrupted | TimedOut | WouldBlock) => {}
                outcome => return outcome,
            }
            if self.watched.as_ref().is_some_and(|line| !line.is_quiet()) {
                return Err(io::Error::other("the TTP ended the session"));
            }
        }
        Err(io::Error::new(TimedOut, "no answer in time"))
    }
}

impl Read for Socket {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.persist(|line| line.read(buffer))
    }
}

impl Write for Socket {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_vectored(&[IoSlice::new(bytes)])
    }

    fn write_vectored(&mut self, parts: &[IoSlice]) -> io::Result<usize> {
        self.persist(|line| (&*line.get_ref().0).write_vectored(parts))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
