//! The group `agt22`. Shapes are the smallest that show each point, since the scheme is slow.

use blstrs::Scalar;
use ff::PrimeField;
use serde_json::json;

use super::builder::Builder;
use super::builder::Flag::{self, *};
use super::points::{G1_LENGTH, G2_LENGTH, bad_points, sparse};
use super::roles;
use super::runs::products;
use super::training::train;
use super::wire::{frame_faults, patched};
use crate::conformance::Dataset;
use crate::conformance::draw::Draw;
use crate::conformance::values::{hex_list, strings, with};
use crate::encoding::HEADER_LENGTH;
use crate::error::ErrorClass::{self, Decryption, Function, Limit, Point, Shape};
use crate::error::Result;
use crate::protocol::batch_seed;
use crate::qmife::Kind;
use crate::training::SchemeName;

const SCHEME: SchemeName = SchemeName::Agt22;

pub(super) fn agt22(b: &mut Builder) -> Result<()> {
    block(b);
    bare(b);
    messages(b)?;
    runs(b)
}

fn block(b: &mut Builder) {
    b.spec = "12.3";
    let request = |left: &[i64], right: &[i64], bound: u64| json!({"op": "inner_product", "seed": hex::encode([0; 32]), "left": strings(left), "right": strings(right), "bound": bound.to_string()});
    b.valid(
        "block-smallest",
        "d = 1, where both matrices are listed in full.",
        &[],
        request(&[6], &[7], 99),
    );
    b.valid(
        "block-longer",
        "d = 3.",
        &[],
        request(&[1, -2, 3], &[4, 5, 6], 99),
    );
    b.invalid(
        "block-lengths-differ",
        Shape,
        "The vectors differ in length.",
        request(&[1, 2], &[3], 99),
    );
    b.cite("block-lengths-differ", "12.12");
    b.spec = "12.12";
    b.invalid(
        "block-past-limit",
        Limit,
        "d = 257.",
        request(&[0; 257], &[0; 257], 0),
    );
    b.spec = "12.8";
    b.valid(
        "log-zero",
        "The product is the identity, and the bound is 0.",
        &[Boundary],
        request(&[2, 3], &[3, -2], 0),
    );
    b.valid(
        "log-positive-bound",
        "The result is the bound.",
        &[Boundary],
        request(&[1000], &[1001], 1_001_000),
    );
    b.valid(
        "log-negative-bound",
        "The result is minus the bound.",
        &[Boundary, Negative],
        request(&[-1000], &[1001], 1_001_000),
    );
    b.valid(
        "log-large-inputs",
        "64-bit inputs cancel to −1.",
        &[Large, Negative],
        request(&[i64::MIN, i64::MAX], &[1, 1], 1),
    );
    b.valid(
        "log-past-32-bits",
        "The result is past 2^32, and the bound past the reach.",
        &[Slow],
        request(&[65_537], &[-65_537], u64::MAX),
    );
    b.invalid(
        "log-above-bound",
        Decryption,
        "The result is one above the bound.",
        request(&[1000], &[1001], 1_000_999),
    );
    b.invalid(
        "log-below-bound",
        Decryption,
        "The result is one below minus the bound.",
        request(&[-1000], &[1001], 1_000_999),
    );
}

