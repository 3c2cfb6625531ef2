//! The TTP's session. Spec: §16.7.

use std::convert::Infallible;

use super::{commit_to_noise, start};
use crate::encoding::Seed;
use crate::net::link::{Break, Link};
use crate::net::run::Run;
use crate::net::ttp::{Agreement, open_session};
use crate::one_round::Options;
use crate::one_round::gram::Ttp;
use crate::protocol::Party;

/// One session. `links` are the clients' in layout order, and then the aggregator's. `drawn`
/// keeps any noise and its commitment between sessions, so that the draw can be timed only once.
///
/// ```text
/// 1  in a private run, record what the noise serves, or refuse a change
/// 2  start the aggregator, and once it accepts the layout, the clients
/// 3  run Setup on fresh coins, and send each client its key
/// 4  once the clients have joined the aggregator, send it the function key
/// 5  await the aggregator's End
/// ```
pub(in crate::net) fn serve(
    run: &mut Run,
    options: &Options,
    links: &mut [&mut Link],
    mut agreement: Agreement,
    drawn: &mut Option<(Ttp, Option<String>)>,
) -> std::result::Result<Infallible, Break> {
    // 1. The record. What this process has drawn counts too, should its folder be replaced under it.
    let plan = agreement.layout.round(options)?;
    if let Some((_, Some(commitment))) = drawn {
        (agreement.noise_commitments).push((Party::Ttp, commitment.clone()));
    }
    let (seed, commitment) = commit_to_noise(run, options, &agreement)?.unzip();

    // 2. The session.
    let wait = start(run, &plan);
    let (clients, aggregator) = open_session(links, agreement.layout, commitment.clone(), wait)?;
    if agreement.first == 0 {
        // 3. The encryption keys. With a seed, the commitment has shown that the plan is the same.
        let (ttp, _) = match drawn {
            Some(drawn) if seed.is_some() => drawn,
            _ => drawn.insert((Ttp::new(&plan, seed.as_ref())?, commitment)),
        };
        let (function_key, keys) = ttp.setup(Seed::from_os()?);
        for (client, key) in clients.iter_mut().zip(keys) {
            client.send_part(key)?;
        }

        // 4. The function key.
        aggregator.hear_ack()?;
        for part in function_key {
            aggregator.send_part(part)?;
        }
    }

    // 5. The end.
    aggregator.hear()?;
    Err(aggregator.out_of_turn())
}
