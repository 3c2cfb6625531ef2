//! `fedv` in CPU time. The first iteration is shown apart, because it builds the tables that later
//! ones reuse: the logarithm's baby steps, and the generator's multiples.

use serde_json::json;
use sfedv::encoding::Bounds;
use sfedv::training::SchemeName;

use super::Section;
use super::measure::{Cost, Workload, cpu_clock};
use crate::{Outcome, console};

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

fn row(name: &str, cost: &Cost) -> Vec<String> {
    let phases = cost.seconds;
    let times = [
        phases.setup,
        phases.encrypt,
        phases.keygen,
        phases.decrypt,
        phases.wire,
        phases.total(),
    ];
    let mut row = vec![name.to_owned()];
    row.extend(times.map(|seconds| format!("{seconds:.3}")));
    row.push(cost.bytes.total().to_string());
    row
}

pub(super) fn run() -> Outcome<Section> {
    let clock = cpu_clock()?;
    let mut workload = Workload::new(SchemeName::Fedv, SAMPLES, COLUMNS, CLIENTS, BOUNDS)?;
    let first = workload.iterate(&clock)?;
    let later = (0..REPEATS).map(|_| workload.iterate(&clock));
    let mut later = later.collect::<Outcome<Vec<_>>>()?;
    later.sort_by(|a, b| a.seconds.total().total_cmp(&b.seconds.total()));
    let median = later[REPEATS / 2];

    let headings = [
        "iteration",
        "setup",
        "encrypt",
        "keygen",
        "decrypt",
        "wire",
        "total",
        "bytes sent",
    ];
    let rows = [
        headings.map(String::from).to_vec(),
        row("first", &first),
        row("later (median)", &median),
    ];
    Ok(Section {
        text: format!(
            "fedv: CPU seconds per iteration (S = {SAMPLES}, F = {COLUMNS}, {CLIENTS} clients, 8-bit values).\n\
             The first iteration builds the logarithm's table as it decrypts.\n{}",
            console::table(&rows)
        ),
        json: json!([{
            "samples": SAMPLES, "features": COLUMNS, "seconds": median.seconds,
            "total_seconds": median.seconds.total(), "bytes": median.bytes,
            "first_seconds": first.seconds, "first_total_seconds": first.seconds.total(),
        }]),
    })
}
