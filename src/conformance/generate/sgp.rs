//! The group `sgp`.

use blstrs::{G1Affine, G2Affine};
use group::Curve;
use serde_json::{Value, json};

use super::builder::Builder;
use super::builder::Flag::*;
use super::edges::{edges, ordinary};
use super::points::{G1_LENGTH, G2_LENGTH, bad_points, sparse};
use super::roles;
use super::runs::products;
use super::training::train;
use super::wire::{KINDS, frame_faults, patched};
use crate::conformance::Dataset;
use crate::conformance::draw::Draw;
use crate::conformance::example::Example;
use crate::conformance::values::{hex_list, strings, with};
use crate::encoding::HEADER_LENGTH;
use crate::error::ErrorClass::{Decryption, Length, Limit, Point, Range, Shape};
use crate::error::Result;
use crate::protocol::batch_seed;
use crate::qmife::{Kind, curve};
use crate::training::SchemeName;

const SCHEME: SchemeName = SchemeName::Sgp;

pub(super) fn sgp(b: &mut Builder) -> Result<()> {
    bare(b);
    messages(b)?;
    many_points(b)?;
    let example = ordinary();
    roles::ttp(b, &example, SCHEME)?;
    roles::client(b, &example, SCHEME)?;
    roles::aggregator(
        b,
        &Draw::named("sgp-roles").example(1, &[1, 1], 1, 20),
        SCHEME,
    )?;
    identities(b)?;
    runs(b)
}

