//! Operations on training in one round, and on its noise. Spec: §14.11.

use serde_json::{Value, json};

use super::gram::{read_budget, read_plan, read_weighted_label};
use super::request::{Real, Request, check_listed};
use crate::conformance::values::strings;
use crate::error::{Result, ensure};
use crate::one_round::privacy::sampler::{MAX_SCALE, gaussian_vartime};
use crate::one_round::{Coding, Codings, Moments, Objective, Options, Table, Training};
use crate::paper::Shape;
use crate::protocol::{Model, batch_seed};
use crate::training::{PartyData, SchemeName};

fn read_range(range: Request) -> Result<Coding> {
    let coding = match range.optional("levels", Request::get)? {
        Some(count) => Coding::Levels(count),
        None => Coding::Range {
            low: range.get::<Real>("low")?.0,
            high: range.get::<Real>("high")?.0,
        },
    };
    coding.check().map(|()| coding)
}

/// A *coded table*: by its ranges if it has them, and else standardised.
fn read_party(request: Request, model: Model, is_private: bool) -> Result<(PartyData, Codings)> {
    let party = request.party()?;
    let Some(ranges) = request.optional("ranges", Request::get::<Vec<Value>>)? else {
        ensure!(
            !is_private,
            Parameter,
            "every table of a private run needs its ranges"
        );
        let codings = Codings::fit_vartime(model, &party)?;
        return Ok((party, codings));
    };
    let label = |_: &Vec<f64>| match model {
        Model::Linear => read_range(request.member("label_range")?),
        Model::Logistic => Ok(Coding::CLASSES),
    };
    let features = ranges.iter().map(|range| read_range(Request(range)));
    let codings = Codings {
        features: features.collect::<Result<_>>()?,
        label: party.labels.as_ref().map(label).transpose()?,
    };
    let longest = party.columns.iter().map(Vec::len).max();
    // More levels than any plan has are refused when the table is encoded.
    check_listed(
        codings.width().min(Shape::MAX_COLUMNS),
        longest.unwrap_or(0),
    )?;
    Ok((party, codings))
}

fn read_objective(request: Request) -> Result<Objective> {
    Ok(Objective {
        model: request.get("model")?,
        l2: request.decimal("l2")?,
        l1: request.decimal("l1")?,
    })
}

fn solved(objective: Objective, moments: &Moments) -> Result<Value> {
    let solution = objective.solve(moments)?;
    Ok(json!({
        "weights": strings(solution.weights), "dropped": solution.dropped, "converged": solution.converged,
    }))
}

pub(super) fn encode(request: Request) -> Result<Value> {
    let (plan, client) = (read_plan(request)?, request.get("client")?);
    check_listed(plan.columns(), plan.rows())?;
    let (party, codings) = read_party(request, request.get("model")?, plan.noise().is_some())?;
    ensure!(
        party.labels.is_some() == (client == plan.label_holder()),
        Shape,
        "the label holder, and no other client, has labels"
    );
    let table = Table::encode_vartime(&plan, &party, &codings)?;
    table.check(&plan, client)?;
    let columns = table.columns.iter().map(|column| strings(column.iter()));
    Ok(json!({"columns": columns.collect::<Value>()}))
}

pub(super) fn solve(request: Request) -> Result<Value> {
    let (plan, objective) = (read_plan(request)?, read_objective(request)?);
    check_listed(plan.columns().pow(2), plan.columns())?;
    solved(objective, &Moments::new(&plan, request.integers("gram")?)?)
}

pub(super) fn train(request: Request) -> Result<Value> {
    let privacy = || request.optional("privacy", Request::member);
    let options = Options {
        scheme: request
            .scheme_but(|name| ![SchemeName::Gram, SchemeName::Plain].contains(&name))?,
        objective: read_objective(request)?,
        budget: privacy()?.map(read_budget).transpose()?,
        weighted_label: privacy()?.map_or(Ok(false), read_weighted_label)?,
    };
    let noise = match options.budget {
        Some(_) => request.seed("noise_seed")?,
        None => batch_seed(0),
    };
    let parties: Vec<Value> = request.get("parties")?;
    let read = |party| {
        read_party(
            Request(party),
            options.objective.model,
            options.budget.is_some(),
        )
    };
    let (parties, codings): (Vec<_>, Vec<_>) = parties.iter().map(read).collect::<Result<_>>()?;
    let columns = (codings.iter().map(Codings::width)).fold(2, usize::saturating_add);
    check_listed(columns.saturating_mul(columns), columns)?;
    let training = Training::coded_vartime(&options, &parties, codings)?;
    let moments = training.moments(&noise, &mut ())?;
    let mut answer = solved(options.objective, &moments)?;
    answer["gram"] = strings(moments.triangle());
    Ok(answer)
}

pub(super) fn budget(request: Request) -> Result<Value> {
    Ok(json!({"rho": read_budget(request)?.rho_units().to_string()}))
}

pub(super) fn gaussian(request: Request) -> Result<Value> {
    let (scale, count) = (request.integer("scale")?, request.get("count")?);
    ensure!(
        (1..=MAX_SCALE).contains(&scale),
        Parameter,
        "a scale is from 1 to 2^62"
    );
    check_listed(count, 1)?;
    let mut stream = request.seed("seed")?.stream("gram/noise", 0);
    let samples = (0..count).map(|_| gaussian_vartime(&mut stream, scale));
    Ok(json!({"samples": strings(samples)}))
}
