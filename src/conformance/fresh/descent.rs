//! The other roles of Algorithm 1 and of FedV, on one known batch. Spec: §23.3.

use serde_json::{Value, json};

use super::repeats::{Checked, Fault, ID, Seen, entries, messages};
use crate::conformance::eval::evaluate;
use crate::conformance::judge::brief;
use crate::conformance::values::{hex_list, strings, with};
use crate::encoding::{HEADER_LENGTH, Header, Instance};
use crate::error::{ErrorClass, Result};

/// A row, of which a batch has copies. The last client has the label.
const X: [i64; 4] = [3, -5, 2, 1];
const Y: i64 = 7;
const WEIGHTS: [i64; 4] = [-2, 4, 1, -3];
const ITERATION: u64 = 1;

/// The scheme of a check. It fixes the batch.
#[derive(Clone, Copy)]
struct Known<'a>(&'a str);

impl<'a> Known<'a> {
    fn of(request: &'a Value) -> Self {
        Self(request["scheme"].as_str().unwrap_or_default())
    }

    fn is_fedv(self) -> bool {
        self.0 == "fedv"
    }

    /// `agt22` is slow enough with one.
    fn clients(self) -> usize {
        if self.0 == "agt22" { 1 } else { 2 }
    }

    /// The rows of the batch, and the columns of each client. FedV has coins for each of those.
    fn size(self) -> usize {
        if self.is_fedv() { 2 } else { 1 }
    }

    fn width(self) -> usize {
        self.clients() * self.size()
    }

