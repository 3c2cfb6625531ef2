//! Operations in which the roles take their coins from [`Seed::from_os`], as in a real run.
//! Spec: §23.1.

use serde_json::{Value, json};

use super::gram::read_plan;
use super::request::{Hex, Request, check_listed};
use super::roles::table;
use crate::encoding::{SecretBytes, Seed};
use crate::error::{ErrorClass, Result, ensure};
use crate::fedv::{self, message::Integers};
use crate::one_round::gram;
use crate::protocol::{Client, KeyRequest, Message, Ttp, batch_seed};
use crate::qmife::Scheme;
use crate::qmife::agt22::Fitted;
use crate::qmife::one_time::OneTime;
use crate::qmife::sgp::Sgp;
use crate::training::SchemeName;

const MAX_INSTANCES: usize = 1 << 10;
const MAX_WORK: usize = 1 << 22;

pub(super) fn run(op: &str, request: Request) -> Result<Value> {
    match op {
        "fresh_gram_issue" => gram_issue(request),
        "fresh_fedv_issue" => fedv_issue(request),
        "fresh_fedv_encrypt" => fedv_encrypt(request),
        _ => match (op, request.scheme()?) {
            ("fresh_issue", SchemeName::OneTime) => issue::<OneTime>(request),
            ("fresh_issue", SchemeName::Agt22) => issue::<Fitted>(request),
            ("fresh_issue", SchemeName::Sgp) => issue::<Sgp>(request),
            (_, SchemeName::OneTime) => encrypt::<OneTime>(request),
            (_, SchemeName::Agt22) => encrypt::<Fitted>(request),
            (_, SchemeName::Sgp) => encrypt::<Sgp>(request),
            (_, other) => {
                Err(ErrorClass::Unsupported.because(format!("{op} is not offered for {other}")))
            }
        },
    }
}

fn check_count(instances: usize, work_of_each: usize) -> Result<()> {
    ensure!(
        instances <= MAX_INSTANCES && instances.saturating_mul(work_of_each) <= MAX_WORK,
        Limit,
        "{instances} instances of this size are past the limit of one request"
    );
    Ok(())
}

fn in_hex(messages: impl IntoIterator<Item = Result<SecretBytes>>) -> Result<Value> {
    let messages = messages.into_iter();
    messages.map(|bytes| Ok(hex::encode(&*bytes?))).collect()
}

fn instance(encryption_keys: Value, function_keys: Value) -> Value {
    json!({"encryption_keys": encryption_keys, "function_keys": function_keys})
}

fn issue<Q: Scheme>(request: Request) -> Result<Value> {
    let (setting, count) = (request.setting()?, request.get("count")?);
    let (shape, weights) = (setting.shape(), request.integers::<i64>("weights")?);
    check_count(count, shape.dimension().saturating_mul(shape.width()))?;
    ensure!(
        weights.len() == shape.width(),
        Shape,
        "there must be F weights"
    );
    let ttp = Ttp::<Q>::new(setting, request.get("least_batch")?)?;
    let (scheme, iteration) = (ttp.scheme(), request.integer("iteration")?);
    let key_bytes =
        (0..scheme.slots()).map(|slot| Message::<Q::EncryptionKey>::length(scheme, slot));
    check_count(count, key_bytes.sum::<Result<usize>>()?)?;
    let start = |_| {
        let (issuer, keys) = ttp.setup(iteration, Seed::from_os()?)?;
        let asked = Message {
            instance: issuer.instance(),
            index: 0,
            body: KeyRequest(weights.clone()),
        };
        Ok(instance(
            in_hex(keys.into_iter().map(|key| key.encode(scheme)))?,
            in_hex(issuer.issue(asked)?.map(|key| key?.encode(scheme)))?,
        ))
    };
    Ok(json!({"instances": (0..count).map(start).collect::<Result<Value>>()?}))
}

