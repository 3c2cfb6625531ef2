//! The TTP as a program: it gathers the others, and then drives the iterations. Spec: §16.5.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::time::{Duration, Instant};

use super::control::{Control, Holding, Layout};
use super::link::{Break, Link};
use super::lobby::{Arrivals, Lobby};
use super::run::Run;
use super::settings::{Settings, with_scheme};
use super::{Error, Folder, Monitor, Result, matching, one_round};
use crate::encoding::Seed;
use crate::protocol::{Party, Ttp};
use crate::qmife::Scheme;

const HEARTBEAT: Duration = Duration::from_millis(500);
/// How long to stay for parties that may be gone for good: after an error, or a restart.
const LINGER: Duration = Duration::from_secs(5);

/// Runs the TTP until training ends. It stores no key, so a restart cannot use one twice.
pub fn run_ttp(folder: &Folder, monitor: &mut dyn Monitor) -> Result<()> {
    if folder.party != Party::Ttp {
        return Err(folder.not_of("the TTP"));
    }
    folder.check_writable()?;
    let lobby = Lobby::open(folder, |party, first| {
        matches!(
            (party, first),
            (
                Party::Client(_),
                Control::Offer { .. } | Control::Unmatched { .. }
            ) | (Party::Aggregator, Control::Resume { .. })
        )
    })?;
    let mut host = Host {
        run: Run::new(folder, monitor),
        lobby,
        present: Arrivals::new(),
        untold: folder.settings.followers().collect(),
        hint: String::new(),
    };
    if folder.is_finished()? {
        host.run
            .note("this run had already finished; `init` prepares a new one".to_owned());
        host.announce_end(None, LINGER);
        return Ok(());
    }
    let outcome = host.train().and_then(|()| folder.mark_finished());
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
    /// Who has yet to hear how the run ended.
    untold: BTreeSet<Party>,
    /// What clients said of the last fault, to add to an error.
    hint: String,
}

