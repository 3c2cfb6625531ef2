//! A scheme on the curve against its baseline: its count of operations, each at `blstrs`'s plain cost.

use std::cell::RefCell;
use std::hint::black_box;
use std::time::Duration;

use blstrs::{Bls12, G1Affine, G1Projective, G2Affine, G2Prepared, G2Projective, Scalar};
use ff::{Field, PrimeField};
use group::{CurveAffine, Group};
use pairing::MultiMillerLoop;
use serde::Serialize;
use serde_json::{Value, json};
use sfedv::encoding::Bounds;

use super::measure::{Clock, Cost, Phases, Workload, cpu_clock, peak_megabytes, wall_clock};
use crate::{Outcome, console};

/// Standardised values up to 2 and weights up to 1, at these schemes' default precision.
pub const BOUNDS: Bounds = Bounds {
    data: 1 << 9,
    label: 1 << 19,
    weight: 1 << 10,
};

/// How to read a table.
pub const METHOD: &str = "The baseline is the scheme's scalar multiplications and Miller loops at blstrs's plain cost, timed between the phases.\n\
                          The wire is encoding and decoding every message, with its subgroup checks.";

/// CPU seconds for one plain operation.
#[derive(Clone, Copy, Default, Serialize)]
pub struct Prices {
    g1_multiplication: f64,
    g2_multiplication: f64,
    pub miller_loop: f64,
}

impl Prices {
    /// A short round of each operation. It runs on every thread, as the scheme does, since busy
    /// cores slow each other.
    fn measure(clock: Clock) -> Self {
        fn price<T>(clock: Clock, operation: impl Fn() -> T + Sync) -> f64 {
            let start = clock();
            let threads = rayon::broadcast(|_| (0..40).for_each(|_| drop(black_box(operation()))));
            clock().saturating_sub(start).as_secs_f64() / (40 * threads.len()) as f64
        }
        let scalar = Scalar::ROOT_OF_UNITY.square();
        let (p, q) = (G1Affine::generator(), G2Affine::generator());
        Self {
            g1_multiplication: price(clock, || G1Projective::generator() * black_box(scalar)),
            g2_multiplication: price(clock, || G2Projective::generator() * black_box(scalar)),
            miller_loop: price(clock, || {
                Bls12::multi_miller_loop(&[(&p, &G2Prepared::from(q))])
            }),
        }
    }

    /// These prices, moved by `share` of the way to `other`.
    fn towards(self, other: Self, share: f64) -> Self {
        let mix = |ours: f64, theirs: f64| ours + share * (theirs - ours);
        Self {
            g1_multiplication: mix(self.g1_multiplication, other.g1_multiplication),
            g2_multiplication: mix(self.g2_multiplication, other.g2_multiplication),
            miller_loop: mix(self.miller_loop, other.miller_loop),
        }
    }

    /// The price of so many multiplications in G1 and in G2.
    pub fn multiply(self, g1: f64, g2: f64) -> f64 {
        g1 * self.g1_multiplication + g2 * self.g2_multiplication
    }
}

/// What a scheme's operations cost at `(S, F)`.
pub type Baseline = fn(Prices, (usize, usize)) -> Phases;

/// Prices that are measured between the phases, so that they meet the load that the work meets.
#[derive(Clone, Copy, Default)]
struct Sampler {
    /// The latest prices, and the seconds of work before them.
    latest: Option<(Prices, f64)>,
    /// The mean over the work so far. Each stretch has the mean of the prices at its two ends.
    mean: Prices,
    /// What the measuring took, which is no part of the work.
    paused_cpu: Duration,
    paused_wall: Duration,
}

impl Sampler {
    /// The fewest CPU seconds of work between two measurements.
    const STRETCH: f64 = 0.1;

