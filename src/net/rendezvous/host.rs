//! The TTP's side: it gathers the others for each session, and tells them of the end. Spec: §16.5.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::agreement::{Agreement, agree};
use super::matching;
use super::run::{ALREADY_FINISHED, Run};
use crate::encoding::Seed;
use crate::net::error::{Error, Result};
use crate::net::state::Control;
use crate::net::transport::{Arrivals, InSession, Link, Lobby, SessionEnd};
use crate::protocol::Party;
use crate::session::control::{Layout, Start};

const HEARTBEAT: Duration = Duration::from_millis(500);
/// How long to stay for parties that may be gone for good: after an error, or a restart.
const LINGER: Duration = Duration::from_secs(5);

/// The TTP's part of a session. The links are the clients' in layout order, and then the
/// aggregator's.
type Serve<'a> = &'a mut dyn FnMut(&mut Run, &mut [&mut Link], Agreement) -> InSession;

/// Holds sessions until the run ends.
pub(crate) fn host(run: Run, serve: Serve) -> Result<()> {
    let folder = run.folder;
    let mut host = Host {
        run,
        lobby: Lobby::open(folder)?,
        present: Arrivals::new(),
        suspects: folder.settings.followers().collect(),
        untold: folder.settings.followers().collect(),
        hint: String::new(),
    };
    if folder.is_finished()? {
        host.run.note(ALREADY_FINISHED.into());
        host.announce_end(None, LINGER);
        return Ok(());
    }
    let outcome = host.train(serve).and_then(|()| folder.mark_finished());
    match &outcome {
        Ok(()) => host.announce_end(None, folder.timeout()),
        Err(error) => host.announce_end(Some(error.to_string()), LINGER),
    }
    outcome
}

struct Host<'a> {
    run: Run<'a>,
    lobby: Lobby,
    present: Arrivals,
    /// Who has not come since the last fault, or caused it by its silence. Others may give up and
    /// leave while these are awaited, and are not named for that.
    suspects: BTreeSet<Party>,
    /// Who has yet to hear how the run ended.
    untold: BTreeSet<Party>,
    /// What clients said of the last fault, to add to an error.
    hint: String,
}

