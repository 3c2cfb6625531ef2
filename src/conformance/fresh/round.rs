//! The clients and the aggregator of one round, on a known table. Spec: §23.3.

use serde_json::{Value, json};

use super::noise::Draws;
use super::repeats::{Checked, Fault, Seen, entries, messages};
use crate::conformance::eval::plan_of;
use crate::error::Result;
use crate::one_round::gram::{Aggregator, Client, Kind, Message};
use crate::one_round::{Plan, Table};
use crate::protocol::Party;

/// The request that checks a TTP. With few rows and a small ε, the noise fills the words, so that
/// two samples are hardly ever equal by chance.
pub(super) fn ttp(
    features: &[usize],
    weighted: Option<bool>,
    runs: usize,
    attempts: usize,
) -> Value {
    let mut request = json!({
        "op": "fresh_gram_issue", "rows": 2, "features": features, "label_holder": 1, "count": runs, "attempts": attempts,
    });
    if let Some(weighted) = weighted {
        request["privacy"] = json!({"epsilon": "1", "delta": "1e-6", "sources": features, "weighted_label": weighted});
    }
    request
}

/// Column `g` of a table that every such plan admits.
fn column(plan: &Plan, g: usize) -> Vec<i64> {
    let one = 1 << plan.bits();
    let entry = |row| {
        if g == plan.intercept() {
            one
        } else {
            one / (g + row + 1) as i64
        }
    };
    (0..plan.rows()).map(entry).collect()
}

/// What the aggregator decrypts from the TTP's messages.
fn decrypt(plan: &Plan, keys: &[Vec<u8>], function_key: &[Vec<u8>]) -> Checked<Vec<i64>> {
    if keys.len() != plan.clients() || function_key.len() != plan.blocks() + 1 {
        return Err(Fault(
            "a message is missing, or there is one too many".to_owned(),
        ));
    }
    let encrypt = |(number, key): (usize, &Vec<u8>)| {
        let own: Vec<_> = plan.columns_of(number).map(|g| column(plan, g)).collect();
        let mut client = Client::new(plan, number, Table::new(&own))?;
        let sent = client.encrypt(Message::decode(plan, Kind::EncryptionKey, key)?)?;
        Ok(sent.collect::<Vec<_>>().into_iter())
    };
    let mut sent = keys
        .iter()
        .enumerate()
        .map(encrypt)
        .collect::<Result<Vec<_>>>()?;
    let (mut aggregator, mut function_key) = (Aggregator::new(plan), function_key.iter());
    while let Some((sender, kind, _)) = aggregator.awaits() {
        let message = match sender {
            Party::Client(number) => sent[number].next(),
            _ => function_key
                .next()
                .map(|bytes| Message::decode(plan, kind, bytes))
                .transpose()?,
        };
        let Some(message) = message else { break };
        aggregator.receive(message)?;
    }
    Ok(aggregator.finish()?.triangle().to_vec())
}

pub(super) fn examine(request: &Value, answers: &[(&str, &Value)], seen: &mut Seen) -> Checked {
    let plan = &plan_of(request)?;
    let [runs, attempts] =
        ["count", "attempts"].map(|name| request[name].as_u64().unwrap_or(1) as usize);
    let product = |(f, g)| {
        column(plan, f)
            .iter()
            .zip(column(plan, g))
            .map(|(a, b)| a * b)
            .sum()
    };
    let exact: Vec<i64> = plan.triangle().map(product).collect();

    let mut draws = Draws::new(plan);
    for run in entries(answers, "instances", runs * attempts)?.chunks(attempts) {
        let mut first = None;
        for (place, instance) in run {
            let at = |fault: Fault| fault.at(place);
            let keys = messages(&instance["encryption_keys"], "encryption_keys").map_err(at)?;
            let function_key = messages(&instance["function_keys"], "function_keys").map_err(at)?;
            let sums = decrypt(plan, &keys, &function_key).map_err(at)?;
            seen.add_keys(place, &keys, 32..64)?;
            let noise: Vec<i64> = sums
                .iter()
                .zip(&exact)
                .map(|(sum, exact)| sum - exact)
                .collect();
            match &first {
                None => draws.add(place, &noise)?,
                Some(first) if *first == noise => {}
                Some(_) => {
                    let cause = "the result is not that of the run's first attempt; new noise could be averaged away";
                    return Err(at(Fault(cause.to_owned())));
                }
            }
            first = Some(noise);
        }
    }
    draws.examine()
}
