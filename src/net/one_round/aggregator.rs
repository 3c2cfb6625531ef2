//! The aggregator's steps. Between them, a carrier gives [`Aggregator`] the messages that it awaits.
//! Spec: §16.7.

use crate::net::error::Result;
use crate::net::monitor::Monitor;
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
    plan.check_room_for_matrices(24)?;
    let first = state.layout.get_or_insert_with(|| layout.clone());
    first.check_same(settings, layout)?;
    Ok(Pending::new(state, plan))
}

/// Solves, once `decryption` has every message.
pub(crate) fn finish<'a>(
    state: &'a mut RoundState,
    decryption: Aggregator,
    monitor: &mut dyn Monitor,
) -> Result<Pending<'a, ()>> {
    let (objective, moments) = (&state.options.objective, decryption.finish()?);
    state.solution =
        Some(objective.solve_watched(&moments, &mut |step| monitor.solving(step.into()))?);
    Ok(Pending::new(state, ()))
}