fn bare(b: &mut Builder) {
    b.spec = "12.6";
    let base = json!({"op": "agt22", "seed": hex::encode([0; 32]), "inputs": [["6"], ["-7"]], "functions": [[[0, 1, "1"]]], "bound": "999"});
    let changed = |change| with(&base, change);
    b.valid(
        "bare-smallest",
        "n = 2 and m = 1.",
        &[Negative],
        base.clone(),
    );
    let folded = json!({"functions": [[[1, 0, "-3"], [0, 1, "1"], [1, 0, "-1"]], []]});
    b.valid(
        "bare-folded",
        "Terms below the diagonal are folded; the second key is for the zero function.",
        &[],
        changed(folded),
    );
    let three = json!({"inputs": [["0"], ["1"], ["5"]], "functions": [[[0, 1, "9"], [0, 2, "8"], [1, 2, "7"]]]});
    b.valid(
        "bare-three-slots",
        "n = 3; the input 1 leaves no share of Z_0.",
        &[],
        changed(three),
    );
    let wide = json!({"inputs": [["2", "-3"], ["5", "7"]], "functions": [[[0, 3, "1"], [2, 1, "4"]], [[1, 3, "-1"]]]});
    b.valid(
        "bare-two-entries",
        "m = 2, with two keys.",
        &[],
        changed(wide.clone()),
    );
    b.spec = "12.5";
    let largest = i64::MAX.to_string();
    let doubled =
        json!({"inputs": [["0"], ["1"]], "functions": [[[0, 1, largest], [1, 0, largest]]]});
    b.valid(
        "bare-wide-coefficient",
        "Folded coefficients pass 64 bits.",
        &[Large],
        changed(doubled),
    );
    b.invalid(
        "bare-zero-square",
        Function,
        "A square has the coefficient 0.",
        changed(json!({"functions": [[[0, 0, "0"]]]})),
    );
    b.invalid(
        "bare-square",
        Function,
        "A term is a square.",
        changed(json!({"functions": [[[0, 0, "1"]]]})),
    );
    b.invalid(
        "bare-same-slot",
        Function,
        "A term joins two entries of one slot.",
        with(&changed(wide), json!({"functions": [[[0, 1, "1"]]]})),
    );
    b.invalid(
        "bare-one-slot",
        Shape,
        "n = 1.",
        changed(json!({"inputs": [["6"]], "functions": []})),
    );
    b.invalid(
        "bare-unequal-slots",
        Shape,
        "The inputs differ in length.",
        changed(json!({"inputs": [["6"], ["1", "2"]]})),
    );
    b.cite("bare-unequal-slots", "14.5");
    b.spec = "5.1";
    b.invalid(
        "bare-term-outside",
        Shape,
        "A term names position M.",
        changed(json!({"functions": [[[0, 2, "1"]]]})),
    );
}

fn messages(b: &mut Builder) -> Result<()> {
    // S = F = 1, so n = 4, and each protocol slot has two bare slots.
    let (example, n) = (Draw::named("agt22").example(1, &[1], 0, 20), 4);
    let (transcript, _) = example.run(SCHEME, 0, batch_seed(1))?;
    let [keys, ciphertexts, requests, function_keys] =
        super::wire::KINDS.map(|kind| transcript.of_kind(kind));
    let (ciphertext, function_key) = (&ciphertexts[0], &function_keys[0]);
    let decode = |message: &[u8]| example.decode(SCHEME, message);
    b.spec = "12.10";
    b.valid("ciphertext", "A valid ciphertext.", &[], decode(ciphertext));
    b.valid(
        "key-request",
        "A valid key request, which has the same body under every scheme.",
        &[],
        decode(&requests[0]),
    );
    b.valid(
        "function-key",
        "A valid function key.",
        &[],
        decode(function_key),
    );
    frame_faults(b, &example, SCHEME, function_key, 1);

    b.spec = "12.2";
    let g1 = HEADER_LENGTH..HEADER_LENGTH + G1_LENGTH * (3 * n + 32);
    let g2 = g1.end..g1.end + G2_LENGTH * (n + 22);
    for (group, length, points) in [("g1", G1_LENGTH, g1), ("g2", G2_LENGTH, g2)] {
        let replace = |point: &[u8]| decode(&patched(ciphertext, points.start, point));
        b.valid(
            &format!("ciphertext-{group}-identity"),
            "The identity is a valid point.",
            &[Boundary],
            replace(&sparse(length, 0xc0, 0)),
        );
        for (id, comment, point) in bad_points(length, &ciphertext[points.clone()]) {
            b.invalid(
                &format!("ciphertext-{group}-{id}"),
                Point,
                comment,
                replace(&point),
            );
            if (group, id) == ("g2", "off-subgroup") {
                for (name, message) in
                    [("function-key", function_key), ("encryption-key", &keys[0])]
                {
                    let damaged = patched(message, message.len() - length, &point);
                    b.invalid(
                        &format!("{name}-last-point-{id}"),
                        Point,
                        comment,
                        decode(&damaged),
                    );
                }
            }
        }
    }
    let sigma = |scalar: &[u8]| decode(&patched(function_key, HEADER_LENGTH, scalar));
    let largest = (-Scalar::from(1)).to_repr();
    b.valid(
        "function-key-largest-scalar",
        "A σ is ℓ − 1.",
        &[Boundary],
        sigma(&largest),
    );
    b.invalid(
        "function-key-unreduced-scalar",
        ErrorClass::Scalar,
        "A σ is ℓ.",
        sigma(&patched(&largest, 0, &[largest[0] + 1])),
    );

    roles::ttp(b, &example, SCHEME)?;
    b.spec = "8.3";
    let two = Draw::named("agt22-client").example(1, &[1, 0], 1, 20);
    let delivery = hex_list(
        &two.run(SCHEME, 0, batch_seed(1))?
            .0
            .of_kind(Kind::EncryptionKey)[..1],
    );
    let rest = json!({"client": 0, "rows": 1, "batch_seed": "0", "seed": hex::encode([0; 32]), "deliveries": [delivery]});
    b.valid(
        "encrypt",
        "Enc from the points of a key alone.",
        &[],
        with(&with(&two.setting("encrypt", SCHEME), two.party(0)), rest),
    );
    roles::aggregator(b, &example, SCHEME)
}

