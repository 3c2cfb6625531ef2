//! The JSON files that this crate stores. Each begins with a version. Spec: §16.2.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::output::Output;
use crate::data::error::{Error, Result, shortened};
use crate::data::room;

/// Far more than the widest model takes.
const MAX_BYTES: u64 = 1 << 26;
/// Likewise. A parsed value can take fifty times the bytes of its text.
const MAX_VALUES: usize = 1 << 20;
const AS_WRITTEN: &str = "give the file as sfedv wrote it";

fn count_values(text: &str) -> usize {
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
    values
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
    from_text(&read_text(path, what)?, path, what)
}

fn read_text(path: &Path, what: &str) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::in_file(path, format_args!("cannot be read: {cause}")))?;
    let past = |limit: &str| {
        Error::in_file(
            path,
            format_args!("is past the limit of {limit}, so it is not {what}; {AS_WRITTEN}"),
        )
    };
    if bytes.len() as u64 > MAX_BYTES {
        return Err(past("64 MiB"));
    }
    // An editor or a shell may have saved it again with a byte-order mark, or as UTF-16.
    room::to_read(path, 3 * bytes.len(), AS_WRITTEN)?;
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    if count_values(&text) > MAX_VALUES {
        return Err(past(&format!("{MAX_VALUES} JSON values")));
    }
    Ok(text.into())
}

fn malformed(path: &Path, what: &str, cause: serde_json::Error) -> Error {
    // The parser quotes a string that is in the wrong place, and a party's files hold keys.
    let cause = shortened(cause);
    let words = cause.split(|c: char| !c.is_ascii_hexdigit());
    let keys = words.filter(|word| word.len() >= 32);
    let cause = keys.fold(cause.clone(), |cause, key| cause.replace(key, "<secret>"));
    Error::in_file(path, format_args!("is not {what}: {cause}"))
}

/// The version that `text` states, if this release reads that, and has the memory to.
fn stated_version(text: &str, path: &Path, what: &str) -> Result<u64> {
    #[derive(Deserialize)]
    struct Anything {}

    // Parsing holds the content twice, and many files may be read for one model.
    let values = count_values(text).saturating_mul(200);
    room::to_read(
        path,
        values.saturating_add(text.len().saturating_mul(4)),
        AS_WRITTEN,
    )?;
    let Versioned::<Anything> { version, .. } =
        serde_json::from_str(text).map_err(|cause| malformed(path, what, cause))?;
    if !(1..=3).contains(&version) {
        let cause = format!("has version {version}, and this release reads versions 1 to 3");
        return Err(Error::in_file(path, cause));
    }
    Ok(version)
}

pub(crate) fn from_text<T: Stored>(text: &str, path: &Path, what: &str) -> Result<T> {
    let version = stated_version(text, path, what)?;
    let content = serde_json::from_str(text).map_err(|cause| malformed(path, what, cause))?;
    match version_of(&content) {
        needed if needed == version => Ok(content),
        needed => Err(Error::in_file(
            path,
            format!("has version {version}, but its content is that of version {needed}"),
        )),
    }
}
