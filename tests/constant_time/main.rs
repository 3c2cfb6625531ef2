//! Runs Setup, Enc and KeyGen under memcheck with seeds and client data marked undefined, so that a
//! branch or an address that depends on them is an error. `.ci/constant-time` builds and runs it.
//! The arguments name the checks. The controls always run.

mod controls;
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

type Key<Q> = Message<<Q as Qmife>::EncryptionKey>;

/// A key goes to its client through its bytes, which stay secret.
fn decoded<Q: Scheme>(scheme: &Q, key: Key<Q>, is_marked: bool) -> Result<Key<Q>> {
    Message::decode(scheme, &encode(scheme, key, is_marked)?)
}

/// A key of `agt22` is only encoded, because `blst` branches on whether a point is valid.
fn only_encoded(scheme: &Fitted, key: Key<Fitted>, is_marked: bool) -> Result<Key<Fitted>> {
    encode(scheme, key.clone(), is_marked)?;
    Ok(key)
}

/// One iteration through the real roles, for one client with one column and the labels.
/// With `secret_coins` off, only the data is marked, which shows that its own marks arrive.
fn iteration<Q: Scheme>(
    samples: i64,
    secret_coins: bool,
    deliver: fn(&Q, Key<Q>, bool) -> Result<Key<Q>>,
) -> Result<()> {
    let (x, y): (Vec<i64>, Vec<i64>) = (-1..samples - 1).map(|k| (k, 5 - 2 * k)).unzip();
    let (x, y, weight) = (&x, &y, -3);
    let setting = Setting::new(Shape::new(x.len(), vec![1])?, 0, BOUNDS)?;
    let ttp = Ttp::<Q>::new(setting.clone(), 1)?;
    let scheme = ttp.scheme();
    let (issuer, keys) = ttp.setup(0, seed(1, secret_coins))?;
    let keys = keys
        .into_iter()
        .map(|key| deliver(scheme, key, secret_coins));
    let keys = keys.collect::<Result<_>>()?;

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

/// The bare scheme, with two slots like `x`. The fit to SFedV never has more than one entry in a slot.
fn bare_agt22(x: &[i64]) -> Result<()> {
    let scheme = Agt22::new(2, x.len())?;
    let (mut keys, mut master) = scheme.setup(seed(3, true))?;
    black_box(scheme.encrypt(keys.remove(0), &secret(x), seed(4, true))?);
    let function = Quadratic::new(
        2 * x.len(),
        vec![Term {
            left: x.len() - 1,
            right: x.len(),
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

/// Enough samples for the compiler's vector loops and their tails.
const MANY: i64 = 37;

fn run(name: &str) -> Result<()> {
    match name {
        "one-time" => iteration::<OneTime>(MANY, true, decoded),
        "one-time-data" => iteration::<OneTime>(MANY, false, decoded),
        "gram" => gram::round(true, false),
        "gram-data" => gram::round(false, false),
        "gram-noise" => gram::round(true, true),
        "sgp" => iteration::<Sgp>(2, true, decoded),
        "sgp-long" => iteration::<Sgp>(MANY, true, decoded),
        "sgp-data" => iteration::<Sgp>(2, false, decoded),
        "fedv" => fedv(),
        "agt22" => iteration(1, true, only_encoded),
        "agt22-long" => iteration(2, true, only_encoded),
        "agt22-data" => iteration(1, false, only_encoded),
        "agt22-bare" => bare_agt22(&[-5]),
        "agt22-wide" => bare_agt22(&[0, -5]),
        "control-branch" => controls::branch(),
        "control-address" => controls::address(),
        _ => panic!("there is no check {name}"),
    }
}

fn any_fails(names: Vec<String>) -> bool {
    let (mut instructions, mut failed) = (instructions::choose(true), false);
    for name in names {
        if name == "without-adx" {
            instructions = instructions::choose(false);
            continue;
        }
        let before = valgrind::errors();
        run(&name).expect(&name);
        let errors = valgrind::errors() - before;
        let is_right = (errors > 0) == name.starts_with("control");
        println!(
            "{} {name}{instructions}: {errors} secret-dependent branches or addresses",
            if is_right { "ok  " } else { "FAIL" }
        );
        failed |= !is_right;
    }
    failed
}

fn main() -> ExitCode {
    let mut names: Vec<String> = std::env::args().skip(1).collect();
    if !valgrind::is_running() || cfg!(debug_assertions) || names.is_empty() {
        eprintln!("this needs a release build, valgrind and checks to run; use .ci/constant-time");
        return ExitCode::FAILURE;
    }
    set_declassifier(|bytes| make_public(bytes));
    black_box(controls::divisions as fn(u128));
    names.extend(["control-branch", "control-address"].map(String::from));

    // These threads end before the program does. Under an emulator, valgrind cannot stop them.
    let pool = rayon::ThreadPoolBuilder::new();
    let failed = pool.build_scoped(
        |thread| thread.run(),
        |pool| pool.install(|| any_fails(names)),
    );
    ExitCode::from(u8::from(failed.unwrap()))
}
