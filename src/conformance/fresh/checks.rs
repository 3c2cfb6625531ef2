//! The list of checks, and the verdict on one. Spec: §23.2.

use serde_json::Value;

use super::repeats::{Fault, Seen};
use super::{descent, round};
use crate::conformance::judge::{Verdict, brief};
use crate::conformance::suite::{Case, Expected, Group};
use crate::error::Result;

/// How many copies of the program start together. The first is asked twice, and then one that
/// starts after all have ended is asked once.
pub const FRESH_COPIES: usize = 3;

/// What a report of these checks must say.
pub const FRESH_LIMITS: &str = "\
An honest program fails these checks with a probability below 2e-10. A pass does not show that
coins are unpredictable: a generator that is not cryptographic, a seed of 32 bits, or one from
a counter or a clock of milliseconds can pass. Nor does it show that secrets are independent,
that real runs draw as the adapter does, or that the noise is exact (spec §23.5).";

/// The checks, in the groups of the vectors. No answer is stored: give the answers to
/// [`judge_fresh`], and not to [`judge`](crate::conformance::judge).
pub fn fresh_checks() -> Result<Vec<Group>> {
    let ttp = "The TTP's keys decrypt, and no instance id or key comes twice.";
    let client = "Under the same keys, the client's ciphertexts decrypt and are new each time.";
    let noise = "Every entry that is due has fresh Gaussian noise of its own scale.";
    let wide = "The noise does not repeat in a large matrix, and is the same in each attempt.";
    let checks = [
        ("one-time", "ttp", ttp, descent::ttp("one-time", 400)),
        ("agt22", "ttp", ttp, descent::ttp("agt22", 1)),
        ("agt22", "client", client, descent::client("agt22", 1)?),
        ("sgp", "ttp", ttp, descent::ttp("sgp", 2)),
        ("fedv", "ttp", ttp, descent::ttp("fedv", 2)),
        ("fedv", "client", client, descent::client("fedv", 2)?),
        ("gram", "ttp", ttp, round::ttp(&[1, 1, 1], None, 200, 2)),
        (
            "privacy",
            "noise",
            noise,
            round::ttp(&[1, 1], Some(false), 400, 1),
        ),
        (
            "privacy",
            "weighted-noise",
            noise,
            round::ttp(&[5, 3], Some(true), 400, 1),
        ),
        (
            "privacy",
            "wide-noise",
            wide,
            round::ttp(&[40, 9, 40], Some(false), 1, 2),
        ),
    ];
    let case = |(group, name, comment, request): &(&str, &str, &str, Value)| Case {
        id: format!("{group}/fresh-{name}"),
        comment: (*comment).to_owned(),
        flags: vec!["Slow".to_owned()],
        spec: if *group == "privacy" { "23.4" } else { "23.3" }.to_owned(),
        request: request.clone(),
        expected: Expected::Valid {
            response: Default::default(),
        },
    };
    let group = |checks: &[(&str, &str, &str, Value)]| Group {
        name: checks[0].0.to_owned(),
        description: "The program draws its own coins.".to_owned(),
        flags: Default::default(),
        cases: checks.iter().map(case).collect(),
    };
    Ok(checks.chunk_by(|a, b| a.0 == b.0).map(group).collect())
}

/// Judges all answers to one of [`fresh_checks`], in the order of [`FRESH_COPIES`].
pub fn judge_fresh(check: &Case, answers: &[Value]) -> Verdict {
    if answers
        .first()
        .is_some_and(|first| first["error"] == "unsupported")
    {
        return Verdict::Skipped;
    }
    match examine(&check.request, answers) {
        Ok(()) => Verdict::Passed,
        Err(Fault(difference)) => Verdict::Failed {
            difference,
            mistake: None,
        },
    }
}

fn examine(request: &Value, answers: &[Value]) -> std::result::Result<(), Fault> {
    if let Some(refusal) = answers.iter().find(|answer| answer.get("error").is_some()) {
        return Err(Fault(format!(
            "a valid request was refused: {}",
            brief(refusal)
        )));
    }
    let senders: Vec<String> = (1..=FRESH_COPIES)
        .map(|copy| format!("copy {copy}"))
        .chain(["copy 1's second answer", "the restarted program"].map(String::from))
        .collect();
    if answers.len() != senders.len() {
        return Err(Fault(format!("a check takes {} answers", senders.len())));
    }
    let answers: Vec<(&str, &Value)> = senders.iter().map(String::as_str).zip(answers).collect();
    let seen = &mut Seen::default();
    match request["op"].as_str() {
        Some("fresh_gram_issue") => round::examine(request, &answers, seen),
        Some("fresh_issue" | "fresh_fedv_issue") => descent::examine_ttp(request, &answers, seen),
        _ => descent::examine_client(request, &answers, seen),
    }
}
