//! The fit to SFedV, and its messages.

use sfedv::encoding::{HEADER_LENGTH, Instance};
use sfedv::paper::Shape;
use sfedv::protocol::Message;
use sfedv::qmife::agt22::{Bundle, Ciphertext, EncryptionKey, Fitted, FunctionKey};
use sfedv::qmife::{Body, Qmife, Quadratic, Scheme};
use sfedv::{ErrorClass, Result};

use crate::{function, refusal, seed};

/// A client without columns, a client with one, and the labels: six bare slots.
const INPUTS: [&[i64]; 3] = [&[], &[3, -4], &[10, 20]];

fn fitted(samples: usize, features: &[usize]) -> Result<Fitted> {
    Fitted::for_shape(&Shape::new(samples, features.to_vec())?)
}

fn scheme() -> Fitted {
    fitted(2, &[0, 1]).unwrap()
}

/// `⟨y, D⟩ − 2·⟨D, D⟩`, which is −100 on [`INPUTS`].
fn gradient() -> Quadratic {
    function(4, &[(0, 2, 1), (1, 3, 1), (0, 0, -2), (1, 1, -2)])
}

/// Every message gets the same instance, as if its header had been rewritten.
fn encode<B: Body<Fitted>>(index: usize, body: B) -> Vec<u8> {
    let instance = Instance {
        id: [7; 16],
        iteration: 0,
    };
    let message = Message {
        instance,
        index,
        body,
    };
    message.encode(&scheme()).unwrap().to_vec()
}

fn decode<B: Body<Fitted>>(bytes: &[u8]) -> Result<B> {
    Ok(Message::decode(&scheme(), bytes)?.body)
}

/// The messages of one run.
#[derive(Clone)]
struct Run {
    encryption_keys: Vec<Vec<u8>>,
    ciphertexts: Vec<Vec<u8>>,
    key: Vec<u8>,
}

impl Run {
    fn new(setup_coins: u8, client_coins: u8) -> Self {
        let scheme = scheme();
        let (keys, mut master) = scheme.setup(seed(setup_coins)).unwrap();
        let (mut encryption_keys, mut ciphertexts) = (Vec::new(), Vec::new());
        for (slot, key) in keys.into_iter().enumerate() {
            encryption_keys.push(encode(slot, key.clone()));
            let ciphertext = scheme.encrypt(key, INPUTS[slot], seed(client_coins));
            ciphertexts.push(encode(slot, ciphertext.unwrap()));
        }
        let key = encode(0, scheme.keygen(&mut master, &gradient()).unwrap());
        Self {
            encryption_keys,
            ciphertexts,
            key,
        }
    }

    fn decrypt(&self) -> Result<i128> {
        let ciphertexts = self.ciphertexts.iter().map(|bytes| decode(bytes));
        let combined = scheme().combine(ciphertexts.collect::<Result<_>>()?)?;
        scheme().decrypt(&combined, &decode(&self.key)?, &gradient(), 1 << 20)
    }
}

#[test]
fn a_run_survives_its_bytes() {
    let mut run = Run::new(1, 2);
    let key = decode(&run.encryption_keys[1]).unwrap();
    run.ciphertexts[1] = encode(1, scheme().encrypt(key, INPUTS[1], seed(3)).unwrap());
    assert_eq!(run.decrypt(), Ok(-100));

    // Spec §12.10 at n = 6.
    let ciphertext = 48 * 50 + 96 * 28;
    let body = |bytes: &Vec<u8>| bytes.len() - HEADER_LENGTH;
    for (slot, parts) in [0, 3, 3].into_iter().enumerate() {
        assert_eq!(body(&run.ciphertexts[slot]), parts * ciphertext);
        assert_eq!(body(&run.encryption_keys[slot]), parts * 26 * ciphertext);
    }
    assert_eq!(body(&run.key), 32 * 15 + 6 * (48 * 7 + 96 * 29));
}

