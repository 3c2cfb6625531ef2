//! Demonstrations of what leaks and what does not, run against this crate's own roles on made-up
//! data. `docs/audit.md` describes each.
//!
//! A demonstration records a run, hands one party's view to a function of
//! `recover`, and compares the result with the truth, which `recover` never sees. It then does the
//! same under a control, in which the cause is taken away and the comparison must fail.
//!
//! Timing: variable; nothing here is a real secret.

mod catalogue;
mod costs;
mod counted;
mod gradients;
mod groups;
mod guards;
mod history;
mod lab;
mod leaks;
mod neighbours;
mod people;
mod private;
mod rare;
mod recover;
mod round;
mod trial;
mod view;

use serde::Serialize;

use self::catalogue::{CATALOGUE, Entry};
pub use self::costs::Cost;
use self::lab::Lab;
use self::trial::Trial;
pub use self::trial::Verdict;
use crate::error::{Result, ensure};
use crate::training::SchemeName;

/// One demonstration under one scheme.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// A stable name, then `/` and the scheme.
    pub id: String,
    /// What is to be shown.
    pub claim: &'static str,
    /// The section of the paper that it bears on.
    pub paper: &'static str,
    /// The verdict that the documentation promises.
    pub documented: Verdict,
    /// The verdict of this run.
    pub verdict: Verdict,
    /// What was recovered or counted.
    pub evidence: String,
    /// What the control changes, and what came of it.
    pub control: String,
}

/// What to run. The default is everything, as documented.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// Runs only the demonstrations whose id contains this.
    pub only: Option<String>,
    /// Judges each control in place of its demonstration, so that every finding must fail.
    pub swap_controls: bool,
}

/// The result of an audit.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this format.
    pub version: u32,
    /// One per demonstration and scheme.
    pub findings: Vec<Finding>,
    /// What an iteration took, for each scheme whose `table-1` ran.
    pub costs: Vec<Cost>,
}

impl Report {
    /// The findings whose verdict is not the documented one.
    pub fn failures(&self) -> impl Iterator<Item = &Finding> {
        (self.findings.iter()).filter(|finding| finding.verdict != finding.documented)
    }
}

/// Runs the selected demonstrations, and tells `starting` the id of each as it begins.
pub fn run(selection: &Selection, mut starting: impl FnMut(&str)) -> Result<Report> {
    let (mut findings, mut costs) = (Vec::new(), Vec::new());
    let labs = [
        SchemeName::Fedv,
        SchemeName::OneTime,
        SchemeName::Agt22,
        SchemeName::Sgp,
        SchemeName::Gram,
    ]
    .map(Lab::new);
    let only = selection.only.as_deref().unwrap_or_default();
    for entry in CATALOGUE {
        for lab in labs
            .iter()
            .filter(|lab| entry.schemes.contains(&lab.scheme))
        {
            let id = format!("{}/{}", entry.name, lab.scheme);
            if !id.contains(only) {
                continue;
            }
            starting(&id);
            findings.push(judge(id, entry, lab, selection.swap_controls));
            if entry.name == catalogue::TABLE_1 {
                costs.extend(costs::measure(lab)?);
            }
        }
    }
    ensure!(
        !findings.is_empty(),
        Parameter,
        "no demonstration has {only:?} in its id; the names are {}",
        CATALOGUE
            .iter()
            .map(|entry| entry.name)
            .collect::<Vec<_>>()
            .join(", ")
    );
    Ok(Report {
        version: 1,
        findings,
        costs,
    })
}

fn judge(id: String, entry: &Entry, lab: &Lab, swap_controls: bool) -> Finding {
    let attempt = |trial| match (entry.run)(lab, trial) {
        Ok(outcome) => (Some(outcome.shown), outcome.evidence),
        Err(error) => (None, format!("could not run: {error}")),
    };
    let (shown, evidence) = attempt(match swap_controls {
        false => Trial::Real,
        true => Trial::Control,
    });
    let (control_shown, control) = attempt(Trial::Control);
    let verdict = match (shown, control_shown) {
        (Some(true), Some(false)) => entry.documented,
        (Some(true), _) => Verdict::ControlFailed,
        _ => Verdict::NotShown,
    };
    Finding {
        id,
        claim: entry.claim,
        paper: entry.paper,
        documented: entry.documented,
        verdict,
        evidence,
        control: format!("{}: {control}", entry.control),
    }
}

#[cfg(test)]
mod tests {
    use super::trial::Outcome;
    use super::*;
    use crate::ErrorClass;

    #[test]
    fn a_control_that_passes_or_cannot_run_voids_the_finding() {
        let verdict = |run| {
            let entry = Entry {
                run,
                ..CATALOGUE[0]
            };
            judge(String::new(), &entry, &Lab::new(SchemeName::Fedv), false).verdict
        };
        assert_eq!(
            verdict(|_, trial| Ok(Outcome::new(trial.pick(true, false), ""))),
            Verdict::Leaks
        );
        assert_eq!(
            verdict(|_, _| Ok(Outcome::new(true, ""))),
            Verdict::ControlFailed
        );
        assert_eq!(
            verdict(|_, _| Err(ErrorClass::Shape.because(""))),
            Verdict::NotShown
        );
        let broken = verdict(|_, trial| {
            trial.pick(
                Ok(Outcome::new(true, "")),
                Err(ErrorClass::Shape.because("")),
            )
        });
        assert_eq!(broken, Verdict::ControlFailed);
    }
}
