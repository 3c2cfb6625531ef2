//! Encodings that are not points of the prime-order groups, one fault each.

use blstrs::{G1Affine, G2Affine};
use num_bigint::BigUint;

/// The order of the base field.
const P: &[u8] = b"1a0111ea397fe69a4b1ba7b6434bacd764774b84f38512bf6730d2a0f6b0f6241eabfffeb153ffffb9feffffffffaaab";

pub(super) const G1_LENGTH: usize = 48;
pub(super) const G2_LENGTH: usize = 96;

/// `first` and `last`, with zeros between them.
pub(super) fn sparse(length: usize, first: u8, last: u8) -> Vec<u8> {
    [vec![first], vec![0; length - 2], vec![last]].concat()
}

/// `None` off the curve, or else whether the point is in the prime-order group.
fn membership(bytes: &[u8]) -> Option<bool> {
    match (bytes.try_into(), bytes.try_into()) {
        (Ok(g1), _) => G1Affine::from_compressed_unchecked(g1)
            .into_option()
            .map(|point| point.is_torsion_free().into()),
        (_, Ok(g2)) => G2Affine::from_compressed_unchecked(g2)
            .into_option()
            .map(|point| point.is_torsion_free().into()),
        _ => None,
    }
}

/// A point of the group with `p` added to the last coordinate, if the sum leaves the flags alone.
fn unreduced(point: &[u8]) -> Option<Vec<u8>> {
    let (head, tail) = point.split_at(point.len() - G1_LENGTH);
    let sum = (BigUint::from_bytes_be(tail) + BigUint::parse_bytes(P, 16)?).to_bytes_be();
    (sum.len() == G1_LENGTH && sum[0] >> 5 == tail[0] >> 5).then(|| [head, &sum].concat())
}

/// Each fault with its id and comment. `valid` holds several encoded points of `length` bytes.
pub(super) fn bad_points(
    length: usize,
    valid: &[u8],
) -> Vec<(&'static str, &'static str, Vec<u8>)> {
    let small = |wanted| {
        (1..=255)
            .map(|x| sparse(length, 0x80, x))
            .find(|bytes| membership(bytes) == wanted)
    };
    let faults = [
        ("off-curve", "No point has this x.", small(None)),
        (
            "off-subgroup",
            "The point is on the curve, and outside the prime-order group.",
            small(Some(false)),
        ),
        (
            "unreduced",
            "A coordinate of a valid point has p added.",
            valid.chunks(length).find_map(unreduced),
        ),
        (
            "uncompressed-flag",
            "A valid point has bit 0x80 cleared.",
            Some([&[valid[0] & 0x7f], &valid[1..length]].concat()),
        ),
        (
            "identity-with-sign",
            "The identity has bit 0x20 set.",
            Some(sparse(length, 0xe0, 0)),
        ),
        (
            "identity-with-x",
            "The identity has x = 1.",
            Some(sparse(length, 0xc0, 1)),
        ),
    ];
    faults
        .into_iter()
        .filter_map(|(id, comment, bytes)| Some((id, comment, bytes?)))
        .collect()
}
