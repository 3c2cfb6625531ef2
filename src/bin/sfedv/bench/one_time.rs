//! `one-time` against its floor: the ChaCha20 output that an iteration cannot do without.

use std::hint::black_box;
use std::time::Instant;

use chacha20::ChaCha20Rng;
use chacha20::rand_core::{Rng, SeedableRng};
use serde_json::json;
use sfedv::encoding::Bounds;
use sfedv::training::SchemeName;

use super::measure::{Workload, peak_megabytes, wall_clock};
use super::section::{PhaseTable, Section, median};
use crate::Outcome;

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
    let others = ["floor", "ratio", "bytes sent", "peak MB"];
    let show = |seconds| format!("{:.3}", seconds * 1e3);
    let (mut table, mut results) = (PhaseTable::new("S, F", &others, show), Vec::new());
    for (samples, columns, repeats) in SIZES {
        let mut workload = Workload::new(SchemeName::OneTime, samples, columns, 3, BOUNDS)?;
        let (mut costs, mut floors) = (Vec::new(), Vec::new());
        for _ in 0..repeats {
            floors.push(floor(32 * samples * columns * (columns + 1)));
            costs.push(workload.iterate(&wall_clock())?);
        }
        let cost = median(costs, |own| own.seconds.total());
        let (floor, peak) = (median(floors, |&seconds| seconds), peak_megabytes());
        let (phases, total) = (cost.seconds, cost.seconds.total());

        let others = [
            show(floor),
            format!("{:.2}", total / floor),
            cost.bytes.total().to_string(),
            peak.map_or("?".to_owned(), |peak| format!("{peak:.0}")),
        ];
        table.push(format!("{samples}, {columns}"), phases, &others);
        results.push(json!({
            "samples": samples, "features": columns, "seconds": phases, "total_seconds": total,
            "floor_seconds": floor, "ratio": total / floor, "bytes": cost.bytes, "peak_megabytes": peak,
        }));
    }
    let title = "one-time: milliseconds per iteration (median; one thread, three clients).\n\
                 The floor is 32 bytes of ChaCha20 for each of S·F·(F+1) coefficients.";
    Ok(table.finish(title, results.into()))
}
