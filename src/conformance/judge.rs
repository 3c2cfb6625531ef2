//! Comparing an answer with a case. Spec: §14.9.

use serde_json::Value;

use super::locate::locate;
use super::mistakes::recognise;
use super::suite::{Case, Expected};

/// What an answer amounts to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is the expected answer or refusal.
    Passed,
    /// The implementation does not offer the operation.
    Skipped,
    /// It is wrong.
    Failed {
        /// The first thing that differs.
        difference: String,
        /// A known mistake that gives this very answer.
        mistake: Option<&'static str>,
    },
}

/// Judges the answer to `case`. Members that the case does not expect are ignored.
pub fn judge(case: &Case, answer: &Value) -> Verdict {
    let failed = |difference| Verdict::Failed {
        difference,
        mistake: None,
    };
    match (&case.expected, answer.get("error")) {
        (_, Some(class)) if class == "unsupported" => Verdict::Skipped,
        (Expected::Invalid { error }, Some(class)) if class == error => Verdict::Passed,
        (Expected::Invalid { error }, Some(class)) => {
            failed(format!("error: expected \"{error}\", got {}", brief(class)))
        }
        (Expected::Invalid { error }, None) => failed(format!(
            "an invalid case was accepted; expected the error \"{error}\""
        )),
        (Expected::Valid { .. }, Some(_)) => {
            failed(format!("a valid case was refused: {}", brief(answer)))
        }
        (Expected::Valid { response }, None) => {
            let response = Value::Object(response.clone());
            let Some((path, detail)) = first_difference("", &response, answer) else {
                return Verdict::Passed;
            };
            let difference = match locate(&case.request, &response, answer, &path) {
                Some(place) => format!("{place}: {path}{detail}"),
                None => path + &detail,
            };
            let gives = |wrong: &Value| first_difference("", wrong, answer).is_none();
            Verdict::Failed {
                difference,
                mistake: recognise(&case.request, &response, gives),
            }
        }
    }
}

pub(super) fn brief(value: &Value) -> String {
    let text = value.to_string();
    match text.char_indices().nth(160) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text,
    }
}

/// Where the two first differ, and how.
fn first_difference(path: &str, expected: &Value, got: &Value) -> Option<(String, String)> {
    let here = |detail: String| (path.to_owned(), detail);
    match (expected, got) {
        (Value::Object(expected), Value::Object(got)) => {
            expected.iter().find_map(|(name, expected)| {
                let path = if path.is_empty() {
                    name.clone()
                } else {
                    format!("{path}.{name}")
                };
                match got.get(name) {
                    Some(got) => first_difference(&path, expected, got),
                    None => Some((path, format!(": expected {}, got nothing", brief(expected)))),
                }
            })
        }
        (Value::Array(expected), Value::Array(got)) => {
            let mut pairs = expected.iter().zip(got).enumerate();
            let (wanted, found) = (expected.len(), got.len());
            (pairs.find_map(|(k, (expected, got))| {
                first_difference(&format!("{path}[{k}]"), expected, got)
            }))
            .or_else(|| {
                (wanted != found).then(|| here(format!(": expected {wanted} entries, got {found}")))
            })
        }
        _ if expected == got => None,
        // Long strings, such as hex, are shown from where they part.
        (Value::String(expected), Value::String(got)) if expected.len() > 80 => {
            let same = expected
                .chars()
                .zip(got.chars())
                .take_while(|(a, b)| a == b)
                .count();
            let rest =
                |text: &str| Value::from(text.chars().skip(same).take(32).collect::<String>());
            Some(here(format!(
                ", from character {same}: expected {}, got {}",
                rest(expected),
                rest(got)
            )))
        }
        _ => Some(here(format!(
            ": expected {}, got {}",
            brief(expected),
            brief(got)
        ))),
    }
}
