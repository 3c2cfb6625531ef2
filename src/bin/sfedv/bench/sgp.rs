//! `sgp` against its baseline. The first iteration is shown apart: the logarithm's table grows
//! with use, and fastest at the start.

use serde_json::{Value, json};
use sfedv::training::SchemeName;

use super::measure::{Phases, Workload, peak_megabytes};
use super::priced::{BOUNDS, METHOD, Prices, Run};
use super::section::{Section, median};
use crate::{Outcome, console};

/// `(S, F)`, and how many iterations follow the first.
const SIZES: [((usize, usize), usize); 2] = [((32, 30), 9), ((320, 30), 3)];

/// Spec §22.3, and §22.4 with its terms grouped. Field arithmetic, the sums `U`, final
/// exponentiations, logarithms and the wire are counted as free.
fn baseline(prices: Prices, (samples, columns): (usize, usize)) -> Phases {
    let (s, keys) = (samples as f64, columns as f64);
    let points = 2.0 * s * (keys + 1.0);
    Phases {
        encrypt: prices.multiply(points + 1.0, points),
        keygen: prices.multiply(0.0, keys),
        decrypt: keys * (2.0 * s + 1.0) * prices.miller_loop,
        ..Phases::default()
    }
}

fn time((size, repeats): ((usize, usize), usize)) -> Outcome<(String, Value)> {
    let (samples, columns) = size;
    console::note(format_args!("  S = {samples}, F = {columns}"));
    let mut workload = Workload::new(SchemeName::Sgp, samples, columns, 3, BOUNDS)?;
    let first = Run::new(&mut workload, size, baseline)?;
    let later = (0..repeats).map(|_| Run::new(&mut workload, size, baseline));
    let mut median = median(later.collect::<Outcome<_>>()?, Run::ratio);
    median.peak = peak_megabytes();

    let (seconds, ratio) = (first.without_wire(), first.ratio());
    let text = format!(
        "{}\nThat is the median of {repeats} iterations after the first, which took {seconds:.3} s without the wire, a ratio of {ratio:.2}.",
        median.text(3)
    );
    let mut report = median.json();
    report["first"] = json!({"seconds_without_wire": seconds, "ratio": ratio});
    Ok((text, report))
}

pub(super) fn run() -> Outcome<Section> {
    let (tables, reports): (Vec<_>, Vec<_>) =
        SIZES.into_iter().map(time).collect::<Outcome<_>>()?;
    let title = "sgp: CPU seconds for one iteration (all threads, three clients). Dec includes the logarithms and their table.";
    Ok(Section {
        text: format!("{title}\n{METHOD}\n{}", tables.join("\n\n")),
        json: reports.into(),
    })
}
