//! From a file's bytes to text.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::rows::DELIMITERS;
use crate::data::error::{Error, Notes, Result};
use crate::data::room;

const MAX_BYTES: u64 = 1 << 31;
/// How much of a file is looked at before the rest is read.
const HEAD: usize = 4096;

/// A text encoding, such as `gbk` or `shift-jis`, by any name that browsers know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl std::str::FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let name = name.to_ascii_lowercase().replace('_', "-");
        // Python and Windows have names of their own.
        let label = match name.as_str() {
            "cp932" => "shift-jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "cp874" => "windows-874",
            "mac-roman" => "macintosh",
            "utf-8-sig" => "utf-8",
            other => other,
        };
        let known = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        let cure = "give an encoding such as gbk, big5, shift-jis, euc-kr, windows-1251 or utf-8";
        let found = known(label).or_else(|| known(&label.replace('-', "")));
        found.map(Self).ok_or_else(|| Error(cure.into()))
    }
}

impl Encoding {
    pub(crate) fn is_utf16(self) -> bool {
        [UTF_16LE, UTF_16BE].contains(&self.0)
    }

    fn decode(self, path: &Path, bytes: &[u8]) -> Result<String> {
        check_room_to_decode(path, bytes)?;
        let mut text = String::with_capacity(bytes.len());
        for (at, line) in bytes.split_inclusive(|&byte| byte == b'\n').enumerate() {
            for part in line.split_inclusive(|&byte| byte == b'\r') {
                let part = self
                    .0
                    .decode_without_bom_handling_and_without_replacement(part);
                let name = self.0.name();
                let cause = || format!("the text is not {name}; give the file's own --encoding");
                text += &part.ok_or_else(|| Error::in_line(path, at + 1, cause()))?;
            }
        }
        Ok(text)
    }
}

/// One byte can become three.
fn check_room_to_decode(path: &Path, bytes: &[u8]) -> Result<()> {
    room::to_read(path, bytes.len().saturating_mul(3), room::SMALLER_TABLE)
}

