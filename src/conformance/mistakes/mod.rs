//! Known mistakes, each as the answer that it would give to a request.

mod answers;
mod noise;
mod paper;
mod round;

use serde_json::Value;

/// The first known mistake whose answer `gives` accepts.
pub(super) fn recognise(
    request: &Value,
    right: &Value,
    gives: impl Fn(&Value) -> bool,
) -> Option<&'static str> {
    let known = [paper::MISTAKES, round::MISTAKES, noise::MISTAKES].concat();
    known.into_iter().find_map(|(name, mistake)| {
        let wrong = mistake(request, right)?;
        (contradicts(&wrong, right) && gives(&wrong)).then_some(name)
    })
}

/// Whether a mistake shows in this case at all. One that does not explains no failure.
fn contradicts(wrong: &Value, right: &Value) -> bool {
    match (wrong, right) {
        (Value::Object(wrong), Value::Object(right)) => (wrong.iter())
            .any(|(name, wrong)| (right.get(name)).is_some_and(|right| contradicts(wrong, right))),
        (Value::Array(wrong), Value::Array(right)) if wrong.len() == right.len() => {
            (wrong.iter().zip(right)).any(|(wrong, right)| contradicts(wrong, right))
        }
        _ => wrong != right,
    }
}
