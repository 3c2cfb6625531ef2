//! All three roles in one process, and the same sums with no encryption. Spec: §18.6.

use super::kernel::{Part, add_products};
use super::{Aggregator, Client, Message, Ttp};
use crate::encoding::{Secret, Seed};
use crate::error::Result;
use crate::one_round::privacy::Noise;
use crate::one_round::{Moments, Plan, Table};
use crate::protocol::{Observer, Party, Phase, carry};
use crate::threads::start_threads;

/// A TTP and the clients. One process sees everything, so this is a simulation.
pub struct Federation {
    plan: Plan,
    ttp: Ttp,
    clients: Vec<Client>,
}

/// Timing: constant in the secret body, unless the observer is not.
fn send(
    plan: &Plan,
    route: (Party, Party),
    message: Message,
    observer: &mut dyn Observer,
) -> Result<Message> {
    let kind = message.kind;
    let decode = |bytes: &[u8]| Message::decode(plan, kind, bytes);
    carry(observer, route, message, Message::encode, decode)
}

impl Federation {
    /// Takes one table per client, and for a private plan the seed of its noise.
    ///
    /// Timing: as [`Client::new`] and [`Ttp::new`].
    pub fn new(plan: &Plan, tables: Vec<Table>, noise: Option<&Seed>) -> Result<Self> {
        Table::check_count(&tables, plan)?;
        // Seven matrices of words, and at each client a stream for every column.
        plan.check_room_for_matrices(56 + 400 * plan.clients() / plan.columns())?;
        start_threads();
        let client = |(number, table)| Client::new(plan, number, table);
        let clients = tables.into_iter().enumerate().map(client);
        Ok(Self {
            plan: plan.clone(),
            clients: clients.collect::<Result<_>>()?,
            ttp: Ttp::new(plan, noise)?,
        })
    }

    /// One attempt, with the TTP's coins. The phases of KeyGen and Dec all have the number 0.
    ///
    /// Timing: as the roles that it runs; `coins` is secret.
    pub fn run(&mut self, coins: Seed, observer: &mut dyn Observer) -> Result<Moments> {
        // 1. The TTP runs Setup.
        let plan = &self.plan;
        observer.enter(Phase::Setup);
        let (mut function_key, keys) = self.ttp.setup(coins);

        // 2. Each client gets its key.
        let mut ciphertexts = Vec::new();
        for (number, (client, key)) in self.clients.iter_mut().zip(keys).enumerate() {
            let key = send(plan, (Party::Ttp, Party::Client(number)), key, observer)?;
            observer.enter(Phase::Encrypt(number));
            ciphertexts.push(client.encrypt(key)?);
        }

        // 3. The aggregator takes the ciphertexts and the function key, block by block.
        observer.enter(Phase::Decrypt(0));
        let mut aggregator = Aggregator::new(plan);
        while let Some((sender, ..)) = aggregator.awaits() {
            let (phase, source): (_, &mut dyn Iterator<Item = Message>) = match sender {
                Party::Client(number) => (Phase::Encrypt(number), &mut ciphertexts[number]),
                _ => (Phase::KeyGen(0), &mut function_key),
            };
            observer.enter(phase);
            let Some(message) = source.next() else { break };
            let message = send(plan, (sender, Party::Aggregator), message, observer)?;
            observer.enter(Phase::Decrypt(0));
            aggregator.receive(message)?;
        }
        aggregator.finish()
    }
}

/// The scheme `plain`: what [`Federation::run`] gives, from the pooled tables.
///
/// Timing: variable; there is no encryption.
pub fn in_the_clear(plan: &Plan, tables: &[Table], noise: Option<&Seed>) -> Result<Moments> {
    Table::check_count(tables, plan)?;
    for (client, table) in tables.iter().enumerate() {
        table.check(plan, client)?;
    }
    // The sums, and the triangles of the noise and of the result.
    plan.check_room_for_matrices(20)?;
    start_threads();
    let n = plan.columns();
    let (mut sums, mut x) = (
        Secret::zeros(n * n),
        Secret::zeros(n * plan.rows_of(0).len()),
    );
    for rows in (0..plan.blocks()).map(|block| plan.rows_of(block)) {
        let x = &mut x[..n * rows.len()];
        let columns = tables.iter().flat_map(|table| &table.columns);
        for (part, column) in x.chunks_mut(rows.len()).zip(columns) {
            part.copy_from_slice(bytemuck::cast_slice(&column[rows.clone()]));
        }
        add_products(&mut sums, x, x, rows.len(), Part::Triangle);
    }
    let noise = Noise::draw_vartime(plan, noise)?;
    let entry = |((f, g), &noise)| u64::wrapping_add(sums[f * n + g], noise) as i64;
    Moments::new(plan, plan.triangle().zip(noise.iter()).map(entry).collect())
}