#[rustfmt::skip]
fn bare(b: &mut Builder) {
    let base = json!({"op": "sgp", "seed": hex::encode([0; 32]), "inputs": [["6"], ["-7"]], "functions": [[[0, 1, "1"]]], "bound": "9999"});
    let run = |inputs: &[&[i64]], functions: Value| with(&base, json!({"inputs": inputs.iter().copied().map(strings).collect::<Value>(), "functions": functions}));
    let bounded = |request: &Value, bound: u128| with(request, json!({"bound": bound.to_string()}));
    let (most, least) = (i64::MAX.to_string(), i64::MIN.to_string());

    b.spec = "22.3";
    b.valid("bare-smallest", "One slot of one entry, squared.", &[OneClient], run(&[&[3]], json!([[[0, 0, "1"]]])));
    b.valid("bare-two-slots", "A product across slots.", &[Negative], base.clone());
    b.valid("bare-other-seed", "The same under other coins.", &[], with(&base, json!({"seed": hex::encode(Draw::named("sgp").seed())})));
    b.valid("bare-unequal-slots", "Products within a slot and across slots, and squares.", &[UnequalWidths], run(&[&[2, -3, 4], &[5]], json!([[[0, 2, "7"], [1, 3, "-2"], [3, 3, "1"], [1, 1, "3"]]])));
    b.valid("bare-transposed", "C and its transpose have one result and different keys.", &[], run(&[&[2], &[5]], json!([[[0, 1, "3"]], [[1, 0, "3"]]])));
    b.valid("bare-key-again", "The same function twice has the same key.", &[], run(&[&[2], &[5]], json!([[[0, 1, "3"]], [[0, 1, "3"]]])));
    b.valid("bare-empty-first", "Slot 0 is empty, and still sends Γ.", &[EmptyClient], run(&[&[], &[4, 5]], json!([[[0, 1, "1"]]])));
    b.valid("bare-empty-later", "Empty slots have empty bodies, and keep their numbers.", &[EmptyClient], run(&[&[4], &[], &[5], &[]], json!([[[1, 0, "1"]]])));
    b.valid("bare-zero-inputs", "Inputs of 0 are masked like any other.", &[Boundary], bounded(&run(&[&[0, 0]], json!([[[0, 1, "9"]]])), 0));
    b.valid("bare-zero-functions", "No term, a coefficient of 0, and terms that cancel: each key is the identity.", &[Boundary], run(&[&[4], &[5]], json!([[], [[0, 1, "0"]], [[0, 1, "6"], [0, 1, "-6"]]])));
    b.valid("bare-no-function", "Setup and Enc alone.", &[], run(&[&[1]], json!([])));
    b.valid("bare-wide-inputs", "64-bit inputs cancel to −1.", &[Large, Negative], run(&[&[i64::MIN, i64::MAX], &[1]], json!([[[0, 2, "1"], [2, 1, "1"]]])));
    b.valid("bare-wide-coefficients", "Coefficients at one place add up past 64 bits.", &[Large], run(&[&[1], &[1]], json!([[[0, 1, most], [0, 1, most], [1, 0, least], [1, 0, least]]])));
    let slots: Vec<&[i64]> = [&[3][..]].into_iter().chain([&[][..]; 255]).chain([&[-2][..]]).collect();
    b.valid("bare-257-slots", "The last slot's number passes a byte.", &[Boundary, EmptyClient], run(&slots, json!([[[0, 1, "1"]]])));
    b.spec = "5.1";
    b.invalid("bare-term-outside", Shape, "A term names position M.", run(&[&[1], &[2]], json!([[[0, 2, "1"]]])));
    b.invalid("bare-left-outside", Shape, "A term's left position is M.", run(&[&[3]], json!([[[1, 0, "1"]]])));
    b.invalid("bare-zero-term-outside", Shape, "A term with the coefficient 0 names position M.", run(&[&[3]], json!([[[0, 1, "0"]]])));
    b.spec = "14.1";
    b.invalid("bare-input-past-64-bits", Range, "An input is 2^63.", with(&base, json!({"inputs": [["9223372036854775808"], ["0"]]})));

    b.spec = "22.4";
    let rows = json!([[[0, 2, "1"], [0, 3, "2"]], [[1, 2, "1"], [1, 3, "2"]], [[1, 2, "1"], [1, 3, "3"]], [[1, 2, "1"], [1, 0, "3"]]]);
    b.valid("bare-shared-sums", "Two keys share their sum U; the next differ in a coefficient, and in a position.", &[], run(&[&[2, 3], &[5, 7]], rows));
    b.valid("bare-scattered-terms", "The terms of one left factor are not adjacent, and one sum U is the identity.", &[], run(&[&[2, 3, 5]], json!([[[2, 0, "1"], [0, 1, "4"], [1, 1, "1"], [2, 2, "-1"], [0, 1, "-4"]]])));
    for (sign, word) in [(1, "positive"), (-1, "negative")] {
        let request = run(&[&[sign * 1000], &[1001]], json!([[[0, 1, "1"]]]));
        b.valid(&format!("bare-{word}-at-bound"), "The result's magnitude is the bound.", &[Boundary], bounded(&request, 1_001_000));
        b.invalid(&format!("bare-{word}-past-bound"), Decryption, "The result's magnitude is one above the bound.", bounded(&request, 1_000_999));
    }
    let wide = run(&[&[65_537], &[-65_537]], json!([[[0, 1, "1"]]]));
    b.valid("bare-past-32-bits", "The result is past 2^32, and the bound past the reach.", &[Slow], bounded(&wide, u128::MAX));
    b.valid("bare-bound-64", "The low 64 bits of the bound are 0.", &[Large], bounded(&run(&[&[3]], json!([[[0, 0, "1"]]])), 1 << 64));
    b.invalid("bare-result-cut-64", Decryption, "The low 64 bits of the result are 0.", run(&[&[1 << 32]], json!([[[0, 0, "1"]]])));

    b.spec = "22.2";
    b.invalid("bare-no-slots", Shape, "There is no slot.", run(&[], json!([])));
    b.invalid("bare-no-entries", Shape, "Every slot is empty.", run(&[&[], &[]], json!([])));
    b.spec = "22.6";
    b.invalid("bare-258-slots", Limit, "There is one slot too many.", run(&[&slots[..], &[&[]]].concat(), json!([])));
}

