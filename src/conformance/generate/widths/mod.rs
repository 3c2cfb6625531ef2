//! The groups from `edges` on: every width at which a language would cut an integer, every byte
//! that is compared, and all that a role must remember.
//!
//! A family takes its values from a `Draw`. The stored cases are one draw of every family, and a
//! random case is one case of a fresh draw, so that both reach the same edges.

mod arithmetic;
mod changes;
mod checks;
mod coding;
mod corners;
mod counts;
mod curves;
mod digests;
mod fedv;
mod forms;
mod instances;
mod plans;
mod roles;
mod round;
mod run;
mod session;
mod sgp;
mod sizes;
mod tails;
mod training;

use super::builder::Builder;
use crate::conformance::draw::Draw;
use crate::conformance::suite::Case;
use crate::error::Result;

type Family = fn(&mut Builder, &mut Draw) -> Result<()>;

#[rustfmt::skip]
const FAMILIES: [(&str, &str, Family); 50] = [
    ("edges", "forms", forms::forms),
    ("edges", "counts", forms::counts),
    ("edges", "types", forms::types),
    ("edges", "equations", arithmetic::equations),
    ("edges", "numbers", arithmetic::numbers),
    ("edges", "bounds", arithmetic::bounds),
    ("edges", "seeds", arithmetic::seeds),
    ("edges", "one-time", arithmetic::one_time),
    ("edges", "values", roles::values),
    ("edges", "results", roles::results),
    ("edges", "frames", roles::frames),
    ("edges", "iterations", instances::iterations),
    ("edges", "comparisons", instances::comparisons),
    ("edges", "memory", instances::memory),
    ("edges", "sizes", sizes::sizes),
    ("edges", "batches", training::batches),
    ("edges", "updates", training::updates),
    ("edges", "corners", corners::paper),
    ("curve-edges", "agt22", curves::agt22),
    ("curve-edges", "fedv-values", curves::fedv),
    ("curve-edges", "fedv-messages", fedv::messages),
    ("curve-edges", "fedv-roles", fedv::roles),
    ("curve-edges", "curve-corners", corners::curves),
    ("curve-edges", "sgp-values", sgp::values),
    ("curve-edges", "sgp-roles", sgp::roles),
    ("curve-edges", "sgp-sizes", sgp::sizes),
    ("round-edges", "round-values", round::values),
    ("round-edges", "round-roles", round::roles),
    ("round-edges", "round-noise", round::noise),
    ("round-edges", "round-corners", corners::round),
    ("round-edges", "round-tails", tails::tails),
    ("round-edges", "round-rows", checks::rows),
    ("round-edges", "round-sums", checks::sums),
    ("round-edges", "round-plans", checks::plans),
    ("round-edges", "round-frames", checks::frames),
    ("round-edges", "round-tables", coding::tables),
    ("round-edges", "round-blocks", checks::blocks),
    ("round-sizes", "sizes-ttp", counts::ttp),
    ("round-sizes", "sizes-clients", counts::clients),
    ("round-sizes", "sizes-long-tables", counts::long_tables),
    ("round-sizes", "sizes-runs", counts::runs),
    ("round-sizes", "sizes-training", counts::training),
    ("round-sizes", "sizes-together", counts::together),
    ("round-digests", "digests-samples", digests::samples),
    ("round-digests", "digests-runs", digests::runs),
    ("round-digests", "digests-together", digests::together),
    ("session", "rows", session::rows),
    ("session", "digests", session::digests),
    ("session", "matching", session::matching),
    ("session", "control", session::control),
];

fn families(group: &str) -> impl Iterator<Item = (&'static str, Family)> {
    let own = FAMILIES.into_iter().filter(move |family| family.0 == group);
    own.map(|(_, name, family)| (name, family))
}

/// The stored cases of the builder's group.
pub(super) fn fill(b: &mut Builder) -> Result<()> {
    families(b.name).try_for_each(|(name, family)| family(b, &mut Draw::named(name)))
}

/// Random case number `k`, valid or not, if `group` is one of these. The families take turns.
pub(in crate::conformance) fn random_edge(
    group: &str,
    k: u64,
    id: &str,
    draw: &mut Draw,
) -> Option<Result<Case>> {
    let families: Vec<_> = families(group).collect();
    let (_, family) = families[k.checked_rem(families.len() as u64)? as usize];
    let mut builder = Builder::random();
    Some(family(&mut builder, draw).and_then(|()| builder.pick(id, draw)))
}
