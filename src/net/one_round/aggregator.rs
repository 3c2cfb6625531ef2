//! The aggregator's steps. Between them, a carrier gives [`Aggregator`] the messages that it awaits.
//! Spec: §16.7.

use crate::net::error::Result;
use crate::net::state::{Pending, RoundState, Settings};
use crate::one_round::Plan;
use crate::one_round::gram::Aggregator;
use crate::session::control::Layout;

/// Accepts the layout, unless training began with another.
pub(crate) fn start<'a>(
    state: &'a mut RoundState,
    settings: &Settings,
    layout: &Layout,
) -> Result<Pending<'a, Plan>> {
    let plan = layout.round(&state.options)?;
    let first = state.layout.get_or_insert_with(|| layout.clone());
    first.check_same(settings, layout)?;
    Ok(Pending::new(state, plan))
}

/// Solves, once `decryption` has every message.
pub(crate) fn finish(state: &mut RoundState, decryption: Aggregator) -> Result<Pending<'_, ()>> {
    state.solution = Some(state.options.objective.solve(&decryption.finish()?)?);
    Ok(Pending::new(state, ()))
}
