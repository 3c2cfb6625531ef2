//! One small iteration, and the requests that give its messages to one role.

use serde_json::{Value, json};

use super::changes::{ID, set};
use crate::conformance::draw::Draw;
use crate::conformance::eval::evaluate;
use crate::conformance::values::{hex_list, with};
use crate::encoding::Seed;
use crate::error::{ErrorClass, Result};
use crate::training::SchemeName;

pub(super) struct Run {
    /// The request for the operation `iteration`.
    pub request: Value,
    sent: Vec<Vec<u8>>,
}

pub(super) const KEY: u8 = 1;
pub(super) const CIPHERTEXT: u8 = 2;
pub(super) const REQUEST: u8 = 3;
pub(super) const FUNCTION_KEY: u8 = 4;

impl Run {
    pub(super) fn new(request: Value) -> Result<Self> {
        let answer = evaluate(&request)?;
        let bytes = |sent: &Value| hex::decode(sent["message"]["hex"].as_str()?).ok();
        let sent = answer["transcript"].as_array().into_iter().flatten();
        let sent = sent.map(bytes).collect::<Option<_>>();
        let sent = sent.ok_or_else(|| ErrorClass::Limit.because("a message is not shown"))?;
        Ok(Self { request, sent })
    }

    /// Two rows of two clients, of which the second has the labels. The iteration needs all of
    /// its 64 bits, so that a float cannot tell it from the next.
    pub(super) fn ordinary(draw: &mut Draw, scheme: SchemeName) -> Result<Self> {
        let request = draw
            .example(2, &[2, 1], 1, 20)
            .iteration(scheme, 0, &draw.seed());
        Self::new(set(
            &request,
            "/iteration",
            super::changes::text_past(draw, 63),
        ))
    }

    /// The messages with this kind's code.
    pub(super) fn of(&self, kind: u8) -> Vec<Vec<u8>> {
        self.sent
            .iter()
            .filter(|bytes| bytes[3] == kind)
            .cloned()
            .collect()
    }

    /// A request for `op`, with the named members of the iteration's and then `more`.
    pub(super) fn ask(&self, op: &str, names: &str, more: Value) -> Value {
        let mut request = json!({"op": op});
        for name in names.split(' ') {
            request[name] = self.request[name].clone();
        }
        with(&request, more)
    }

    pub(super) fn id(&self) -> String {
        hex::encode(&self.sent[0][ID])
    }

    /// The TTP's coins (§8.5).
    pub(super) fn coins(&self) -> String {
        let mut seed = [0; Seed::LENGTH];
        // The iteration has read the same seed.
        let _ = hex::decode_to_slice(self.request["seed"].as_str().unwrap_or_default(), &mut seed);
        hex::encode(Seed::from_known_bytes(&seed).derive("ttp", 0).expose())
    }

    pub(super) fn decode(&self, kind: &str, message: &[u8]) -> Value {
        let more = json!({"kind": kind, "message": hex::encode(message)});
        self.ask("decode", "scheme samples features", more)
    }

    fn ttp(&self, op: &str, more: Value) -> Value {
        let more = with(&json!({"least_batch": 1, "seed": self.coins()}), more);
        self.ask(
            op,
            "scheme samples features label_holder bounds iteration",
            more,
        )
    }

    pub(super) fn issue(&self, key_request: &[u8]) -> Value {
        self.ttp("issue", json!({"key_request": hex::encode(key_request)}))
    }

    pub(super) fn issue_each(&self, key_requests: &[Vec<u8>]) -> Value {
        self.ttp(
            "issue_each",
            json!({"key_requests": hex_list(key_requests)}),
        )
    }

    pub(super) fn encrypt(&self, client: usize, deliveries: &[Vec<Vec<u8>>]) -> Value {
        let deliveries: Value = deliveries.iter().map(|keys| hex_list(keys)).collect();
        let more = json!({"client": client, "deliveries": deliveries});
        let more = with(&self.request["parties"][client], more);
        let names = "samples features label_holder bounds rows batch_seed seed";
        match self.request["scheme"] == "fedv" {
            true => self.ask("fedv_encrypt", names, more),
            false => self.ask("encrypt", &format!("scheme {names}"), more),
        }
    }

    pub(super) fn decrypt(&self, ciphertexts: &[Vec<u8>], keys: &[Vec<u8>]) -> Value {
        let more = json!({"instance": self.id(), "ciphertexts": hex_list(ciphertexts), "keys": hex_list(keys)});
        self.ask(
            "decrypt",
            "scheme samples features label_holder bounds iteration weights",
            more,
        )
    }

    /// A good request for each of the TTP, the last client, which has the labels, and the aggregator.
    pub(super) fn roles(&self) -> [(&'static str, Value); 3] {
        let keys = self.of(KEY);
        let last = keys.len() - 2;
        [
            ("issue", self.issue(&self.of(REQUEST)[0])),
            ("encrypt", self.encrypt(last, &[keys[last..].to_vec()])),
            (
                "decrypt",
                self.decrypt(&self.of(CIPHERTEXT), &self.of(FUNCTION_KEY)),
            ),
        ]
    }
}
