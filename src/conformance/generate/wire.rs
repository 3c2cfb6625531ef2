//! The group `wire`, and the faults that any message can have.

use serde_json::json;

use super::builder::Builder;
use super::builder::Flag::*;
use super::edges::{edges, ordinary};
use crate::conformance::example::{Example, KIND_NAMES};
use crate::conformance::values::with;
use crate::encoding::HEADER_LENGTH;
use crate::error::ErrorClass::{self, Length, Slot, Trailing, Truncated, Version};
use crate::error::Result;
use crate::protocol::batch_seed;
use crate::qmife::Kind;
use crate::training::SchemeName;

pub(super) const KINDS: [Kind; 4] = [
    Kind::EncryptionKey,
    Kind::Ciphertext,
    Kind::KeyRequest,
    Kind::FunctionKey,
];

/// `message` with `bytes` written at `offset`.
pub(super) fn patched(message: &[u8], offset: usize, bytes: &[u8]) -> Vec<u8> {
    [&message[..offset], bytes, &message[offset + bytes.len()..]].concat()
}

/// `message` with another body, and a length field that is true of it.
fn with_body(message: &[u8], body: &[u8]) -> Vec<u8> {
    [
        &message[..HEADER_LENGTH - 4],
        &(body.len() as u32).to_le_bytes(),
        body,
    ]
    .concat()
}

/// One case for each fault of the frame around `message`, whose kind allows indices below `indices`.
pub(super) fn frame_faults(
    b: &mut Builder,
    example: &Example,
    scheme: SchemeName,
    message: &[u8],
    indices: usize,
) {
    let (body, kind) = (
        &message[HEADER_LENGTH..],
        KIND_NAMES[usize::from(message[3]) - 1],
    );
    let set = |offset, bytes: &[u8]| patched(message, offset, bytes);
    let declare = |length: usize| set(32, &(length as u32).to_le_bytes());
    b.spec = "6.1";
    for (id, class, comment, damaged) in [
        ("empty", Truncated, "There are no bytes.", vec![]),
        (
            "cut-in-header",
            Truncated,
            "The header lacks its last byte.",
            message[..HEADER_LENGTH - 1].to_vec(),
        ),
        (
            "header-only",
            Truncated,
            "The body is missing.",
            message[..HEADER_LENGTH].to_vec(),
        ),
        (
            "cut-in-body",
            Truncated,
            "The last byte is missing.",
            message[..message.len() - 1].to_vec(),
        ),
        (
            "trailing-byte",
            Trailing,
            "A zero byte follows.",
            [message, &[0]].concat(),
        ),
        (
            "length-too-large",
            Truncated,
            "The length field claims one byte more.",
            declare(body.len() + 1),
        ),
        (
            "length-huge",
            Truncated,
            "The length field claims 2^32 − 1 bytes.",
            set(32, &[255; 4]),
        ),
        (
            "length-too-small",
            Trailing,
            "The length field claims one byte less.",
            declare(body.len() - 1),
        ),
        (
            "body-short",
            Length,
            "The body lacks 16 bytes, and says so.",
            with_body(message, &body[..body.len() - 16]),
        ),
        (
            "body-long",
            Length,
            "The body has 16 bytes too many, and says so.",
            with_body(message, &[body, &[0; 16]].concat()),
        ),
        ("version-2", Version, "The version is 2.", set(0, &[2, 0])),
        (
            "version-257",
            Version,
            "Only the version's second byte is wrong.",
            set(0, &[1, 1]),
        ),
        (
            "other-scheme",
            ErrorClass::Scheme,
            "The code is that of the other SFedV scheme.",
            set(2, &[1 + u8::from(message[2] == 1)]),
        ),
        (
            "other-kind",
            ErrorClass::Kind,
            "The code is that of another kind.",
            set(3, &[message[3] % 4 + 1]),
        ),
        (
            "index-past-range",
            Slot,
            "The index is the first that its kind does not allow.",
            set(4, &(indices as u32).to_le_bytes()),
        ),
        (
            "index-high-byte",
            Slot,
            "Only the index's last byte is wrong.",
            set(7, &[128]),
        ),
    ] {
        let request = with(
            &example.decode(scheme, message),
            json!({"message": hex::encode(damaged)}),
        );
        b.invalid(&format!("{kind}-{id}"), class, comment, request);
    }
}

pub(super) fn wire(b: &mut Builder) -> Result<()> {
    let (example, scheme) = (ordinary(), SchemeName::OneTime);
    let (transcript, _) = example.run(scheme, 0x0102_0304_0506_0708, batch_seed(1))?;
    for ((kind, name), indices) in KINDS.into_iter().zip(KIND_NAMES).zip([3, 3, 1, 3]) {
        let messages = transcript.of_kind(kind);
        b.spec = "6.2";
        for (index, message) in messages.iter().enumerate() {
            let comment =
                format!("A valid {name} with index {index}; its iteration uses all eight bytes.");
            b.valid(
                &format!("{name}-{index}"),
                &comment,
                &[Large],
                example.decode(scheme, message),
            );
        }
        frame_faults(b, &example, scheme, &messages[0], indices);
    }

    let request = example.decode(scheme, &transcript.0[0].2);
    b.invalid(
        "version-before-length",
        Version,
        "A later version may have a shorter header.",
        with(&request, json!({"message": "0200"})),
    );

    b.spec = "6.3";
    let (ciphertext, request) = (
        &transcript.of_kind(Kind::Ciphertext)[0],
        &transcript.of_kind(Kind::KeyRequest)[0],
    );
    let ones = vec![255; ciphertext.len() - HEADER_LENGTH];
    b.valid(
        "ciphertext-all-ones",
        "Every word is valid.",
        &[Boundary],
        example.decode(scheme, &with_body(ciphertext, &ones)),
    );
    let extremes = [i64::MIN, -1, i64::MAX].map(i64::to_le_bytes).concat();
    let comment = "Weights are signed; their bound is the TTP's to check.";
    b.valid(
        "key-request-extremes",
        comment,
        &[Boundary, Negative, Large],
        example.decode(scheme, &with_body(request, &extremes)),
    );
    let comment = "The body is that of a wider slot.";
    b.invalid(
        "ciphertext-of-other-slot",
        Length,
        comment,
        example.decode(scheme, &patched(ciphertext, 4, &[1])),
    );
    for edge in edges(9, 9).iter().filter(|edge| edge.name == "empty-first") {
        let empty = &edge
            .example
            .run(scheme, 0, batch_seed(1))?
            .0
            .of_kind(Kind::Ciphertext)[0];
        b.valid(
            "ciphertext-of-empty-slot",
            "It holds only tags.",
            edge.flags,
            edge.example.decode(scheme, empty),
        );
    }
    Ok(())
}
