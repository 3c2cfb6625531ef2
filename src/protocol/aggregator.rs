//! The aggregator's side of one iteration: from ciphertexts and keys to `z = uᵀX`.
//!
//! Paper: Algorithm 1 (`alg:training`), Training-Aggregator, up to `res`. Spec: §8.4.

use super::{KeyRequest, Message, Setting};
use crate::encoding::Instance;
use crate::error::{ErrorClass, Result, ensure};
use crate::qmife::Scheme;

/// The aggregator between iterations. Its weights are in a [`Descent`](super::Descent).
#[derive(Debug)]
pub struct Aggregator<Q> {
    setting: Setting,
    scheme: Q,
}

/// The aggregator once it has every ciphertext. It takes keys one at a time.
pub struct Decryption<'a, Q: Scheme> {
    aggregator: &'a Aggregator<Q>,
    instance: Instance,
    weights: Vec<i64>,
    bound: u128,
    combined: Q::Combined,
    products: Vec<i128>,
}

impl<Q: Scheme> Aggregator<Q> {
    /// An aggregator for this setting.
    ///
    /// Timing: variable; public inputs only.
    pub fn new(setting: Setting) -> Result<Self> {
        Ok(Self {
            scheme: Q::for_shape(setting.shape())?,
            setting,
        })
    }

    /// The public parameters, for encoding and decoding messages.
    ///
    /// Timing: reads no secret.
    pub fn scheme(&self) -> &Q {
        &self.scheme
    }

    /// Takes exactly one ciphertext per slot, in any order, to be decrypted under `weights`.
    ///
    /// Timing: variable; the aggregator knows the weights, and ciphertexts are public.
    pub fn collect(
        &self,
        instance: Instance,
        weights: &[i64],
        mut ciphertexts: Vec<Message<Q::Ciphertext>>,
    ) -> Result<Decryption<'_, Q>> {
        let bound = self.setting.check_weights(weights)?;
        ciphertexts
            .iter()
            .try_for_each(|message| instance.check(&message.instance))?;
        for slot in 0..self.scheme.slots() {
            let count = ciphertexts
                .iter()
                .filter(|message| message.index == slot)
                .count();
            ensure!(count != 0, Slot, "the ciphertext of slot {slot} is missing");
            ensure!(
                count == 1,
                Slot,
                "the ciphertext of slot {slot} is repeated"
            );
        }
        ciphertexts.sort_by_key(|message| message.index);
        let combined = self.scheme.combine(
            ciphertexts
                .into_iter()
                .map(|message| message.body)
                .collect(),
        )?;
        Ok(Decryption {
            aggregator: self,
            instance,
            weights: weights.to_vec(),
            bound,
            combined,
            products: Vec::new(),
        })
    }
}

impl<Q: Scheme> Decryption<'_, Q> {
    /// The request for this iteration's keys, to be sent to the TTP.
    ///
    /// Timing: constant in the weights.
    pub fn key_request(&self) -> Message<KeyRequest> {
        Message {
            instance: self.instance,
            index: 0,
            body: KeyRequest(self.weights.clone()),
        }
    }

    /// Takes the next key in layout order: `res[idx] = Dec(CT, SK_{i,p})`.
    ///
    /// Timing: variable in the result, which the aggregator learns anyway.
    pub fn decrypt(&mut self, key: Message<Q::FunctionKey>) -> Result<()> {
        let Aggregator { setting, scheme } = self.aggregator;
        self.instance.check(&key.instance)?;
        let next = self.products.len();
        let column = setting
            .shape()
            .columns()
            .nth(next)
            .filter(|_| key.index == next);
        let column = column.ok_or_else(|| {
            ErrorClass::Slot.because(format!(
                "key {} came after {next} of the {} keys",
                key.index,
                scheme.keys()
            ))
        })?;
        let function = setting.function(&self.weights, column)?;
        self.products
            .push(scheme.decrypt(&self.combined, &key.body, &function, self.bound)?);
        Ok(())
    }

    /// `z`, one value per column.
    ///
    /// Timing: reads no secret.
    pub fn finish(self) -> Result<Vec<i128>> {
        let next = self.products.len();
        ensure!(
            next == self.aggregator.scheme.keys(),
            Slot,
            "key {next} is missing"
        );
        Ok(self.products)
    }
}