#[test]
fn two_encryptions_of_one_input_differ_throughout() {
    let (first, second) = (Run::new(1, 2), Run::new(1, 3));
    assert!(first.encryption_keys == second.encryption_keys);
    let [a, b] = [&first, &second].map(|run| run.ciphertexts[1][HEADER_LENGTH..].chunks(48));
    assert!(a.zip(b).all(|(a, b)| a != b));
    assert_eq!([first.decrypt(), second.decrypt()], [Ok(-100), Ok(-100)]);
}

#[test]
fn another_instance_fails_even_under_a_rewritten_header() {
    let (run, foreign) = (Run::new(1, 2), Run::new(4, 2));
    assert_eq!(run.key[..HEADER_LENGTH], foreign.key[..HEADER_LENGTH]);
    let key = foreign.key.clone();
    refusal(Run { key, ..run.clone() }.decrypt(), ErrorClass::Decryption);
    for slot in [1, 2] {
        let mut mixed = run.clone();
        mixed.ciphertexts[slot].clone_from(&foreign.ciphertexts[slot]);
        refusal(mixed.decrypt(), ErrorClass::Decryption);
    }
}

#[test]
fn damaged_bodies_are_refused() {
    let run = Run::new(1, 2);
    let damaged = |bytes: &[u8], place: usize, mask: u8| {
        let mut bytes = bytes.to_vec();
        bytes[place] ^= mask;
        bytes
    };
    let at_end = |bytes: &[u8]| damaged(bytes, bytes.len() - 1, 1);
    let point = ErrorClass::Point;
    refusal(
        decode::<Bundle<EncryptionKey>>(&at_end(&run.encryption_keys[2])),
        point,
    );
    refusal(
        decode::<Bundle<Ciphertext>>(&at_end(&run.ciphertexts[1])),
        point,
    );
    refusal(decode::<FunctionKey>(&at_end(&run.key)), point);
    let unreduced = damaged(&run.key, HEADER_LENGTH + 31, 0x80);
    refusal(decode::<FunctionKey>(&unreduced), ErrorClass::Scalar);

    // A flipped sign gives a valid point, and a wrong one.
    let key = damaged(&run.key, run.key.len() - 96, 0x20);
    refusal(Run { key, ..run }.decrypt(), ErrorClass::Decryption);
}

#[test]
fn what_the_slots_cannot_hold_is_refused() {
    let scheme = scheme();
    let (keys, mut master) = scheme.setup(seed(1)).unwrap();
    for squares in [
        &[(0, 0, 1)][..],
        &[(0, 0, 1), (1, 1, 2)],
        &[(2, 2, 1), (3, 3, 1)],
    ] {
        refusal(
            scheme.keygen(&mut master, &function(4, squares)),
            ErrorClass::Function,
        );
    }
    refusal(
        scheme.encrypt(keys[1].clone(), &[1], seed(2)),
        ErrorClass::Shape,
    );
    let other = fitted(2, &[1, 0]).unwrap();
    refusal(
        other.encrypt(keys[1].clone(), &[], seed(2)),
        ErrorClass::Shape,
    );
    let only = scheme.encrypt(keys[0].clone(), &[], seed(2)).unwrap();
    refusal(scheme.combine(vec![only]), ErrorClass::Slot);
}

#[test]
fn large_batches_are_refused_with_their_cost() {
    assert!(fitted(8, &[5, 6]).is_ok());
    assert!(fitted(2, &[31]).is_ok());
    for (samples, columns, parts) in [
        (9, 11, ["1666080 curve points", "--batch-size to 8 or less"]),
        (4, 31, ["2887040 curve points", "--batch-size to 2 or less"]),
        (
            32,
            30,
            ["110275308 curve points", "--batch-size to 2 or less"],
        ),
        (4000, 4000, ["curve points", "no batch size fits"]),
    ] {
        let text = refusal(fitted(samples, &[columns]), ErrorClass::Limit);
        for part in parts
            .into_iter()
            .chain(["GB", "minutes", "--scheme one-time"])
        {
            assert!(text.contains(part), "{text}");
        }
    }
}
