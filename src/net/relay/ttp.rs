//! The TTP as a node. It is sent offers, and never a ciphertext. Spec: §21.3.

use super::envelope::{
    Kind, Sealer, decode_control, encode_all, encode_control, is_call, malformed,
};
use super::limits::{options_of, plan_of};
use crate::encoding::{SecretBytes, Seed};
use crate::net::error::Result;
use crate::net::monitor::Monitor;
use crate::net::one_round::Ttp;
use crate::net::rendezvous::agree;
use crate::net::state::{Control, Folder, TtpState};
use crate::protocol::Party;
use crate::session::control::Start;

/// The TTP's reply to one request of the [`Server`](super::Server). An [`Error::Stopped`] says why
/// the parties disagree, and may be passed on to the server.
///
/// ```text
/// 1  open the aggregator's envelope, and each client's offer in it
/// 2  check that all agree
/// 3  in a private run, record what the noise serves, or refuse a change
/// 4  run Setup on fresh coins, and seal each client's key with the offer that it is for
/// 5  seal those and the function key for the aggregator
/// ```
///
/// [`Error::Stopped`]: crate::net::Error::Stopped
pub fn answer_as_ttp(
    folder: &Folder,
    request: &[u8],
    monitor: &mut dyn Monitor,
) -> Result<SecretBytes> {
    folder.check_owner(Party::Ttp)?;
    let (options, sealer) = (options_of(folder)?, Sealer::of(folder)?);
    if is_call(request)? {
        return sealer.seal(Kind::Hello, Party::Aggregator, &[]);
    }

    // 1. The greetings.
    let opened = sealer.open(Kind::Resume, Party::Aggregator, request)?;
    let parts = opened.parts()?;
    let whole = |(_, offers): &(_, &[_])| offers.len() == folder.settings.clients.len();
    let (resume, offers) = parts.split_first().filter(whole).ok_or_else(malformed)?;
    let mut greetings = Vec::new();
    for (client, offer) in (0..).map(Party::Client).zip(offers) {
        let offer = sealer.open(Kind::Offer, client, offer)?;
        let [offer] = offer.parts()?[..] else {
            return Err(malformed().into());
        };
        greetings.push(decode_control(offer)?);
    }
    let resume = decode_control(resume)?;
    let is_offer = |greeting| matches!(greeting, &Control::Offer { .. });
    if !greetings.iter().all(is_offer) || !matches!(resume, Control::Resume { .. }) {
        return Err(malformed().into());
    }

    // 2. The layout.
    let all = (folder.settings.followers()).zip(greetings.iter().chain([&resume]));
    let agreement = agree(&folder.settings, all)?.ok_or_else(malformed)?;
    monitor.planned(&plan_of(&agreement.layout, &options)?);

    // 3. The record.
    let mut ttp = Ttp::new(options);
    let attempt = (ttp.start(&mut TtpState::load(folder)?, agreement, monitor)?).save(folder)?;

    // 4. The encryption keys.
    let (function_key, keys) = ttp.setup(&attempt, Seed::from_os()?)?;
    let start = Control::Start(Start {
        session: hex::encode(keys[0].instance.id),
        layout: attempt.layout,
        noise_commitment: attempt.commitment,
    });
    let mut reply = vec![encode_control(&start)?];
    for (client, (key, offer)) in keys.into_iter().zip(&greetings).enumerate() {
        let parts = [
            encode_control(offer)?,
            encode_control(&start)?,
            key.encode()?,
        ];
        reply.push(sealer.seal(Kind::Key, Party::Client(client), &parts)?);
    }

    // 5. The function key.
    reply.extend(encode_all(function_key)?);
    sealer.seal(Kind::Start, Party::Aggregator, &reply)
}
