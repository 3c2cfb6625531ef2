//! The aggregator under Algorithm 1. Spec: §16.5.

use std::marker::PhantomData;
use std::time::{Duration, Instant};

use super::checkpoint::State;
use super::divergence::gradient_length;
use super::messages::{begin, receive};
use crate::ErrorClass;
use crate::data::{ModelFile, Output};
use crate::net::error::Result;
use crate::net::rendezvous::Run;
use crate::net::rendezvous::aggregator::{Collector, admit, collect};
use crate::net::state::Control;
use crate::net::transport::{InSession, Link, Lobby};
use crate::protocol::Aggregator;
use crate::qmife::Scheme;
use crate::session::control::Start;

/// Saving every iteration would cost more than the iteration. What a crash loses is done again,
/// with the same result.
const SAVE_INTERVAL: Duration = Duration::from_millis(250);

pub(crate) fn run<Q: Scheme>(run: &mut Run, output: &Output) -> Result<()> {
    let state = State::load(run.folder)?;
    if let Some(state) = state.as_ref().filter(|state| !state.is_complete()) {
        let (done, iterations) = (state.done, state.iterations);
        run.note(format!("going on from iteration {done} of {iterations}"));
    }
    collect(run, Descending::<Q>(state, PhantomData), output)
}

/// Algorithm 1. It has a state from its first session on.
struct Descending<Q>(Option<State>, PhantomData<Q>);

impl<Q: Scheme> Collector for Descending<Q> {
    fn done(&self) -> u64 {
        self.0.as_ref().map_or(0, |state| state.done)
    }

    fn is_complete(&self) -> bool {
        self.0.as_ref().is_some_and(State::is_complete)
    }

    /// ```text
    /// 1  accept the layout, unless training began with another
    /// 2  for each iteration, take each slot's ciphertext from the client of that slot
    /// 3      ask for the keys, and decrypt with each as it comes
    /// 4      update the weights, and save them now and then, unless the last have blown up
    /// ```
    fn train(
        &mut self,
        run: &mut Run,
        lobby: &Lobby,
        ttp: &mut Link,
        start: &Start,
    ) -> InSession<()> {
        // 1. The layout.
        let (folder, layout) = (run.folder, &start.layout);
        let state = match &mut self.0 {
            Some(state) => state,
            none => none.insert(State::new(folder, layout.clone())?),
        };
        state.layout.check_same(&folder.settings, layout)?;
        let aggregator = Aggregator::<Q>::new(state.plan.setting().clone())?;
        let scheme = aggregator.scheme();
        ttp.wait = begin(run, scheme, &state.plan, state.iterations)?;
        ttp.tell(&Control::Ack)?;
        let mut clients = admit(folder, lobby, ttp, start)?;
        clients.iter_mut().for_each(|client| client.watch(ttp));

        let mut saved = Instant::now();
        while !state.is_complete() {
            // 2. The ciphertexts.
            let owners = (0..clients.len()).chain([layout.label_holder]).enumerate();
            let ciphertexts =
                owners.map(|(slot, owner)| receive(&mut clients[owner], scheme, slot));
            let ciphertexts = ciphertexts.collect::<InSession<Vec<_>>>()?;
            let instance = ciphertexts[0].instance;
            if instance.iteration != state.done {
                return Err(clients[0].out_of_turn());
            }

            // 3. The keys.
            let weights = state.descent.function_weights();
            let mut decryption = aggregator.collect(instance, &weights, ciphertexts)?;
            ttp.send(&decryption.key_request().encode(scheme)?)?;
            for key in 0..scheme.keys() {
                decryption.decrypt(receive(ttp, scheme, key)?)?;
            }

            // 4. The update.
            let products = decryption.finish()?;
            state.descent.step(&products)?;
            state.divergence.observe(&state.plan, &weights, &products);
            state.done += 1;
            if state.is_complete() && state.divergence.blew_up(&state.plan, &state.descent) {
                let rate = folder.options.rule(&state.plan).learning_rate;
                return Err(ErrorClass::Diverged.because(format!(
                    "training diverged: the gradients show that the weights grew until they fit far worse than all-zero weights, as one outlier can cause; prepare a new run with --method one-round, or lower --learning-rate from {rate}"
                )).into());
            }
            if saved.elapsed() >= SAVE_INTERVAL || state.is_complete() {
                state.save(folder)?;
                saved = Instant::now();
            }
            run.monitor
                .gradient(gradient_length(&state.plan, &products));
            run.reached(state.done);
        }
        Ok(())
    }

    fn write_model(&self, run: &mut Run, output: &Output) -> Result<()> {
        self.0.iter().try_for_each(|state| {
            let mut model = ModelFile::of_weights(&state.plan, &state.descent);
            state.layout.write_model(run.folder, &mut model, output)
        })
    }
}
