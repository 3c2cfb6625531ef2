//! The results of a run, as text, JSON and JUnit XML.

use serde_json::{Value, json};
use sfedv::SPEC_VERSION;
use sfedv::conformance::{Case, FRESH_LIMITS, Verdict};

use super::printable::printable;
use super::program::Breakdown;
use crate::{Outcome, console};

/// How many failures of one group the text shows; the report files hold all.
const SHOWN: usize = 3;

/// What became of one case.
pub(super) enum Ending {
    Judged(Verdict),
    Broke(Breakdown),
    NotRun,
}

impl Ending {
    /// If the case failed: what went wrong, and the known mistake behind it.
    pub(super) fn fault(&self) -> Option<(String, Option<&'static str>)> {
        match self {
            Self::Judged(Verdict::Failed {
                difference,
                mistake,
            }) => Some((difference.clone(), *mistake)),
            Self::Broke(breakdown) => Some((breakdown.to_string(), None)),
            _ => None,
        }
    }
}

type CaseResult<'a> = (&'a Case, Ending);

pub(super) struct Report<'a> {
    pub groups: Vec<(&'a str, Vec<CaseResult<'a>>)>,
    /// What fails the run, apart from its cases.
    fault: Option<String>,
    /// The digest of the set of vectors.
    digest: String,
    /// What a pass does not show, in a check of fresh coins.
    limits: Option<&'static str>,
}

const VERSION: &str = env!("CARGO_PKG_VERSION");

const STATUSES: [&str; 4] = ["passed", "failed", "skipped", "not run"];

fn status(ending: &Ending) -> &'static str {
    STATUSES[match ending {
        Ending::Judged(Verdict::Passed) => 0,
        Ending::Judged(Verdict::Failed { .. }) | Ending::Broke(_) => 1,
        Ending::Judged(Verdict::Skipped) => 2,
        Ending::NotRun => 3,
    }]
}

/// The number of results with each of [`STATUSES`].
fn tally<'a>(results: impl IntoIterator<Item = &'a CaseResult<'a>> + Clone) -> [usize; 4] {
    STATUSES.map(|name| {
        results
            .clone()
            .into_iter()
            .filter(|(_, ending)| status(ending) == name)
            .count()
    })
}

fn failure((case, ending): &CaseResult) -> Option<String> {
    let (difference, mistake) = ending.fault()?;
    let mistake = mistake.map_or(String::new(), |mistake| {
        format!("\n  known mistake: {mistake}")
    });
    let [id, spec, comment, difference] =
        [&case.id, &case.spec, &case.comment, &difference].map(|text| printable(text));
    Some(format!(
        "FAIL {id} (spec §{spec})\n  {comment}\n  {difference}{mistake}\n"
    ))
}

