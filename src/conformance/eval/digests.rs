//! One round at sizes that only a digest can store. Spec: §14.14.

use serde_json::{Map, Value, json};
use sha3::Shake256;
use sha3::digest::Update;

use super::gram::read_plan;
use super::one_round;
use super::request::Request;
use crate::conformance::values::{digest, strings};
use crate::encoding::Seed;
use crate::error::{Result, ensure};
use crate::one_round::gram::{Federation, Kind};
use crate::one_round::{Objective, Plan, Table};
use crate::training::Transcript;

const KINDS: [(&str, Kind); 5] = [
    ("encryption-key", Kind::EncryptionKey),
    ("block", Kind::Block),
    ("tags", Kind::Tags),
    ("key-block", Kind::KeyBlock),
    ("key-scalars", Kind::KeyScalars),
];

fn joined(parts: impl Iterator<Item = impl AsRef<[u8]>>) -> String {
    digest(parts.fold(Shake256::default(), Update::chain))
}

pub(super) fn gaussian(request: Request) -> Result<Value> {
    let samples: Vec<i128> = Request(&one_round::gaussian(request)?).integers("samples")?;
    Ok(json!({"digest": joined(samples.into_iter().map(i128::to_le_bytes))}))
}

fn check_work(plan: &Plan, solves: bool) -> Result<()> {
    let [n, rows, clients, blocks] =
        [plan.columns(), plan.rows(), plan.clients(), plan.blocks()].map(|count| count as u64);
    for (name, work, bits) in [
        ("n²", n * n, 20),
        ("N times the blocks", clients * blocks, 20),
        ("n²·R", n * n * rows, 23),
        ("n³", u64::from(solves) * n * n * n, 25),
    ] {
        ensure!(
            work <= 1 << bits,
            Limit,
            "{name} is {work}, which is past this operation's limit of 2^{bits}"
        );
    }
    Ok(())
}

fn table(plan: &Plan, seed: &Seed, client: usize) -> Table {
    let one = 1i64 << plan.bits();
    let column = |g: usize| {
        let mut stream = seed.stream("table", g as u64);
        let entry = |_| match g == plan.intercept() {
            true => one,
            false => (stream.next_u64() % (2 * one as u64)) as i64 - one,
        };
        (0..plan.rows()).map(entry).collect()
    };
    Table::new(&plan.columns_of(client).map(column).collect::<Vec<_>>())
}

pub(super) fn run(request: Request) -> Result<Value> {
    let (plan, seed) = (read_plan(request)?, request.seed("table_seed")?);
    let objective = request.optional("model", |request, model| {
        let (l2, l1) = (request.decimal("l2")?, request.decimal("l1")?);
        request.get(model).map(|model| Objective { model, l2, l1 })
    })?;
    check_work(&plan, objective.is_some())?;
    let noise = (plan.noise().map(|_| request.seed("noise_seed"))).transpose()?;
    let tables = (0..plan.clients()).map(|client| table(&plan, &seed, client));
    let mut sent = Transcript::default();
    let moments = Federation::new(&plan, tables.collect(), noise.as_ref())?
        .run(request.seed("seed")?, &mut sent)?;

    let of_kind = |(name, kind): (&str, Kind)| {
        let messages = sent.0.iter().map(|(.., bytes)| bytes);
        let messages = messages.filter(|bytes| bytes[3] == kind as u8);
        (name.to_owned(), joined(messages).into())
    };
    let mut answer = json!({
        "messages": Map::from_iter(KINDS.map(of_kind)),
        "gram": joined(moments.triangle().iter().map(|entry| entry.to_le_bytes())),
    });
    if let Some(objective) = objective {
        let solution = objective.solve(&moments)?;
        answer["weights"] = strings(solution.weights);
        answer["dropped"] = solution.dropped.into();
        answer["converged"] = solution.converged.into();
    }
    Ok(answer)
}
