//! The request protocol of `sfedv eval`: one JSON object in, one out. Spec: §14.
//!
//! Requests hold plaintexts and coins in the clear. This is a testing interface, and none of it is
//! on the secure path.

mod agt22;
mod digests;
mod equations;
mod fedv;
mod gram;
mod layout;
mod numbers;
mod one_round;
mod one_time;
mod request;
mod roles;
mod runs;
mod session;
mod sgp;

use serde_json::{Value, json};

use self::request::Request;
use super::json::check_json_size;
use crate::error::{Error, ErrorClass, Result};

/// The longest request line, in bytes.
pub const MAX_LINE: usize = 1 << 25;

/// The answer to one request line; a refusal is an answer too.
pub fn answer_line(line: &[u8]) -> Value {
    if line.len() > MAX_LINE {
        return refusal(
            &ErrorClass::Limit.because(format!("the line is longer than {MAX_LINE} bytes")),
        );
    }
    // Windows tools start their output with a byte-order mark.
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    let malformed = |cause| ErrorClass::Request.because(format!("the line is not JSON: {cause}"));
    let answer = check_json_size(line)
        .and_then(|()| serde_json::from_slice(line).map_err(malformed))
        .and_then(|request| evaluate(&request));
    answer.unwrap_or_else(|error| refusal(&error))
}

fn refusal(error: &Error) -> Value {
    json!({"error": error.class().name(), "message": error.to_string()})
}

pub(super) fn evaluate(request: &Value) -> Result<Value> {
    let request = Request(request);
    match request.get::<String>("op")?.as_str() {
        "layout" => layout::factors(request),
        "flatten" => layout::flatten(request),
        "kronecker" => layout::product(request),
        "subcgen" => layout::subcgen(request),
        "function_vector" => layout::function_vector(request),
        "equation" => equations::equation(request),
        "fixed_point" => numbers::fixed_point(request),
        "round" => numbers::round(request),
        "decimal" => numbers::decimal(request),
        "standardise" => numbers::standardise(request),
        "encode_table" => numbers::encode_table(request),
        "result_bound" => numbers::result_bound(request),
        "derive" => numbers::derive(request),
        "stream" => numbers::stream(request),
        "one_time" => one_time::trace(request),
        "inner_product" => agt22::inner_product(request),
        "agt22" => agt22::trace(request),
        "sgp" => sgp::trace(request),
        op @ ("decode" | "issue" | "issue_each" | "encrypt" | "decrypt") => roles::run(op, request),
        "products" => runs::products(request),
        "iteration" => runs::iteration(request),
        "accumulate" => runs::accumulate(request),
        "plan" => runs::plan(request),
        "batches" => runs::batches(request),
        "update" => runs::update(request),
        "train" => runs::train(request),
        "gram" => gram::trace(request),
        "gram_plan" => gram::plan(request),
        "gram_decode" => gram::decode(request),
        "gram_issue" => gram::issue(request),
        "gram_encrypt" => gram::encrypt(request),
        "gram_decrypt" => gram::decrypt(request),
        "gram_run" => gram::run(request),
        "gram_encode" => one_round::encode(request),
        "gram_solve" => one_round::solve(request),
        "gram_train" => one_round::train(request),
        "budget" => one_round::budget(request),
        "gaussian" => one_round::gaussian(request),
        "gaussian_digest" => digests::gaussian(request),
        "gram_digest" => digests::run(request),
        "agt22_fit" => agt22::fit(request),
        "fedv_decode" => fedv::decode(request),
        "fedv_issue" => fedv::issue(request),
        "fedv_encrypt" => fedv::encrypt(request),
        "fedv_decrypt" => fedv::decrypt(request),
        "row_order" => session::row_order(request),
        "match_ids" => session::match_ids(request),
        "holding" => session::holding(request),
        "noise_seed" => session::noise_seed(request),
        "control" => session::control(request),
        op => Err(ErrorClass::Unsupported.because(format!("there is no operation {op:?}"))),
    }
}
