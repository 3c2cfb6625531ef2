//! The aggregator's side: it follows the TTP, admits the clients, and says when training is done.
//! Spec: §16.5.

use std::time::Instant;

use super::follower::{Follower, follow, take_leave};
use super::run::Run;
use crate::data::Output;
use crate::net::error::{Error, Result};
use crate::net::state::{CHECKPOINT_FILE, Control, Folder};
use crate::net::transport::{Arrivals, InSession, Link, Lobby, SessionEnd};
use crate::protocol::Party;
use crate::session::control::Start;

/// The aggregator's state under one method.
pub(crate) trait Collector {
    /// How many iterations are done.
    fn done(&self) -> u64;

    fn is_complete(&self) -> bool;

    /// Trains to the end within one session.
    fn train(
        &mut self,
        run: &mut Run,
        lobby: &Lobby,
        ttp: &mut Link,
        start: &Start,
    ) -> InSession<()>;

    /// Writes the model of a complete state.
    fn write_model(&self, run: &mut Run, output: &Output) -> Result<()>;
}

/// Goes on from `state` until the run ends.
pub(crate) fn collect(run: &mut Run, state: impl Collector, output: &Output) -> Result<()> {
    let (folder, was_complete) = (run.folder, state.is_complete());
    if was_complete {
        state.write_model(run, output)?;
        if folder.is_finished()? {
            take_leave(run, &resume(folder, state.done()));
            return Ok(());
        }
        run.note(
            "training was already complete, and the model is written; waiting to tell the others"
                .into(),
        );
    }
    let mut program = Program {
        lobby: Lobby::open(folder)?,
        output,
        state,
    };
    match follow(run, &mut program) {
        // Its own work is done, whether or not the others come back.
        Err(Error::Stopped(_)) if was_complete && run.is_out_of_time() => {
            run.note(
                "the others did not come back, so they do not know that training is done".into(),
            );
        }
        outcome => outcome?,
    }
    if !program.state.is_complete() {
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

struct Program<'a, C> {
    lobby: Lobby,
    output: &'a Output,
    state: C,
}

impl<C: Collector> Follower for Program<'_, C> {
    fn greeting(&self, run: &Run) -> Control {
        resume(run.folder, self.state.done())
    }

    fn session(&mut self, run: &mut Run, ttp: &mut Link, start: Start) -> InSession {
        let outcome = (self.state.train(run, &self.lobby, ttp, &start))
            .and_then(|()| Ok(self.state.write_model(run, self.output)?));
        if let Err(SessionEnd::Failed(_)) = outcome {
            // The cause may depend on the weights, and stays here. If this is lost, the TTP times out.
            let _ = ttp.tell(&Control::End {
                error: Some(String::new()),
            });
        }
        outcome?;
        ttp.tell(&Control::End { error: None })?;
        ttp.hear_end()
    }
}

/// The links of the clients that join this session, in layout order.
pub(crate) fn admit(
    folder: &Folder,
    lobby: &Lobby,
    ttp: &Link,
    start: &Start,
) -> InSession<Vec<Link>> {
    let (mut joined, deadline) = (Arrivals::new(), Instant::now() + ttp.wait);
    let is_current =
        |first: &Control| matches!(first, Control::Join { session } if *session == start.session);
    let clients = || (0..folder.settings.clients.len()).map(Party::Client);
    while let Some(absent) = clients().find(|client| !joined.contains_key(client)) {
        if !ttp.line.is_quiet() || Instant::now() >= deadline {
            let address = &folder.network.aggregator;
            let cause = format!(
                "it met the TTP, but did not connect here; check that {address} leads to this aggregator's port"
            );
            return Err(SessionEnd::Lost(absent, cause));
        }
        let arrivals = lobby.take().into_iter();
        joined.extend(arrivals.filter(|(_, (_, first))| is_current(first)));
    }
    let prepare = |(mut link, _): (Link, Control)| {
        link.wait = ttp.wait;
        link
    };
    Ok(joined.into_values().map(prepare).collect())
}