    fn own(self, values: &'static [i64], client: usize) -> &'static [i64] {
        &values[client * self.size()..][..self.size()]
    }

    fn column(self, value: i64) -> Value {
        strings(vec![value; self.size()])
    }

    fn u(self) -> i64 {
        Y - (0..self.width()).map(|i| X[i] * WEIGHTS[i]).sum::<i64>()
    }

    /// FedV's operations have its name in theirs.
    fn request(self, prefix: &str, op: &str, more: Value) -> Value {
        let (clients, infix) = (self.clients(), if self.is_fedv() { "fedv_" } else { "" });
        let setting = json!({
            "op": format!("{prefix}{infix}{op}"), "scheme": self.0, "samples": self.size(), "features": vec![self.size(); clients],
            "label_holder": clients - 1, "bounds": {"data": "8", "label": "8", "weight": "8"},
        });
        with(&setting, more)
    }

    fn issue(self, count: usize) -> Value {
        let mut more =
            json!({"least_batch": 1, "iteration": ITERATION.to_string(), "count": count});
        match self.is_fedv() {
            true => more["u"] = self.column(self.u()),
            false => more["weights"] = strings(&WEIGHTS[..self.width()]),
        }
        self.request("fresh_", "issue", more)
    }

    /// What `client` is sent in the instance of `keys`.
    fn delivery(self, client: usize, keys: &[Vec<u8>]) -> Result<Value> {
        let own = |slot: &usize| (*slot).min(self.clients() - 1) == client;
        let mut sent: Vec<_> = (0..keys.len())
            .filter(own)
            .map(|slot| keys[slot].clone())
            .collect();
        if self.is_fedv() {
            let mut id = [0; 16];
            id.copy_from_slice(&keys[0][ID]);
            // The message `weights` of §13.5.
            let header = Header {
                scheme: 3,
                kind: 6,
                index: client as u32,
                instance: Instance {
                    id,
                    iteration: ITERATION,
                },
            };
            let weights = self.own(&WEIGHTS, client).iter();
            let bytes: Vec<u8> = weights.flat_map(|weight| weight.to_le_bytes()).collect();
            sent.push(header.frame(bytes.len(), |body| body.put(&bytes))?.to_vec());
        }
        Ok(hex_list(&sent))
    }

    fn encrypt(self, client: usize, deliveries: Vec<Value>) -> Value {
        let columns: Value = self
            .own(&X, client)
            .iter()
            .map(|&x| self.column(x))
            .collect();
        let mut more = json!({
            "client": client, "rows": self.size(), "columns": columns, "batch_seed": "0", "deliveries": deliveries,
        });
        if client == self.clients() - 1 {
            more["labels"] = self.column(Y);
        }
        self.request("fresh_", "encrypt", more)
    }

    /// Plays the aggregator, and every client but for client 0 if `first` is what that one sent.
    fn decrypt(self, instance: &Value, first: Option<&Value>) -> Checked {
        let keys = messages(&instance["encryption_keys"], "encryption_keys")?;
        let function_keys = messages(&instance["function_keys"], "function_keys")?;
        let mut sent = Vec::new();
        for client in 0..self.clients() {
            let own = match first.filter(|_| client == 0) {
                Some(ciphertexts) => ciphertexts.clone(),
                None => {
                    let request = self.encrypt(client, vec![self.delivery(client, &keys)?]);
                    evaluate(&request)?["ciphertexts"][0].take()
                }
            };
            sent.extend(messages(&own, "ciphertexts")?);
        }
        let mut more = json!({
            "instance": hex::encode(&keys[0][ID]), "iteration": ITERATION.to_string(),
            "weights": strings(&WEIGHTS[..self.width()]),
        });
        match (self.is_fedv(), function_keys.as_slice()) {
            (true, [fusion, gradient]) => {
                let every_other =
                    |skip| sent.iter().skip(skip).step_by(2).map(hex::encode).collect();
                (more["shares"], more["columns"]) = (every_other(0), every_other(1));
                more["fusion_key"] = hex::encode(fusion).into();
                more["gradient_key"] = hex::encode(gradient).into();
            }
            (true, _) => return Err(Fault("function_keys is no list of 2".to_owned())),
            _ => (more["ciphertexts"], more["keys"]) = (hex_list(&sent), hex_list(&function_keys)),
        }
        let z = evaluate(&self.request("", "decrypt", more))?["z"].take();
        let expected = strings(
            X[..self.width()]
                .iter()
                .map(|x| self.size() as i64 * self.u() * x),
        );
        match z == expected {
            true => Ok(()),
            false => Err(Fault(format!("z: expected {expected}, got {}", brief(&z)))),
        }
    }
}

/// The request that checks a TTP.
pub(super) fn ttp(scheme: &str, instances: usize) -> Value {
    Known(scheme).issue(instances)
}

/// The request that checks client 0. The runner's instances travel in it as `issued`, which the
/// operation does not use.
pub(super) fn client(scheme: &str, deliveries: usize) -> Result<Value> {
    let known = Known(scheme);
    let issued = evaluate(&known.issue(deliveries))?["instances"].take();
    let deliver = |k| {
        let keys = messages(&issued[k]["encryption_keys"], "encryption_keys");
        known.delivery(
            0,
            &keys.map_err(|Fault(cause)| ErrorClass::Request.because(cause))?,
        )
    };
    let request = known.encrypt(0, (0..deliveries).map(deliver).collect::<Result<_>>()?);
    Ok(with(&request, json!({"issued": issued})))
}

pub(super) fn examine_ttp(request: &Value, answers: &[(&str, &Value)], seen: &mut Seen) -> Checked {
    let known = Known::of(request);
    let shared = match known.0 {
        "sgp" => 0..32,
        "fedv" => 32..usize::MAX,
        _ => 0..0,
    };
    let count = request["count"].as_u64().unwrap_or_default() as usize;
    for (place, instance) in entries(answers, "instances", count)? {
        known
            .decrypt(instance, None)
            .map_err(|fault| fault.at(&place))?;
        let keys = messages(&instance["encryption_keys"], "encryption_keys")?;
        seen.add_keys(&place, &keys, shared.clone())?;
    }
    Ok(())
}

pub(super) fn examine_client(
    request: &Value,
    answers: &[(&str, &Value)],
    seen: &mut Seen,
) -> Checked {
    let known = Known::of(request);
    let issued = request["issued"].as_array().map_or(&[][..], Vec::as_slice);
    let sent = entries(answers, "ciphertexts", issued.len())?;
    for ((place, sent), instance) in sent.into_iter().zip(issued.iter().cycle()) {
        known
            .decrypt(instance, Some(sent))
            .map_err(|fault| fault.at(&place))?;
        // FedV's shares take no coins.
        let drawn = messages(sent, "ciphertexts")?.into_iter().enumerate();
        for (number, message) in drawn.skip(known.is_fedv().into()) {
            seen.add(
                format!("message {number} in {place}"),
                &message[HEADER_LENGTH..],
            )?;
        }
    }
    Ok(())
}
