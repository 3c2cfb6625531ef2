//! The worked example of §13.12, whose values were computed apart from this crate.

use std::array::from_fn;

use blstrs::{G1Affine, G1Projective, Scalar};
use group::Group;
use sfedv::encoding::{HEADER_LENGTH, Seed};
use sfedv::protocol::{Party, Phase, Products};
use sha3::Shake256;
use sha3::digest::ExtendableOutput;

use crate::{Tap, federation};

/// The bytes that the specification prints for `name`.
fn printed(name: &str) -> Vec<u8> {
    let lines = include_str!("../../spec/13-fedv.md").lines();
    let mut pairs = lines.filter_map(|line| line.strip_prefix("    ")?.split_once(" = "));
    let (_, value) = pairs.find(|(found, _)| found.trim() == name).unwrap();
    hex::decode(value.trim_start_matches("0x")).unwrap()
}

fn scalar(name: &str) -> Vec<u8> {
    printed(name).into_iter().rev().collect()
}

fn times_generator(name: &str) -> Vec<u8> {
    let scalar = Scalar::from_bytes_le(&scalar(name).try_into().unwrap()).unwrap();
    let point = G1Affine::from(G1Projective::generator() * scalar);
    point.to_compressed().to_vec()
}

fn run() -> Tap {
    let columns = [vec![vec![1, 2]], vec![vec![3, -4]]];
    let mut federation = federation(&columns, &[10, 20], 0, 20).unwrap();
    let (coins, mut tap) = (
        Seed::from_known_bytes(&from_fn(|i| i as u8)),
        Tap::default(),
    );
    let z = federation.products(0, &[1, -2], coins, &mut tap);
    assert_eq!(z.unwrap(), [35, 5]);
    tap
}

#[test]
fn every_printed_value_is_in_the_transcript() {
    let messages = run().messages;
    let body = |place: usize| &messages[place][HEADER_LENGTH..];
    let public = ["t_0", "t_1", "h_0", "h_1"].map(times_generator).concat();
    assert_eq!(body(0), [scalar("k_0"), public.clone()].concat());
    assert_eq!(body(4), [scalar("k_1"), public].concat());
    assert_eq!(body(2)[..48], printed("A_0,0"));
    assert_eq!(body(3)[..48], times_generator("r_0"));
    assert_eq!(body(7)[..48], times_generator("r_1"));
    assert_eq!(body(7)[96..], printed("C_1,1"));
    assert_eq!(body(9)[..32], scalar("d"));
    assert_eq!(body(10), [15i64, 10].map(i64::to_le_bytes).concat());
    assert_eq!(body(11), scalar("e"));
    assert_eq!(messages[0][8..24], printed("id"));

    let mut digest = [0; 32];
    Shake256::digest_xof(messages.concat(), &mut digest);
    assert_eq!(digest[..], printed("digest"));
}

#[test]
fn routes_and_phases_come_in_the_specified_order() {
    let Tap {
        mut phases, routes, ..
    } = run();
    let (ttp, aggregator) = (Party::Ttp, Party::Aggregator);
    let client = |i| {
        let i = Party::Client(i);
        [(ttp, i), (aggregator, i), (i, aggregator), (i, aggregator)]
    };
    let (ask, answer) = ((aggregator, ttp), (ttp, aggregator));
    assert_eq!(
        routes,
        [client(0), client(1), [ask, answer, ask, answer]].concat()
    );

    use Phase::*;
    phases.retain(|&phase| phase != Wire);
    let expected = [
        Setup,
        Encrypt(0),
        Encrypt(1),
        KeyGen(0),
        Combine,
        KeyGen(1),
        Decrypt(0),
        Decrypt(1),
    ];
    assert_eq!(phases, expected);
}
