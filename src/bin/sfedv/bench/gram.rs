//! `gram` against the same sums with no encryption.

use std::time::Instant;

use serde_json::json;
use sfedv::encoding::Seed;
use sfedv::one_round::gram::{Federation, in_the_clear};
use sfedv::one_round::{Plan, Table};
use sfedv::protocol::{Phase, batch_seed};

use super::measure::{cpu_clock, measure};
use super::section::{PhaseTable, Section, median};
use crate::Outcome;

/// `(R, n, repeats)`.
const SIZES: [(usize, usize, usize); 3] = [(100_000, 32, 9), (1_000_000, 32, 3), (10_000, 500, 3)];
const CLIENTS: usize = 3;

/// Uniform values from −1 to 1. Client 0 holds the labels.
fn tables(plan: &Plan) -> Vec<Table> {
    let (rows, one) = (plan.rows(), 1 << plan.bits());
    let mut stream = batch_seed(0).stream("columns", 0);
    let mut column = || -> Vec<i64> {
        let value = |_| stream.next_u64() as i64 % (one + 1);
        (0..rows).map(value).collect()
    };
    let table = |(client, &width): (usize, &usize)| {
        let mut columns: Vec<_> = (0..width).map(|_| column()).collect();
        if client == 0 {
            columns.extend([vec![one; rows], column()]);
        }
        Table::new(&columns)
    };
    plan.features().iter().enumerate().map(table).collect()
}

pub(super) fn run() -> Outcome<Section> {
    let (others, show) = (["plaintext", "ratio", "wall", "bytes sent"], |seconds| {
        format!("{seconds:.4}")
    });
    let (mut table, mut results) = (PhaseTable::new("R, n", &others, show), Vec::new());
    for (rows, columns, repeats) in SIZES {
        let features: Vec<_> = (0..CLIENTS).map(|i| (columns - 2 + i) / CLIENTS).collect();
        let plan = Plan::new(rows, &features, 0)?;
        let (mut costs, mut baselines) = (Vec::new(), Vec::new());
        for _ in 0..repeats {
            let (tables, clock) = (tables(&plan), cpu_clock()?);
            let expected = in_the_clear(&plan, &tables, None)?;
            baselines.push(clock().as_secs_f64());

            let wall = Instant::now();
            let ((found, _roles), cost) = measure(&clock, |meter| {
                // Each client's check of its table counts as part of Enc.
                meter.enter(Phase::Encrypt(0));
                let mut roles = Federation::new(&plan, tables, None)?;
                Ok((roles.run(Seed::from_os()?, meter)?, roles))
            })?;
            costs.push((cost, wall.elapsed().as_secs_f64()));
            if found != expected {
                return Err("the timed run gave a wrong result".into());
            }
        }
        let (cost, wall) = median(costs, |own| own.0.seconds.total());
        let plain = median(baselines, |&seconds| seconds);
        let (phases, total, bytes) = (cost.seconds, cost.seconds.total(), cost.bytes.total());

        let others = [
            show(plain),
            format!("{:.1}", total / plain),
            show(wall),
            bytes.to_string(),
        ];
        table.push(format!("{rows}, {columns}"), phases, &others);
        results.push(json!({
            "rows": rows, "columns": columns, "seconds": phases, "total_seconds": total, "wall_seconds": wall,
            "plaintext_seconds": plain, "ratio": total / plain, "bytes": cost.bytes, "total_bytes": bytes,
        }));
    }
    let title = "gram: CPU seconds of all threads and roles for one run (median; three clients).\n\
                 The plaintext is the same check and the same sums on the pooled table.";
    Ok(table.finish(title, results.into()))
}
