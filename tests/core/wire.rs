//! Message bytes: stable, canonical, and safe to decode.

use proptest::collection::vec;
use proptest::prelude::*;
use sfedv::ErrorClass::{self, *};
use sfedv::encoding::Header;
use sfedv::protocol::{KeyRequest, Message, Observer, Party, Products};
use sfedv::qmife::one_time::{Ciphertext, EncryptionKey, FunctionKey, OneTime};
use sfedv::qmife::{Body, Scheme as _};

use crate::oracle::{class, example, seed, seeded};

#[derive(Default)]
struct Transcript(Vec<(Party, Party, Vec<u8>)>);

impl Observer for Transcript {
    fn taps_wire(&self) -> bool {
        true
    }

    fn message(&mut self, from: Party, to: Party, bytes: &[u8]) {
        self.0.push((from, to, bytes.to_vec()));
    }
}

fn transcript() -> Vec<(Party, Party, Vec<u8>)> {
    let mut transcript = Transcript::default();
    example()
        .federation(13)
        .products(5, &example().w, seed(1), &mut transcript)
        .unwrap();
    transcript.0
}

fn scheme() -> OneTime {
    OneTime::for_shape(&example().shape()).unwrap()
}

fn round_trip<B: Body<OneTime>>(bytes: &[u8]) -> sfedv::Result<Vec<u8>> {
    Ok(Message::<B>::decode(&scheme(), bytes)?
        .encode(&scheme())
        .unwrap()
        .to_vec())
}

/// What comes back from each of the four decoders that accepts the bytes.
fn accepted(bytes: &[u8]) -> Vec<Vec<u8>> {
    let decoders = [
        round_trip::<EncryptionKey>,
        round_trip::<Ciphertext>,
        round_trip::<KeyRequest>,
        round_trip::<FunctionKey>,
    ];
    decoders
        .iter()
        .filter_map(|decode| decode(bytes).ok())
        .collect()
}

#[test]
fn wire_bytes_snapshot() {
    let line = |(from, to, bytes): &(Party, Party, Vec<u8>)| {
        format!(
            "{from:?} to {to:?}\n{}\n{}",
            hex::encode(&bytes[..36]),
            hex::encode(&bytes[36..])
        )
    };
    insta::assert_snapshot!(transcript().iter().map(line).collect::<Vec<_>>().join("\n"));
}

#[test]
fn an_observer_sees_no_key_unless_it_asks() {
    struct Count(usize);
    impl Observer for Count {
        fn message(&mut self, _: Party, _: Party, _: &[u8]) {
            self.0 += 1;
        }
    }
    let mut count = Count(0);
    example()
        .federation(13)
        .products(0, &example().w, seed(1), &mut count)
        .unwrap();
    assert_eq!(count.0, 0);
}

#[test]
fn exactly_one_decoder_takes_each_real_message() {
    for (_, _, bytes) in transcript() {
        assert_eq!(accepted(&bytes), [bytes]);
    }
}

#[test]
fn each_fault_has_its_class() {
    let bytes = transcript().remove(1).2;
    let set =
        |offset: usize, value: u8| [&bytes[..offset], &[value], &bytes[offset + 1..]].concat();
    let faults: [(Vec<u8>, ErrorClass); 10] = [
        (vec![], Truncated),
        (bytes[..35].to_vec(), Truncated),
        (bytes[..bytes.len() - 1].to_vec(), Truncated),
        (set(35, 255), Truncated),
        ([&bytes[..], &[0]].concat(), Trailing),
        (set(0, 2), Version),
        (set(2, 2), Scheme),
        (set(3, 4), Kind),
        (set(4, 3), Slot),
        (set(4, 1), Length),
    ];
    let mut lines = Vec::new();
    for (damaged, expected) in faults {
        let error = round_trip::<Ciphertext>(&damaged).unwrap_err();
        assert_eq!(error.class(), expected);
        lines.push(error.to_string());
    }
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn a_body_that_does_not_fit_its_place_is_not_encoded() {
    let instance = sfedv::encoding::Instance {
        id: [0; 16],
        iteration: 0,
    };
    let encode = |index, weights| {
        class(
            Message {
                instance,
                index,
                body: KeyRequest(vec![0; weights]),
            }
            .encode(&scheme()),
        )
    };
    assert_eq!(
        [encode(0, 2), encode(0, 3), encode(0, 4), encode(1, 3)],
        [Some(Length), None, Some(Length), Some(Slot)]
    );
    let header = Header {
        scheme: 1,
        kind: 1,
        index: 0,
        instance,
    };
    assert_eq!(class(header.frame(usize::MAX, |_| ())), Some(Limit));
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn arbitrary_bytes_are_refused_or_canonical(bytes in vec(0..3u8, 0..200)) {
        prop_assert!(accepted(&bytes).iter().all(|again| *again == bytes));
    }

    #[test]
    fn damaged_messages_are_refused_or_canonical(
        which in 0..10usize,
        edits in vec((0..64usize, any::<u8>()), 1..3),
        cut in prop_oneof![3 => Just(0), 1 => 0..200usize],
    ) {
        let mut bytes = transcript().remove(which).2;
        for (offset, value) in edits {
            let offset = offset % bytes.len();
            bytes[offset] = value;
        }
        bytes.truncate(bytes.len().saturating_sub(cut));
        prop_assert!(accepted(&bytes).iter().all(|again| *again == bytes));
    }
}
