//! One round's data, and the requests that can be made from it.

use serde_json::{Value, json};

use super::draw::Draw;
use super::values::{hex_list, strings, with};
use crate::encoding::Seed;
use crate::error::Result;
use crate::one_round::gram::Federation;
use crate::one_round::privacy::Budget;
use crate::one_round::{Plan, Table};
use crate::protocol::Party;
use crate::training::{PartyData, Transcript};

/// Encoded tables under a plan, with the TTP's coins and the seed of any noise.
pub(super) struct Round {
    pub plan: Plan,
    pub tables: Vec<Vec<Vec<i64>>>,
    seeds: [[u8; 32]; 2],
}

pub(super) fn lists(columns: &[Vec<i64>]) -> Value {
    columns.iter().map(strings).collect()
}

/// A *table* of reals.
pub(super) fn reals(party: &PartyData) -> Value {
    let mut table = json!({"columns": party.columns.iter().map(strings).collect::<Value>()});
    if let Some(labels) = &party.labels {
        table["labels"] = strings(labels);
    }
    table
}

impl Round {
    /// Values from −2^a to 2^a, which every plan admits if each feature is its own source.
    pub(super) fn new(draw: &mut Draw, plan: Plan) -> Self {
        let (rows, one) = (plan.rows(), 1 << plan.bits());
        let mut column = |g| match g == plan.intercept() {
            true => vec![one as i64; rows],
            false => draw.values(rows, one),
        };
        let table = |client| plan.columns_of(client).map(&mut column).collect();
        Self {
            tables: (0..plan.clients()).map(table).collect(),
            ..Self::without_tables(draw, plan)
        }
    }

    /// For requests that hold no table, at any size.
    pub(super) fn without_tables(draw: &mut Draw, plan: Plan) -> Self {
        Self {
            tables: Vec::new(),
            seeds: [draw.seed(), draw.seed()],
            plan,
        }
    }

    /// `op`, with the group *round* and the members `more`.
    pub(super) fn request(&self, op: &str, more: Value) -> Value {
        let plan = &self.plan;
        let mut request = json!({
            "op": op, "rows": plan.rows(), "features": plan.features(), "label_holder": plan.label_holder(),
        });
        let usual = Plan::new(plan.rows(), plan.features(), plan.label_holder());
        if usual.is_ok_and(|usual| usual.block_rows() != plan.block_rows()) {
            request["block_rows"] = plan.block_rows().into();
        }
        if let Some(noise) = plan.noise() {
            let (epsilon, delta) = (noise.budget().epsilon(), noise.budget().delta());
            request["privacy"] = json!({
                "epsilon": epsilon.to_string(), "delta": delta.to_string(), "sources": noise.sources(),
            });
            if noise.label_weight() > 1 {
                request["privacy"]["weighted_label"] = true.into();
            }
        }
        with(&request, more)
    }

    /// The TTP's part.
    pub(super) fn issue(&self) -> Value {
        let mut request = self.request("gram_issue", json!({"seed": hex::encode(self.seeds[0])}));
        if self.plan.noise().is_some() {
            request["noise_seed"] = hex::encode(self.seeds[1]).into();
        }
        request
    }

    /// All roles.
    pub(super) fn run(&self) -> Value {
        let parties = self.tables.iter().map(|own| json!({"columns": lists(own)}));
        let more = json!({"op": "gram_run", "parties": parties.collect::<Value>()});
        with(&self.issue(), more)
    }

    /// One client's part, on these keys.
    pub(super) fn encrypt(&self, client: usize, keys: &[Vec<u8>]) -> Value {
        let columns = lists(&self.tables[client]);
        let more = json!({"client": client, "columns": columns, "keys": hex_list(keys)});
        self.request("gram_encrypt", more)
    }

    /// The aggregator's part, on these messages.
    pub(super) fn decrypt(&self, messages: &[Vec<u8>]) -> Value {
        self.request("gram_decrypt", json!({"messages": hex_list(messages)}))
    }