#[rustfmt::skip]
fn messages(b: &mut Builder) -> Result<()> {
    let example = Draw::named("sgp").example(1, &[1, 0], 1, 20);
    let (transcript, _) = example.run(SCHEME, 0, batch_seed(1))?;
    let [keys, ciphertexts, requests, function_keys] = KINDS.map(|kind| transcript.of_kind(kind));
    let decode = |message: &[u8]| example.decode(SCHEME, message);
    let (first, key) = (&ciphertexts[0], &function_keys[0]);

    b.spec = "22.5";
    b.valid("encryption-key", "Two seeds.", &[], decode(&keys[1]));
    b.valid("ciphertext-first", "Slot 0, with Γ.", &[], decode(first));
    b.valid("ciphertext-empty-slot", "An empty slot has an empty body.", &[EmptyClient], decode(&ciphertexts[1]));
    b.valid("ciphertext-labels", "A later slot has no Γ.", &[], decode(&ciphertexts[2]));
    b.valid("key-request", "The same body as under every scheme.", &[], decode(&requests[0]));
    b.valid("function-key", "One point of G2.", &[], decode(key));
    for (id, comment, message, slot) in [("gamma-missing", "Slot 0 has no Γ.", &ciphertexts[2], 0), ("gamma-extra", "Slot N has a Γ.", first, 2)] {
        b.invalid(&format!("ciphertext-{id}"), Length, comment, decode(&patched(message, 4, &[slot])));
    }

    // Some valid point must have room for p to be added to a coordinate.
    let scalars = curve::scalars_from(&(1..=20).collect::<Vec<_>>());
    let g1: Vec<u8> = curve::generator_multiples::<G1Affine>(&scalars).iter().flat_map(G1Affine::to_compressed).collect();
    let g2: Vec<u8> = curve::generator_multiples::<G2Affine>(&scalars).iter().flat_map(G2Affine::to_compressed).collect();
    for (place, message, offset, length, valid) in [
        ("gamma", first, 0, G1_LENGTH, &g1),
        ("first-a", first, G1_LENGTH, G1_LENGTH, &g1),
        ("a", first, 2 * G1_LENGTH, G1_LENGTH, &g1),
        ("first-b", first, 3 * G1_LENGTH, G2_LENGTH, &g2),
        ("b", first, 3 * G1_LENGTH + G2_LENGTH, G2_LENGTH, &g2),
        ("k", key, 0, G2_LENGTH, &g2),
    ] {
        let replace = |point: &[u8]| decode(&patched(message, HEADER_LENGTH + offset, point));
        b.valid(&format!("point-{place}-identity"), "The identity is a valid point.", &[Boundary], replace(&sparse(length, 0xc0, 0)));
        for (id, comment, point) in bad_points(length, valid) {
            b.invalid(&format!("point-{place}-{id}"), Point, comment, replace(&point));
        }
    }
    frame_faults(b, &example, SCHEME, &keys[0], 3);
    frame_faults(b, &example, SCHEME, first, 3);
    frame_faults(b, &example, SCHEME, key, 1);

    b.spec = "22.6";
    let sized = |samples: usize, width: usize| with(&decode(key), json!({"samples": samples, "features": [width]}));
    b.valid("shape-at-limit", "M is 65,536.", &[Boundary], sized(2048, 31));
    b.invalid("shape-past-limit", Limit, "M is 65,538.", sized(32_769, 1));
    Ok(())
}

