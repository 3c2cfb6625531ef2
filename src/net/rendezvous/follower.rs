//! What clients and the aggregator do alike: meet at the TTP, again and again, until the end.
//! Spec: §16.5.

use std::time::{Duration, Instant};

use super::run::{ALREADY_FINISHED, Run};
use crate::net::error::{Error, Result};
use crate::net::state::Control;
use crate::net::transport::{InSession, Link, SessionEnd};
use crate::protocol::Party;
use crate::session::control::Start;

/// Lets the TTP time out first, since it knows best who is missing.
const GRACE: Duration = Duration::from_secs(2);

pub(crate) trait Follower {
    /// The first message to the TTP.
    fn greeting(&self, run: &Run) -> Control;

    /// This party's part of one session.
    fn session(&mut self, run: &mut Run, ttp: &mut Link, start: Start) -> InSession;
}

/// Takes part in sessions until the run ends, or until a client that asked knows the common ids.
pub(crate) fn follow(run: &mut Run, follower: &mut dyn Follower) -> Result<()> {
    let folder = run.folder;
    loop {
        let wait = run.deadline.saturating_duration_since(Instant::now()) + GRACE;
        let greeting = follower.greeting(run);
        let outcome = match Link::dial(folder, Party::Ttp, &greeting, wait) {
            Ok(mut ttp) => {
                let Err(outcome) = attend(run, follower, &mut ttp);
                if let SessionEnd::Ended(error) = &outcome {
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
            SessionEnd::Ended(None) => return Ok(()),
            SessionEnd::Matched if matches!(greeting, Control::Unmatched { .. }) => return Ok(()),
            SessionEnd::Matched => {}
            SessionEnd::Ended(Some(error)) => {
                return Err(Error::Stopped(format!("the TTP stopped the run: {error}")));
            }
            SessionEnd::Failed(error) => return Err(error),
            SessionEnd::Lost(peer, cause) => run.lose(peer, &cause)?,
        }
    }
}

/// Stays on one connection to the TTP. Unless that only fell silent, the time-out then starts
/// afresh: the TTP hangs up on all when one fails, and only the next meeting shows which one.
fn attend(run: &mut Run, follower: &mut dyn Follower, ttp: &mut Link) -> InSession {
    let folder = run.folder;
    let outcome = loop {
        let control = match ttp.hear() {
            Err(lost @ SessionEnd::Lost(..)) if !ttp.line.is_quiet() => break Err(lost),
            heard => heard?,
        };
        match control {
            Control::Waiting { missing } if Instant::now() > run.deadline + GRACE => {
                return Err(run.give_up_on(&missing, "").into());
            }
            Control::Waiting { missing } => run.note(format!("waiting for {missing}")),
            Control::Match if let Some(own) = &mut run.matching => break own.answer(folder, ttp),
            // The aggregator hears this before and after the exchange, and nothing in between.
            Control::Match if folder.settings.intersect => {
                run.restart_clock();
                ttp.wait = folder.timeout() * 4;
            }
            Control::Start(start) if start.layout.fits(&folder.settings) => {
                break follower.session(run, ttp, start);
            }
            Control::Start(_) => return Err(ttp.lost("it sent a layout for other clients")),
            _ => return Err(ttp.out_of_turn()),
        }
    };
    run.wait_afresh();
    outcome
}

/// For a party that is started again after the end. The TTP may still await its `Ack`.
pub(crate) fn take_leave(run: &mut Run, greeting: &Control) {
    run.note(ALREADY_FINISHED.into());
    if let Ok(mut ttp) = Link::dial(run.folder, Party::Ttp, greeting, GRACE)
        && let Err(SessionEnd::Ended(_)) = ttp.hear()
    {
        let _ = ttp.tell(&Control::Ack);
    }
}
