//! The aggregator: Dec, one block at a time. Spec: §18.6.

use super::kernel::{Part, add_products, among_threads};
use super::{Kind, Message};
use crate::encoding::{Instance, Secret};
use crate::error::{ErrorClass, Result};
use crate::one_round::{Moments, Plan};
use crate::protocol::Party;

/// The decryption of one instance. It holds one block and two matrices, however many rows there are.
#[derive(Debug)]
pub struct Aggregator {
    plan: Plan,
    /// That of the first message.
    instance: Option<Instance>,
    received: usize,
    /// Every column of `e`, on the current block.
    e: Secret<u64>,
    /// The terms of Dec so far, by sign.
    plus: Secret<u64>,
    minus: Secret<u64>,
}

impl Aggregator {
    /// An aggregator that has received nothing.
    ///
    /// Timing: variable; public inputs only.
    pub fn new(plan: &Plan) -> Self {
        let n = plan.columns();
        Self {
            plan: plan.clone(),
            instance: None,
            received: 0,
            e: Secret::zeros(n * plan.rows_of(0).len()),
            plus: Secret::zeros(n * n),
            minus: Secret::zeros(n * n),
        }
    }

    /// The sender, kind and index of the message that is due, unless all have come. For each block
    /// the clients speak in turn and then the TTP, and so they do for `t` and `k`.
    ///
    /// Timing: variable; public inputs only.
    pub fn awaits(&self) -> Option<(Party, Kind, usize)> {
        let clients = self.plan.clients();
        let (block, sender) = (self.received / (clients + 1), self.received % (clients + 1));
        Some(
            match (self.plan.blocks().checked_sub(block)?, sender < clients) {
                (0, true) => (Party::Client(sender), Kind::Tags, sender),
                (0, false) => (Party::Ttp, Kind::KeyScalars, 0),
                (_, true) => (Party::Client(sender), Kind::Block, block * clients + sender),
                (_, false) => (Party::Ttp, Kind::KeyBlock, block),
            },
        )
    }

    /// Takes the message that is due. After a refusal nothing has changed.
    ///
    /// Timing: constant in the secret key.
    pub fn receive(&mut self, message: Message) -> Result<()> {
        let instance = self.instance.unwrap_or(message.instance);
        instance.check(&message.instance)?;
        let surplus = || ErrorClass::Slot.because("a message came after the last");
        let (_, kind, index) = self.awaits().ok_or_else(surplus)?;
        message.check_place(&self.plan, kind, index)?;
        (self.instance, self.received) = (Some(instance), self.received + 1);

        let (plan, words, n) = (&self.plan, &message.words, self.plan.columns());
        let mut add =
            |place: usize, word: u64| self.plus[place] = self.plus[place].wrapping_add(word);
        match kind {
            Kind::Block => {
                let length = plan.rows_of(index / plan.clients()).len();
                let start = plan.columns_of(index % plan.clients()).start * length;
                self.e[start..][..words.len()].copy_from_slice(words);
            }
            // ⟨e_f, e_g⟩ − ⟨p_f, e_g⟩ − ⟨e_f, p_g⟩ = ⟨e_f − p_f, e_g − p_g⟩ − ⟨p_f, p_g⟩, and both of
            // those are symmetric.
            Kind::KeyBlock => among_threads(words.len(), || {
                let (length, difference) = (words.len() / n, &mut self.e[..words.len()]);
                (difference.iter_mut().zip(words.iter()))
                    .for_each(|(e, &p)| *e = e.wrapping_sub(p));
                add_products(
                    &mut self.plus,
                    difference,
                    difference,
                    length,
                    Part::Triangle,
                );
                add_products(&mut self.minus, words, words, length, Part::Triangle);
            }),
            // Only the triangle is read in the end, so adding at both places gives t_{f,g} + t_{g,f}.
            Kind::Tags => {
                let places = plan
                    .columns_of(index)
                    .flat_map(|g| (0..n).map(move |f| (f, g)));
                for ((f, g), &t) in places.zip(words.iter()) {
                    add(f * n + g, t);
                    add(g * n + f, t);
                }
            }
            _ => (plan.triangle().zip(words.iter())).for_each(|((f, g), &k)| add(f * n + g, k)),
        }
        Ok(())
    }

    /// `G + Ξ`, once every message has come.
    ///
    /// Timing: variable in the result, which the caller learns anyway.
    pub fn finish(self) -> Result<Moments> {
        if let Some((_, kind, index)) = self.awaits() {
            return Err(ErrorClass::Slot.because(format!("{kind:?} {index} is missing")));
        }
        let n = self.plan.columns();
        let entry = |(f, g): (usize, usize)| {
            self.plus[f * n + g].wrapping_sub(self.minus[f * n + g]) as i64
        };
        Moments::new(&self.plan, self.plan.triangle().map(entry).collect())
    }
}
