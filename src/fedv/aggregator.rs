//! The aggregator's side of one iteration: first `u`, then `z = uᵀX`. Spec: §13.8.

use super::message::{Columns, FusionRequest, GradientRequest, Integers, Shares, Weights};
use super::tally::Tally;
use super::{multi_input, single_input};
use crate::encoding::Instance;
use crate::error::{Result, ensure};
use crate::protocol::{Message, Setting};

/// The aggregator between iterations.
pub(crate) struct Aggregator {
    setting: Setting,
    pub(super) decryptions: Tally,
}

/// The aggregator within one iteration.
pub(crate) struct Round<'a> {
    aggregator: &'a Aggregator,
    instance: Instance,
    weights: &'a [i64],
    /// No entry of `u` is larger.
    error_bound: u128,
    /// No entry of `z` is larger.
    result_bound: u128,
}

impl Aggregator {
    /// Timing: variable; public inputs only.
    pub(crate) fn new(setting: Setting) -> Self {
        Self {
            setting,
            decryptions: Tally::default(),
        }
    }

    /// Checks the weights, and works out the bounds that follow from them.
    ///
    /// Timing: variable; the aggregator knows the weights.
    pub(crate) fn begin<'a>(&'a self, instance: Instance, weights: &'a [i64]) -> Result<Round<'a>> {
        let result_bound = self.setting.check_weights(weights)?;
        let bounds = self.setting.bounds();
        let sum: u128 = weights.iter().map(|w| u128::from(w.unsigned_abs())).sum();
        Ok(Round {
            aggregator: self,
            instance,
            weights,
            error_bound: u128::from(bounds.label) + u128::from(bounds.data) * sum,
            result_bound,
        })
    }
}

impl Round<'_> {
    /// Timing: constant in `values`.
    fn message<const KIND: u8>(&self, index: usize, values: Vec<i64>) -> Message<Integers<KIND>> {
        Message {
            instance: self.instance,
            index,
            body: Integers(values),
        }
    }

    /// `w_i`, for client `i`. This is the first thing that FedV gives away.
    ///
    /// Timing: constant in the weights.
    pub(super) fn weights(&self, client: usize) -> Result<Message<Weights>> {
        let shape = self.aggregator.setting.shape();
        Ok(self.message(client, shape.client_weights(self.weights, client)?.to_vec()))
    }

    /// The request for the fusion vector, in which every client takes part.
    ///
    /// Timing: reads no secret.
    pub(super) fn fusion_request(&self) -> Message<FusionRequest> {
        self.message(0, vec![1; self.aggregator.setting.shape().clients()])
    }

    /// The bodies of exactly one message per client, which may come in any order.
    ///
    /// Timing: variable; ciphertexts are public.
    pub(crate) fn collect<B>(&self, mut messages: Vec<Message<B>>) -> Result<Vec<B>> {
        (messages.iter()).try_for_each(|message| self.instance.check(&message.instance))?;
        messages.sort_by_key(|message| message.index);
        let senders: Vec<usize> = messages.iter().map(|message| message.index).collect();
        let clients = self.aggregator.setting.shape().clients();
        ensure!(
            senders.iter().copied().eq(0..clients),
            Slot,
            "each of {clients} clients must send its ciphertexts once, and they came from {senders:?}"
        );
        Ok(messages.into_iter().map(|message| message.body).collect())
    }

    /// The first step: `u`, sample by sample, as the request for the next key. This is the second
    /// thing that FedV gives away.
    ///
    /// Timing: constant in the secret `key`; variable in `u`, which the aggregator learns.
    pub(crate) fn decrypt_error(
        &self,
        shares: &[Shares],
        key: &Message<multi_input::FunctionKey>,
    ) -> Result<Message<GradientRequest>> {
        self.instance.check(&key.instance)?;
        let fusion = self.fusion_request().body.0;
        let error = |sample: usize| {
            let ciphertexts: Vec<_> = shares.iter().map(|client| client.0[sample]).collect();
            self.aggregator.decryptions.multi_input.add(1);
            let u =
                multi_input::decrypt(&key.body, &fusion, sample, &ciphertexts, self.error_bound);
            // No logarithm is past the reach of 2^40.
            u.map(|u| u as i64)
        };
        let samples = 0..self.aggregator.setting.shape().samples();
        Ok(self.message(0, samples.map(error).collect::<Result<_>>()?))
    }

    /// The second step: `⟨u, column⟩` for each column in layout order, each when it is taken.
    ///
    /// Timing: constant in the secret `key`; variable in `u` and `z`, which the aggregator learns.
    pub(crate) fn decrypt_products(
        &self,
        u: &[i64],
        columns: &[Columns],
        key: &Message<single_input::FunctionKey>,
    ) -> Result<impl Iterator<Item = Result<i128>>> {
        self.instance.check(&key.instance)?;
        let columns = columns.iter().flat_map(|client| &client.0);
        Ok(columns.map(|column| {
            self.aggregator.decryptions.single_input.add(1);
            single_input::decrypt(&key.body, u, column, self.result_bound)
        }))
    }
}
