//! Reading the messages in an answer, and noticing a value that comes twice. Spec: §23.3.

use std::collections::HashMap;
use std::ops::Range;

use serde_json::Value;

use crate::encoding::HEADER_LENGTH;
use crate::error::Error;

const PIECE: usize = 16;
/// Where a message holds its instance id (§6.1).
pub(super) const ID: Range<usize> = 8..24;

/// Why a check fails.
#[derive(Debug)]
pub(super) struct Fault(pub String);

pub(super) type Checked<T = ()> = Result<T, Fault>;

impl From<Error> for Fault {
    fn from(cause: Error) -> Self {
        Self(format!(
            "refused with \"{}\": {cause}",
            cause.class().name()
        ))
    }
}

impl Fault {
    pub(super) fn at(self, place: &str) -> Self {
        Self(format!("{place}: {}", self.0))
    }
}

/// The entries of the list `name` in each answer, with their places. Each list must have `count`.
pub(super) fn entries<'a>(
    answers: &[(&str, &'a Value)],
    name: &str,
    count: usize,
) -> Checked<Vec<(String, &'a Value)>> {
    let mut all = Vec::new();
    for (sender, answer) in answers {
        let list = answer[name].as_array().filter(|list| list.len() == count);
        let list = list.ok_or_else(|| Fault(format!("{sender}: {name} is no list of {count}")))?;
        let places = (0..).map(|k| format!("{name}[{k}] of {sender}"));
        all.extend(places.zip(list));
    }
    Ok(all)
}

/// A list of at least one message, each with a whole header.
pub(super) fn messages(list: &Value, name: &str) -> Checked<Vec<Vec<u8>>> {
    let read = |text: &Value| {
        hex::decode(text.as_str()?)
            .ok()
            .filter(|m| m.len() >= HEADER_LENGTH)
    };
    let list = list.as_array().filter(|list| !list.is_empty());
    (list.and_then(|list| list.iter().map(read).collect()))
        .ok_or_else(|| Fault(format!("{name} is no list of whole messages in hex")))
}

/// Every piece so far, with the number of the value that it is from.
#[derive(Default)]
pub(super) struct Seen {
    pieces: HashMap<[u8; PIECE], usize>,
    names: Vec<String>,
}

impl Seen {
    /// Fails if a piece of `bytes` has come before.
    pub(super) fn add(&mut self, name: String, bytes: &[u8]) -> Checked {
        let own = self.names.len();
        self.names.push(name);
        for piece in bytes.as_chunks().0 {
            if let Some(earlier) = self.pieces.insert(*piece, own) {
                let (name, earlier) = (&self.names[own], &self.names[earlier]);
                let piece = hex::encode(piece);
                return Err(Fault(format!(
                    "{name} repeats the bytes {piece} of {earlier}"
                )));
            }
        }
        Ok(())
    }

    /// Adds an instance's id and its encryption keys, which were decoded already. All keys have
    /// the same bytes in the part `shared` of their bodies.
    pub(super) fn add_keys(
        &mut self,
        place: &str,
        keys: &[Vec<u8>],
        shared: Range<usize>,
    ) -> Checked {
        self.add(format!("the id in {place}"), &keys[0][ID])?;
        for (number, key) in keys.iter().enumerate() {
            let body = key[HEADER_LENGTH..].iter().enumerate();
            let own = body.filter(|(at, _)| number == 0 || !shared.contains(at));
            let own: Vec<u8> = own.map(|(_, byte)| *byte).collect();
            self.add(format!("encryption key {number} in {place}"), &own)?;
        }
        Ok(())
    }
}
