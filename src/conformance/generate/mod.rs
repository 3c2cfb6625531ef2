//! The generator of `test-vectors/`.
//!
//! It writes requests, and takes valid answers from this crate; an independent implementation
//! confirms them. An invalid case states its class here, and generation fails if the crate disagrees.

mod agt22;
mod builder;
mod edges;
mod equations;
mod fedv;
mod gram;
mod gram_roles;
mod layout;
mod numbers;
mod one_round;
mod one_time;
mod points;
mod privacy;
mod roles;
mod runs;
mod seeds;
mod sgp;
mod tables;
mod training;
mod widths;
mod wire;

pub(super) use builder::valid_case;
pub(super) use equations::EQUATION_SECTIONS;
pub(super) use widths::random_edge;

use self::builder::Builder;
use super::suite::Group;
use crate::error::{ErrorClass, Result};

type Fill = fn(&mut Builder) -> Result<()>;

const GROUPS: [(&str, &str, Fill); 23] = [
    (
        "layout",
        "vec, the Kronecker product, and indices of x⊗x.",
        layout::layout,
    ),
    (
        "equations",
        "Equations 1 to 15, by printed number.",
        equations::equations,
    ),
    (
        "function-vectors",
        "SUBCGEN and CGEN.",
        layout::function_vectors,
    ),
    (
        "fixed-point",
        "Rounding, decimals, standardisation and bounds.",
        numbers::fixed_point,
    ),
    ("seeds", "Seed derivation and streams.", seeds::seeds),
    (
        "one-time",
        "The scheme one-time on its own, with every intermediate value.",
        one_time::one_time,
    ),
    ("wire", "Decoding the messages of one-time.", wire::wire),
    (
        "roles",
        "The TTP, a client and the aggregator, each on its own, under one-time.",
        roles::roles,
    ),
    (
        "iterations",
        "Whole iterations under one-time, with every message.",
        runs::iterations,
    ),
    (
        "training",
        "Plans, batches, updates, and training on the real data sets.",
        training::training,
    ),
    (
        "accumulated",
        "One digest over many seeded iterations.",
        runs::accumulated,
    ),
    (
        "agt22",
        "The scheme agt22: its layers, its messages and whole iterations.",
        agt22::agt22,
    ),
    (
        "sgp",
        "The scheme sgp: every intermediate value, its messages, each role and whole iterations.",
        sgp::sgp,
    ),
    (
        "fedv",
        "The baseline FedV: whole iterations and training.",
        fedv::fedv,
    ),
    (
        "gram",
        "The scheme gram: every intermediate value, plans, messages and roles.",
        gram::gram,
    ),
    (
        "one-round",
        "Training in one round: encoding, the solve, and the real data sets.",
        one_round::one_round,
    ),
    (
        "privacy",
        "Differential privacy: accounting, the sampler, ranges and private runs.",
        privacy::privacy,
    ),
    (
        "edges",
        "Sections 2 to 9 at every width of an integer, every byte compared and all that a role remembers.",
        widths::fill,
    ),
    (
        "curve-edges",
        "The same for agt22, sgp and fedv, with the fit and each role of fedv.",
        widths::fill,
    ),
    (
        "round-edges",
        "The same for one round and its noise.",
        widths::fill,
    ),
    (
        "round-sizes",
        "Each role of one round, with many clients, blocks, columns and rows, with noise and without.",
        widths::fill,
    ),
    (
        "round-digests",
        "Whole runs in one round and long draws of noise, from seeds and by digest.",
        widths::fill,
    ),
    (
        "session",
        "The order of rows, matching ids, the digests, the noise seed and control messages.",
        widths::fill,
    ),
];

/// Every group of vectors, the same on every machine.
pub fn generate() -> Result<Vec<Group>> {
    GROUPS
        .iter()
        .map(|(name, ..)| generate_group(name))
        .collect()
}

/// The group of this name.
pub fn generate_group(name: &str) -> Result<Group> {
    let group = GROUPS.into_iter().find(|group| group.0 == name);
    let (name, description, fill) = group
        .ok_or_else(|| ErrorClass::Unsupported.because(format!("there is no group {name:?}")))?;
    let mut builder = Builder::new(name);
    fill(&mut builder)?;
    builder.finish(description)
}
