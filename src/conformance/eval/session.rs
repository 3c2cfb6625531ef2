//! Operations on what parties that run apart must compute alike. Spec: §14.13.

use serde_json::{Map, Value, json};

use super::gram::{read_budget, read_weighted_label};
use super::request::{Hex, Real, Request};
use crate::error::{Error, ErrorClass, Result, ensure};
use crate::paper::Shape;
use crate::protocol::Plan;
use crate::session::control::Control;
use crate::session::digests::{self, Held, Range};
use crate::session::matching::{Tokens, intersect};
use crate::session::rows;

pub(super) fn row_order(request: Request) -> Result<Value> {
    let cells: Vec<&str> = request.get("ids")?;
    let trim = |cell: &&str| cell.trim_matches(rows::is_blank).to_owned();
    let ids: Vec<String> = cells.iter().map(trim).collect();
    ensure!(!ids.iter().any(String::is_empty), Shape, "an id is empty");
    let order = rows::order(&ids).map_err(|[first, again]| {
        ErrorClass::Shape.because(format!("row {again} repeats the id of row {first}"))
    })?;
    Ok(json!({"ids": order.iter().map(|&row| &ids[row]).collect::<Vec<_>>(), "order": order}))
}

pub(super) fn match_ids(request: Request) -> Result<Value> {
    let (key, ids) = (
        request.seed("id_key")?,
        request.get::<Vec<Vec<&str>>>("ids")?,
    );
    ensure!(
        (1..=Shape::MAX_CLIENTS).contains(&ids.len()),
        Limit,
        "a run has from 1 to {} clients",
        Shape::MAX_CLIENTS
    );
    let tokens = ids.iter().map(|own| Tokens::new(&key, own.iter().copied()));
    let tokens: Vec<Tokens> = tokens.collect();
    let is_rising = |own: &Tokens| own.sorted.is_sorted_by(|one, next| one < next);
    ensure!(tokens.iter().all(is_rising), Shape, "an id is repeated");
    let lists = tokens.iter().map(|own| own.sorted.iter().copied().map(Ok));
    let common = intersect::<Error>(lists.collect())?;
    let listed = |tokens: &[_]| tokens.iter().map(hex::encode).collect::<Value>();
    Ok(json!({
        "tokens": tokens.iter().map(|own| listed(&own.sorted)).collect::<Value>(),
        "common": listed(&common),
        "kept": tokens.iter().map(|own| own.keep(&common)).collect::<Vec<_>>(),
    }))
}

pub(super) fn holding(request: Request) -> Result<Value> {
    let (ids, rows): (Vec<String>, usize) = (request.get("ids")?, request.get("rows")?);
    let (party, secrets) = (request.party()?, request.member("secrets")?);
    let [batch_seed, id_key, data_key] =
        ["batch_seed", "id_key", "data_key"].map(|name| secrets.seed(name));
    let listed = request.optional("ranges", Request::get::<Vec<Value>>)?;
    let spellings = (listed.iter().flatten())
        .map(|range| Request(range).optional("spellings", Request::get::<Vec<String>>));
    let spellings: Vec<_> = spellings.collect::<Result<_>>()?;
    let mut ranges = Vec::new();
    for (range, spellings) in listed.iter().flatten().zip(&spellings) {
        let end = |name| Request(range).get::<Real>(name).map(|end| end.0);
        ranges.push(match spellings {
            Some(levels) => Range::Levels(levels),
            None => Range::Numbers(end("low")?, end("high")?),
        });
    }

    let lists = || party.columns.iter().chain(&party.labels);
    ensure!(
        lists().all(|list| list.len() == rows) && (ids.is_empty() || ids.len() == rows),
        Shape,
        "the ids, every column and the labels must have {rows} entries"
    );
    ensure!(
        listed.is_none() || ranges.len() == lists().count(),
        Shape,
        "there must be one range for each column, and one for any labels"
    );
    // A table with no columns could claim more rows than a machine of 32 bits can count.
    Plan::check_rows(rows)?;
    let features = |column| spellings.get(column).and_then(Option::as_ref);
    let width = (0..party.columns.len()).map(|column| features(column).map_or(1, Vec::len));
    let held = Held {
        words: Vec::new(),
        ids: &ids,
        rows,
        party: &party,
        ranges: listed.is_some().then_some(ranges),
    };
    Ok(json!({"holding": held.holding(&[batch_seed?, id_key?, data_key?], width.sum())}))
}

pub(super) fn noise_seed(request: Request) -> Result<Value> {
    let data_digests: Vec<Hex> = request.get("data_digests")?;
    let data_digests: Vec<String> = data_digests.iter().map(|own| hex::encode(&own.0)).collect();
    let (key, budget) = (request.seed("noise_key")?, read_budget(request)?);
    let seed = digests::noise_seed(&key, budget, read_weighted_label(request)?, &data_digests);
    let mut answer = json!({"seed": hex::encode(seed.expose())});
    if let Some(Hex(run)) = request.optional("run", Request::get)? {
        answer["noise_commitment"] = digests::noise_commitment(&seed).into();
        answer["key_digest"] = digests::key_digest(&key, &hex::encode(run)).into();
    }
    Ok(answer)
}

pub(super) fn control(request: Request) -> Result<Value> {
    let control = Control::<Map<String, Value>>::decode(&request.get::<Hex>("message")?.0)?;
    Ok(json!({"control": control}))
}