fn escape(text: &str) -> String {
    let character = |c: char| match c {
        '&' | '<' | '>' | '"' | '\n' => format!("&#{};", c as u32),
        // XML 1.0 cannot hold these at all.
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => "?".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(character).collect()
}

impl Report<'_> {
    pub(super) fn new(digest: String, is_fresh: bool) -> Self {
        Self {
            groups: Vec::new(),
            fault: None,
            digest,
            limits: is_fresh.then_some(FRESH_LIMITS),
        }
    }

    fn totals(&self) -> [usize; 4] {
        tally(self.groups.iter().flat_map(|(_, results)| results))
    }

    /// Settles the run. `ending` is what went wrong after the last case, if anything did.
    pub(super) fn conclude(&mut self, ending: Option<String>, no_skips: bool) {
        self.fault = match (ending, self.totals()) {
            (Some(ending), _) => Some(format!("after the last case, {ending}")),
            (None, [0, 0, ..]) => Some("nothing passed".to_owned()),
            (None, [_, _, skipped, _]) if no_skips && skipped > 0 => {
                Some("cases were skipped, and --no-skips forbids that".to_owned())
            }
            _ => None,
        };
    }

    pub(super) fn outcome(&self) -> Outcome {
        match (self.totals(), &self.fault) {
            ([_, 0, ..], None) => Ok(()),
            ([_, 0, ..], Some(fault)) => Err(fault.as_str().into()),
            ([_, failed, ..], _) => Err(format!("{failed} of the cases failed").into()),
        }
    }

    pub(super) fn text(&self) -> String {
        let mut parts = vec![format!(
            "sfedv {VERSION}, spec version {SPEC_VERSION}, vectors {}\n",
            self.digest
        )];
        let mut rows = vec![
            ["group"]
                .iter()
                .chain(&STATUSES)
                .map(ToString::to_string)
                .collect(),
        ];
        for (name, results) in &self.groups {
            let name = printable(name);
            let mut failures: Vec<String> = results.iter().filter_map(failure).collect();
            // The first failure, and then those that can be explained.
            if let [_, later @ ..] = failures.as_mut_slice() {
                later.sort_by_key(|text| !text.contains("known mistake"));
            }
            parts.extend(failures.iter().take(SHOWN).cloned());
            if failures.len() > SHOWN {
                parts.push(format!("and {} more in {name}\n", failures.len() - SHOWN));
            }
            rows.push(
                [name]
                    .into_iter()
                    .chain(tally(results).map(|count| count.to_string()))
                    .collect(),
            );
        }
        let [passed, failed, skipped, not_run] = self.totals();
        let stopped = if not_run > 0 {
            format!(", {not_run} not run")
        } else {
            String::new()
        };
        parts.extend(self.limits.map(|limits| format!("{limits}\n")));
        parts.push(format!(
            "{}\n\n{passed} passed, {failed} failed, {skipped} skipped{stopped}",
            console::table(&rows)
        ));
        parts.join("\n")
    }

    pub(super) fn json(&self) -> Value {
        let case = |group: &str, (case, ending): &CaseResult| {
            let mut entry =
                json!({"id": case.id, "group": group, "spec": case.spec, "status": status(ending)});
            if let Some((difference, mistake)) = ending.fault() {
                entry["answered"] = json!(matches!(ending, Ending::Judged(_)));
                entry["difference"] = json!(difference);
                entry["mistake"] = json!(mistake);
            }
            entry
        };
        let cases = self
            .groups
            .iter()
            .flat_map(|(name, results)| results.iter().map(move |result| case(name, result)));
        let [passed, failed, skipped, not_run] = self.totals();
        json!({
            "version": 1, "sfedv": VERSION, "spec_version": SPEC_VERSION, "vectors": self.digest, "limits": self.limits,
            "ok": self.outcome().is_ok(), "fault": self.fault,
            "passed": passed, "failed": failed, "skipped": skipped, "not_run": not_run, "cases": cases.collect::<Value>(),
        })
    }

    pub(super) fn junit(&self) -> String {
        let mut lines = vec![
            r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
            "<testsuites>".to_owned(),
        ];
        let spec_version = SPEC_VERSION.to_string();
        let properties = [
            ("sfedv", VERSION),
            ("spec_version", &spec_version),
            ("vectors", &self.digest),
        ];
        let properties: String = (properties
            .into_iter()
            .chain(self.limits.map(|limits| ("limits", limits))))
        .map(|(name, value)| format!(r#"<property name="{name}" value="{}"/>"#, escape(value)))
        .collect();
        let mut suite = |name: &str,
                         [passed, failed, skipped, errors]: [usize; 4],
                         cases: Vec<(&str, String)>| {
            let (name, tests) = (escape(name), passed + failed + skipped + errors);
            lines.push(format!(r#"<testsuite name="{name}" tests="{tests}" failures="{failed}" errors="{errors}" skipped="{skipped}">"#));
            lines.push(format!("<properties>{properties}</properties>"));
            lines.extend(cases.iter().map(|(id, inside)| {
                format!(
                    r#"<testcase classname="{name}" name="{}">{inside}</testcase>"#,
                    escape(id)
                )
            }));
            lines.push("</testsuite>".to_owned());
        };
        let element = |tag: &str, message: &str| {
            format!(r#"<{tag} message="{}"/>"#, escape(message.trim_end()))
        };
        for (name, results) in &self.groups {
            let inside = |result: &CaseResult| match result.1 {
                Ending::Judged(Verdict::Skipped) => element("skipped", "unsupported"),
                Ending::NotRun => element("error", "not run"),
                _ => failure(result).map_or(String::new(), |text| element("failure", &text)),
            };
            suite(
                name,
                tally(results),
                results
                    .iter()
                    .map(|result| (result.0.id.as_str(), inside(result)))
                    .collect(),
            );
        }
        if let Some(fault) = &self.fault {
            suite(
                "run",
                [0, 1, 0, 0],
                vec![("run", element("failure", fault))],
            );
        }
        lines.join("\n") + "\n</testsuites>\n"
    }
}
