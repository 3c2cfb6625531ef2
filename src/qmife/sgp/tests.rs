//! What no seed can reach.

use blstrs::Scalar;

use super::coins::Shared;
use crate::qmife::curve::scalars_from;

fn matrices(w: [i64; 4]) -> [Vec<Scalar>; 2] {
    let shared = Shared::new(scalars_from(&[&[9], &w[..]].concat()));
    [shared.w().to_vec(), shared.dual().to_vec()]
}

#[test]
fn only_a_singular_draw_is_replaced() {
    let list = |values: [i64; 4]| scalars_from(&values).to_vec();
    for singular in [[0; 4], [2, 3, 4, 6]] {
        assert_eq!(matrices(singular), [[1, 0, 0, 1]; 2].map(list));
    }
    assert_eq!(
        matrices([0, 1, -1, 5]),
        [[0, 1, -1, 5], [5, 1, -1, 0]].map(list)
    );
}