/// An encoding that a file's start shows, and the length of its byte-order mark.
type Declared = Option<(&'static encoding_rs::Encoding, usize)>;

/// The whole file in one encoding. Parties differ, so one that is sound UTF-8 is read as that.
pub(super) fn read_whole(path: &Path, stated: Option<Encoding>, notes: Notes) -> Result<String> {
    let (bytes, declared) = read_bytes(path, stated, |head| head)?;
    if let Some((encoding, mark)) = declared {
        return decode_declared(path, encoding, bytes, mark);
    }
    let shown = path.display();
    match (String::from_utf8(bytes), stated) {
        (Ok(text), Some(stated)) if stated.0 != UTF_8 && !text.is_ascii() => {
            let name = stated.0.name();
            notes(&format!(
                "note: {shown} is UTF-8, and is not read as {name}"
            ));
            Ok(text)
        }
        (Ok(text), Some(stated)) if stated.0 == UTF_8 => Ok(text),
        (Ok(text), Some(stated)) => stated.decode(path, text.as_bytes()),
        (Ok(text), None) => Ok(text),
        (Err(invalid), Some(stated)) => stated.decode(path, invalid.as_bytes()),
        (Err(invalid), None) => {
            check_room_to_decode(path, invalid.as_bytes())?;
            notes(&format!(
                "note: {shown} is not UTF-8, and is read as Windows-1252; --encoding names another"
            ));
            Ok(WINDOWS_1252.decode(invalid.as_bytes()).0.into())
        }
    }
}

/// The whole file, so that no cell's bytes decide how another cell is read. Spec: §19.8.
pub(super) fn read_by_cell(
    path: &Path,
    stated: Option<Encoding>,
    has_header: bool,
    notes: Notes,
) -> Result<String> {
    let judged: fn(&[u8]) -> &[u8] = if has_header { first_line } else { |_| &[] };
    let (bytes, declared) = read_bytes(path, stated, judged)?;
    if let Some((encoding, mark)) = declared {
        return decode_declared(path, encoding, bytes, mark);
    } else if let Some(stated) = stated {
        return stated.decode(path, &bytes);
    }
    // Whether it is needed or not, so that no cell's bytes decide a refusal.
    check_room_to_decode(path, &bytes)?;
    Ok(String::from_utf8(bytes).unwrap_or_else(|invalid| {
        notes(&format!(
            "note: {} has cells that are not UTF-8, which are read as Windows-1252; --encoding names another",
            path.display()
        ));
        // Whichever the delimiter is, each piece lies within one cell.
        let is_end = |byte: &u8| b"\r\n".contains(byte) || DELIMITERS.contains(byte);
        let legacy = |piece| WINDOWS_1252.decode_without_bom_handling(piece).0;
        let pieces = invalid.as_bytes().split_inclusive(is_end);
        (pieces.map(|piece| str::from_utf8(piece).map_or_else(|_| legacy(piece), Into::into)))
            .collect()
    }))
}

/// Up to the end of the first line that is not empty: a header or a title, and never a row.
fn first_line(head: &[u8]) -> &[u8] {
    let is_break = |byte: &&u8| b"\r\n".contains(byte);
    let start = head.iter().take_while(is_break).count();
    let length = head[start..].iter().take_while(|byte| !is_break(byte));
    &head[..start + length.count()]
}

/// Refuses what is not text before it reads all of it. `judged` picks the part of the file's start
/// that may decide that, and whether the file is UTF-16.
fn read_bytes(
    path: &Path,
    stated: Option<Encoding>,
    judged: fn(&[u8]) -> &[u8],
) -> Result<(Vec<u8>, Declared)> {
    let unreadable = |cause| Error::in_file(path, format_args!("cannot be read: {cause}"));
    let too_large = || Error::in_file(path, "is past the limit of 2 GiB; use fewer rows");
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    if length > MAX_BYTES {
        return Err(too_large());
    }
    room::to_read(path, length as usize, room::SMALLER_TABLE)?;
    let mut bytes = Vec::with_capacity(length as usize);
    let mut take = |most| (&file).take(most).read_to_end(&mut bytes);
    take(HEAD as u64).map_err(unreadable)?;
    let head = judged(&bytes);
    let wide = stated.filter(|stated| stated.is_utf16());
    let declared = encoding_rs::Encoding::for_bom(head)
        .or_else(|| unmarked_utf16(head))
        .or(wide.map(|stated| (stated.0, 0)));
    let encoding = declared.map_or(WINDOWS_1252, |(encoding, _)| encoding);
    let head = encoding.decode(head).0;
    if head.contains('\0') || head.starts_with("PK\u{3}\u{4}") {
        let cause = "is not text in UTF-8, UTF-16 or Windows-1252; if it is a workbook or an archive, save its table as CSV";
        return Err(Error::in_file(path, cause));
    }
    // A pipe has no length to check beforehand.
    let rest = (&file).take(MAX_BYTES).read_to_end(&mut bytes);
    rest.map_err(|cause| match cause.kind() {
        ErrorKind::OutOfMemory => room::exhausted(path, room::SMALLER_TABLE),
        _ => unreadable(cause),
    })?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(too_large());
    }
    Ok((bytes, declared))
}

fn decode_declared(
    path: &Path,
    encoding: &'static encoding_rs::Encoding,
    mut bytes: Vec<u8>,
    mark: usize,
) -> Result<String> {
    bytes.drain(..mark);
    let text = match encoding == UTF_8 {
        true => String::from_utf8(bytes).ok(),
        false => {
            check_room_to_decode(path, &bytes)?;
            (encoding.decode_without_bom_handling_and_without_replacement(&bytes)).map(Into::into)
        }
    };
    let cause = format!("is damaged {}; save it again as UTF-8", encoding.name());
    text.ok_or(Error::in_file(path, cause))
}

/// Digits and separators in UTF-16 have a zero in every other byte.
fn unmarked_utf16(head: &[u8]) -> Declared {
    let zeros = |start| {
        let bytes = head.iter().skip(start).step_by(2);
        bytes.filter(|&&byte| byte == 0).count()
    };
    [(UTF_16BE, 0), (UTF_16LE, 1)]
        .into_iter()
        .find(|&(_, start)| zeros(start) > head.len() / 4)
        .map(|(encoding, _)| (encoding, 0))
}
