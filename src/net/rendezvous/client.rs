//! A client's side. It writes to the aggregator, and never reads from it. Spec: §16.5 and §20.2.

use super::follower::{Follower, follow, take_leave};
use super::matching::Matching;
use super::run::Run;
use crate::data::SCALERS_FILE;
use crate::net::error::{Error, Result};
use crate::net::state::{ClientState, Control, Folder};
use crate::net::transport::{InSession, Link};
use crate::protocol::Party;
use crate::session::control::Start;
use crate::session::matching::Tokens;

/// Takes part until the run ends. The time-out counts from now, as a table may be slow to read.
pub(crate) fn take_part(run: &mut Run, client: &mut dyn Follower) -> Result<()> {
    run.restart_clock();
    if run.folder.is_finished()? {
        take_leave(run, &client.greeting(run));
        return Ok(());
    }
    follow(run, client)
}

/// Connects to the aggregator for this session.
pub(crate) fn join(folder: &Folder, ttp: &mut Link, session: String) -> InSession<Link> {
    let join = Control::Join { session };
    // In half the time-out, so that the TTP hears of a failure before it gives up.
    let dialled = Link::dial(folder, Party::Aggregator, &join, folder.timeout() / 2);
    let mut aggregator = dialled.inspect_err(|_| drop(ttp.tell(&Control::Unreachable)))?;
    aggregator.wait = ttp.wait;
    aggregator.watch(ttp);
    Ok(aggregator)
}

/// A client that has yet to learn its rows.
struct Unmatched;

impl Follower for Unmatched {
    fn greeting(&self, run: &Run) -> Control {
        let settings = run.folder.settings.clone();
        Control::Unmatched { settings }
    }

    fn session(&mut self, _: &mut Run, ttp: &mut Link, _: Start) -> InSession {
        Err(ttp.lost("it started before the ids were matched"))
    }
}

/// For each of a client's ids, whether all clients have it; unless the run has finished.
pub(crate) fn match_ids<'a>(
    run: &mut Run,
    state: &ClientState,
    ids: impl Iterator<Item = &'a str>,
) -> Result<Option<Vec<bool>>> {
    let ([_, id_key, _], was_finished) = (&state.secrets, run.folder.is_finished()?);
    let tokens = Tokens::new(id_key, ids);
    run.matching = Some(Matching { tokens, kept: None });
    take_part(run, &mut Unmatched)?;
    if was_finished && state.scalers.is_none() {
        return Err(Error::Setup(format!(
            "{SCALERS_FILE} is gone from {}, and the common ids that it came from are not kept; restore it, or prepare a new run with `init`",
            run.folder.path.display()
        )));
    }
    Ok(run.matching.as_ref().and_then(|own| own.kept.clone()))
}
