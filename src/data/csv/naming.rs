//! The columns that flags name, across all files.

use super::file::CsvFile;
use crate::data::error::{Error, Result, gather, quote, quote_some};

/// The number of a file, and that of a column in it.
pub(crate) type Place = (usize, usize);

/// `x@1` as a name and the number of a file.
pub(crate) fn split_party(name: &str) -> Option<(&str, usize)> {
    let (name, number) = name.rsplit_once('@')?;
    Some((name, number.trim().parse().ok()?))
}

fn literally(sources: &[CsvFile], name: &str) -> Vec<Place> {
    let own = |(file, source): (usize, &CsvFile)| {
        (source.all_named(name).into_iter()).map(move |column| (file, column))
    };
    sources.iter().enumerate().flat_map(own).collect()
}

/// Every column of this name. If there is none, `x@1` is the column `x` of the second file.
fn find(sources: &[CsvFile], name: &str) -> Vec<Place> {
    let mut found = literally(sources, name);
    if let Some((name, party)) = split_party(name).filter(|_| found.is_empty()) {
        found = literally(sources, name);
        found.retain(|&(file, _)| file == party);
    }
    found
}

/// A name that no file has is a slip, which would change the model in silence.
pub(crate) fn require(sources: &[CsvFile], name: &str, flag: &str) -> Result<Vec<Place>> {
    let found = find(sources, name);
    if !found.is_empty() {
        return Ok(found);
    }
    let columns = |source: &CsvFile| {
        let names = quote_some(&source.header.names);
        format!("{} has {names}", source.path.display())
    };
    let hint = split_party(name).map_or("", |_| " (after @, the files given here count from 0)");
    let found: Vec<_> = sources.iter().map(columns).collect();
    let (name, found) = (quote(name), found.join("; "));
    Err(Error(format!(
        "there is no column {name} for {flag}{hint}; {found}"
    )))
}

/// The same for names, or lists of them with commas.
pub(crate) fn require_all(sources: &[CsvFile], lists: &[String], flag: &str) -> Result<Vec<Place>> {
    let listed = |list: &String| {
        let (whole, names) = (find(sources, list), list.split(','));
        if whole.is_empty() {
            return Ok(gather(names.map(|name| require(sources, name, flag)))?.concat());
        }
        let parts = names.flat_map(|name| literally(sources, name));
        let elsewhere = parts.filter(|part| whole.iter().all(|place| place.0 != part.0));
        Ok(elsewhere.chain(whole.iter().copied()).collect())
    };
    Ok(gather(lists.iter().map(listed))?.concat())
}

/// Each file's id column, from one name for all files or one for each. Without names it has none.
pub(crate) fn id_columns(sources: &[CsvFile], lists: &[&str]) -> Result<Vec<Option<usize>>> {
    let is_list = |list: &str| literally(sources, list).is_empty();
    let mut names = Vec::new();
    for list in lists {
        names.extend(list.split(|c| c == ',' && is_list(list)).map(str::trim));
    }
    let in_all = |name: &&str| sources.iter().all(|source| source.has(name));
    if names.iter().any(|name| *name != names[0]) && names.iter().all(in_all) {
        let cause = "every file has each column given to --id, and an id is one column; name one, or join them in the files";
        return Err(Error(cause.into()));
    }
    let column = |(file, source): (usize, &CsvFile)| {
        let own = names.get(file).filter(|_| names.len() == sources.len());
        let present: Vec<_> = names.iter().filter(|name| source.has(name)).collect();
        match (own, &present[..]) {
            _ if names.is_empty() => Ok(None),
            (Some(name), _) if source.has(name) => source.column(name),
            (_, [name, rest @ ..]) if rest.iter().all(|other| other == name) => source.column(name),
            (_, []) => Err(source.error(format_args!(
                "there is no column {} for --id; the columns are {}{}",
                quote(own.unwrap_or(&names[0])),
                quote_some(&source.header.names),
                if sources.len() > 1 && names.len() == 1 && !is_list(names[0]) {
                    "; --id A,B gives each file its own"
                } else {
                    ""
                }
            ))),
            _ => Err(source.error("several columns are given to --id; give one for each file")),
        }
    };
    gather(sources.iter().enumerate().map(column))
}
