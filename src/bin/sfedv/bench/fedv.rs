//! `fedv` in CPU time. The first iteration is shown apart, because it builds the tables that later
//! ones reuse: the logarithm's baby steps, and the generator's multiples.

use serde_json::json;
use sfedv::encoding::Bounds;
use sfedv::training::SchemeName;

use super::measure::{Cost, Workload, cpu_clock};
use super::section::{PhaseTable, Section, median};
use crate::Outcome;

const SAMPLES: usize = 32;
const COLUMNS: usize = 30;
const CLIENTS: usize = 3;
const REPEATS: usize = 7;
/// Features, labels and weights that all fit a signed byte.
const BOUNDS: Bounds = Bounds {
    data: 127,
    label: 127,
    weight: 127,
};

pub(super) fn run() -> Outcome<Section> {
    let clock = cpu_clock()?;
    let mut workload = Workload::new(SchemeName::Fedv, SAMPLES, COLUMNS, CLIENTS, BOUNDS)?;
    let first = workload.iterate(&clock)?;
    let later = (0..REPEATS).map(|_| workload.iterate(&clock));
    let median: Cost = median(later.collect::<Outcome<_>>()?, |own| own.seconds.total());

    let mut table = PhaseTable::new("iteration", &["bytes sent"], |seconds| {
        format!("{seconds:.3}")
    });
    for (name, cost) in [("first", first), ("later (median)", median)] {
        table.push(name.into(), cost.seconds, &[cost.bytes.total().to_string()]);
    }
    let title = format!(
        "fedv: CPU seconds per iteration (S = {SAMPLES}, F = {COLUMNS}, {CLIENTS} clients, 8-bit values).\n\
         The first iteration builds the logarithm's table as it decrypts."
    );
    let results = json!([{
        "samples": SAMPLES, "features": COLUMNS, "seconds": median.seconds,
        "total_seconds": median.seconds.total(), "bytes": median.bytes,
        "first_seconds": first.seconds, "first_total_seconds": first.seconds.total(),
    }]);
    Ok(table.finish(&title, results))
}
