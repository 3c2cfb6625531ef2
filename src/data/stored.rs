//! The JSON files that this crate stores. Each begins with a version. Spec: §16.2.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Error, Output, Result};

const VERSION: u64 = 1;
/// Far more than the widest model takes.
const MAX_BYTES: u64 = 1 << 26;

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u64,
    #[serde(flatten)]
    content: T,
}

pub(crate) fn write(output: &Output, content: &impl Serialize) -> Result<()> {
    let versioned = Versioned {
        version: VERSION,
        content,
    };
    let text =
        serde_json::to_string_pretty(&versioned).map_err(|cause| Error(cause.to_string()))?;
    output.write((text + "\n").as_bytes())
}

/// `what` says what the file should be, such as "a model file".
pub(crate) fn read<T: DeserializeOwned>(path: &Path, what: &str) -> Result<T> {
    #[derive(Deserialize)]
    struct Anything {}

    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes))
        .map_err(|cause| Error::in_file(path, format_args!("cannot be read: {cause}")))?;
    // An editor or a shell may have saved it again with a byte-order mark, or as UTF-16.
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    let malformed = |cause| Error::in_file(path, format_args!("is not {what}: {cause}"));
    let Versioned::<Anything> { version, .. } = serde_json::from_str(&text).map_err(malformed)?;
    if version != VERSION {
        let cause = format!("has version {version}, and this release reads version {VERSION}");
        return Err(Error::in_file(path, cause));
    }
    serde_json::from_str(&text).map_err(malformed)
}
