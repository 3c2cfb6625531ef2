//! Listening on an address, and connecting to one.

use std::io::{self, ErrorKind};
use std::net::{SocketAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use socket2::SockRef;

/// A listener whose `accept` does not wait.
pub(crate) fn listen(address: &str) -> io::Result<TcpListener> {
    let listener = TcpListener::bind(address)?;
    // All clients come at once, and the usual queue is shorter than that.
    SockRef::from(&listener).listen(1024)?;
    listener.set_nonblocking(true)?;
    Ok(listener)
}

pub(crate) fn connect(address: &str, wait: Duration) -> io::Result<TcpStream> {
    connect_to_any(address.to_socket_addrs()?.collect(), wait)
}

/// Gives each address a turn, and those that stay silent a longer one, so that a dead address
/// cannot use up the time.
fn connect_to_any(mut addresses: Vec<SocketAddr>, wait: Duration) -> io::Result<TcpStream> {
    let (deadline, mut failure) = (
        Instant::now() + wait,
        io::Error::other("the host has no address"),
    );
    let mut turn = Duration::from_millis(500).min(wait / addresses.len().max(1) as u32);
    let mut silent = Vec::new();
    while !addresses.is_empty() {
        for address in addresses.drain(..) {
            let left = deadline.saturating_duration_since(Instant::now());
            if left.is_zero() {
                return Err(failure);
            }
            match TcpStream::connect_timeout(&address, turn.min(left)) {
                Ok(stream) => return Ok(stream),
                Err(cause) => failure = cause,
            }
            silent.extend((failure.kind() == ErrorKind::TimedOut).then_some(address));
        }
        (addresses, silent, turn) = (silent, addresses, turn.saturating_mul(2));
    }
    Err(failure)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_silent_address_does_not_keep_a_live_one_from_being_tried() {
        // A listener whose queue is full answers nothing.
        let (dead, live) = (
            listen("127.0.0.1:0").unwrap(),
            listen("127.0.0.1:0").unwrap(),
        );
        SockRef::from(&dead).listen(0).unwrap();
        let [dead, live] = [&dead, &live].map(|listener| listener.local_addr().unwrap());
        let _queued = TcpStream::connect(dead).unwrap();
        let silence = connect_to_any(vec![dead], Duration::from_millis(100)).unwrap_err();
        assert_eq!(silence.kind(), ErrorKind::TimedOut);
        let stream = connect_to_any(vec![dead, live], Duration::from_secs(60)).unwrap();
        assert_eq!(stream.peer_addr().unwrap(), live);

        let same = stream.try_clone().unwrap();
        let _line = crate::net::transport::socket::Line::new(stream).unwrap();
        assert!(SockRef::from(&same).keepalive().unwrap());
    }
}
