//! The JSON files that this crate stores. Each begins with a version. Spec: §16.2.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::output::Output;
use crate::data::error::{Error, Result, shortened};

/// Far more than the widest model takes.
const MAX_BYTES: u64 = 1 << 26;
/// Likewise. A parsed value can take fifty times the bytes of its text.
const MAX_VALUES: usize = 1 << 20;

fn has_too_many_values(text: &str) -> bool {
    let (mut values, mut in_string, mut is_escaped) = (0, false, false);
    for byte in text.bytes() {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = in_string,
            b'"' => in_string = !in_string,
            b'[' | b'{' | b',' if !in_string => values += 1,
            _ => {}
        }
    }
    values > MAX_VALUES
}

/// The content of a file. A file has the least version that can hold it, so that earlier releases
/// read all that they can read rightly, and refuse the rest.
pub(crate) trait Stored: Serialize + DeserializeOwned {
    fn needs_version_2(&self) -> bool {
        false
    }

    fn needs_version_3(&self) -> bool {
        false
    }
}

fn version_of(content: &impl Stored) -> u64 {
    match content.needs_version_3() {
        true => 3,
        false => 1 + u64::from(content.needs_version_2()),
    }
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u64,
    #[serde(flatten)]
    content: T,
}

pub(crate) fn write(output: &Output, content: &impl Stored) -> Result<()> {
    let text = to_text(content)?;
    if text.len() as u64 > MAX_BYTES {
        let cause = "would be past the limit of 64 MiB; shorten the names of columns and levels";
        return Err(Error::in_file(output.path(), cause));
    }
    output.write(text.as_bytes())
}

pub(crate) fn to_text(content: &impl Stored) -> Result<String> {
    let versioned = Versioned {
        version: version_of(content),
        content,
    };
    let text =
        serde_json::to_string_pretty(&versioned).map_err(|cause| Error(cause.to_string()))?;
    Ok(text + "\n")
}

/// `what` says what the file should be, such as "a model file".
pub(crate) fn read<T: Stored>(path: &Path, what: &str) -> Result<T> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::in_file(path, format_args!("cannot be read: {cause}")))?;
    let past = |limit: &str| {
        Error::in_file(
            path,
            format_args!(
                "is past the limit of {limit}, so it is not {what}; give the file as sfedv wrote it"
            ),
        )
    };
    if bytes.len() as u64 > MAX_BYTES {
        return Err(past("64 MiB"));
    }
    // An editor or a shell may have saved it again with a byte-order mark, or as UTF-16.
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    if has_too_many_values(&text) {
        return Err(past(&format!("{MAX_VALUES} JSON values")));
    }
    from_text(&text, path, what)
}

pub(crate) fn from_text<T: Stored>(text: &str, path: &Path, what: &str) -> Result<T> {
    #[derive(Deserialize)]
    struct Anything {}

    let malformed =
        |cause| Error::in_file(path, format_args!("is not {what}: {}", shortened(cause)));
    let Versioned::<Anything> { version, .. } = serde_json::from_str(text).map_err(malformed)?;
    let refusal = |cause: &str| Error::in_file(path, format!("has version {version}, {cause}"));
    if !(1..=3).contains(&version) {
        return Err(refusal("and this release reads versions 1 to 3"));
    }
    let content = serde_json::from_str(text).map_err(malformed)?;
    match version_of(&content) {
        needed if needed == version => Ok(content),
        needed => Err(refusal(&format!(
            "but its content is that of version {needed}"
        ))),
    }
}
