//! Which cases a run covers.

use std::path::Path;

use sfedv::conformance::{Group, random_cases};

use super::Args;
use crate::{Outcome, console};

fn read_folder(folder: &Path) -> Outcome<Vec<Group>> {
    let at = |path: &Path, cause: &dyn std::fmt::Display| format!("{}: {cause}", path.display());
    let entries = folder
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<std::path::PathBuf> = entries.map_err(|cause| at(folder, &cause))?;
    paths.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == "json")
    });
    paths.sort();
    if paths.is_empty() {
        return Err(at(folder, &"there is no .json vector file in this folder").into());
    }
    let read = |path: &std::path::PathBuf| {
        let text = std::fs::read_to_string(path).map_err(|cause| at(path, &cause))?;
        Ok(Group::parse(&text).map_err(|cause| at(path, &cause))?)
    };
    paths.iter().map(read).collect()
}

pub(super) fn select(args: &Args) -> Outcome<Vec<Group>> {
    let mut groups = match &args.vectors {
        Some(folder) => read_folder(folder)?,
        None => Group::built_in()?,
    };
    let names: Vec<&str> = groups.iter().map(|group| group.name.as_str()).collect();
    if let Some(unknown) = args
        .group
        .iter()
        .find(|name| !names.contains(&name.as_str()))
    {
        return Err(format!(
            "there is no group {unknown:?}; the groups are {}",
            names.join(", ")
        )
        .into());
    }
    groups.retain(|group| args.group.is_empty() || args.group.contains(&group.name));

    if args.random > 0 {
        let seed = match args.seed {
            Some(seed) => seed,
            None => getrandom::u32()
                .map_err(|cause| format!("no random seed: {cause}; give --seed"))?
                .into(),
        };
        console::note(format_args!(
            "adding random cases; --seed {seed} repeats them"
        ));
        for group in &mut groups {
            group
                .cases
                .extend(random_cases(&group.name, seed, args.random)?);
        }
    }
    if let Some(id) = &args.case {
        groups
            .iter_mut()
            .for_each(|group| group.cases.retain(|case| case.id == *id));
        groups.retain(|group| !group.cases.is_empty());
        if groups.is_empty() {
            return Err(format!("there is no case {id:?}").into());
        }
    }
    Ok(groups)
}
