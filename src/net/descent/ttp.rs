//! The TTP under Algorithm 1. It stores no key, so a restart cannot use one twice. Spec: §16.5.

use super::messages::{begin, receive};
use crate::encoding::Seed;
use crate::net::error::Result;
use crate::net::rendezvous::host::{host, open_session};
use crate::net::rendezvous::{Agreement, Run};
use crate::net::transport::{InSession, Link};
use crate::protocol::Ttp;
use crate::qmife::Scheme;

pub(crate) fn run<Q: Scheme>(run: Run) -> Result<()> {
    host(run, &mut serve::<Q>)
}

/// ```text
/// 1  start the aggregator, and once it accepts the layout, the clients
/// 2  for each iteration, run Setup on fresh coins
/// 3      send each encryption key to the client of its slot
/// 4      answer the aggregator's one key request
/// 5  await the aggregator's End
/// ```
fn serve<Q: Scheme>(run: &mut Run, links: &mut [&mut Link], agreement: Agreement) -> InSession {
    let (options, Agreement { layout, first, .. }) = (&run.folder.options, agreement);
    let ((plan, iterations), holder) = (layout.plan(options)?, layout.label_holder);
    let ttp = Ttp::<Q>::new(plan.setting().clone(), options.least_batch)?;
    let scheme = ttp.scheme();
    let wait = begin(run, scheme, &plan, iterations)?;

    // 1. The session.
    let (clients, aggregator) = open_session(links, layout, None, wait)?;
    for iteration in first..iterations {
        // 2. Setup.
        let (issuer, keys) = ttp.setup(iteration, Seed::from_os()?)?;

        // 3. The encryption keys.
        for (key, owner) in keys.into_iter().zip((0..clients.len()).chain([holder])) {
            clients[owner].send(&key.encode(scheme)?)?;
        }

        // 4. The function keys.
        for key in issuer.issue(receive(aggregator, scheme, 0)?)? {
            aggregator.send(&key?.encode(scheme)?)?;
        }
        run.reached(iteration + 1);
    }

    // 5. The end.
    aggregator.hear_end()
}
