//! The three programs' parts of a run in one round. Spec: §16.7.

mod aggregator;
mod client;
mod draw;
mod ttp;

use std::time::Duration;

pub(super) use aggregator::{Round, aggregate};
pub(super) use client::take_part;
pub(super) use draw::{TtpSecrets, commit_to_noise};
pub(super) use ttp::serve;

use super::control::Layout;
use super::link::{Break, Link};
use super::run::Run;
use crate::one_round::gram::{Kind, Message};
use crate::one_round::{Options, Plan};

impl Layout {
    pub(super) fn round(&self, options: &Options) -> crate::Result<Plan> {
        options.plan(self.rows, &self.features, &self.sources, self.label_holder)
    }
}

/// Reports a session's start, and gives how long one of its messages may be awaited. The last waits
/// for all the others, so that is the time-out, a microsecond per byte, and time to compute.
fn start(run: &mut Run, plan: &Plan) -> Duration {
    run.monitor.planned(plan);
    run.note("training, in one round".to_owned());
    let (rows, columns) = (plan.rows() as u64, plan.columns() as u64);
    let products = columns * columns * (rows + 16 * columns);
    run.folder.timeout() + Duration::from_micros(16 * rows * columns + products / 256)
}

impl Link {
    fn send_part(&mut self, message: Message) -> Result<(), Break> {
        self.write(&message.encode()?)
    }

    /// Receives the message of this kind and index, and no other.
    fn receive_part(&mut self, plan: &Plan, kind: Kind, index: usize) -> Result<Message, Break> {
        let length = Message::length(plan, kind, index)?;
        let message = self.decode(length, |bytes| Message::decode(plan, kind, bytes))?;
        match message.index == index {
            true => Ok(message),
            false => Err(self.out_of_turn()),
        }
    }
}