fn encrypt<Q: Scheme>(request: Request) -> Result<Value> {
    let (setting, rows) = (request.setting()?, request.get("rows")?);
    let (own, order) = (
        table(request, rows)?,
        batch_seed(request.integer("batch_seed")?),
    );
    let mut client = Client::<Q>::new(&setting, request.get("client")?, own, &order)?;
    let deliveries: Vec<Vec<Hex>> = request.get("deliveries")?;
    check_listed(setting.shape().dimension().max(rows), deliveries.len())?;
    let deliver = |keys: &Vec<Hex>| {
        let keys = keys
            .iter()
            .map(|key| Message::decode(client.scheme(), &key.0));
        let sent = client.encrypt(keys.collect::<Result<_>>()?, Seed::from_os()?)?;
        in_hex(sent.into_iter().map(|sent| sent.encode(client.scheme())))
    };
    Ok(json!({"ciphertexts": deliveries.iter().map(deliver).collect::<Result<Value>>()?}))
}

fn fedv_issue(request: Request) -> Result<Value> {
    use fedv::message::encode;
    let (shape, count) = (&request.shape()?, request.get("count")?);
    fedv::Federation::check_shape(shape)?;
    check_count(count, shape.dimension().saturating_mul(shape.width()))?;
    let (u, iteration) = (request.integers::<i64>("u")?, request.integer("iteration")?);
    ensure!(u.len() == shape.samples(), Shape, "u must have S entries");
    let ttp = fedv::ttp::Ttp::new(shape.clone(), request.get("least_batch")?)?;
    let start = |_| {
        let (issuer, keys) = ttp.setup(iteration, Seed::from_os()?);
        let own = issuer.instance();
        let (fusion, issuer) = issuer.issue(Message {
            instance: own,
            index: 0,
            body: Integers(vec![1; shape.clients()]),
        })?;
        let gradient = issuer.issue(Message {
            instance: own,
            index: 0,
            body: Integers(u.clone()),
        })?;
        Ok(instance(
            in_hex(keys.into_iter().map(|key| encode(shape, key)))?,
            in_hex([encode(shape, fusion), encode(shape, gradient)])?,
        ))
    };
    Ok(json!({"instances": (0..count).map(start).collect::<Result<Value>>()?}))
}

fn fedv_encrypt(request: Request) -> Result<Value> {
    use fedv::message::{decode, encode};
    let (setting, rows) = (request.setting()?, request.get("rows")?);
    let (shape, order) = (setting.shape(), batch_seed(request.integer("batch_seed")?));
    fedv::Federation::check_shape(shape)?;
    let (number, own) = (request.get("client")?, table(request, rows)?);
    let mut client = fedv::client::Client::new(&setting, number, own, &order)?;
    let deliveries: Vec<[Hex; 2]> = request.get("deliveries")?;
    check_listed(shape.dimension(), deliveries.len())?;
    let deliver = |[keys, weights]: &[Hex; 2]| {
        let (keys, weights) = (decode(shape, &keys.0)?, decode(shape, &weights.0)?);
        let (shares, columns) = client.encrypt(keys, weights, Seed::from_os()?)?;
        in_hex([encode(shape, shares), encode(shape, columns)])
    };
    Ok(json!({"ciphertexts": deliveries.iter().map(deliver).collect::<Result<Value>>()?}))
}

fn gram_issue(request: Request) -> Result<Value> {
    let plan = read_plan(request)?;
    let (runs, attempts): (usize, usize) = (request.get("count")?, request.get("attempts")?);
    let work = plan.columns().pow(2).saturating_mul(plan.rows());
    check_count(runs.saturating_mul(attempts.max(1)), work)?;
    let mut instances = Vec::new();
    for _ in 0..runs {
        let noise = plan.noise().map(|_| Seed::from_os()).transpose()?;
        let ttp = gram::Ttp::new(&plan, noise.as_ref())?;
        for _ in 0..attempts {
            let (function_key, keys) = ttp.setup(Seed::from_os()?);
            instances.push(instance(
                in_hex(keys.into_iter().map(gram::Message::encode))?,
                in_hex(function_key.map(gram::Message::encode))?,
            ));
        }
    }
    Ok(json!({"instances": instances}))
}
