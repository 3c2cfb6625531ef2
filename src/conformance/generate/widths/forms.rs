//! Requests that a lenient reader, or one that cuts a number, would take for valid ones.

use num_traits::ToPrimitive;
use serde_json::{Value, json};

use super::changes::{number_at, place, power, set};
use super::run::{CIPHERTEXT, Run};
use super::training::{plan, train, update};
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::generate::runs::products;
use crate::conformance::values::with;
use crate::error::ErrorClass::{self, Limit, Parameter, Policy, Range, Request, Shape};
use crate::error::Result;
use crate::training::SchemeName::OneTime;

/// The count at `pointer`, raised by 2^width for each width from `least` on, fails with `class`.
#[rustfmt::skip]
pub(super) fn cut_count(b: &mut Builder, request: &Value, pointer: &str, least: u32, class: ErrorClass) {
    let raised = |width| set(request, pointer, (number_at(request, pointer) + power(width)).to_u64());
    for width in [8, 16, 31, 32, 52].into_iter().filter(|&width| width >= least) {
        b.invalid(&format!("count-{}-{width}", place(request, pointer)), class, &format!("The count is 2^{width} more than a valid one."), raised(width));
    }
}

/// The integer at `pointer` has this type, and fails with `range` outside it.
#[rustfmt::skip]
pub(super) fn cut_integer(b: &mut Builder, request: &Value, pointer: &str, is_signed: bool, bits: u32) {
    let (valid, end) = (number_at(request, pointer), power(bits - u32::from(is_signed)));
    for (id, comment, value) in [
        ("above", "It is the first integer above its type.", end.clone()),
        ("below", "It is the first integer below its type.", &end - power(bits) - 1),
        ("wraps", "Its low bits are a valid value.", valid + power(bits) * 3),
    ] {
        b.invalid(&format!("type-{}-{id}", place(request, pointer)), Range, comment, set(request, pointer, value.to_string()));
    }
}

/// The bytes at `pointer`, spelled in ways that are not hex, and in capitals.
#[rustfmt::skip]
pub(super) fn bad_hex(b: &mut Builder, request: &Value, pointer: &str) {
    let good = request.pointer(pointer).and_then(Value::as_str).unwrap_or_default();
    let most = &good[..good.len() - 2];
    for (id, comment, text) in [
        ("dangling", "One more digit follows the last byte.", format!("{good}0")),
        ("letters", "Two letters that are no digits follow.", format!("{good}zz")),
        ("half", "The last digit is a g.", format!("{most}0g")),
        ("signed", "The last byte has a sign.", format!("{most}+1")),
        ("prefix", "It starts with 0x.", format!("0x{good}")),
        ("spaces", "Two spaces follow.", format!("{good}  ")),
    ] {
        b.invalid(&format!("hex-{}-{id}", place(request, pointer)), Request, comment, set(request, pointer, text));
    }
    b.valid(&format!("hex-{}-capitals", place(request, pointer)), "Digits may be of either case.", &[Unusual], set(request, pointer, good.to_uppercase()));
}

fn derive(draw: &mut Draw) -> Value {
    json!({"op": "derive", "seed": hex::encode(draw.seed()), "label": "setup", "index": "1"})
}