fn runs(b: &mut Builder) -> Result<()> {
    b.spec = "12.9";
    let mut transcript =
        |name: &str, samples, features: &[usize], holder, flags: &[Flag], comment| {
            let mut draw = Draw::named(name);
            let request =
                draw.example(samples, features, holder, 99)
                    .iteration(SCHEME, 0, &draw.seed());
            b.valid(&format!("transcript-{name}"), comment, flags, request);
        };
    transcript(
        "smallest",
        1,
        &[1],
        0,
        &[OneSample, OneClient],
        "Four bare slots.",
    );
    transcript(
        "two-samples",
        2,
        &[1],
        0,
        &[OneClient],
        "The sum of squares covers two entries.",
    );
    transcript(
        "labels-only",
        1,
        &[1, 0],
        1,
        &[EmptyClient, LateLabelHolder],
        "One slot has empty bodies.",
    );
    transcript(
        "unequal-widths",
        2,
        &[2, 1],
        1,
        &[UnequalWidths, LateLabelHolder, Slow],
        "Products within a client and across clients.",
    );
    let mut example = Draw::named("agt22-products").example(1, &[1, 1], 0, 99);
    b.valid(
        "products",
        "Two clients, with fresh coins.",
        &[],
        products(&example, SCHEME),
    );
    example.weights.fill(0);
    b.valid(
        "products-zero-weights",
        "Only the labels' terms are left.",
        &[ZeroWeights],
        products(&example, SCHEME),
    );
    b.spec = "12.11";
    b.invalid(
        "products-past-limit",
        Limit,
        "(S + 1)(F + 1) is 114.",
        products(&Draw::named("limit").example(18, &[2, 3], 0, 9), SCHEME),
    );

    b.spec = "9";
    let iris = with(
        &train(Dataset::IRIS, SCHEME, 2)?,
        json!({"batch_size": 1, "data_bits": 6, "weight_bits": 8}),
    );
    b.valid(
        "iris-logistic",
        "Two iterations on real data.",
        &[RealData, OneSample, Slow],
        iris.clone(),
    );
    b.valid(
        "iris-linear",
        "The same with a linear model.",
        &[RealData, OneSample, Slow],
        with(&iris, json!({"model": "linear"})),
    );
    Ok(())
}
