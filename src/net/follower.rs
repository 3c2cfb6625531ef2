//! What clients and the aggregator do alike: meet at the TTP, again and again, until the end.
//! Spec: §16.5.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use super::control::{Control, Layout};
use super::link::{Break, Link};
use super::run::Run;
use super::{Error, Folder, Result};
use crate::protocol::Party;

/// Lets the TTP time out first, since it knows best who is missing.
const GRACE: Duration = Duration::from_secs(2);

pub(super) trait Follower {
    /// Whether all that it wants is to learn the common ids.
    const ENDS_WHEN_MATCHED: bool = false;

    /// The first message to the TTP.
    fn greeting(&self, folder: &Folder) -> Control;

    /// Refuses a session whose noise is not the run's. Only a client of a private run can tell.
    fn accept_noise(&self, _run: &mut Run, _commitment: Option<String>) -> Result<()> {
        Ok(())
    }

    /// This party's share of one session. Even the last ends in a break: the TTP's `End`.
    fn session(
        &mut self,
        run: &mut Run,
        ttp: &mut Link,
        session: String,
        layout: Layout,
    ) -> std::result::Result<Infallible, Break>;
}

pub(super) fn follow<F: Follower>(run: &mut Run, follower: &mut F) -> Result<()> {
    let folder = run.folder;
    loop {
        let wait = run.deadline.saturating_duration_since(Instant::now()) + GRACE;
        let outcome = match Link::dial(folder, Party::Ttp, &follower.greeting(folder), wait) {
            Ok(mut ttp) => {
                let Err(outcome) = attend(run, follower, &mut ttp);
                if let Break::Ended(error) = &outcome {
                    if error.is_none() {
                        folder.mark_finished()?;
                    }
                    // If this is lost, the TTP only stays a little longer.
                    let _ = ttp.tell(&Control::Ack);
                }
                outcome
            }
            Err(outcome) => outcome,
        };
        match outcome {
            Break::Ended(None) => return Ok(()),
            Break::Matched if F::ENDS_WHEN_MATCHED => return Ok(()),
            Break::Matched => run.wait_afresh(),
            Break::Ended(Some(error)) => {
                return Err(Error::Stopped(format!("the TTP stopped the run: {error}")));
            }
            Break::Failed(error) => return Err(error),
            Break::Lost(peer, cause) => {
                if let Some(reason) = run.lose(peer, &cause) {
                    return Err(Error::Stopped(reason));
                }
            }
        }
    }
}

fn attend(
    run: &mut Run,
    follower: &mut impl Follower,
    ttp: &mut Link,
) -> std::result::Result<Infallible, Break> {
    loop {
        match ttp.hear()? {
            Control::Waiting { missing } if Instant::now() > run.deadline + GRACE => {
                return Err(Error::Stopped(run.gave_up_on(&missing)).into());
            }
            Control::Waiting { missing } => run.note(format!("waiting for {missing}")),
            Control::Match if let Some(matching) = &mut run.matching => {
                ttp.wait = run.folder.timeout();
                matching.answer(ttp)?;
                return Err(Break::Matched);
            }
            // The aggregator hears this before and after the exchange, and nothing in between.
            Control::Match if run.folder.settings.intersect => {
                run.restart_clock();
                ttp.wait = run.folder.timeout().saturating_mul(4);
            }
            Control::Start {
                session,
                layout,
                noise_commitment,
            } => {
                let clients = run.folder.settings.clients.len();
                if [layout.features.len(), layout.data_digests.len()] != [clients; 2] {
                    return Err(ttp.lost("it sent a layout for other clients"));
                }
                follower.accept_noise(run, noise_commitment)?;
                let outcome = follower.session(run, ttp, session, layout);
                run.wait_afresh();
                return outcome;
            }
            _ => return Err(ttp.out_of_turn()),
        }
    }
}

/// For a party that is started again after the end. The TTP may still await its `Ack`.
pub(super) fn take_leave(run: &mut Run, greeting: &Control) {
    run.note("this run had already finished; `init` prepares a new one".to_owned());
    if let Ok(mut ttp) = Link::dial(run.folder, Party::Ttp, greeting, GRACE)
        && let Err(Break::Ended(_)) = ttp.hear()
    {
        let _ = ttp.tell(&Control::Ack);
    }
}