#[rustfmt::skip]
pub(super) fn forms(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "14.1";
    let run = Run::ordinary(draw, OneTime)?;
    let ([(_, issue), (_, encrypt), (_, decrypt)], derive) = (run.roles(), derive(draw));
    let decode = run.decode("ciphertext", &run.of(CIPHERTEXT)[0]);
    for (request, pointer) in [
        (&derive, "/seed"), (&decode, "/message"), (&issue, "/key_request"), (&encrypt, "/deliveries/0/1"),
        (&decrypt, "/instance"), (&decrypt, "/ciphertexts/2"), (&decrypt, "/keys/2"),
    ] {
        bad_hex(b, request, pointer);
    }
    let kronecker = json!({"op": "kronecker", "left": ["3", "1"], "right": [draw.below(99).to_string()]});
    for (id, text) in [
        ("empty", ""), ("plus", "+1"), ("minus-zero", "-0"), ("minus", "-"), ("two-signs", "--1"), ("zero-first", "-01"),
        ("point", "1.0"), ("exponent", "1e3"), ("space", " 1"), ("newline", "1\n"), ("nul", "1\0"), ("hex", "0x10"),
        ("underscore", "1_0"), ("suffix", "1n"), ("arabic-digit", "1\u{661}"), ("wide-digit", "\u{ff11}"),
        ("too-long", &"9".repeat(1001)), ("sign-too-long", &format!("-{}", "9".repeat(1000))),
    ] {
        b.invalid(&format!("integer-{id}"), Request, "This is not the form of an integer.", set(&kronecker, "/left/1", text));
    }
    b.valid("integer-longest", "It has 1,000 characters.", &[Boundary, Large], set(&kronecker, "/left/1", "9".repeat(1000)));
    for (id, text) in [("zero-denominator", "1/0"), ("negative-denominator", "1/-2"), ("no-denominator", "1/"), ("two-bars", "1/2/3"), ("point", "0.5")] {
        b.invalid(&format!("rational-{id}"), Request, "This is not the form of a rational.", json!({"op": "round", "value": text}));
    }
    let fixed = json!({"op": "fixed_point", "value": "1.5", "bits": 1});
    for (id, value) in [
        ("null", json!(null)), ("true", json!(true)), ("string", json!("1")), ("fraction", json!(1.5)), ("negative", json!(-1)),
        ("list", json!([1])), ("past-53-bits", json!((1u64 << 53) + 2)), ("of-64-bits", json!(1u64 << 63)),
    ] {
        b.invalid(&format!("count-{id}"), Request, "This is not a count.", set(&fixed, "/bits", value));
    }
    b.invalid("count-largest", Parameter, "2^53 is a count, and too many bits.", set(&fixed, "/bits", 1u64 << 53));
    let (plan, long_id) = (plan(100), format!("{}00", run.id()));
    for (id, comment, request) in [
        ("count-in-list-past-53-bits", "An entry of a list is not a count.", set(&plan, "/features/0", (1u64 << 53) + 2)),
        ("batch-past-53-bits", "Any count is a valid batch size, and this is none.", set(&plan, "/batch_size", (1u64 << 53) + 2)),
        ("real-as-number", "A real is a string.", set(&fixed, "/value", 1.5)),
        ("model-in-capitals", "Names have one case.", set(&plan, "/model", "Linear")),
        ("model-as-object", "A name is a string.", set(&plan, "/model", json!({"linear": null}))),
        ("kind-of-every-object", "A name that JavaScript finds in any object.", set(&decode, "/kind", "constructor")),
        ("labels-null", "A member that may be left out is not null.", set(&encrypt, "/labels", json!(null))),
        ("label-as-number", "A label is a string.", set(&derive, "/label", 1)),
        ("list-as-string", "A string is no list of digits.", set(&kronecker, "/left", "31")),
        ("seed-too-long", "The seed has 33 bytes.", set(&derive, "/seed", "00".repeat(33))),
        ("instance-too-long", "The id has 17 bytes.", set(&decrypt, "/instance", long_id)),
        ("instance-too-short", "The id has 15 bytes.", set(&decrypt, "/instance", &run.id()[..30])),
    ] {
        b.invalid(id, Request, comment, request);
    }
    let unused = json!({"samples": -1, "Index": "2", "note": ["é\u{2028}\u{1f600}\"}\\", null, {"op": "round"}, 1e300]});
    b.valid("unused-members", "They are ignored, whatever they hold.", &[Unusual], with(&derive, unused));
    Ok(())
}

/// One valid request of each operation on a batch, by its name.
#[rustfmt::skip]
fn bases(draw: &mut Draw) -> Value {
    let (example, seed) = (draw.example(2, &[2, 1], 1, 20), hex::encode(draw.seed()));
    let weights = &example.batch("")["weights"];
    json!({
        "layout": with(&example.shape("layout"), json!({"index": "5"})),
        "function_vector": with(&example.shape("function_vector"), json!({"weights": weights, "client": 0, "column": 1})),
        "equation": with(&example.batch("equation"), json!({"number": 10, "client": 0, "column": 1, "other": 1, "sample": 1})),
        "one_time": example.one_time(&draw.seed()),
        "products": products(&example, OneTime),
        "bound": with(&example.shape("result_bound"), json!({"label_holder": 1, "bounds": {"data": "9", "label": "9", "weight": "20"}, "weights": weights})),
        "fixed": {"op": "fixed_point", "value": "1.5", "bits": 1},
        "table": {"op": "encode_table", "model": "linear", "data_bits": 8, "weight_bits": 8, "columns": [["1", "2"]]},
        "stream": {"op": "stream", "seed": seed, "label": "", "index": "1", "words": 1},
        "batches": {"op": "batches", "batch_seed": "1", "rows": 5, "samples": 2, "iterations": ["1"]},
    })
}

