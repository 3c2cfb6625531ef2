//! Which cases a run covers.

use std::io::Read;
use std::path::{Path, PathBuf};

use sfedv::conformance::{Group, built_in_digest, check_json_size, fresh_checks, random_cases};
use sha3::Shake256;
use sha3::digest::{ExtendableOutput, Update};

use super::args::Args;
use crate::{Outcome, console};

/// The most bytes in the vector files of one folder.
const MAX_BYTES: usize = 1 << 25;

fn at(path: &Path, cause: &dyn std::fmt::Display) -> String {
    format!("{}: {cause}", path.display())
}

/// The files that `--vectors` names.
pub(super) fn files(args: &Args) -> Outcome<Vec<PathBuf>> {
    let Some(folder) = &args.vectors else {
        return Ok(Vec::new());
    };
    let entries = folder
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.map_err(|cause| at(folder, &cause))?;
    paths.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == "json")
    });
    paths.sort();
    if paths.is_empty() {
        return Err(at(folder, &"there is no .json vector file in this folder").into());
    }
    Ok(paths)
}

/// All groups stay in memory, so the limits are on the files together.
fn read_folder(folder: &Path, paths: &[PathBuf]) -> Outcome<(Vec<Group>, String)> {
    let (mut bytes, mut places) = (Vec::new(), Vec::new());
    for path in paths {
        let start = bytes.len();
        let room = (MAX_BYTES + 1 - start) as u64;
        std::fs::File::open(path)
            .and_then(|file| file.take(room).read_to_end(&mut bytes))
            .map_err(|cause| at(path, &cause))?;
        if bytes.len() > MAX_BYTES {
            let cause = format!("the vector files pass their limit of {MAX_BYTES} bytes in all");
            return Err(at(path, &cause).into());
        }
        places.push(start..bytes.len());
    }
    check_json_size(&bytes).map_err(|cause| at(folder, &cause))?;
    let read = |(path, place): (&PathBuf, &std::ops::Range<usize>)| {
        let text = str::from_utf8(&bytes[place.clone()]).map_err(|cause| at(path, &cause))?;
        Ok(Group::parse(text).map_err(|cause| at(path, &cause))?)
    };
    let groups: Vec<Group> = paths
        .iter()
        .zip(&places)
        .map(read)
        .collect::<Outcome<_>>()?;

    // In the order of the built-in set, so that a copy of it has its digest.
    let mut files: Vec<_> = groups.iter().zip(places).collect();
    files.sort_by_key(|(group, _)| group.built_in_place().unwrap_or(usize::MAX));
    let shake = (files.into_iter()).fold(Shake256::default(), |shake, (_, place)| {
        shake.chain(&bytes[place])
    });
    Ok((groups, hex::encode(shake.finalize_boxed(32))))
}

/// The groups to run, and the digest of the whole set that they are from.
pub(super) fn select(args: &Args, files: &[PathBuf]) -> Outcome<(Vec<Group>, String)> {
    let (mut groups, digest) = match &args.vectors {
        Some(folder) => read_folder(folder, files)?,
        None if args.fresh => (fresh_checks()?, built_in_digest()),
        None => (Group::built_in()?, built_in_digest()),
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
    Ok((groups, digest))
}