    /// The encryption keys, and what the aggregator is sent. Attempt 0 has the coins of the requests.
    pub(super) fn messages(&self, attempt: u8) -> Result<[Vec<Vec<u8>>; 2]> {
        let coins = Seed::from_known_bytes(&self.seeds[0].map(|byte| byte ^ attempt));
        let noise = (self.plan.noise()).map(|_| Seed::from_known_bytes(&self.seeds[1]));
        let tables = self.tables.iter().map(|own| Table::new(own)).collect();
        let mut sent = Transcript::default();
        Federation::new(&self.plan, tables, noise.as_ref())?.run(coins, &mut sent)?;
        Ok([false, true].map(|wanted| {
            let messages =
                (sent.0.iter()).filter(|(_, to, _)| (*to == Party::Aggregator) == wanted);
            messages.map(|(.., bytes)| bytes.clone()).collect()
        }))
    }
}

/// A fresh valid request of the group `gram`, `one-round` or `privacy`, with its section.
pub(super) fn random_request(group: &str, draw: &mut Draw) -> Option<(&'static str, Value)> {
    let (rows, clients) = (12 + draw.below(20), 1 + draw.below(3));
    let mut features: Vec<usize> = (0..clients).map(|_| draw.below(3)).collect();
    let weighted_label = group == "privacy" && draw.below(2) == 0;
    if weighted_label {
        // The weight is 1 below eight columns.
        features[0] += 6 + draw.below(16);
    }
    let holder = draw.below(clients);
    let mut plan = Plan::new(rows, &features, holder).ok()?;
    let (epsilon, delta) = (1 + draw.below(9999), 1 + draw.below(12));
    let (epsilon, delta) = (format!("{epsilon}e-3"), format!("1e-{delta}"));
    if group == "privacy" {
        let budget = Budget::new(epsilon.parse().ok()?, delta.parse().ok()?).ok()?;
        plan = plan.with_noise(budget, &features, weighted_label).ok()?;
    }
    let plan = plan.with_block_rows(1 + draw.below(rows)).ok()?;
    let round = Round::new(draw, plan);

    let model = ["linear", "logistic"][draw.below(2)];
    let mut table = |(client, &width): (usize, &usize)| {
        let mut column = |half| -> Vec<f64> {
            let values = draw.values(rows, 999).into_iter();
            (values.map(|v| {
                if half {
                    f64::from(v > 0)
                } else {
                    v as f64 / 7.0
                }
            }))
            .collect()
        };
        let mut table = reals(&PartyData {
            columns: (0..width).map(|_| column(false)).collect(),
            labels: (client == holder).then(|| column(model == "logistic")),
        });
        if group == "privacy" {
            let range = json!({"low": "-100", "high": "120.5"});
            table["ranges"] = vec![range.clone(); width].into();
            table["label_range"] = range;
        }
        table
    };
    let parties: Value = features.iter().enumerate().map(&mut table).collect();
    let mut train = json!({
        "op": "gram_train", "scheme": "gram", "model": model, "parties": parties,
        "l2": format!("0.0{}", draw.below(9)), "l1": format!("0.0{}", draw.below(2) * draw.below(9)),
    });
    Some(match (group, draw.below(2)) {
        ("gram", 0) => {
            let inputs: Value = round.tables.iter().map(|own| lists(own)).collect();
            let seed = hex::encode(draw.seed());
            (
                "18.3",
                json!({"op": "gram", "seed": seed, "inputs": inputs}),
            )
        }
        ("gram", _) => ("18.6", round.run()),
        ("privacy", 0) => ("19.5", round.run()),
        ("privacy", _) => {
            train["privacy"] =
                json!({"epsilon": epsilon, "delta": delta, "weighted_label": weighted_label});
            train["noise_seed"] = hex::encode(draw.seed()).into();
            ("19.6", train)
        }
        _ => ("18.10", train),
    })
}
