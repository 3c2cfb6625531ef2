//! The operations `inner_product` and `agt22`: the bare scheme, with its intermediate values;
//! and `agt22_fit`. Spec: §14.5 and §14.12.

use num_bigint::BigUint;
use serde_json::{Value, json};

use super::request::{Request, blob};
use crate::conformance::values::strings;
use crate::error::{Result, ensure};
use crate::qmife::agt22::trace::{self, Values, to_bytes};
use crate::qmife::agt22::{Agt22, Fitted};
use crate::qmife::{Qmife, Scheme};

/// Longer lists of scalars are given by their digest.
const MAX_SHOWN: usize = 16;
/// The largest `nm`; the matrices are written out in full, which takes time in their size cubed.
const MAX_ENTRIES: usize = 16;

fn scalars(values: Values) -> Value {
    let describe = |(name, list): (String, Vec<blstrs::Scalar>)| {
        let bytes: Vec<[u8; 32]> = list.iter().map(ff::PrimeField::to_repr).collect();
        match list.len() <= MAX_SHOWN {
            true => (
                name,
                strings(bytes.iter().map(|bytes| BigUint::from_bytes_le(bytes))),
            ),
            false => (name, blob(bytes.as_flattened())["digest"].take()),
        }
    };
    Value::Object(values.into_iter().map(describe).collect())
}

pub(super) fn inner_product(request: Request) -> Result<Value> {
    let (a, b) = (request.integers("left")?, request.integers("right")?);
    let run = trace::inner_product(&request.seed("seed")?, &a, &b, request.integer("bound")?)?;
    Ok(
        json!({"values": scalars(run.values), "left": blob(&run.left), "right": blob(&run.right), "result": run.result.to_string()}),
    )
}

pub(super) fn trace(request: Request) -> Result<Value> {
    let (inputs, seed) = (request.integer_lists("inputs")?, request.seed("seed")?);
    let entries = inputs.first().map_or(0, Vec::len);
    let (scheme, dimension) = (Agt22::new(inputs.len(), entries)?, inputs.len() * entries);
    ensure!(
        dimension <= MAX_ENTRIES,
        Limit,
        "{dimension} entries are past this operation's limit of {MAX_ENTRIES}"
    );
    let (functions, bound) = (request.functions(dimension)?, request.integer("bound")?);
    let (keys, mut master) = scheme.setup(seed.derive("setup", 0))?;

    let (mut slots, mut ciphertexts) = (Vec::new(), Vec::new());
    for (slot, (key, x)) in keys.into_iter().zip(&inputs).enumerate() {
        let (coins, key_bytes) = (
            seed.derive("encrypt", slot as u64),
            to_bytes(&scheme, &key)?,
        );
        let values = scalars(trace::encrypt_values(&scheme, slot, &coins));
        let ciphertext = scheme.encrypt(key, x, coins)?;
        slots.push(json!({"ek": blob(&key_bytes), "values": values, "ciphertext": blob(&to_bytes(&scheme, &ciphertext)?)}));
        ciphertexts.push(ciphertext);
    }

    let combined = scheme.combine(ciphertexts)?;
    let (mut keys, mut results) = (Vec::new(), Vec::new());
    for function in &functions {
        let values = scalars(trace::key_values(&master, function)?);
        let key = scheme.keygen(&mut master, function)?;
        keys.push(json!({"values": values, "key": blob(&to_bytes(&scheme, &key)?)}));
        results.push(scheme.decrypt(&combined, &key, function, bound)?);
    }
    let values = scalars(trace::setup_values(&scheme, &seed.derive("setup", 0)));
    Ok(json!({"values": values, "slots": slots, "keys": keys, "results": strings(results)}))
}

pub(super) fn fit(request: Request) -> Result<Value> {
    let shape = request.shape()?;
    let scheme = Fitted::for_shape(&shape)?;
    for function in request.functions(shape.dimension())? {
        scheme.check_function(&function)?;
    }
    let slots: Vec<_> = (0..scheme.slots()).map(|i| scheme.bare_slots(i)).collect();
    Ok(json!({"slots": slots}))
}
