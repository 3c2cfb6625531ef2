//! What the public interface cannot reach: the bare schemes, the decoder and each role's refusals.

use blstrs::G1Affine;

use super::aggregator::Aggregator;
use super::client::Client;
use super::message::{EncryptionKeys, Integers, Shares, decode, encode};
use super::ttp::{FusionIssuer, Ttp};
use super::{multi_input, single_input};
use crate::encoding::{Bounds, Instance, Seed};
use crate::error::ErrorClass::{self, *};
use crate::error::Result;
use crate::paper;
use crate::protocol::{Message, Setting, Table};

fn seed(byte: u8) -> Seed {
    Seed::from_known_bytes(&[byte; 32])
}

#[track_caller]
fn class<T>(result: Result<T>) -> ErrorClass {
    result.err().expect("this must be refused").class()
}

fn setting() -> Setting {
    let bounds = Bounds {
        data: 9,
        label: 9,
        weight: 9,
    };
    Setting::new(paper::Shape::new(2, vec![1, 1]).unwrap(), 0, bounds).unwrap()
}

fn start(coins: u8) -> (FusionIssuer, Vec<Message<EncryptionKeys>>) {
    let ttp = Ttp::new(setting().shape().clone(), 1).unwrap();
    ttp.setup(0, seed(coins))
}

fn message<B>(instance: Instance, index: usize, body: B) -> Message<B> {
    Message {
        instance,
        index,
        body,
    }
}

#[test]
fn shares_open_under_any_fusion_vector_but_only_within_a_sample() {
    let (keys, master) = multi_input::setup(2, 2, &seed(1));
    let (fusion, values) = ([3, -2], [[5, 6], [7, -8]]);
    let key = multi_input::keygen(master, &fusion);
    let share = |i: usize, s: usize| multi_input::encrypt(&keys[i], s, values[i][s]);
    let open = |s, shares: [G1Affine; 2]| multi_input::decrypt(&key, &fusion, s, &shares, 1000);
    assert_eq!(open(0, [share(0, 0), share(1, 0)]), Ok(1));
    assert_eq!(open(1, [share(0, 1), share(1, 1)]), Ok(34));
    for sample in 0..2 {
        assert_eq!(class(open(sample, [share(0, 0), share(1, 1)])), Decryption);
    }
}

#[test]
fn a_column_opens_only_for_the_keys_own_vector_and_within_the_bound() {
    let (public, master) = single_input::setup(3, &seed(1));
    let column = single_input::encrypt(&public, &[1, -2, 3], seed(2).stream("test", 0));
    let key = single_input::keygen(master, &[4, 5, -6]);
    let open = |u: [i64; 3], bound| single_input::decrypt(&key, &u, &column, bound);
    assert_eq!(open([4, 5, -6], 24), Ok(-24));
    assert_eq!(class(open([4, 5, -6], 23)), Decryption);
    assert_eq!(class(open([1, 0, 0], 1000)), Decryption);
}

#[test]
fn each_fault_of_a_message_has_its_class() {
    let shape = setting().shape().clone();
    let valid = encode(&shape, start(1).1.remove(0)).unwrap();
    let altered = |change: fn(&mut Vec<u8>)| {
        let mut bytes = valid.to_vec();
        change(&mut bytes);
        decode::<EncryptionKeys>(&shape, &bytes)
    };
    assert_eq!(*encode(&shape, altered(|_| ()).unwrap()).unwrap(), *valid);
    assert_eq!(class(altered(|bytes| bytes[2] = 1)), Scheme);
    assert_eq!(class(altered(|bytes| bytes[3] = 1)), Kind);
    assert_eq!(class(altered(|bytes| bytes[4] = 2)), Slot);
    assert_eq!(class(altered(|bytes| bytes.truncate(99))), Truncated);
    assert_eq!(class(altered(|bytes| bytes.push(0))), Trailing);
    assert_eq!(class(altered(|bytes| bytes[67] = 0xff)), Scalar);
    assert_eq!(class(altered(|bytes| bytes[68] &= 0x7f)), Point);
    let longer = |bytes: &mut Vec<u8>| {
        bytes[32] += 1;
        bytes.push(0);
    };
    assert_eq!(class(altered(longer)), Length);
}

#[test]
fn the_ttp_refuses_other_instances_and_partial_sums() {
    let (own, other) = (start(1).0.instance(), start(2).0.instance());
    let ask = |instance, v: [i64; 2]| start(1).0.issue(message(instance, 0, Integers(v.into())));
    assert_eq!(class(ask(other, [1, 1])), Instance);
    assert_eq!(class(ask(own, [1, 0])), Function);
    assert_eq!(class(ask(own, [1, 1 << 20])), Function);
    let (_, issuer) = ask(own, [1, 1]).unwrap();
    assert_eq!(
        class(issuer.issue(message(other, 0, Integers(vec![1, 2])))),
        Instance
    );
}

#[test]
fn a_client_refuses_what_is_not_its_own_or_not_new() {
    let (own, other) = (start(1).0.instance(), start(2).0.instance());
    let table = Table::new(2, &[vec![3, 4]], None).unwrap();
    let mut client = Client::new(&setting(), 1, table, &seed(0)).unwrap();
    let mut serve = |keys: usize, instance, index, w| {
        let weights = message(instance, index, Integers(vec![w]));
        client.encrypt(start(1).1.remove(keys), weights, seed(3))
    };
    assert_eq!(class(serve(0, own, 1, 9)), Slot);
    assert_eq!(class(serve(1, own, 0, 9)), Slot);
    assert_eq!(class(serve(1, other, 1, 9)), Instance);
    assert_eq!(class(serve(1, own, 1, 10)), Range);
    assert!(serve(1, own, 1, 9).is_ok());
    assert_eq!(class(serve(1, own, 1, 9)), Reuse);
}

#[test]
fn the_aggregator_takes_one_message_per_client_and_only_its_own_keys() {
    let (own, other) = (start(1).0.instance(), start(2).0.instance());
    let aggregator = Aggregator::new(setting());
    let round = aggregator.begin(own, &[1, 2]).unwrap();
    let collect = |instance, senders: &[usize]| {
        round.collect(senders.iter().map(|&i| message(instance, i, i)).collect())
    };
    assert_eq!(collect(own, &[1, 0]), Ok(vec![0, 1]));
    assert_eq!(class(collect(other, &[0, 1])), Instance);
    for senders in [&[0][..], &[1, 1], &[0, 1, 1]] {
        assert_eq!(class(collect(own, senders)), Slot);
    }
    let request = message(other, 0, Integers(vec![1, 1]));
    let (key, issuer) = start(2).0.issue(request).unwrap();
    assert_eq!(class(round.decrypt_error(&[] as &[Shares], &key)), Instance);
    let key = issuer
        .issue(message(other, 0, Integers(vec![1, 1])))
        .unwrap();
    assert_eq!(class(round.decrypt_products(&[1, 1], &[], &key)), Instance);
}
