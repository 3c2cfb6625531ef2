//! The trusted third party: Setup, and the one function key. It is sent nothing. Spec: §18.6.

use super::coins::{MASK, PAD, Streams, TAG, client_seed, mask_seed};
use super::kernel::{Part, add_products, among_threads};
use super::message::{SEED_WORDS, read_words};
use super::{Kind, Message};
use crate::encoding::{Instance, Secret, Seed};
use crate::error::Result;
use crate::one_round::Plan;
use crate::one_round::privacy::Noise;
use crate::protocol::draw_instance;

/// The TTP of one run. Every instance that it starts has fresh pads and the same noise.
#[derive(Debug)]
pub struct Ttp {
    plan: Plan,
    noise: Secret<u64>,
}

/// The master key, as it turns into the function key: `p` block by block, and then `k`. Each
/// message is made when it is taken, and none can be made twice.
pub struct FunctionKey<'a> {
    ttp: &'a Ttp,
    instance: Instance,
    pads: Streams,
    masks: Streams,
    tags: Streams,
    /// `⟨r_f, r_g⟩` over the blocks so far.
    products: Secret<u64>,
    sent: usize,
}

impl Ttp {
    /// A private plan, and no other, takes the seed of its noise. That seed must serve one table
    /// and one plan only, and every attempt on that table must use it (§19.7).
    ///
    /// Timing: variable in the secret `noise`, which is outside the constant-time boundary.
    pub fn new(plan: &Plan, noise: Option<&Seed>) -> Result<Self> {
        // The products, the words `z`, and the triangles of the noise and of `k`.
        plan.check_room_for_matrices(24)?;
        Ok(Self {
            plan: plan.clone(),
            noise: Noise::draw_vartime(plan, noise)?,
        })
    }

    /// Starts an instance. The function key is for the aggregator, and encryption key `i` for
    /// client `i` and nobody else.
    ///
    /// Take `coins` from [`Seed::from_os`]. Equal coins give equal keys, and only a client that
    /// has had them before can refuse them.
    ///
    /// Timing: constant in the secret `coins`.
    pub fn setup(&self, coins: Seed) -> (FunctionKey<'_>, Vec<Message>) {
        let (plan, instance) = (&self.plan, draw_instance(&coins, 0));
        let coins = coins.derive("setup", 0);
        let clients = || 0..plan.clients();
        let seeds: Vec<Seed> = clients().map(|i| client_seed(&coins, i)).collect();
        let masks = mask_seed(&coins);

        let encryption_key = |index: usize| {
            let mut words = Secret::zeros(2 * SEED_WORDS);
            read_words(&mut words, seeds[index].expose());
            // With the masks the aggregator could read everything, so they go only where needed.
            if !plan.columns_of(index).is_empty() {
                read_words(&mut words[SEED_WORDS..], masks.expose());
            }
            Message {
                instance,
                kind: Kind::EncryptionKey,
                index,
                words,
            }
        };
        let owners = clients().flat_map(|i| plan.columns_of(i).map(move |g| (g, i)));
        let owned: Vec<_> = owners.map(|(g, owner)| (g, &seeds[owner])).collect();
        let shared: Vec<_> = (0..plan.columns()).map(|f| (f, &masks)).collect();
        let key = FunctionKey {
            ttp: self,
            instance,
            pads: Streams::new(PAD, &owned),
            masks: Streams::new(MASK, &shared),
            tags: Streams::new(TAG, &owned),
            products: Secret::zeros(plan.columns().pow(2)),
            sent: 0,
        };
        (key, clients().map(encryption_key).collect())
    }
}

impl FunctionKey<'_> {
    /// `p_f = r_f + m_f` on the next `length` rows.
    ///
    /// Timing: constant in the secret streams.
    fn block(&mut self, length: usize) -> Secret<u64> {
        let words = self.ttp.plan.columns() * length;
        let (mut r, mut p) = (Secret::zeros(words), Secret::zeros(words));
        among_threads(words, || {
            self.pads.fill(&mut r, length);
            add_products(&mut self.products, &r, &r, length, Part::Triangle);
            self.masks.fill(&mut p, length);
            (p.iter_mut().zip(r.iter())).for_each(|(a, &r)| *a = r.wrapping_add(*a));
        });
        p
    }

    /// `k_{f,g} = ⟨r_f, r_g⟩ − z_{f,g} − z_{g,f} + Ξ_{f,g}`.
    ///
    /// Timing: constant in the secret streams and noise.
    fn scalars(&mut self) -> Secret<u64> {
        let (plan, n) = (&self.ttp.plan, self.ttp.plan.columns());
        let (mut z, mut k) = (Secret::zeros(n * n), Secret::copy_of(&self.ttp.noise));
        self.tags.fill(&mut z, n);
        for (k, (f, g)) in k.iter_mut().zip(plan.triangle()) {
            let both = z[f * n + g].wrapping_add(z[g * n + f]);
            *k = k.wrapping_add(self.products[f * n + g]).wrapping_sub(both);
        }
        k
    }
}

impl Iterator for FunctionKey<'_> {
    type Item = Message;

    /// Timing: constant in the secret streams and noise.
    fn next(&mut self) -> Option<Message> {
        let (plan, block) = (&self.ttp.plan, self.sent);
        let (kind, index, words) = match plan.blocks().checked_sub(block)? {
            0 => (Kind::KeyScalars, 0, self.scalars()),
            _ => (Kind::KeyBlock, block, self.block(plan.rows_of(block).len())),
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
