//! Runs Setup, Enc and KeyGen under memcheck with seeds and client data marked undefined, so that a
//! branch or an address that depends on them is an error. `.ci/constant-time` builds and runs it.

mod gram;
mod instructions;
mod valgrind;

use std::hint::black_box;
use std::process::ExitCode;

use sfedv::Result;
use sfedv::encoding::{Bounds, HEADER_LENGTH, SecretBytes, Seed, set_declassifier};
use sfedv::paper::{Shape, Term};
use sfedv::protocol::{
    Aggregator, Client, KeyRequest, Message, Observer, Party, Products, Setting, Table, Ttp,
    batch_seed,
};
use sfedv::qmife::agt22::{Agt22, Fitted};
use sfedv::qmife::one_time::OneTime;
use sfedv::qmife::sgp::Sgp;
use sfedv::qmife::{Body, Qmife, Quadratic, Scheme};

use valgrind::{is_secret, make_public, make_secret};

const BOUNDS: Bounds = Bounds {
    data: 99,
    label: 99,
    weight: 99,
};

fn secret<T: Copy>(values: &[T]) -> Vec<T> {
    let mut values = values.to_vec();
    make_secret(&mut values);
    values
}

fn seed(byte: u8, is_secret: bool) -> Seed {
    let mut bytes = [byte; 32];
    if is_secret {
        make_secret(&mut bytes);
    }
    Seed::from_known_bytes(&bytes)
}

/// Encodes a message, and checks that the marks reached its body: otherwise nothing was tested.
fn encode<Q: Scheme, B: Body<Q>>(
    scheme: &Q,
    message: Message<B>,
    is_marked: bool,
) -> Result<SecretBytes> {
    let bytes = message.encode(scheme)?;
    assert!(!is_secret(&bytes[..HEADER_LENGTH]));
    assert_eq!(is_secret(&bytes[HEADER_LENGTH..]), is_marked);
    Ok(bytes)
}

/// What the aggregator receives is outside the boundary.
fn receive<Q: Scheme, B: Body<Q>>(scheme: &Q, bytes: SecretBytes) -> Result<Message<B>> {
    make_public(&bytes);
    Message::decode(scheme, &bytes)
}

/// One iteration through the real roles, for one client with the given column and labels.
/// With `secret_coins` off, only the data is marked, which shows that its own marks arrive.
/// `decodes_keys` is off for `agt22`, because `blst` branches on whether a point is valid.
fn iteration<Q: Scheme>(
    x: &[i64],
    y: &[i64],
    secret_coins: bool,
    decodes_keys: bool,
) -> Result<()> {
    let weight = -3;
    let setting = Setting::new(Shape::new(x.len(), vec![1])?, 0, BOUNDS)?;
    let ttp = Ttp::<Q>::new(setting.clone(), 1)?;
    let scheme = ttp.scheme();
    let (issuer, mut keys) = ttp.setup(0, seed(1, secret_coins))?;
    // Encoding consumes a key, and one TTP refuses the same coins twice.
    let encoded = Ttp::<Q>::new(setting.clone(), 1)?
        .setup(0, seed(1, secret_coins))?
        .1
        .into_iter()
        .map(|key| encode(scheme, key, secret_coins));
    let encoded = encoded.collect::<Result<Vec<_>>>()?;
    if decodes_keys {
        keys = encoded
            .iter()
            .map(|bytes| Message::decode(scheme, bytes))
            .collect::<Result<_>>()?;
    }

    let table = Table::new(x.len(), &[secret(x)], Some(&secret(y)))?;
    let ciphertexts = Client::<Q>::new(&setting, 0, table, &batch_seed(0))?
        .encrypt(keys, seed(2, secret_coins))?;
    let ciphertexts = ciphertexts
        .into_iter()
        .map(|message| receive(scheme, encode(scheme, message, true)?));

    let (aggregator, instance) = (Aggregator::<Q>::new(setting)?, issuer.instance());
    let mut decryption =
        aggregator.collect(instance, &[weight], ciphertexts.collect::<Result<_>>()?)?;
    for key in issuer.issue(Message {
        instance,
        index: 0,
        body: KeyRequest(vec![weight]),
    })? {
        decryption.decrypt(receive(scheme, encode(scheme, key?, secret_coins)?)?)?;
    }
    let z: i64 = x.iter().zip(y).map(|(x, y)| (y - weight * x) * x).sum();
    assert_eq!(decryption.finish()?, [i128::from(z)]);
    Ok(())
}

