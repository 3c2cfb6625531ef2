//! The table of what is proved about each function of the paper's path.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::{Path, PathBuf};

use syn::{ImplItem, Item, TraitItem};

use crate::program::{Program, items};
use crate::text;

const FOLDERS: [&str; 4] = ["src/paper", "src/encoding", "src/qmife", "src/protocol"];

/// Proved functions call these, and the translation assumes what they do.
const TRUSTED: [(&str, &[&str]); 3] = [
    (
        "src/encoding/secret.rs",
        &[
            "Secret::zeros",
            "Secret::deref",
            "Secret::deref_mut",
            "declassify",
            "Secret::drop",
            "SecretBytes::zeros",
            "SecretBytes::deref",
            "SecretBytes::deref_mut",
            "SecretBytes::drop",
        ],
    ),
    (
        "src/encoding/seed.rs",
        &[
            "Seed::derive",
            "Seed::stream",
            "Seed::derive_into",
            "Stream::next_u64",
            "Stream::next_u128",
        ],
    ),
    ("src/qmife/one_time/arithmetic.rs", &["Word::embed"]),
];

const HEAD: &str = "# The functions of the paper's path

`spec/proofs/check --table` writes this page from the source, and the check fails if it is out of date.

- **Proved:** the function is translated, and the statement of a theorem in [tie/](tie) names it.
- **Trusted:** proved functions rest on it, and the translation assumes what it does.
- **Tested only:** no theorem is about it.
";

fn sources(path: &Path, found: &mut Vec<PathBuf>) -> std::io::Result<()> {
    if path.is_dir() {
        let entries: std::io::Result<Vec<_>> =
            path.read_dir()?.map(|entry| Ok(entry?.path())).collect();
        for entry in BTreeSet::from_iter(entries?) {
            sources(&entry, found)?;
        }
    } else if path
        .to_str()
        .is_some_and(|name| name.ends_with(".rs") && !name.ends_with("tests.rs"))
    {
        found.push(path.into());
    }
    Ok(())
}

/// The functions with a body, as `name` or `Type::name`, but for those of tests.
fn functions(item: &Item) -> Vec<String> {
    match item {
        _ if text(item).starts_with("#[cfg(test)]") => Vec::new(),
        Item::Fn(function) => vec![text(&function.sig.ident)],
        Item::Mod(module) => module
            .content
            .iter()
            .flat_map(|c| &c.1)
            .flat_map(functions)
            .collect(),
        Item::Impl(block) => {
            let owner = text(&block.self_ty);
            let owner = owner.split('<').next().unwrap_or_default();
            let name = |item: &ImplItem| match item {
                ImplItem::Fn(function) => Some(format!("{owner}::{}", function.sig.ident)),
                _ => None,
            };
            block.items.iter().filter_map(name).collect()
        }
        Item::Trait(block) => {
            let name = |item: &TraitItem| match item {
                TraitItem::Fn(f) if f.default.is_some() => {
                    Some(format!("{}::{}", block.ident, f.sig.ident))
                }
                _ => None,
            };
            block.items.iter().filter_map(name).collect()
        }
        _ => Vec::new(),
    }
}

pub fn table(program: &Program, stated: &BTreeSet<String>) -> Result<String, Box<dyn Error>> {
    let (mut counts, mut rows) = (String::new(), String::new());
    for folder in FOLDERS {
        let (mut paths, mut totals) = (Vec::new(), [0; 3]);
        sources(folder.as_ref(), &mut paths)?;
        for path in &paths {
            let mut cells = [const { Vec::new() }; 3];
            for name in items(&std::fs::read_to_string(path)?)?
                .iter()
                .flat_map(functions)
            {
                let coq = if name.contains("::") {
                    name.replace("::", "'")
                } else {
                    format!("{name}'")
                };
                let mut translated = program.functions.iter().filter(|f| f.signature.is_some());
                let is_translated = translated.any(|f| {
                    f.coq_name() == coq && *path == Path::new(&program.files[f.file].path)
                });
                let trusts = |(file, names): &(&str, &[&str])| {
                    path == Path::new(file) && names.contains(&&*name)
                };
                let column = match is_translated && stated.contains(&coq) {
                    true => 0,
                    false if TRUSTED.iter().any(trusts) => 1,
                    false => 2,
                };
                totals[column] += 1;
                cells[column].push(format!("`{name}`"));
            }
            if cells.iter().any(|cell| !cell.is_empty()) {
                let (file, cells) = (
                    path.strip_prefix("src")?.display(),
                    cells.map(|cell| cell.join(" ")),
                );
                rows += &format!("| `{file}` | {} |\n", cells.join(" | "));
            }
        }
        let [proved, trusted, tested] = totals;
        counts += &format!("| `{folder}` | {proved} | {trusted} | {tested} |\n");
    }
    let columns = "proved | trusted | tested only |\n|---|---|---|---|";
    Ok(format!(
        "{HEAD}\n| folder | {columns}\n{counts}\n| file | {columns}\n{rows}"
    ))
}
