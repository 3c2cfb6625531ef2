//! Operations that give messages to a decoder or to one role. Spec: §14.6.

use serde_json::{Value, json};

use super::request::{Hex, Request, blob, check_listed};
use crate::conformance::values::strings;
use crate::error::{ErrorClass, Result};
use crate::protocol::{Aggregator, Client, KeyRequest, Message, Table, Ttp, batch_seed};
use crate::qmife::agt22::Fitted;
use crate::qmife::one_time::OneTime;
use crate::qmife::sgp::Sgp;
use crate::qmife::{Body, Scheme};
use crate::training::SchemeName;

pub(super) fn run(op: &str, request: Request) -> Result<Value> {
    match request.scheme()? {
        SchemeName::OneTime => run_on::<OneTime>(op, request),
        SchemeName::Agt22 => run_on::<Fitted>(op, request),
        SchemeName::Sgp => run_on::<Sgp>(op, request),
        scheme => Err(ErrorClass::Unsupported.because(format!("{op} is not offered for {scheme}"))),
    }
}

fn run_on<Q: Scheme>(op: &str, request: Request) -> Result<Value> {
    match op {
        "decode" => decode::<Q>(request),
        "issue" => issue::<Q>(request),
        "issue_each" => issue_each::<Q>(request),
        "encrypt" => encrypt::<Q>(request),
        _ => decrypt::<Q>(request),
    }
}

fn decode_all<Q: Scheme, B: Body<Q>>(scheme: &Q, messages: &[Hex]) -> Result<Vec<Message<B>>> {
    messages
        .iter()
        .map(|bytes| Message::decode(scheme, &bytes.0))
        .collect()
}

fn blobs<Q: Scheme, B: Body<Q>>(scheme: &Q, messages: Vec<Message<B>>) -> Result<Value> {
    messages
        .into_iter()
        .map(|message| Ok(blob(&message.encode(scheme)?)))
        .collect()
}

pub(super) fn header<B>(message: &Message<B>) -> Value {
    let Message {
        instance, index, ..
    } = message;
    json!({"index": index, "instance": hex::encode(instance.id), "iteration": instance.iteration.to_string()})
}

fn decode<Q: Scheme>(request: Request) -> Result<Value> {
    let (scheme, Hex(bytes)) = (&Q::for_shape(&request.shape()?)?, request.get("message")?);
    Ok(match request.get("kind")? {
        "encryption-key" => header(&Message::<Q::EncryptionKey>::decode(scheme, &bytes)?),
        "ciphertext" => header(&Message::<Q::Ciphertext>::decode(scheme, &bytes)?),
        "function-key" => header(&Message::<Q::FunctionKey>::decode(scheme, &bytes)?),
        "key-request" => {
            let message = Message::<KeyRequest>::decode(scheme, &bytes)?;
            let mut answer = header(&message);
            answer["weights"] = strings(message.body.0);
            answer
        }
        kind => return Err(ErrorClass::Request.because(format!("there is no kind {kind:?}"))),
    })
}

fn issue<Q: Scheme>(request: Request) -> Result<Value> {
    let setting = request.setting()?;
    check_listed(setting.shape().dimension(), setting.shape().width())?;
    let ttp = Ttp::<Q>::new(setting, request.get("least_batch")?)?;
    let asked = Message::decode(ttp.scheme(), &request.get::<Hex>("key_request")?.0)?;
    let (issuer, encryption_keys) =
        ttp.setup(request.integer("iteration")?, request.seed("seed")?)?;
    let instance = hex::encode(issuer.instance().id);
    let function_keys = issuer.issue(asked)?.collect::<Result<_>>()?;
    Ok(json!({
        "instance": instance,
        "encryption_keys": blobs(ttp.scheme(), encryption_keys)?,
        "function_keys": blobs(ttp.scheme(), function_keys)?,
    }))
}

fn issue_each<Q: Scheme>(request: Request) -> Result<Value> {
    let setting = request.setting()?;
    check_listed(setting.shape().dimension(), setting.shape().width())?;
    let ttp = Ttp::<Q>::new(setting, request.get("least_batch")?)?;
    let asked = decode_all(ttp.scheme(), &request.get::<Vec<Hex>>("key_requests")?)?;
    let (issuer, _) = ttp.setup(request.integer("iteration")?, request.seed("seed")?)?;
    // Any request consumes the issuer, so none is left for a second.
    let mut issuer = Some(issuer);
    let mut answer = |asked| {
        let spent = || ErrorClass::Reuse.because("this instance has had its request");
        let keys = issuer.take().ok_or_else(spent)?.issue(asked)?;
        blobs(ttp.scheme(), keys.collect::<Result<_>>()?)
    };
    let outcomes = asked.into_iter().map(|asked| match answer(asked) {
        Ok(keys) => json!({"function_keys": keys}),
        Err(error) => json!({"refused": error.class().name()}),
    });
    Ok(json!({"outcomes": outcomes.collect::<Value>()}))
}

/// A client's encoded table, from the members `columns` and `labels`.
pub(super) fn table(party: Request, rows: usize) -> Result<Table> {
    let labels = party
        .has("labels")
        .then(|| party.integers("labels"))
        .transpose()?;
    Table::new(rows, &party.integer_lists("columns")?, labels.as_deref())
}

fn encrypt<Q: Scheme>(request: Request) -> Result<Value> {
    let (table, order) = (
        table(request, request.get("rows")?)?,
        batch_seed(request.integer("batch_seed")?),
    );
    let (setting, deliveries) = (
        request.setting()?,
        request.get::<Vec<Vec<Hex>>>("deliveries")?,
    );
    let mut client = Client::<Q>::new(&setting, request.get("client")?, table, &order)?;
    // Each delivery can shuffle all rows.
    let work = setting.shape().dimension().max(request.get("rows")?);
    check_listed(work, deliveries.len().saturating_sub(1))?;
    let deliver = |keys: &Vec<Hex>| {
        let ciphertexts =
            client.encrypt(decode_all(client.scheme(), keys)?, request.seed("seed")?)?;
        blobs(client.scheme(), ciphertexts)
    };
    Ok(json!({"ciphertexts": deliveries.iter().map(deliver).collect::<Result<Value>>()?}))
}

fn decrypt<Q: Scheme>(request: Request) -> Result<Value> {
    let aggregator = Aggregator::<Q>::new(request.setting()?)?;
    let ciphertexts = decode_all(
        aggregator.scheme(),
        &request.get::<Vec<Hex>>("ciphertexts")?,
    )?;
    let keys = decode_all(aggregator.scheme(), &request.get::<Vec<Hex>>("keys")?)?;
    let mut decryption = aggregator.collect(
        request.instance()?,
        &request.integers("weights")?,
        ciphertexts,
    )?;
    let asked = decryption.key_request().encode(aggregator.scheme())?;
    keys.into_iter()
        .try_for_each(|key| decryption.decrypt(key))?;
    Ok(json!({"key_request": blob(&asked), "z": strings(decryption.finish()?)}))
}