/// The bare scheme with m = 2, which the fit to SFedV never uses.
fn wide_slots() -> Result<()> {
    let scheme = Agt22::new(2, 2)?;
    let (mut keys, mut master) = scheme.setup(seed(3, true))?;
    black_box(scheme.encrypt(keys.remove(0), &secret(&[0, -5]), seed(4, true))?);
    let function = Quadratic::new(
        4,
        vec![Term {
            left: 1,
            right: 2,
            coefficient: -7,
        }],
    )?;
    black_box(scheme.keygen(&mut master, &function)?);
    Ok(())
}

/// Makes every message public once it is encoded, and counts those that were secret.
struct Wire(usize);

impl Observer for Wire {
    fn taps_wire(&self) -> bool {
        true
    }

    fn message(&mut self, _: Party, _: Party, bytes: &[u8]) {
        self.0 += usize::from(is_secret(bytes));
        make_public(bytes);
    }
}

/// FedV's roles are not public, so its client gets its key through bytes, and thus unmarked.
fn fedv() -> Result<()> {
    let setting = Setting::new(Shape::new(2, vec![1])?, 0, BOUNDS)?;
    let table = Table::new(2, &[secret(&[-4, 0])], Some(&secret(&[9, 1])))?;
    let mut federation = sfedv::fedv::Federation::new(&setting, vec![table], &batch_seed(0), 1)?;
    let mut wire = Wire(0);
    assert_eq!(
        federation.products(0, &[-3], seed(7, true), &mut wire)?,
        [12]
    );
    assert_eq!(wire.0, 5, "three keys and two ciphertexts");
    Ok(())
}

fn leaky_branch() -> Result<()> {
    if seed(5, true).stream("control", 0).next_u64() & 1 == 1 {
        black_box(seed(0, false));
    }
    Ok(())
}

fn leaky_address() -> Result<()> {
    let table = black_box([7u8; 256]);
    black_box(table[usize::from(seed(6, true).derive("control", 0).expose()[0])]);
    Ok(())
}

fn main() -> ExitCode {
    if !valgrind::is_running() || cfg!(debug_assertions) {
        eprintln!("this must be a release build under valgrind on x86-64; run .ci/constant-time");
        return ExitCode::FAILURE;
    }
    set_declassifier(|bytes| make_public(bytes));
    let mut failed = 0;
    let mut check = |name: &str, should_leak: bool, run: &dyn Fn() -> Result<()>| {
        let before = valgrind::errors();
        run().expect(name);
        let errors = valgrind::errors() - before;
        let is_right = (errors > 0) == should_leak;
        println!(
            "{} {name}: {errors} secret-dependent branches or addresses",
            if is_right { "ok  " } else { "FAIL" }
        );
        failed += usize::from(!is_right);
    };
    // Enough samples for the compiler's vector loops and their tails.
    let (x, y): (Vec<i64>, Vec<i64>) = (-18..19).map(|k| (k, 5 - 2 * k)).unzip();
    check("one-time", false, &|| {
        iteration::<OneTime>(&x, &y, true, true)
    });
    check("one-time, data marked alone", false, &|| {
        iteration::<OneTime>(&x, &y, false, true)
    });
    let offered = instructions::offered();
    for (at, &(name, uses_adx)) in offered.iter().enumerate() {
        instructions::choose(uses_adx);
        let mut check = |what, should_leak, run: &dyn Fn() -> Result<()>| {
            check(&format!("{what}, {name}"), should_leak, run)
        };
        // These take minutes each, so the older instructions get only the bare scheme.
        if at + 1 == offered.len() {
            check("agt22", false, &|| {
                iteration::<Fitted>(&[-4, 0], &[9, 1], true, false)
            });
            check("agt22, data marked alone", false, &|| {
                iteration::<Fitted>(&[-4], &[9], false, false)
            });
        }
        check("agt22, bare with m = 2", false, &wide_slots);
        check("sgp", false, &|| iteration::<Sgp>(&x, &y, true, true));
        check("sgp, data marked alone", false, &|| {
            iteration::<Sgp>(&[-4, 0], &[9, 1], false, true)
        });
        check("fedv", false, &fedv);
    }
    check("gram", false, &|| gram::round(true, false));
    check("gram, data marked alone", false, &|| {
        gram::round(false, false)
    });
    check("gram, with noise", false, &|| gram::round(true, true));
    check("control that branches on a secret", true, &leaky_branch);
    check("control that indexes by a secret", true, &leaky_address);
    ExitCode::from(u8::from(failed > 0))
}
