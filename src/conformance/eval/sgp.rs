//! The operation `sgp`: the bare scheme, with every intermediate value. Spec: §14.5.

use blstrs::Scalar;
use ff::PrimeField;
use num_bigint::BigUint;
use serde_json::{Value, json};

use super::request::{Request, blob};
use crate::conformance::values::strings;
use crate::encoding::Secret;
use crate::error::{Result, ensure};
use crate::qmife::agt22::trace::written;
use crate::qmife::sgp::coins::{self, Shared};
use crate::qmife::sgp::{Sgp, exponents, key_exponent};
use crate::qmife::{Body, Qmife};

/// Each function costs pairings and a search, however short it is.
const MAX_FUNCTIONS: usize = 256;

fn scalars<'a>(list: impl IntoIterator<Item = &'a Scalar>) -> Value {
    let integer = |scalar: &Scalar| BigUint::from_bytes_le(&scalar.to_repr());
    strings(list.into_iter().map(integer))
}

fn body<B: Body<Sgp>>(scheme: &Sgp, index: usize, body: &B) -> Result<Value> {
    let bytes = written(B::length(scheme, index), |writer| body.write(writer))?;
    Ok(blob(&bytes))
}

pub(super) fn trace(request: Request) -> Result<Value> {
    let (inputs, seed) = (request.integer_lists("inputs")?, || request.seed("seed"));
    let scheme = Sgp::new(inputs.iter().map(Vec::len).collect())?;
    let dimension = inputs.iter().map(Vec::len).sum();
    let (functions, bound) = (request.functions(dimension)?, request.integer("bound")?);
    ensure!(
        functions.len() <= MAX_FUNCTIONS,
        Limit,
        "{} functions are past this operation's limit of {MAX_FUNCTIONS}",
        functions.len()
    );
    let (keys, mut master) = scheme.setup(seed()?)?;
    let shared = Shared::draw(&coins::shared_seed(&seed()?));

    let (mut slots, mut ciphertexts) = (Vec::new(), Vec::new());
    for (slot, (key, x)) in keys.into_iter().zip(&inputs).enumerate() {
        let mut masks = Secret::zeros(x.len());
        coins::draw_masks(&coins::slot_seed(&seed()?, slot), &mut masks);
        let ([a, b], ek) = (exponents(&shared, &masks, x), body(&scheme, slot, &key)?);
        let ciphertext = scheme.encrypt(key, x, seed()?)?;
        slots.push(json!({
            "ek": ek,
            "s": scalars(masks.iter().map(|[s, _]| s)),
            "t": scalars(masks.iter().map(|[_, t]| t)),
            "a": scalars(&*a),
            "b": scalars(&*b),
            "ciphertext": body(&scheme, slot, &ciphertext)?,
        }));
        ciphertexts.push(ciphertext);
    }

    let combined = scheme.combine(ciphertexts)?;
    let (mut keys, mut results) = (Vec::new(), Vec::new());
    for function in &functions {
        let exponent = key_exponent(&master.masks, function.terms(dimension)?);
        let key = scheme.keygen(&mut master, function)?;
        keys.push(json!({"k": scalars(&*exponent)[0], "key": body(&scheme, 0, &key)?}));
        results.push(scheme.decrypt(&combined, &key, function, bound)?);
    }
    Ok(json!({
        "gamma": scalars([shared.gamma()])[0],
        "W": scalars(shared.w()),
        "W_star": scalars(shared.dual()),
        "slots": slots,
        "keys": keys,
        "results": strings(results),
    }))
}
