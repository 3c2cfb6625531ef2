//! `agt22` against its baseline.

use sfedv::training::SchemeName;

use super::measure::{Phases, Workload};
use super::priced::{BOUNDS, METHOD, Prices, Run};
use super::section::Section;
use crate::{Outcome, console};

/// The `(S, F)` that is always timed.
const STANDARD: (usize, usize) = (4, 4);
/// In order of size, because peak memory is that of the process so far.
const GROWTH: [(usize, usize); 5] = [(2, 2), STANDARD, (4, 8), (8, 6), (8, 10)];

/// Spec §12.6 taken literally, at `m = 1`. Field arithmetic, additions, the target group and
/// the wire are counted as free.
fn baseline(prices: Prices, (samples, columns): (usize, usize)) -> Phases {
    let (s, keys) = (samples as f64, columns as f64);
    let n = (s + 1.0) * (keys + 1.0);
    let (main, link, outer, inner) = (n + 10.0, 5.0, 2.0 * n + 17.0, 7.0);
    let ciphertext = prices.multiply(main + link + outer, main + link + inner);
    let terms = s * keys + 1.0;
    Phases {
        setup: n * 26.0 * ciphertext,
        encrypt: n * 14.0 * ciphertext,
        keygen: keys * n * prices.multiply(inner, outer),
        decrypt: keys * (terms * (main + link) + n * (outer + inner)) * prices.miller_loop,
        wire: 0.0,
    }
}

pub(super) fn run(growth: bool) -> Outcome<Section> {
    let sizes = if growth { &GROWTH[..] } else { &[STANDARD] };
    let time = |&(samples, columns): &(usize, usize)| {
        console::note(format_args!("  S = {samples}, F = {columns}"));
        let mut workload = Workload::new(SchemeName::Agt22, samples, columns, 2, BOUNDS)?;
        Run::new(&mut workload, (samples, columns), baseline)
    };
    let runs: Vec<Run> = sizes.iter().map(time).collect::<Outcome<_>>()?;
    let title = "agt22: CPU seconds for one iteration (all threads, two clients).";
    let tables: Vec<String> = runs.iter().map(|run| run.text(2)).collect();
    Ok(Section {
        text: format!("{title}\n{METHOD}\n{}", tables.join("\n\n")),
        json: runs.iter().map(Run::json).collect(),
    })
}