    /// The CPU time of the work so far. A meter asks for it whenever a phase begins or ends.
    fn read(&mut self, clock: Clock) -> Duration {
        let (start, wall) = (clock(), wall_clock());
        let worked = start.saturating_sub(self.paused_cpu);
        let now = worked.as_secs_f64();
        if self
            .latest
            .is_none_or(|(_, then)| now - then >= Self::STRETCH)
        {
            let prices = Prices::measure(clock);
            self.mean = self.latest.map_or(prices, |(before, then)| {
                self.mean
                    .towards(before.towards(prices, 0.5), (now - then) / now)
            });
            self.latest = Some((prices, now));
            self.paused_cpu += clock().saturating_sub(start);
            self.paused_wall += wall();
        }
        worked
    }
}

/// One timed iteration.
pub struct Run {
    size: (usize, usize),
    cost: Cost,
    prices: Prices,
    baseline: Phases,
    wall_seconds: f64,
    pub peak: Option<f64>,
}

impl Run {
    pub fn new(workload: &mut Workload, size: (usize, usize), baseline: Baseline) -> Outcome<Self> {
        let clock = cpu_clock()?;
        let (sampler, wall) = (RefCell::new(Sampler::default()), wall_clock());
        let cost = workload.iterate(&|| sampler.borrow_mut().read(&clock))?;
        let Sampler {
            mean: prices,
            paused_wall,
            ..
        } = sampler.into_inner();
        Ok(Self {
            size,
            cost,
            prices,
            baseline: baseline(prices, size),
            wall_seconds: wall().saturating_sub(paused_wall).as_secs_f64(),
            peak: peak_megabytes(),
        })
    }

    pub fn without_wire(&self) -> f64 {
        self.cost.seconds.total() - self.cost.seconds.wire
    }

    /// The time without the wire, over the baseline.
    pub fn ratio(&self) -> f64 {
        self.without_wire() / self.baseline.total()
    }

    /// The table, with seconds to so many decimals.
    pub fn text(&self, decimals: usize) -> String {
        let (spent, baseline) = (self.cost.seconds, self.baseline);
        let row = |name: &str, spent: f64, baseline: Option<f64>| {
            let mut row = vec![name.to_owned(), format!("{spent:.decimals$}")];
            if let Some(baseline) = baseline.filter(|&baseline| baseline > 0.0) {
                row.extend([
                    format!("{baseline:.decimals$}"),
                    format!("{:.2}", spent / baseline),
                ]);
            }
            row
        };
        let (samples, columns) = self.size;
        let size = format!("S = {samples}, F = {columns}");
        let rows = [
            [&size, "seconds", "baseline", "ratio"]
                .map(String::from)
                .to_vec(),
            row("setup", spent.setup, Some(baseline.setup)),
            row("encrypt", spent.encrypt, Some(baseline.encrypt)),
            row("keygen", spent.keygen, Some(baseline.keygen)),
            row("decrypt", spent.decrypt, Some(baseline.decrypt)),
            row("total", self.without_wire(), Some(baseline.total())),
            row("wire", spent.wire, None),
            row("total with wire", spent.total(), Some(baseline.total())),
        ];
        format!(
            "{}\n{} bytes sent; {:.1} s on the wall, so {:.1} cores busy; peak memory {} MB",
            console::table(&rows),
            self.cost.bytes.total(),
            self.wall_seconds,
            spent.total() / self.wall_seconds,
            self.peak
                .map_or("?".to_owned(), |peak| format!("{peak:.0}"))
        )
    }

    pub fn json(&self) -> Value {
        let (total, baseline) = (self.cost.seconds.total(), self.baseline.total());
        json!({
            "samples": self.size.0, "features": self.size.1,
            "seconds": self.cost.seconds, "total_seconds": total,
            "operation_seconds": self.prices, "baseline": self.baseline, "baseline_seconds": baseline,
            "ratio": self.ratio(), "ratio_with_wire": total / baseline,
            "wall_seconds": self.wall_seconds, "bytes": self.cost.bytes, "peak_megabytes": self.peak,
        })
    }
}
