//! The one step that both schemes encrypt with.

use blstrs::{G1Affine, G1Projective, Scalar};
use group::Group;

use crate::qmife::curve::{Combination, Wiped, generator_multiples, normalise};

/// `secret·bases[s] + values[s]·g` for each `s`. Under DDH the first terms look independent and
/// uniform, even to someone who knows the bases.
///
/// Timing: constant in the secret `secret` and `values`.
pub(super) fn mask(secret: &Scalar, bases: &[G1Affine], values: &[Scalar]) -> Vec<G1Affine> {
    let times_secret = Combination::new([secret].into_iter());
    let values = generator_multiples::<G1Affine>(values);
    let masked = (bases.iter().zip(&*values))
        .map(|(base, value)| times_secret.apply::<G1Affine>(|_| base.into()) + value);
    normalise(&Wiped::collect(G1Projective::identity(), masked)).to_vec()
}
