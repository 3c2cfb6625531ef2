//! The bytes and intermediate values of seeded runs, for test vectors. Spec: §12.12.
//!
//! Timing: variable. This publishes secrets, so it is only for seeds that are public.

use blstrs::Scalar;
use ff::Field;

use super::coins::{self, CiphertextCoins, KeyCoins};
use super::folded::Folded;
use super::ipfe::Ipfe;
use super::points::{Exponents, Points};
use super::{Agt22, MasterKey};
use crate::encoding::{HEADER_LENGTH, Header, Instance, Secret, Seed, Writer};
use crate::error::{Result, ensure};
use crate::qmife::curve::{Target, draw_scalars, logarithm_vartime, scalars_from, write_points};
use crate::qmife::{Body, Quadratic};

/// Named lists of scalars, in the order of §12.12. A matrix is listed row by row.
pub(crate) type Values = Vec<(String, Vec<Scalar>)>;

/// The longest vectors that [`inner_product`] takes.
const MAX_LENGTH: usize = 256;

/// Readers and writers come only with a frame, so a body on its own borrows this one.
const FRAME: Header = Header {
    scheme: 0,
    kind: 0,
    index: 0,
    instance: Instance {
        id: [0; 16],
        iteration: 0,
    },
};

/// The `length` bytes that `write` writes.
pub(crate) fn written(length: usize, write: impl FnOnce(&mut Writer)) -> Result<Vec<u8>> {
    Ok(FRAME.frame(length, write)?[HEADER_LENGTH..].to_vec())
}

/// What `read` makes of `bytes`.
#[cfg(test)]
pub(crate) fn reading<T>(
    bytes: &[u8],
    read: impl FnOnce(&mut crate::encoding::Reader) -> Result<T>,
) -> Result<T> {
    let message = FRAME.frame(bytes.len(), |writer| writer.put(bytes))?;
    read(&mut Header::open(&message, FRAME.scheme, FRAME.kind)?.1)
}

/// The body of an encryption key, ciphertext or function key of the bare scheme.
pub(crate) fn to_bytes<B: Body<Agt22>>(scheme: &Agt22, body: &B) -> Result<Vec<u8>> {
    written(B::length(scheme, 0), |writer| body.write(writer))
}

/// The reverse of [`to_bytes`], for the slot or key number `index`.
#[cfg(test)]
pub(crate) fn from_bytes<B: Body<Agt22>>(scheme: &Agt22, index: usize, bytes: &[u8]) -> Result<B> {
    reading(bytes, |reader| {
        reader.expect_length(B::length(scheme, index))?;
        B::read(scheme, index, reader)
    })
}

fn named(prefix: &str, lists: &[(&str, &[Scalar])]) -> Values {
    let name = |&(name, list): &(&str, &[Scalar])| (format!("{prefix}{name}"), list.to_vec());
    lists.iter().map(name).collect()
}

fn matrices(prefix: &str, block: &Ipfe) -> Values {
    let rows = |times: fn(&Ipfe, Secret<Scalar>) -> Secret<Scalar>| {
        let row = |i| {
            let mut unit = Secret::zeros(block.size());
            unit[i] = Scalar::ONE;
            times(block, unit).to_vec()
        };
        (0..block.size()).flat_map(row).collect::<Vec<_>>()
    };
    let (basis, dual) = (rows(Ipfe::times_basis), rows(Ipfe::times_dual));
    named(prefix, &[("B", &basis), ("B_star", &dual)])
}

/// The values of Setup under `coins`.
pub(crate) fn setup_values(scheme: &Agt22, coins: &Seed) -> Values {
    let master = MasterKey::draw(*scheme, coins);
    let mut values = named(
        "",
        &[
            ("u", &master.u),
            ("u_tilde", &master.u_tilde),
            ("v", &master.v),
            ("v_tilde", &master.v_tilde),
            ("W", &master.w),
            ("tau", &master.mixed.tau),
        ],
    );
    values.extend(matrices("main.", &master.main));
    values.extend(matrices("link.", &master.link));
    for slot in 0..scheme.n {
        let (outer, inner) = (&master.mixed.outer[slot], &master.mixed.inner[slot]);
        values.extend(matrices(&format!("outer.{slot}."), outer));
        values.extend(matrices(&format!("inner.{slot}."), inner));
    }
    for slot in 0..scheme.n {
        for place in 0..scheme.master_ciphertexts() {
            let drawn = CiphertextCoins::draw(*scheme, coins, slot, place);
            let list = [&*drawn.masks, &drawn.left, &drawn.right].concat();
            values.push((format!("ciphertext.{slot}.{place}"), list));
        }
    }
    values
}

/// The values of Enc in `slot` under `coins`.
pub(crate) fn encrypt_values(scheme: &Agt22, slot: usize, coins: &Seed) -> Values {
    named("", &[("gamma", &coins::gammas(*scheme, coins, slot))])
}

/// The values of the key that `master` would issue next, if it were for `function`.
pub(crate) fn key_values(master: &MasterKey, function: &Quadratic) -> Result<Values> {
    let corrections = master.corrections(&Folded::new(master.scheme, function)?);
    let coins = KeyCoins::draw(master.scheme.n, &master.key_seed, master.issued);
    Ok(named(
        "",
        &[
            ("a", &coins.a),
            ("rho", &coins.rho),
            ("inner_blinds", &coins.left),
            ("outer_blinds", &coins.right),
            ("phi", &corrections.phi),
            ("psi", &corrections.psi),
            ("sigma", &corrections.sigma),
        ],
    ))
}

/// A run of the inner-product block alone.
pub(crate) struct InnerProduct {
    pub(crate) values: Values,
    /// `left(a)`, encoded.
    pub(crate) left: Vec<u8>,
    /// `right(b)`, encoded.
    pub(crate) right: Vec<u8>,
    /// The logarithm of `left(a)·right(b)`.
    pub(crate) result: i128,
}

/// Draws a block from `coins`, encodes `a` and `b`, and searches their product up to `bound`.
pub(crate) fn inner_product(
    coins: &Seed,
    a: &[i64],
    b: &[i64],
    bound: u128,
) -> Result<InnerProduct> {
    let d = a.len();
    ensure!(
        d == b.len() && d > 0,
        Shape,
        "an inner product needs two vectors of one length, which is not 0"
    );
    ensure!(
        d <= MAX_LENGTH,
        Limit,
        "vectors of {d} entries are past the limit of {MAX_LENGTH}"
    );
    let block = Ipfe::draw(coins.stream("agt22/block", 0), d);
    let blinds = draw_scalars(&mut coins.stream("agt22/blinds", 0), 2);
    let exponents = Exponents {
        g1: block.left(&scalars_from(a), blinds[0]),
        g2: block.right(&scalars_from(b), blinds[1]),
    };
    let mut values = matrices("", &block);
    values.extend(named(
        "",
        &[
            ("blinds", &blinds),
            ("left", &exponents.g1),
            ("right", &exponents.g2),
        ],
    ));
    let Points { g1, g2 } = exponents.lift();
    Ok(InnerProduct {
        values,
        left: written(Points::length((g1.len(), 0)), |to| write_points(&g1, to))?,
        right: written(Points::length((0, g2.len())), |to| write_points(&g2, to))?,
        result: logarithm_vartime(&Target::pair(&[(&g1, &g2)]), bound)?,
    })
}
