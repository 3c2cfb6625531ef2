//! The format of a vector file, and the files that are built into this release.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sha3::Shake256;
use sha3::digest::Update;

use super::values::digest;
use crate::SPEC_VERSION;
use crate::error::{ErrorClass, Result, ensure};

/// The version of the file format.
const VERSION: u64 = 1;

macro_rules! files {
    ($($name:literal),+) => {
        [$(include_str!(concat!("../../test-vectors/", $name, ".json"))),+]
    };
}

/// In the order of the specification, so that the first failure is the most basic one.
const BUILT_IN: [&str; 23] = files![
    "layout",
    "equations",
    "function-vectors",
    "fixed-point",
    "seeds",
    "one-time",
    "wire",
    "roles",
    "iterations",
    "training",
    "accumulated",
    "agt22",
    "sgp",
    "fedv",
    "gram",
    "one-round",
    "privacy",
    "edges",
    "curve-edges",
    "round-edges",
    "round-sizes",
    "round-digests",
    "session"
];

/// What an implementation must answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "verdict", rename_all = "lowercase")]
pub enum Expected {
    /// It must give these members.
    Valid {
        /// The answer.
        response: serde_json::Map<String, Value>,
    },
    /// It must refuse.
    Invalid {
        /// The error class.
        error: String,
    },
}

/// One request and its verdict.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Case {
    /// The group's name, a slash, and a name that never changes.
    pub id: String,
    /// Why the case is there.
    pub comment: String,
    /// Properties that the file explains.
    pub flags: Vec<String>,
    /// The section of the specification that decides the answer.
    pub spec: String,
    /// What is sent.
    pub request: Value,
    /// What must come back.
    #[serde(flatten)]
    pub expected: Expected,
}

/// One vector file.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Group {
    /// The file's name, less `.json`.
    #[serde(rename = "group")]
    pub name: String,
    /// What the cases cover.
    pub description: String,
    /// The meaning of each flag that a case has.
    pub flags: BTreeMap<String, String>,
    /// The cases.
    pub cases: Vec<Case>,
}

impl Group {
    /// The vectors that this release was built with.
    pub fn built_in() -> Result<Vec<Self>> {
        BUILT_IN.into_iter().map(Self::parse).collect()
    }

    /// Reads a vector file.
    pub fn parse(text: &str) -> Result<Self> {
        let malformed = |cause| ErrorClass::Request.because(format!("not a vector file: {cause}"));
        super::json::check_json_size(text.as_bytes())?;
        let file: Value =
            serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(malformed)?;
        let (format, spec) = (&file["version"], &file["spec_version"]);
        ensure!(
            *format == VERSION && *spec == SPEC_VERSION,
            Version,
            "the file has version {format} and spec_version {spec}; this release reads {VERSION} and {SPEC_VERSION}"
        );
        serde_json::from_value(file).map_err(malformed)
    }

    /// The text of the vector file, with one case per line.
    pub fn to_text(&self) -> String {
        let cases: Vec<String> = self
            .cases
            .iter()
            .map(|case| json!(case).to_string())
            .collect();
        format!(
            "{{\n\"version\": {VERSION},\n\"spec_version\": {SPEC_VERSION},\n\"group\": {},\n\"description\": {},\n\"flags\": {:#},\n\"cases\": [\n{}\n]\n}}\n",
            json!(self.name),
            json!(self.description),
            json!(self.flags),
            cases.join(",\n")
        )
    }
}

/// 32 bytes of SHAKE256, in hex, over the built-in vector files in their order.
pub fn built_in_digest() -> String {
    digest(
        BUILT_IN
            .into_iter()
            .fold(Shake256::default(), Update::chain),
    )
}
