//! What a party can compute. Every function here takes views, or parts of them, and what its claim
//! grants, and nothing else: no table, no coins and no role's state.

pub(super) mod fedv;
pub(super) mod gradients;
pub(super) mod one_time;
pub(super) mod round;
pub(super) mod rows;
pub(super) mod sfedv;
pub(super) mod sgp;
pub(super) mod solve;
pub(super) mod steps;
