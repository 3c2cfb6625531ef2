//! A client: it encrypts its columns once, and hears nothing from the aggregator. Spec: §18.6.

use super::coins::{MASK, PAD, Streams, TAG};
use super::kernel::{Part, add_products, among_threads};
use super::message::{SEED_WORDS, seed_of};
use super::{Kind, Message};
use crate::encoding::{Instance, Secret};
use crate::error::Result;
use crate::one_round::{Plan, Table};
use crate::protocol::Served;

/// One organisation's data.
///
/// It remembers the instances that it has served, in memory only. A new `Client` must not be given
/// a key that an earlier one had.
#[derive(Debug)]
pub struct Client {
    plan: Plan,
    number: usize,
    table: Table,
    served: Served,
}

/// A client's ciphertext: `e` block by block, and then `t`. Each message is made when it is taken.
pub struct Ciphertext<'a> {
    client: &'a Client,
    instance: Instance,
    pads: Streams,
    masks: Streams,
    tags: Streams,
    /// `⟨e_g, m_f⟩` over the blocks so far, by `g` and then `f`.
    products: Secret<u64>,
    sent: usize,
}

impl Client {
    /// Client number `number`. Its whole table is checked against the public bounds now.
    ///
    /// Timing: constant in the secret `table`, up to the declassified verdict.
    pub fn new(plan: &Plan, number: usize, table: Table) -> Result<Self> {
        table.check(plan, number)?;
        // Its products and its tags: two words for each entry in its own columns.
        plan.check_room_for_matrices(16 * table.columns.len() / plan.columns())?;
        Ok(Self {
            plan: plan.clone(),
            number,
            table,
            served: Served::default(),
        })
    }

    /// Consumes an encryption key, which must be this client's and new.
    ///
    /// Timing: constant in the secret `key`.
    pub fn encrypt(&mut self, key: Message) -> Result<Ciphertext<'_>> {
        key.check_place(&self.plan, Kind::EncryptionKey, self.number)?;
        self.served.admit(&key.instance)?;
        let (seed, masks) = (seed_of(&key.words), seed_of(&key.words[SEED_WORDS..]));
        let own = self.plan.columns_of(self.number);
        let own: Vec<_> = own.map(|g| (g, &seed)).collect();
        let all: Vec<_> = (0..self.plan.columns()).map(|f| (f, &masks)).collect();
        Ok(Ciphertext {
            client: self,
            instance: key.instance,
            pads: Streams::new(PAD, &own),
            masks: Streams::new(MASK, &all),
            tags: Streams::new(TAG, &own),
            products: Secret::zeros(own.len() * all.len()),
            sent: 0,
        })
    }
}

impl Ciphertext<'_> {
    /// `e_g = x_g + r_g` on the rows of one block.
    ///
    /// Timing: constant in the secret table and streams.
    fn block(&mut self, block: usize) -> Secret<u64> {
        let Client { plan, table, .. } = self.client;
        let (rows, length) = (plan.rows_of(block), plan.rows_of(block).len());
        let mut e = Secret::zeros(table.columns.len() * length);
        let masks = if e.is_empty() { 0 } else { plan.columns() };
        among_threads(masks * length, || {
            self.pads.fill(&mut e, length);
            for (e, x) in e.chunks_mut(length).zip(&table.columns) {
                (e.iter_mut().zip(&x[rows.clone()]))
                    .for_each(|(r, &x)| *r = r.wrapping_add_signed(x));
            }
            let mut a = Secret::zeros(masks * length);
            self.masks.fill(&mut a, length);
            add_products(&mut self.products, &e, &a, length, Part::All);
        });
        e
    }

    /// `t_{f,g} = ⟨m_f, e_g⟩ + z_{f,g}`.
    ///
    /// Timing: constant in the secret streams.
    fn tags(&mut self) -> Secret<u64> {
        let mut t = Secret::zeros(self.products.len());
        self.tags.fill(&mut t, self.client.plan.columns());
        (t.iter_mut().zip(self.products.iter())).for_each(|(z, &sum)| *z = sum.wrapping_add(*z));
        t
    }
}

impl Iterator for Ciphertext<'_> {
    type Item = Message;

    /// Timing: constant in the secret table and streams.
    fn next(&mut self) -> Option<Message> {
        let (Client { plan, number, .. }, block) = (self.client, self.sent);
        let (kind, index, words) = match plan.blocks().checked_sub(block)? {
            0 => (Kind::Tags, *number, self.tags()),
            _ => (
                Kind::Block,
                block * plan.clients() + number,
                self.block(block),
            ),
        };
        self.sent += 1;
        Some(Message {
            instance: self.instance,
            kind,
            index,
            words,
        })
    }
}