impl Host<'_> {
    fn train(&mut self, serve: Serve) -> Result<()> {
        let folder = self.run.folder;
        loop {
            self.gather()?;
            let greetings = (self.present.iter()).map(|(&party, (_, first))| (party, first));
            let agreement = agree(&folder.settings, greetings)?;
            let mut links: Vec<_> = self.present.values_mut().map(|(link, _)| link).collect();
            let Err(outcome) = match agreement {
                // Clients come back as soon as they have their answer, while others still wait.
                None => matching::serve(folder, &mut links, self.run.monitor),
                Some(agreement) => {
                    let lines = links.iter().map(|link| link.line.clone());
                    self.lobby.cut_on_arrival(lines.collect());
                    serve(&mut self.run, &mut links, agreement)
                }
            };
            self.lobby.cut_on_arrival(Vec::new());
            match outcome {
                SessionEnd::Ended(None) => return Ok(()),
                // The aggregator's reason may depend on the weights, so it is never passed on.
                SessionEnd::Ended(Some(_)) => {
                    self.untold.remove(&Party::Aggregator);
                    let cause = "the aggregator cannot go on, and its own output says why";
                    return Err(Error::Stopped(cause.into()));
                }
                SessionEnd::Failed(error) => return Err(error),
                SessionEnd::Matched => {
                    self.present.retain(|&party, _| party == Party::Aggregator);
                    self.suspects = folder.settings.followers().collect();
                    self.run.wait_afresh();
                }
                SessionEnd::Lost(peer, cause) => {
                    self.run.wait_afresh();
                    self.recover(peer, &cause)?;
                }
            }
        }
    }

    /// Drops every connection after a fault. If clients could not reach the aggregator, that is the
    /// fault, whichever connection broke first.
    fn recover(&mut self, peer: Party, cause: &str) -> Result<()> {
        let (folder, mut cut_off) = (self.run.folder, Vec::new());
        let hangs = (self.present.get(&peer)).is_some_and(|(link, _)| link.line.is_quiet());
        let suspects = folder.settings.followers();
        self.suspects = suspects.filter(|&party| !hangs || party == peer).collect();
        for (party, (mut link, _)) in std::mem::take(&mut self.present) {
            let is_report = |control: &Control| matches!(control, Control::Unreachable);
            cut_off.extend(link.unheard().iter().any(is_report).then_some(party));
        }
        if cut_off.is_empty() {
            return self.run.lose(peer, cause);
        }
        let who = folder.settings.describe(cut_off);
        let address = &folder.network.aggregator;
        self.hint = format!("; earlier, {who} could not connect to the aggregator at {address}");
        let cause = format!("{who} cannot connect to it at {address}");
        self.run.lose(Party::Aggregator, &cause)
    }

    /// Waits until every party is connected, and tells those who are whom they wait for.
    fn gather(&mut self) -> Result<()> {
        let settings = &self.run.folder.settings;
        let mut heartbeat = Instant::now() + HEARTBEAT;
        loop {
            self.present.extend(self.lobby.take());
            self.suspects
                .retain(|party| !self.present.contains_key(party));
            self.present.retain(|_, (link, _)| link.line.is_quiet());
            if let Some(party) = self.lobby.doubled() {
                return Err(Error::Stopped(format!(
                    "two copies of {} are running, and push each other out; stop one, and start all parties again",
                    settings.describe([party])
                )));
            }
            let absent = (settings.followers()).filter(|party| !self.present.contains_key(party));
            let absent = settings.describe(absent);
            let missing = match self.suspects.is_empty() {
                _ if absent.is_empty() => return Ok(()),
                true => absent.clone(),
                false => settings.describe(self.suspects.iter().copied()),
            };
            if self.run.is_out_of_time() {
                self.untold = self.present.keys().copied().collect();
                return Err(self.run.give_up_on(&missing, &self.hint));
            }
            if Instant::now() >= heartbeat {
                heartbeat = Instant::now() + HEARTBEAT;
                self.run.note(format!("waiting for {absent}"));
                let waiting = Control::Waiting { missing };
                self.present
                    .retain(|_, (link, _)| link.tell(&waiting).is_ok());
            }
        }
    }

    /// Tells every party, also one that must first come back, for as long as `linger`.
    fn announce_end(&mut self, error: Option<String>, linger: Duration) {
        let (end, deadline) = (Control::End { error }, Instant::now() + linger);
        loop {
            let mut links: Vec<_> = std::mem::take(&mut self.present).into_values().collect();
            links.retain_mut(|(link, _)| {
                // An `Ack` that came before the end is no answer to it.
                link.unheard();
                link.wait = linger;
                link.tell(&end).is_ok()
            });
            for (mut link, _) in links {
                if link.hear_ack().is_ok() {
                    self.untold.remove(&link.peer);
                }
            }
            if self.untold.is_empty() {
                return;
            }
            self.present = self.lobby.take();
            if Instant::now() >= deadline {
                return;
            }
        }
    }
}

/// Starts the aggregator, and once it accepts the layout, the clients. Gives their links, on which
/// a message may now take `wait`.
pub(crate) fn open_session<'a, 'b>(
    links: &'a mut [&'b mut Link],
    layout: Layout,
    noise_commitment: Option<String>,
    wait: Duration,
) -> InSession<(&'a mut [&'b mut Link], &'a mut Link)> {
    links.iter_mut().for_each(|link| link.wait = wait);
    let (clients, aggregator) = links.split_at_mut(layout.features.len());
    let aggregator = &mut *aggregator[0];
    let start = Control::Start(Start {
        session: hex::encode(&Seed::from_os()?.expose()[..16]),
        layout,
        noise_commitment,
    });
    aggregator.tell(&start)?;
    let deadline = Instant::now() + wait;
    while aggregator.is_silent_for(HEARTBEAT) {
        if Instant::now() >= deadline {
            return Err(aggregator.lost("no answer in time"));
        }
        // Else the clients would take this silence for the TTP's. One that has left shows later.
        let missing = "the aggregator".to_owned();
        let waiting = Control::Waiting { missing };
        (clients.iter_mut()).for_each(|client| drop(client.tell(&waiting)));
    }
    aggregator.hear_ack()?;
    (clients.iter_mut()).try_for_each(|client| client.tell(&start))?;
    Ok((clients, aggregator))
}
