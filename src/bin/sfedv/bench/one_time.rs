//! `one-time` against its floor: the ChaCha20 output that an iteration cannot do without.

use std::hint::black_box;
use std::time::Instant;

use chacha20::ChaCha20Rng;
use chacha20::rand_core::{Rng, SeedableRng};
use serde_json::json;
use sfedv::encoding::Bounds;
use sfedv::training::SchemeName;

use super::Section;
use super::measure::{Workload, peak_megabytes, wall_clock};
use crate::{Outcome, console};

/// `(S, F, repeats)`.
const SIZES: [(usize, usize, usize); 3] = [(32, 30, 301), (256, 30, 61), (1024, 100, 7)];
const BOUNDS: Bounds = Bounds {
    data: 1 << 20,
    label: 1 << 36,
    weight: 1 << 20,
};

/// Seconds to make `length` bytes of keystream, into a buffer that stays in the fastest cache.
fn floor(length: usize) -> f64 {
    let mut buffer = [0; 4096];
    let start = Instant::now();
    let mut stream = ChaCha20Rng::from_seed(black_box([7; 32]));
    for done in (0..length).step_by(buffer.len()) {
        stream.fill_bytes(&mut buffer[..(length - done).min(4096)]);
        black_box(&buffer);
    }
    start.elapsed().as_secs_f64()
}

pub(super) fn run() -> Outcome<Section> {
    let headings = [
        "S, F",
        "setup",
        "encrypt",
        "keygen",
        "decrypt",
        "wire",
        "total",
        "floor",
        "ratio",
        "bytes sent",
        "peak MB",
    ];
    let (mut rows, mut results) = (vec![headings.map(String::from).to_vec()], Vec::new());
    for (samples, columns, repeats) in SIZES {
        let mut workload = Workload::new(SchemeName::OneTime, samples, columns, 3, BOUNDS)?;
        let (mut costs, mut floors) = (Vec::new(), Vec::new());
        for _ in 0..repeats {
            floors.push(floor(32 * samples * columns * (columns + 1)));
            costs.push(workload.iterate(&wall_clock())?);
        }
        floors.sort_by(f64::total_cmp);
        costs.sort_by(|a, b| a.seconds.total().total_cmp(&b.seconds.total()));
        let (cost, floor, peak) = (costs[repeats / 2], floors[repeats / 2], peak_megabytes());
        let (phases, total) = (cost.seconds, cost.seconds.total());

        let times = [
            phases.setup,
            phases.encrypt,
            phases.keygen,
            phases.decrypt,
            phases.wire,
            total,
            floor,
        ];
        let mut row = vec![format!("{samples}, {columns}")];
        row.extend(times.map(|seconds| format!("{:.3}", seconds * 1e3)));
        row.extend([
            format!("{:.2}", total / floor),
            cost.bytes.total().to_string(),
        ]);
        row.push(peak.map_or("?".to_owned(), |peak| format!("{peak:.0}")));
        rows.push(row);
        results.push(json!({
            "samples": samples, "features": columns, "seconds": phases, "total_seconds": total,
            "floor_seconds": floor, "ratio": total / floor, "bytes": cost.bytes, "peak_megabytes": peak,
        }));
    }
    let title = "one-time: milliseconds per iteration (median; one thread, three clients).\n\
                 The floor is 32 bytes of ChaCha20 for each of S·F·(F+1) coefficients.";
    Ok(Section {
        text: format!("{title}\n{}", console::table(&rows)),
        json: results.into(),
    })
}