#[rustfmt::skip]
pub(super) fn counts(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    let (run, of, plan, train) = (Run::ordinary(draw, OneTime)?, bases(draw), plan(100), train(draw, 4, &[1]));
    let [(_, issue), (_, encrypt), _] = run.roles();
    for (spec, request, pointers, least, class) in [
        ("7.2", &of["layout"], "/samples", 31, Limit),
        ("7.2", &of["layout"], "/features/1", 16, Limit),
        ("2.1", &of["function_vector"], "/client /column", 8, Shape),
        ("2.1", &of["equation"], "/client /column /other /sample", 8, Shape),
        ("14.3", &of["equation"], "/number", 8, Parameter),
        ("4.1", &of["fixed"], "/bits", 8, Parameter),
        ("4.1", &of["table"], "/data_bits /weight_bits", 8, Parameter),
        ("4.1", &plan, "/data_bits /weight_bits", 8, Parameter),
        ("4.1", &train, "/data_bits /weight_bits", 32, Parameter),
        ("8.1", &of["bound"], "/label_holder", 8, Shape),
        ("8.1", &plan, "/label_holder", 8, Shape),
        ("7.2", &of["one_time"], "/keys", 16, Limit),
        ("5.1", &of["one_time"], "/functions/0/0/0 /functions/2/1/1", 8, Shape),
        ("8.2", &issue, "/least_batch", 8, Policy),
        ("8.3", &encrypt, "/client", 8, Shape),
        ("7.2", &plan, "/rows /features/0", 31, Limit),
        ("9.2", &of["batches"], "/samples", 8, Shape),
        ("7.2", &of["batches"], "/rows", 31, Limit),
        ("7.2", &train, "/iterations", 31, Limit),
    ] {
        b.spec = spec;
        pointers.split(' ').for_each(|pointer| cut_count(b, request, pointer, least, class));
    }
    b.spec = "7.2";
    for (id, comment, samples, features) in [
        ("31", "M is 2^31.", 1u64 << 19, json!([4095])),
        ("32", "M is 2^32 + 4,096.", (1 << 20) + 1, json!([4095])),
        ("64", "M is 2^64.", 1 << 52, json!([4095])),
        ("sum-32", "F is 2^32 + 1.", 1, json!([1u64 << 31, 1u64 << 31, 1])),
    ] {
        b.invalid(&format!("dimension-{id}"), Limit, comment, with(&of["layout"], json!({"samples": samples, "features": features})));
    }
    b.invalid("iterations-past-limit", Limit, "T is 10^7 + 1.", set(&train, "/iterations", 10_000_001));
    b.spec = "9.1";
    for width in [8, 16, 31, 32, 53] {
        b.valid(&format!("batch-size-{width}"), "A batch size above R means all rows.", &[], set(&plan, "/batch_size", 1u64 << width));
    }
    Ok(())
}

#[rustfmt::skip]
pub(super) fn types(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "14.1";
    let (run, of, update) = (Run::ordinary(draw, OneTime)?, bases(draw), update(draw));
    let [(_, issue), (_, encrypt), (_, decrypt)] = run.roles();
    for (request, pointers, is_signed, bits) in [
        (&derive(draw), "/index", false, 64),
        (&of["stream"], "/index", false, 64),
        (&of["bound"], "/bounds/data /bounds/label /bounds/weight", false, 64),
        (&of["bound"], "/weights/2", true, 64),
        (&of["one_time"], "/inputs/1/1 /functions/2/1/2", true, 64),
        (&of["one_time"], "/bound", false, 128),
        (&issue, "/iteration", false, 64),
        (&encrypt, "/columns/0/1 /labels/1", true, 64),
        (&encrypt, "/batch_seed", false, 64),
        (&decrypt, "/iteration", false, 64),
        (&decrypt, "/weights/2", true, 64),
        (&of["products"], "/x/1/1/0 /y/1 /weights/2", true, 64),
        (&run.request, "/iteration /batch_seed", false, 64),
        (&run.request, "/parties/1/labels/1 /weights/2", true, 64),
        (&of["batches"], "/batch_seed /iterations/0", false, 64),
        (&update, "/weights/1", true, 64),
        (&update, "/z/1", true, 128),
        (&train(draw, 4, &[1]), "/batch_seed", false, 64),
    ] {
        pointers.split(' ').for_each(|pointer| cut_integer(b, request, pointer, is_signed, bits));
    }
    b.spec = "14.2";
    for width in [8, 16, 32, 53, 64, 128] {
        b.invalid(&format!("layout-index-{width}"), Shape, "The low bits are a valid index.", set(&of["layout"], "/index", (power(width) + 5u8).to_string()));
    }
    Ok(())
}
