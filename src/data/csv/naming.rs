//! The columns that flags name, across all files.

use super::file::CsvFile;
use crate::data::error::{Error, Result, gather, quote, quote_some};
use crate::data::schema::names::KEY_SEPARATOR;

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

/// Each file's id columns, from names for all files or one for each. Several in one file make one
/// key. Without names it has none.
pub(crate) fn id_columns(sources: &[CsvFile], lists: &[&str]) -> Result<Vec<Vec<usize>>> {
    let is_list = |list: &str| literally(sources, list).is_empty();
    let mut names = Vec::new();
    for list in lists {
        let is_break = |c| (c == ',' || c == KEY_SEPARATOR) && is_list(list);
        names.extend(list.split(is_break).map(str::trim));
    }
    let in_all = |name: &&str| sources.iter().all(|source| source.has(name));
    let is_one_each = names.len() == sources.len() && !names.iter().all(in_all);
    let columns = |(file, source): (usize, &CsvFile)| {
        let own = names.get(file).filter(|_| names.len() == sources.len());
        let wanted = match own {
            Some(name) if is_one_each && source.has(name) => &[*name][..],
            _ => &names,
        };
        let mut found = Vec::new();
        for name in wanted {
            found.extend(source.column(name)?.filter(|at| !found.contains(at)));
        }
        if found.is_empty() && !names.is_empty() {
            let may_differ = sources.len() > 1 && names.len() == 1 && !is_list(names[0]);
            return Err(source.error(format_args!(
                "there is no column {} for --id; the columns are {}{}",
                quote(own.unwrap_or(&names[0])),
                quote_some(&source.header.names),
                if may_differ {
                    "; --id A,B gives each file its own"
                } else {
                    ""
                }
            )));
        }
        Ok(found)
    };
    let ids: Vec<Vec<usize>> = gather(sources.iter().enumerate().map(columns))?;
    match ids.iter().position(|own| own.len() != ids[0].len()) {
        Some(file) => Err(sources[file].error(format_args!(
            "it has {} of the columns given to --id, and {} has {}; name as many for each file",
            ids[file].len(),
            sources[0].path.display(),
            ids[0].len()
        ))),
        None => Ok(ids),
    }
}
