//! The three programs over TLS. Each checks its folder, and runs the method that it names.

use std::path::Path;

use super::error::Result;
use super::monitor::{Monitor, noting};
use super::one_round::{self, tls};
use super::rendezvous::Run;
use super::rendezvous::aggregator::collect;
use super::rendezvous::client::{match_ids, take_part};
use super::rendezvous::host::host;
use super::state::{ClientState, Durable, Folder, Network, RoundState};
use super::{descent, table};
use crate::data::Reading;
use crate::protocol::Party;
use crate::qmife::{agt22::Fitted, one_time::OneTime, sgp::Sgp};
use crate::training::SchemeName;

/// Runs a role of Algorithm 1 under the folder's scheme. The settings admit no other than these.
macro_rules! descend {
    ($folder:expr, $role:ident($($argument:expr),*)) => {
        match $folder.options.scheme {
            SchemeName::Agt22 => descent::$role::run::<Fitted>($($argument),*),
            SchemeName::Sgp => descent::$role::run::<Sgp>($($argument),*),
            _ => descent::$role::run::<OneTime>($($argument),*),
        }
    };
}

/// Runs the TTP until training ends. It stores no key, so a restart cannot use one twice.
pub fn run_ttp(folder: &Folder, monitor: &mut dyn Monitor) -> Result<()> {
    folder.check_owner(Party::Ttp)?;
    folder.check_writable()?;
    let run = Run::new(folder, monitor);
    match folder.one_round.map(one_round::Ttp::new) {
        Some(mut ttp) => host(run, &mut |run, links, agreement| {
            tls::serve(&mut ttp, run, links, agreement)
        }),
        None => descend!(folder, ttp(run)),
    }
}

/// Runs the aggregator until training ends, and writes the model to `out`.
pub fn run_aggregator(folder: &Folder, out: &Path, monitor: &mut dyn Monitor) -> Result<()> {
    folder.check_owner(Party::Aggregator)?;
    folder.check_writable()?;
    let (output, run) = (folder.model_output(out)?, &mut Run::new(folder, monitor));
    match folder.one_round {
        Some(options) => collect(run, RoundState::load(folder, options)?, &output),
        None => descend!(folder, aggregator(run, &output)),
    }
}

/// Runs a client on the CSV file `data` until training ends. It holds the labels if `reading`
/// names them, and saves its scalers in its folder. `reading` has ranges if the run is private.
pub fn run_client(
    folder: &Folder,
    data: &Path,
    reading: &Reading,
    monitor: &mut dyn Monitor,
) -> Result<()> {
    let state = ClientState::load(folder)?;
    table::check_flags(folder, reading)?;
    folder.check_writable()?;
    let Network {
        ttp, aggregator, ..
    } = &folder.network;
    let all = folder.settings.clients.join(", ");
    let place = format!(" of {all}, with the TTP at {ttp} and the aggregator at {aggregator}");
    let mut joined = noting(monitor, |notes| {
        table::read(folder, &place, data, reading, notes)
    })?;
    let run = &mut Run::new(folder, monitor);
    if folder.settings.intersect {
        let Some(kept) = match_ids(run, &state, joined.ids())? else {
            return Ok(());
        };
        let (common, own) = (kept.iter().filter(|&&is_kept| is_kept).count(), kept.len());
        run.note(format!(
            "{common} of this client's {own} ids are common to all clients"
        ));
        joined.keep(&kept);
    }
    let dataset = noting(run.monitor, |notes| joined.finish(reading, notes))?;
    noting(run.monitor, |notes| {
        table::warn(folder, &dataset, reading, notes)
    })?;
    let Some(options) = folder.one_round else {
        return descend!(folder, client(run, state, dataset));
    };
    let mut client = one_round::Client::new(options, state, dataset)?;
    take_part(run, &mut client)?;
    // Each session did this too. It brings the scalers back if they were lost since.
    client.offer.state.save(folder)
}