impl Host<'_> {
    fn train(&mut self) -> Result<()> {
        let (folder, mut drawn) = (self.run.folder, None);
        loop {
            self.gather()?;
            let greetings = (self.present.iter()).map(|(&party, (_, first))| (party, first));
            let agreement = agree(&folder.settings, greetings)?;
            let mut links: Vec<_> = self.present.values_mut().map(|(link, _)| link).collect();
            self.lobby
                .cut_on_arrival(links.iter().map(|link| link.line.clone()).collect());
            let (run, links) = (&mut self.run, &mut links[..]);
            let Err(outcome) = match (agreement, &folder.one_round) {
                (None, _) => {
                    // Clients come back as soon as they have their answer, while others still wait.
                    self.lobby.cut_on_arrival(Vec::new());
                    matching::serve(run, links)
                }
                (Some(agreement), Some(options)) => {
                    one_round::serve(run, options, links, agreement, &mut drawn)
                }
                (Some(agreement), None) => {
                    with_scheme!(folder.options.scheme, serve(run, links, agreement))
                }
            };
            self.lobby.cut_on_arrival(Vec::new());
            match outcome {
                Break::Ended(None) => return Ok(()),
                // The aggregator's reason may depend on the weights, so it is never passed on.
                Break::Ended(Some(_)) => {
                    self.untold.remove(&Party::Aggregator);
                    let cause = "the aggregator cannot go on, and its own output says why";
                    return Err(Error::Stopped(cause.into()));
                }
                Break::Failed(error) => return Err(error),
                Break::Matched => {
                    self.present.retain(|&party, _| party == Party::Aggregator);
                    self.run.wait_afresh();
                }
                Break::Lost(peer, cause) => {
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
        for (party, (mut link, _)) in std::mem::take(&mut self.present) {
            let is_report = |control: &Control| matches!(control, Control::Unreachable);
            cut_off.extend(link.unheard().iter().any(is_report).then_some(party));
        }
        let (peer, cause) = match cut_off.is_empty() {
            true => (peer, cause.to_owned()),
            false => {
                let (who, address) = (
                    folder.settings.describe(cut_off),
                    &folder.network.aggregator,
                );
                let cause = format!("{who} cannot connect to it at {address}");
                self.hint =
                    format!("; earlier, {who} could not connect to the aggregator at {address}");
                (Party::Aggregator, cause)
            }
        };
        self.run
            .lose(peer, &cause)
            .map_or(Ok(()), |reason| Err(Error::Stopped(reason)))
    }

    /// Waits until every party is connected, and tells those who are whom they wait for.
    fn gather(&mut self) -> Result<()> {
        let settings = &self.run.folder.settings;
        let mut heartbeat = Instant::now() + HEARTBEAT;
        loop {
            self.present.extend(self.lobby.take());
            self.present.retain(|_, (link, _)| link.line.is_quiet());
            if let Some(party) = self.lobby.doubled() {
                return Err(Error::Stopped(format!(
                    "two copies of {} are running, and push each other out; stop one, and start all parties again",
                    settings.describe([party])
                )));
            }
            let absent = || {
                settings
                    .followers()
                    .filter(|party| !self.present.contains_key(party))
            };
            if absent().next().is_none() {
                return Ok(());
            }
            let missing = settings.describe(absent());
            if self.run.is_out_of_time() {
                self.untold = self.present.keys().copied().collect();
                return Err(Error::Stopped(self.run.gave_up_on(&missing) + &self.hint));
            }
            if Instant::now() >= heartbeat {
                heartbeat = Instant::now() + HEARTBEAT;
                self.run.note(format!("waiting for {missing}"));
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

/// What all parties' greetings come to.
pub(super) struct Agreement {
    pub(super) layout: Layout,
    /// The first iteration that is not done.
    pub(super) first: u64,
    /// In a private run the layout has other digests, and these stay with the TTP.
    pub(super) data_digests: Vec<String>,
    /// Those that parties have on record.
    pub(super) noise_commitments: Vec<(Party, String)>,
}

/// Nothing, if some client has yet to learn the common ids. Clients come in layout order.
pub(super) fn agree<'a>(
    ours: &Settings,
    greetings: impl Iterator<Item = (Party, &'a Control)>,
) -> Result<Option<Agreement>> {
    let (mut holdings, mut noise_commitments, mut first) = (Vec::new(), Vec::new(), 0);
    for (party, greeting) in greetings {
        let settings = match greeting {
            Control::Offer {
                settings,
                holding,
                noise_commitment,
            } => {
                holdings.push(holding);
                noise_commitments.extend(noise_commitment.clone().map(|own| (party, own)));
                settings
            }
            Control::Resume {
                settings,
                iteration,
            } => {
                first = *iteration;
                settings
            }
            Control::Unmatched { settings } => settings,
            _ => continue,
        };
        if settings != ours {
            return Err(Error::Stopped(format!(
                "{} has other training settings than the TTP; restore the party.json that `init` wrote",
                ours.describe([party])
            )));
        }
    }
    if ours.intersect && holdings.len() < ours.clients.len() {
        return Ok(None);
    } else if holdings.len() < ours.clients.len() {
        return Err(Error::Stopped(
            "a client asked to match ids, which this run does not do".into(),
        ));
    }
    Ok(Some(Agreement {
        layout: lay_out(ours, &holdings).map_err(Error::Stopped)?,
        first,
        data_digests: holdings.iter().map(|own| own.data_digest.clone()).collect(),
        noise_commitments,
    }))
}

fn lay_out(settings: &Settings, holdings: &[&Holding]) -> std::result::Result<Layout, String> {
    let first = holdings[0];
    for (client, other) in holdings.iter().enumerate() {
        let both = settings.describe([0, client].map(Party::Client));
        let rows = format!("{} and {} rows", first.rows, other.rows);
        if first.id_digest.is_some() != other.id_digest.is_some() {
            return Err(format!(
                "of {both}, only one was given --id; give it to all clients, or to none"
            ));
        } else if first.id_digest != other.id_digest {
            return Err(format!(
                "{both} hold different ids, in {rows}; give them the same ids, or prepare a new run with `init --intersect`"
            ));
        } else if first.rows != other.rows {
            return Err(format!("{both} hold {rows}; give them the same rows"));
        }
    }
    let holders: Vec<_> = (0..holdings.len())
        .filter(|&at| holdings[at].labels)
        .collect();
    let [label_holder] = holders[..] else {
        let who = match holders.is_empty() {
            true => "no client".to_owned(),
            false => settings.describe(holders.into_iter().map(Party::Client)),
        };
        return Err(format!(
            "--label was given to {who}; give it to exactly one"
        ));
    };
    Ok(Layout {
        rows: first.rows,
        features: holdings.iter().map(|holding| holding.features).collect(),
        label_holder,
        data_digests: holdings
            .iter()
            .map(|own| own.shown_digest().clone())
            .collect(),
        sources: (holdings
            .iter()
            .filter_map(|own| Some(own.ranges.as_ref()?.sources)))
        .collect(),
    })
}

/// Starts the aggregator, and once it accepts the layout, the clients. Gives their links, on which
/// a message may now take `wait`.
pub(super) fn open_session<'a, 'b>(
    links: &'a mut [&'b mut Link],
    layout: Layout,
    noise_commitment: Option<String>,
    wait: Duration,
) -> std::result::Result<(&'a mut [&'b mut Link], &'a mut Link), Break> {
    links.iter_mut().for_each(|link| link.wait = wait);
    let (clients, aggregator) = links.split_at_mut(layout.features.len());
    let aggregator = &mut *aggregator[0];
    let session = hex::encode(&Seed::from_os()?.expose()[..16]);
    let start = Control::Start {
        session,
        layout,
        noise_commitment,
    };
    aggregator.tell(&start)?;
    aggregator.hear_ack()?;
    (clients.iter_mut()).try_for_each(|client| client.tell(&start))?;
    Ok((clients, aggregator))
}

/// One session. `links` are the clients' in layout order, and then the aggregator's.
///
/// ```text
/// 1  start the aggregator, and once it accepts the layout, the clients
/// 2  for each iteration, run Setup on fresh coins
/// 3      send each encryption key to the client of its slot
/// 4      answer the aggregator's one key request
/// 5  await the aggregator's End
/// ```
fn serve<Q: Scheme>(
    run: &mut Run,
    links: &mut [&mut Link],
    Agreement { layout, first, .. }: Agreement,
) -> std::result::Result<Infallible, Break> {
    let options = &run.folder.options;
    let (plan, iterations) = layout.plan(options)?;
    let (holder, clients) = (layout.label_holder, layout.features.len());
    let ttp = Ttp::<Q>::new(plan.setting().clone(), options.least_batch)?;
    let scheme = ttp.scheme();
    let wait = run.start(scheme, &plan, iterations)?;

    // 1. The session.
    let (to_clients, aggregator) = open_session(links, layout, None, wait)?;
    for iteration in first..iterations {
        // 2. Setup.
        let (issuer, keys) = ttp.setup(iteration, Seed::from_os()?)?;

        // 3. The encryption keys.
        for (key, owner) in keys.into_iter().zip((0..clients).chain([holder])) {
            to_clients[owner].send(scheme, key)?;
        }

        // 4. The function keys.
        for key in issuer.issue(aggregator.receive(scheme, 0)?)? {
            aggregator.send(scheme, key?)?;
        }
        run.reached(iteration + 1);
    }

    // 5. The end.
    aggregator.hear()?;
    Err(aggregator.out_of_turn())
}
