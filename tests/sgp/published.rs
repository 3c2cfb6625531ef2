//! The published figure, for one encryptor who has only the public key, on `blstrs`'s plain
//! operations. It shares nothing with the crate's scheme but the streams of §22.3.

use blstrs::{G1Affine, G1Projective, G2Affine, G2Projective, Gt, Scalar, pairing};
use ff::{Field, PrimeField};
use group::Group;
use proptest::prelude::*;
use sfedv::encoding::{HEADER_LENGTH, Instance, Stream};
use sfedv::protocol::Message;
use sfedv::qmife::sgp::Sgp;
use sfedv::qmife::{Body, Qmife};

use crate::{encrypt, function, instances, seed, seeded};

fn draw(stream: &mut Stream) -> Scalar {
    let words = [(); 4].map(|()| Scalar::from_u128(stream.next_u128()));
    let base = Scalar::from(2).pow_vartime([128]);
    words
        .iter()
        .rev()
        .fold(Scalar::ZERO, |sum, word| sum * base + word)
}

fn signed(value: i64) -> Scalar {
    let magnitude = Scalar::from(value.unsigned_abs());
    if value < 0 { -magnitude } else { magnitude }
}

/// Enc(pk, (x, x)) with the given `γ` and `W`: the bytes of `g₁^γ` and each `g₁^a`, and of each `g₂^b`.
fn figure_enc(
    pk: &[(G1Projective, G2Projective)],
    x: &[i64],
    gamma: Scalar,
    [a, b, c, d]: [Scalar; 4],
) -> [Vec<u8>; 2] {
    let (g1, g2) = (G1Projective::generator(), G2Projective::generator());
    let inverse = [[d, -b], [-c, a]].map(|row| row.map(|v| v * (a * d - b * c).invert().unwrap()));
    let (mut left, mut right) = ((g1 * gamma).to_compressed().to_vec(), Vec::new());
    for (&(s, t), &x) in pk.iter().zip(x) {
        for (i, row) in [[a, b], [c, d]].into_iter().enumerate() {
            left.extend(
                (g1 * signed(x) * inverse[0][i] + s * gamma * inverse[1][i]).to_compressed(),
            );
            right.extend((g2 * signed(x) * row[0] - t * row[1]).to_compressed());
        }
    }
    [left, right]
}

fn bytes(scheme: &Sgp, index: usize, body: impl Body<Sgp>) -> Vec<u8> {
    let instance = Instance {
        id: [0; 16],
        iteration: 0,
    };
    let message = Message {
        instance,
        index,
        body,
    };
    message.encode(scheme).unwrap()[HEADER_LENGTH..].to_vec()
}

/// Why a key is used once: §22.3.
#[test]
fn a_reused_key_reveals_the_other_slots() {
    let others = vec![17, -42, 99];
    let bodies = |own: i64, coins: u8| {
        let (scheme, parts, _) = encrypt(&[vec![own], others.clone()], coins);
        [0, 1].map(|slot| bytes(&scheme, slot, parts[slot].clone()))
    };
    let g1 = |body: &[u8], k: usize| G1Projective::from_compressed(&body.as_chunks().0[k]).unwrap();
    let first = bodies(5, 1);
    let b = first[1][6 * 48..].as_chunks().0.iter();
    let b: Vec<_> = b
        .map(|bytes| G2Affine::from_compressed(bytes).unwrap())
        .collect();
    for (coins, leaks) in [(1, true), (2, false)] {
        let second = bodies(6, coins);
        let step = [1, 2].map(|k| G1Affine::from(g1(&second[0], k) - g1(&first[0], k)));
        for (b_k, &x_k) in b.chunks(2).zip(&others) {
            let product = pairing(&step[0], &b_k[0]) + pairing(&step[1], &b_k[1]);
            assert_eq!(product == Gt::generator() * signed(x_k), leaks);
        }
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn the_slots_joined_are_the_published_ciphertext((inputs, functions) in instances(), coins: u8) {
        let mut msk = Vec::new();
        for (slot, x) in (0..).zip(&inputs) {
            let stream = &mut seed(coins).derive("sgp/slot", slot).stream("sgp/masks", 0);
            msk.extend(x.iter().map(|_| (draw(stream), draw(stream))));
        }
        let lift = |(s, t): &(Scalar, Scalar)| (G1Projective::generator() * s, G2Projective::generator() * t);
        let pk: Vec<_> = msk.iter().map(lift).collect();
        let stream = &mut seed(coins).derive("sgp/shared", 0).stream("sgp/encryption", 0);
        let published = figure_enc(&pk, &inputs.concat(), draw(stream), [(); 4].map(|()| draw(stream)));

        let (scheme, ciphertexts, mut master) = encrypt(&inputs, coins);
        let mut joined: [Vec<u8>; 2] = [Vec::new(), Vec::new()];
        for (slot, ciphertext) in ciphertexts.into_iter().enumerate() {
            let body = bytes(&scheme, slot, ciphertext);
            let (g1, g2) = body.split_at(body.len() - 192 * inputs[slot].len());
            joined[0].extend(g1);
            joined[1].extend(g2);
        }
        prop_assert_eq!(joined, published);

        for terms in functions {
            let q: Scalar = terms.iter().map(|&(j, k, c)| signed(c) * msk[j].0 * msk[k].1).sum();
            let key = scheme.keygen(&mut master, &function(msk.len(), &terms))?;
            prop_assert_eq!(bytes(&scheme, 0, key), (G2Projective::generator() * q).to_compressed());
        }
    }
}
