//! Carries the steps of one round over TLS, in the sessions of the rendezvous. Spec: §16.7.

use std::time::Duration;

use super::aggregator;
use super::client::Client;
use super::ttp::Ttp;
use crate::data::Output;
use crate::encoding::Seed;
use crate::net::error::Result;
use crate::net::rendezvous::aggregator::{Collector, admit};
use crate::net::rendezvous::client::join;
use crate::net::rendezvous::host::open_session;
use crate::net::rendezvous::{Agreement, Follower, Run};
use crate::net::state::{Control, RoundState, TtpState};
use crate::net::transport::{InSession, Link, Lobby};
use crate::one_round::Plan;
use crate::one_round::gram::{Aggregator, Kind, Message};
use crate::protocol::Party;
use crate::session::control::Start;

/// The TTP's session.
///
/// ```text
/// 1  start the aggregator, and once it accepts the layout, the clients
/// 2  unless the aggregator has its result, send each client its key
/// 3      and once the clients have joined the aggregator, send it the function key
/// ```
pub(crate) fn serve(
    ttp: &mut Ttp,
    run: &mut Run,
    links: &mut [&mut Link],
    agreement: Agreement,
) -> InSession {
    // 1. The session.
    let (folder, is_solved) = (run.folder, agreement.first > 0);
    let attempt =
        (ttp.start(&mut TtpState::load(folder)?, agreement, run.monitor)?).save(folder)?;
    let (layout, commitment) = (attempt.layout.clone(), attempt.commitment.clone());
    let wait = begin(run, &attempt.plan);
    let (clients, aggregator) = open_session(links, layout, commitment, wait)?;
    if !is_solved {
        // 2. The encryption keys.
        let (function_key, keys) = ttp.setup(&attempt, Seed::from_os()?)?;
        for (client, key) in clients.iter_mut().zip(keys) {
            client.send(&key.encode()?)?;
        }

        // 3. The function key.
        aggregator.hear_ack()?;
        for part in function_key {
            aggregator.send(&part.encode()?)?;
        }
    }
    aggregator.hear_end()
}

impl Follower for Client {
    fn greeting(&self, _: &Run) -> Control {
        self.offer.greeting()
    }

    fn session(&mut self, run: &mut Run, ttp: &mut Link, start: Start) -> InSession {
        let (plan, role) = self.start(&start, run.monitor)?.save(run.folder)?;
        ttp.wait = begin(run, &plan);
        let key = receive(ttp, &plan, Kind::EncryptionKey, run.folder.client()?)?;
        let mut aggregator = join(run.folder, ttp, start.session)?;
        for part in role.encrypt(key)? {
            aggregator.send(&part.encode()?)?;
        }
        ttp.hear_end()
    }
}

impl Collector for RoundState {
    fn done(&self) -> u64 {
        self.is_complete().into()
    }

    fn is_complete(&self) -> bool {
        self.solution.is_some()
    }

    /// ```text
    /// 1  accept the layout
    /// 2  tell the TTP when every client has joined
    /// 3  take each message from the party that it is due from, and solve
    /// ```
    fn train(
        &mut self,
        run: &mut Run,
        lobby: &Lobby,
        ttp: &mut Link,
        start: &Start,
    ) -> InSession<()> {
        // 1. The layout.
        let folder = run.folder;
        let plan = aggregator::start(self, &folder.settings, &start.layout)?.save(folder)?;
        ttp.wait = begin(run, &plan);
        ttp.tell(&Control::Ack)?;
        if self.is_complete() {
            return Ok(());
        }

        // 2. The clients.
        let mut clients = admit(folder, lobby, ttp, start)?;
        ttp.tell(&Control::Ack)?;

        // 3. Dec.
        let mut decryption = Aggregator::new(&plan);
        while let Some((sender, kind, index)) = decryption.awaits() {
            let link = match sender {
                Party::Client(number) => &mut clients[number],
                _ => &mut *ttp,
            };
            let message = receive(link, &plan, kind, index)?;
            (decryption.receive(message)).map_err(|cause| link.lost(cause))?;
        }
        Ok(aggregator::finish(self, decryption, run.monitor)?.save(folder)?)
    }

    fn write_model(&self, run: &mut Run, output: &Output) -> Result<()> {
        RoundState::write_model(self, run.folder, output, run.monitor).map(drop)
    }
}

/// Reports a session's start, and gives how long one of its messages may be awaited. The last waits
/// for all the others, so that is the time-out, a microsecond per byte, and time to compute.
fn begin(run: &mut Run, plan: &Plan) -> Duration {
    run.monitor.planned(plan);
    run.note("training, in one round".to_owned());
    let (rows, columns) = (plan.rows() as u64, plan.columns() as u64);
    let products = columns * columns * (rows + 16 * columns);
    run.folder.timeout() + Duration::from_micros(16 * rows * columns + products / 256)
}

fn receive(link: &mut Link, plan: &Plan, kind: Kind, index: usize) -> InSession<Message> {
    let length = Message::length(plan, kind, index)?;
    link.receive(index, length, |bytes| Message::decode(plan, kind, bytes))
}
