//! What Dec is given. Spec: §22.

use blstrs::{G1Affine, G2Affine};

use crate::qmife::curve::Wiped;

/// `CT_i`: the slot's part of the one ciphertext.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ciphertext {
    pub(super) slot: usize,
    /// `Γ`, in slot 0 only.
    pub(super) gamma: Option<G1Affine>,
    /// The two points of each `A_j`.
    pub(super) a: Vec<G1Affine>,
    /// The two points of each `B_j`.
    pub(super) b: Vec<G2Affine>,
}

/// `SK`: the one point `K`.
#[derive(Debug)]
pub struct FunctionKey(pub(super) Wiped<G2Affine>);
