//! The aggregator as a program. Spec: §16.5.

use std::convert::Infallible;
use std::marker::PhantomData;
use std::path::Path;
use std::time::{Duration, Instant};

use super::checkpoint::State;
use super::control::{Control, Layout};
use super::folder::CHECKPOINT_FILE;
use super::follower::{Follower, follow, take_leave};
use super::link::{Break, Link};
use super::lobby::{Arrivals, Lobby};
use super::run::Run;
use super::settings::with_scheme;
use super::{Error, Folder, Monitor, Result};
use crate::data::Output;
use crate::protocol::{Aggregator, Party};
use crate::qmife::Scheme;

/// Saving every iteration would cost more than the iteration. What a crash loses is done again,
/// with the same result.
const SAVE_INTERVAL: Duration = Duration::from_millis(250);

/// Runs the aggregator until training ends, and writes the model to `out`.
pub fn run_aggregator(folder: &Folder, out: &Path, monitor: &mut dyn Monitor) -> Result<()> {
    if folder.party != Party::Aggregator {
        return Err(folder.not_of("the aggregator"));
    }
    if folder.keeps(out) {
        let cause = "is one of the aggregator's own files; give another --out";
        return Err(Error::Setup(format!("{} {cause}", out.display())));
    }
    let output = Output::new(out, &[])?;
    with_scheme!(
        folder.options.scheme,
        aggregate(&mut Run::new(folder, monitor), output)
    )
}

fn aggregate<Q: Scheme>(run: &mut Run, output: Output) -> Result<()> {
    let folder = run.folder;
    let state = State::load(folder)?;
    if let Some(state) = state.as_ref().filter(|state| state.is_complete()) {
        state.write_model(folder, &output)?;
        if folder.is_finished()? {
            take_leave(run, &resume(folder, state.done));
            return Ok(());
        }
    } else if let Some(State {
        done, iterations, ..
    }) = &state
    {
        run.note(format!("going on from iteration {done} of {iterations}"));
    }
    let lobby = Lobby::open(folder, |party, first| {
        matches!((party, first), (Party::Client(_), Control::Join { .. }))
    })?;
    let mut collector = Collector::<Q> {
        lobby,
        output,
        state,
        scheme: PhantomData,
    };
    follow(run, &mut collector)?;
    if !collector.state.is_some_and(|state| state.is_complete()) {
        return Err(Error::Stopped(format!(
            "the run has finished, but its last {CHECKPOINT_FILE} is gone; prepare a new run with `init`"
        )));
    }
    Ok(())
}

fn resume(folder: &Folder, iteration: u64) -> Control {
    Control::Resume {
        settings: folder.settings.clone(),
        iteration,
    }
}

struct Collector<Q> {
    lobby: Lobby,
    output: Output,
    state: Option<State>,
    scheme: PhantomData<Q>,
}

impl<Q: Scheme> Follower for Collector<Q> {
    fn greeting(&self, folder: &Folder) -> Control {
        resume(folder, self.state.as_ref().map_or(0, |state| state.done))
    }

    fn session(
        &mut self,
        run: &mut Run,
        ttp: &mut Link,
        session: String,
        layout: Layout,
    ) -> std::result::Result<Infallible, Break> {
        let outcome = self.train(run, ttp, &session, layout);
        if let Err(Break::Failed(_)) = outcome {
            // The cause may depend on the weights, and stays here. If this is lost, the TTP times out.
            let _ = ttp.tell(&Control::End {
                error: Some(String::new()),
            });
        }
        outcome?;
        ttp.tell(&Control::End { error: None })?;
        ttp.hear()?;
        Err(ttp.out_of_turn())
    }
}

impl<Q: Scheme> Collector<Q> {
    /// ```text
    /// 1  accept the layout, unless training began with another
    /// 2  for each iteration, take each slot's ciphertext from the client of that slot
    /// 3      ask for the keys, and decrypt with each as it comes
    /// 4      update the weights, and save them now and then
    /// 5  write the model
    /// ```
    fn train(
        &mut self,
        run: &mut Run,
        ttp: &mut Link,
        session: &str,
        layout: Layout,
    ) -> std::result::Result<(), Break> {
        let folder = run.folder;
        let state = match &mut self.state {
            Some(state) => state,
            none => none.insert(State::new(folder, layout.clone())?),
        };
        state.check_layout(folder, &layout)?; // 1
        let aggregator = Aggregator::<Q>::new(state.plan.setting().clone())?;
        let scheme = aggregator.scheme();
        ttp.wait = run.start(scheme, &state.plan, state.iterations)?;
        ttp.tell(&Control::Ack)?;
        let mut clients = admit(&self.lobby, ttp, session, layout.features.len())?;

        let mut saved = Instant::now();
        while !state.is_complete() {
            let owners = (0..clients.len()).chain([layout.label_holder]).enumerate();
            let ciphertexts = owners.map(|(slot, owner)| clients[owner].receive(scheme, slot));
            let ciphertexts = ciphertexts.collect::<std::result::Result<Vec<_>, _>>()?; // 2
            let instance = ciphertexts[0].instance;
            if instance.iteration != state.done {
                return Err(clients[0].out_of_turn());
            }
            let weights = state.descent.function_weights();
            let mut decryption = aggregator.collect(instance, &weights, ciphertexts)?;
            ttp.send(scheme, decryption.key_request())?; // 3
            for key in 0..scheme.keys() {
                decryption.decrypt(ttp.receive(scheme, key)?)?;
            }
            state.descent.step(&decryption.finish()?)?; // 4
            state.done += 1;
            if saved.elapsed() >= SAVE_INTERVAL || state.is_complete() {
                state.save(folder)?;
                saved = Instant::now();
            }
            run.reached(state.done);
        }
        Ok(state.write_model(folder, &self.output)?) // 5
    }
}

/// The links of the `count` clients that join this session, in layout order.
fn admit(
    lobby: &Lobby,
    ttp: &Link,
    session: &str,
    count: usize,
) -> std::result::Result<Vec<Link>, Break> {
    let (mut joined, deadline) = (Arrivals::new(), Instant::now() + ttp.wait);
    let is_current =
        |first: &Control| matches!(first, Control::Join { session: id } if id == session);
    while let Some(absent) = (0..count)
        .map(Party::Client)
        .find(|client| !joined.contains_key(client))
    {
        if !ttp.line.is_quiet() || Instant::now() >= deadline {
            return Err(Break::Lost(absent, "it did not connect".into()));
        }
        joined.extend(
            lobby
                .take()
                .into_iter()
                .filter(|(_, (_, first))| is_current(first)),
        );
    }
    let prepare = |(mut link, _): (Link, Control)| {
        link.wait = ttp.wait;
        link.watch(ttp);
        link
    };
    Ok(joined.into_values().map(prepare).collect())
}
