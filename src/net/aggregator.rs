//! The aggregator as a program, and the checkpoint from which every session starts. Spec: §16.5.

use std::convert::Infallible;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::control::{Control, Layout};
use super::folder::CHECKPOINT_FILE;
use super::follower::{Follower, follow, take_leave};
use super::link::{Break, Link};
use super::lobby::{Arrivals, Lobby};
use super::run::Run;
use super::settings::{Settings, with_scheme};
use super::{Error, Folder, Monitor, Result};
use crate::data::{ModelFile, Output};
use crate::protocol::{Aggregator, Descent, Party, Plan};
use crate::qmife::Scheme;

/// Saving every iteration would cost more than the iteration. What a crash loses is done again,
/// with the same result.
const SAVE_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Serialize, Deserialize)]
struct Checkpoint {
    settings: Settings,
    layout: Layout,
    iteration: u64,
    exact_weights: Vec<String>,
}

/// Training as far as it has come.
struct State {
    layout: Layout,
    plan: Plan,
    iterations: u64,
    done: u64,
    descent: Descent,
}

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
    if let Some(state) = &state {
        if state.done == state.iterations && folder.is_finished()? {
            take_leave(run, &resume(folder, state.done));
            return state.write_model(folder, &output);
        }
        run.note(format!(
            "going on from iteration {} of {}",
            state.done, state.iterations
        ));
    }
    let lobby = Lobby::open(folder, |party, first| {
        matches!((party, first), (Party::Client(_), Control::Join { .. }))
    })?;
    follow(
        run,
        &mut Collector::<Q> {
            lobby,
            output,
            state,
            scheme: PhantomData,
        },
    )
}

fn resume(folder: &Folder, iteration: u64) -> Control {
    Control::Resume {
        settings: folder.settings.clone(),
        iteration,
    }
}

impl State {
    fn new(folder: &Folder, layout: Layout) -> Result<Self> {
        let (plan, iterations) = layout.plan(&folder.options)?;
        let descent = Descent::new(plan.clone(), folder.options.rule(&plan))?;
        Ok(Self {
            layout,
            plan,
            iterations,
            done: 0,
            descent,
        })
    }

    fn load(folder: &Folder) -> Result<Option<Self>> {
        let Some(saved) = folder.load::<Checkpoint>(CHECKPOINT_FILE)? else {
            return Ok(None);
        };
        let refusal = |cause: &str| {
            let path = folder.path.join(CHECKPOINT_FILE);
            Error::Setup(format!(
                "{} {cause}, or remove it to train from the start",
                path.display()
            ))
        };
        if saved.settings != folder.settings {
            return Err(refusal(
                "was saved under other settings; restore party.json",
            ));
        }
        let restore = || {
            let mut state = Self::new(folder, saved.layout).ok()?;
            let weights = saved.exact_weights.iter().map(|weight| weight.parse().ok());
            let (plan, rule) = (state.plan.clone(), folder.options.rule(&state.plan));
            state.descent = Descent::resume(plan, rule, weights.collect::<Option<_>>()?).ok()?;
            state.done = saved.iteration;
            (state.done <= state.iterations).then_some(state)
        };
        restore()
            .map(Some)
            .ok_or_else(|| refusal("is damaged; restore it"))
    }

    fn save(&self, folder: &Folder) -> Result<()> {
        let checkpoint = Checkpoint {
            settings: folder.settings.clone(),
            layout: self.layout.clone(),
            iteration: self.done,
            exact_weights: self.descent.weights().iter().map(i64::to_string).collect(),
        };
        folder.save(CHECKPOINT_FILE, &checkpoint)
    }

    fn check_layout(&self, folder: &Folder, layout: &Layout) -> Result<()> {
        if *layout == self.layout {
            return Ok(());
        }
        let (old, new) = (&self.layout.data_digests, &layout.data_digests);
        let changed = (0..new.len()).filter(|&client| old.get(client) != new.get(client));
        Err(Error::Stopped(format!(
            "the data of {} is not what training began with; go back to that, or prepare a new run with `init`",
            folder.settings.describe(changed.map(Party::Client))
        )))
    }

    fn write_model(&self, folder: &Folder, output: &Output) -> Result<()> {
        let mut model = ModelFile::of_weights(&self.plan, &self.descent);
        let clients = folder
            .settings
            .clients
            .iter()
            .zip(&self.layout.data_digests);
        for (share, (client, digest)) in model.parties.iter_mut().zip(clients) {
            (share.client, share.digest) = (Some(client.clone()), Some(digest.clone()));
        }
        let own: Option<PathBuf> = folder.path.canonicalize().ok();
        model.folder = own.and_then(|own| Some(own.parent()?.to_str()?.to_owned()));
        Ok(model.write(output)?)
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
        while state.done < state.iterations {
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
            if saved.elapsed() >= SAVE_INTERVAL || state.done == state.iterations {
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
