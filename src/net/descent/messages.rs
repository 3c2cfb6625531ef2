//! The messages of §6 on a link.

use std::time::Duration;

use crate::net::rendezvous::Run;
use crate::net::transport::{InSession, Link};
use crate::protocol::{Message, Plan};
use crate::qmife::{Body, Scheme};

/// Reports a session's start, and gives how long one of its messages may be awaited: the
/// time-out, and an allowance for the computing, which grows with the size of the keys.
pub(super) fn begin<Q: Scheme>(
    run: &mut Run,
    scheme: &Q,
    plan: &Plan,
    iterations: u64,
) -> crate::Result<Duration> {
    let values = plan.setting().shape().dimension();
    crate::memory::check(values, 128, "a batch", "lower --batch-size")?;
    run.monitor.started(plan, iterations);
    let mut microseconds = 0;
    for slot in 0..scheme.slots() {
        microseconds += 20 * Message::<Q::EncryptionKey>::length(scheme, slot)? as u64;
    }
    for key in 0..scheme.keys() {
        microseconds += Message::<Q::FunctionKey>::length(scheme, key)? as u64;
    }
    Ok(run.folder.timeout() + Duration::from_micros(microseconds))
}

/// Receives the message of this kind for the slot or key `index`, and no other.
pub(super) fn receive<Q: Scheme, B: Body<Q>>(
    link: &mut Link,
    scheme: &Q,
    index: usize,
) -> InSession<Message<B>> {
    let length = Message::<B>::length(scheme, index)?;
    link.receive(index, length, |bytes| Message::decode(scheme, bytes))
}
