//! Operations on the scheme `gram` and its roles. Spec: §14.10.

use serde_json::{Value, json};

use super::request::{Hex, Integer, Request, blob, check_listed, narrow_all, transcript};
use crate::conformance::values::strings;
use crate::encoding::Seed;
use crate::error::{ErrorClass, Result, ensure};
use crate::one_round::gram::arithmetic::Word;
use crate::one_round::gram::{Aggregator, Client, Federation, Kind, Message, Ttp, coins, literal};
use crate::one_round::privacy::Budget;
use crate::one_round::{Plan, Table};
use crate::training::Transcript;

pub(super) fn read_budget(request: Request) -> Result<Budget> {
    Budget::new(request.decimal("epsilon")?, request.decimal("delta")?)
}

pub(super) fn read_weighted_label(request: Request) -> Result<bool> {
    Ok(request.optional("weighted_label", Request::get)? == Some(true))
}

/// The group of members *round*.
pub(super) fn read_plan(request: Request) -> Result<Plan> {
    let features: Vec<usize> = request.get("features")?;
    let mut plan = Plan::new(
        request.get("rows")?,
        &features,
        request.get("label_holder")?,
    )?;
    if let Some(privacy) = request.optional("privacy", Request::member)? {
        plan = plan.with_noise(
            read_budget(privacy)?,
            &privacy.get::<Vec<usize>>("sources")?,
            read_weighted_label(privacy)?,
        )?;
    }
    match request.optional("block_rows", Request::get)? {
        Some(block_rows) => plan.with_block_rows(block_rows),
        None => Ok(plan),
    }
}

/// The same, for an operation whose work grows with the plan.
fn read_small_plan(request: Request) -> Result<Plan> {
    let plan = read_plan(request)?;
    check_listed(plan.columns().pow(2).max(plan.clients()), plan.rows())?;
    Ok(plan)
}

fn read_noise_seed(request: Request, plan: &Plan) -> Result<Option<Seed>> {
    (plan.noise().map(|_| request.seed("noise_seed"))).transpose()
}

fn blobs(messages: impl IntoIterator<Item = Message>) -> Result<Value> {
    let encoded = messages.into_iter().map(Message::encode);
    encoded.map(|bytes| Ok(blob(&bytes?))).collect()
}

pub(super) fn trace(request: Request) -> Result<Value> {
    let inputs: Vec<Vec<Vec<Integer>>> = request.get("inputs")?;
    let owners = inputs.iter().enumerate();
    let owners: Vec<usize> = owners.flat_map(|(i, own)| vec![i; own.len()]).collect();
    let x = inputs.iter().flatten().map(|column| narrow_all(column));
    let x: Vec<Vec<i64>> = x.collect::<Result<_>>()?;
    let (n, rows) = (x.len(), x.first().map_or(0, Vec::len));
    check_listed(n.saturating_mul(n), rows.max(1))?;
    let noise = request.optional("noise", Request::integers)?;
    let noise = noise.unwrap_or_else(|| vec![0; n * (n + 1) / 2]);
    ensure!(
        rows > 0 && x.iter().all(|column| column.len() == rows) && noise.len() == n * (n + 1) / 2,
        Shape,
        "there must be columns of one length, not 0, and the noise must be their triangle"
    );

    let seed = request.seed("seed")?;
    let drawn = literal::Coins::expand(&seed, &owners, rows);
    let trace = literal::run(&x, &drawn, &noise);
    let lists = |lists: &[Vec<Word>]| lists.iter().map(strings).collect::<Value>();
    let client_seed = |i| hex::encode(coins::client_seed(&seed, i).expose());
    Ok(json!({
        "client_seeds": (0..inputs.len()).map(client_seed).collect::<Value>(),
        "mask_seed": hex::encode(coins::mask_seed(&seed).expose()),
        "r": lists(&drawn.r), "a": lists(&drawn.a), "z": lists(&drawn.z),
        "e": lists(&trace.e), "t": lists(&trace.t), "p": lists(&trace.p), "k": strings(&trace.k),
        "gram": strings(trace.result.iter().map(|word| word.0 as i64)),
    }))
}

pub(super) fn plan(request: Request) -> Result<Value> {
    let plan = read_plan(request)?;
    let mut answer = json!({
        "columns": plan.columns(), "intercept": plan.intercept(), "bits": plan.bits(),
        "block_rows": plan.block_rows(), "bound": plan.bound().to_string(),
    });
    if let Some(noise) = plan.noise() {
        answer["deviation"] = noise.deviation().to_string().into();
        answer["diagonal_deviation"] = noise.diagonal_deviation().to_string().into();
        if read_weighted_label(request.member("privacy")?)? {
            let scale = |f| {
                noise
                    .scale(plan.label(), (f, plan.label()))
                    .to_string()
                    .into()
            };
            answer["label_weight"] = noise.label_weight().into();
            answer["label_deviation"] = scale(plan.intercept());
            answer["label_diagonal_deviation"] = scale(plan.label());
        }
    }
    Ok(answer)
}

pub(super) fn decode(request: Request) -> Result<Value> {
    let (plan, Hex(bytes)) = (read_plan(request)?, request.get("message")?);
    let Message {
        instance, index, ..
    } = Message::decode(&plan, request.get("kind")?, &bytes)?;
    Ok(json!({
        "index": index, "instance": hex::encode(instance.id), "iteration": instance.iteration.to_string(),
    }))
}

pub(super) fn issue(request: Request) -> Result<Value> {
    let plan = read_small_plan(request)?;
    let ttp = Ttp::new(&plan, read_noise_seed(request, &plan)?.as_ref())?;
    let (function_key, keys) = ttp.setup(request.seed("seed")?);
    Ok(json!({"encryption_keys": blobs(keys)?, "function_key": blobs(function_key)?}))
}

pub(super) fn encrypt(request: Request) -> Result<Value> {
    let plan = read_small_plan(request)?;
    let table = Table::new(&request.integer_lists("columns")?);
    let mut client = Client::new(&plan, request.get("client")?, table)?;
    let keys: Vec<Hex> = request.get("keys")?;
    check_listed(plan.columns().pow(2) * plan.rows(), keys.len())?;
    let encrypt = |Hex(bytes): &Hex| {
        blobs(client.encrypt(Message::decode(&plan, Kind::EncryptionKey, bytes)?)?)
    };
    Ok(json!({"ciphertexts": keys.iter().map(encrypt).collect::<Result<Value>>()?}))
}

pub(super) fn decrypt(request: Request) -> Result<Value> {
    let plan = read_small_plan(request)?;
    let mut aggregator = Aggregator::new(&plan);
    for Hex(bytes) in request.get::<Vec<Hex>>("messages")? {
        let surplus = || ErrorClass::Slot.because("a message came after the last");
        let (_, kind, _) = aggregator.awaits().ok_or_else(surplus)?;
        aggregator.receive(Message::decode(&plan, kind, &bytes)?)?;
    }
    Ok(json!({"gram": strings(aggregator.finish()?.triangle())}))
}

pub(super) fn run(request: Request) -> Result<Value> {
    let plan = read_small_plan(request)?;
    let table = |party| Ok(Table::new(&Request(party).integer_lists("columns")?));
    let parties: Vec<Value> = request.get("parties")?;
    let tables = parties.iter().map(table).collect::<Result<_>>()?;
    let mut roles = Federation::new(&plan, tables, read_noise_seed(request, &plan)?.as_ref())?;
    let mut sent = Transcript::default();
    let moments = roles.run(request.seed("seed")?, &mut sent)?;
    Ok(json!({"transcript": transcript(&sent), "gram": strings(moments.triangle())}))
}