/// A ciphertext that is long enough for its points to be tested together.
fn many_points(b: &mut Builder) -> Result<()> {
    b.spec = "22.5";
    let example = Draw::named("sgp-long").example(192, &[1], 0, 9);
    let (transcript, _) = example.run(SCHEME, 0, batch_seed(1))?;
    let message = &transcript.of_kind(Kind::Ciphertext)[1];
    // (0, 2) is on the curve and has the order 3. blst decodes no point with x = 0.
    #[cfg(target_endian = "little")]
    let stray = G1Affine::from_raw_unchecked(0.into(), 2.into(), false);
    #[cfg(target_endian = "big")]
    let stray =
        G1Affine::from_compressed_unchecked(&std::array::from_fn(|i| 0x80 * u8::from(i == 0)))
            .unwrap();
    let shift = |(bytes, stray): (&[u8; G1_LENGTH], G1Affine)| {
        let point = G1Affine::from_compressed(bytes).unwrap_or(stray);
        (blstrs::G1Projective::from(point) + stray)
            .to_affine()
            .to_compressed()
    };
    let points = message[HEADER_LENGTH..].as_chunks().0.iter();
    let shifted: Vec<u8> = points.zip([stray, -stray]).flat_map(shift).collect();
    b.invalid(
        "points-cancel",
        Point,
        "Two of 384 points are outside the group, by opposite points of order 3, so the sum of all is inside.",
        example.decode(SCHEME, &patched(message, HEADER_LENGTH, &shifted)),
    );
    Ok(())
}

/// Dec on points that no honest party would send.
fn identities(b: &mut Builder) -> Result<()> {
    b.spec = "22.4";
    let example = Draw::named("sgp-identities").example(2, &[1], 0, 20);
    let (transcript, _) = example.run(SCHEME, 0, batch_seed(1))?;
    let (request, sent) = (
        example.decrypt(SCHEME, &transcript),
        transcript.of_kind(Kind::Ciphertext),
    );
    let blank = |length, count| sparse(length, 0xc0, 0).repeat(count);
    let first_is = |body: &[u8]| {
        let ciphertexts = [patched(&sent[0], HEADER_LENGTH, body), sent[1].clone()];
        with(&request, json!({"ciphertexts": hex_list(&ciphertexts)}))
    };
    b.valid(
        "decrypt-identities",
        "Γ and every A_j of the column are the identity, so z is 0.",
        &[Boundary],
        first_is(&blank(G1_LENGTH, 5)),
    );
    b.invalid(
        "decrypt-gamma-identity",
        Decryption,
        "Γ alone is the identity, so the masks stay.",
        first_is(&blank(G1_LENGTH, 1)),
    );
    let key = &transcript.of_kind(Kind::FunctionKey)[0];
    let keys = [patched(key, HEADER_LENGTH, &blank(G2_LENGTH, 1))];
    b.invalid(
        "decrypt-key-identity",
        Decryption,
        "K is the identity, and the function is not zero.",
        with(&request, json!({"keys": hex_list(&keys)})),
    );
    Ok(())
}

#[rustfmt::skip]
fn runs(b: &mut Builder) -> Result<()> {
    b.spec = "22.3";
    for edge in edges(99, 200).into_iter().filter(|edge| edge.name != "large-values") {
        let request = edge.example.iteration(SCHEME, 0, &Draw::named(edge.name).seed());
        b.valid(&format!("transcript-{}", edge.name), edge.comment, edge.flags, request);
    }
    let mut draw = Draw::named("sgp-runs");
    let seven_rows = Example { samples: 3, ..draw.example(7, &[1, 2], 1, 99) };
    b.valid("transcript-later-batch", "Three of seven rows, in the second epoch.", &[], seven_rows.iteration(SCHEME, 3, &draw.seed()));
    let full = draw.example(32, &[10, 10, 10], 0, 20);
    b.valid("transcript-full-size", "S = 32 and F = 30, where ciphertexts are given by digest.", &[Slow], full.iteration(SCHEME, 0, &draw.seed()));
    b.spec = "22.4";
    b.valid("products", "Two clients, with fresh coins.", &[], products(&ordinary(), SCHEME));

    b.spec = "9";
    let coarse = json!({"data_bits": 6, "weight_bits": 8, "batch_size": 8});
    let iris = with(&train(Dataset::IRIS, SCHEME, 4)?, coarse);
    b.valid("iris-logistic", "Four iterations on real data.", &[RealData, Slow], iris.clone());
    b.valid("iris-linear", "The same with a linear model.", &[RealData, Slow], with(&iris, json!({"model": "linear"})));
    Ok(())
}
