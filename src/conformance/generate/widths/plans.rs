//! Plans of one round, for the families that vary their counts.

use crate::conformance::draw::Draw;
use crate::error::Result;
use crate::one_round::Plan;
use crate::one_round::privacy::Budget;

/// Whether a plan has noise, and whether its label is weighted.
#[derive(Clone, Copy)]
pub(super) enum Privacy {
    Exact,
    Noisy,
    Weighted,
}

/// Blocks of the length that §18.1 gives.
pub(super) const USUAL: usize = 0;

/// A plan in which each feature is its own source, with ε = 1 if it is private.
pub(super) fn plan(
    [rows, block_rows]: [usize; 2],
    features: &[usize],
    holder: usize,
    privacy: Privacy,
) -> Result<Plan> {
    let mut plan = Plan::new(rows, features, holder)?;
    if block_rows != USUAL {
        plan = plan.with_block_rows(block_rows)?;
    }
    match privacy {
        Privacy::Exact => Ok(plan),
        Privacy::Noisy => plan.with_privacy(budget("1")?, features),
        Privacy::Weighted => plan.with_weighted_privacy(budget("1")?, features),
    }
}

pub(super) fn budget(epsilon: &str) -> Result<Budget> {
    Budget::new(epsilon.parse()?, Budget::USUAL_DELTA.parse()?)
}

/// The features of `clients` clients: one for each time that a client is among `owners`.
pub(super) fn sparse(clients: usize, owners: &[usize]) -> Vec<usize> {
    let width = |client| owners.iter().filter(|&&owner| owner == client).count();
    (0..clients).map(width).collect()
}

/// Three or more clients, with every count drawn, up to these. `n²·R` stays within §14.9.
pub(super) fn mixed(draw: &mut Draw, [clients, blocks, features]: [usize; 3]) -> Result<Plan> {
    let clients = 3 + draw.below(clients - 2);
    // A few owners, so that some clients are wide and others have no columns.
    let few: Vec<usize> = (0..=draw.below(clients))
        .map(|_| draw.below(clients))
        .collect();
    let owners: Vec<usize> = (0..=draw.below(features))
        .map(|_| few[draw.below(few.len())])
        .collect();
    let block_rows = 1 + draw.below(4);
    let most_rows = (blocks * block_rows).min((1 << 20) / (owners.len() + 2).pow(2));
    let privacy = [Privacy::Exact, Privacy::Noisy, Privacy::Weighted][draw.below(3)];
    plan(
        [1 + draw.below(most_rows), block_rows],
        &sparse(clients, &owners),
        draw.below(clients),
        privacy,
    )
}
