//! Reading FedV's messages.

use crate::audit::view::View;
use crate::error::Result;
use crate::fedv::aggregator::Aggregator;
use crate::fedv::message::{Body, GradientRequest, Weights, decode, kind};
use crate::protocol::Message;

fn all<B: Body>(view: &View) -> Result<Vec<Message<B>>> {
    let messages = view.all(B::KIND);
    messages
        .map(|bytes| decode(view.setting.shape(), bytes))
        .collect()
}

fn first<B: Body>(view: &View) -> Result<Message<B>> {
    decode(view.setting.shape(), view.get(B::KIND, 0)?)
}

/// The weights in a view: a client's own, or all of them at the aggregator.
pub(in crate::audit) fn weights(view: &View) -> Result<Vec<i64>> {
    view.get(kind::WEIGHTS, 0)?;
    let messages = all::<Weights>(view)?.into_iter();
    Ok(messages.flat_map(|message| message.body.0).collect())
}

/// `u`, decrypted from the clients' shares with the fusion key.
pub(in crate::audit) fn errors_at_aggregator(aggregator: &View) -> Result<Vec<i64>> {
    let (role, key) = (
        Aggregator::new(aggregator.setting.clone()),
        first(aggregator)?,
    );
    let weights = weights(aggregator)?;
    let round = role.begin(key.instance, &weights)?;
    let shares = round.collect(all(aggregator)?)?;
    Ok(round.decrypt_error(&shares, &key)?.body.0)
}

/// `u`, read from the request for the gradient key.
pub(in crate::audit) fn errors_at_ttp(ttp: &View) -> Result<Vec<i64>> {
    Ok(first::<GradientRequest>(ttp)?.body.0)
}

/// The gradient key of one of the aggregator's views, applied to the columns of another.
pub(in crate::audit) fn products(ciphertexts: &View, keys: &View) -> Result<Vec<i128>> {
    let (role, key) = (Aggregator::new(keys.setting.clone()), first(keys)?);
    let (weights, u) = (weights(keys)?, first::<GradientRequest>(keys)?.body.0);
    let round = role.begin(key.instance, &weights)?;
    let columns = round.collect(all(ciphertexts)?)?;
    round.decrypt_products(&u, &columns, &key)?.collect()
}
