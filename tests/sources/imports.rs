//! No file imports another that leads back to it, so there is an order in which to read them.

use std::collections::{BTreeMap, BTreeSet};

use crate::{files, read, root};

type Module = Vec<String>;
type Graph = BTreeMap<Module, BTreeSet<Module>>;

/// Every path in `code` that starts at `crate` or `super`, with its braces multiplied out.
fn paths(code: &str) -> Vec<Vec<String>> {
    let code = code.lines().map(|line| line.split("//").next().unwrap());
    let code = code.collect::<Vec<_>>().join(" ").replace("::", " :: ");
    let spaced = |c: char| match c.is_alphanumeric() || "_:".contains(c) {
        true => c.to_string(),
        false => format!(" {c} "),
    };
    let code: String = code.chars().map(spaced).collect();
    let (mut found, mut path, mut open) = (Vec::new(), Vec::<String>::new(), Vec::new());
    let mut continues = false;
    for word in code.split_whitespace() {
        let is_name = word.starts_with(|c: char| c.is_alphabetic() || c == '_');
        match word {
            "::" => continues = !path.is_empty(),
            "{" if continues => open.push(path.len()),
            _ if is_name
                && (continues || path.is_empty() && ["crate", "super"].contains(&word)) =>
            {
                path.push(word.into());
                continues = false;
            }
            _ if path.is_empty() => {}
            _ => {
                found.extend((path.len() > 1).then(|| path.clone()));
                if word == "}" {
                    open.pop();
                }
                path.truncate(open.last().copied().unwrap_or(0));
                continues = word == "," && !open.is_empty();
            }
        }
    }
    found
}

/// For each module, the modules in which its paths end. Using what a parent re-exports counts as
/// using the parent, and a parent uses all its children.
fn graph(sources: &BTreeMap<Module, String>) -> Graph {
    let resolve = |own: &Module, path: Vec<String>| {
        let mut target = if path[0] == "crate" {
            Vec::new()
        } else {
            own.clone()
        };
        for name in path.into_iter().filter(|name| name != "crate") {
            match name.as_str() {
                "super" => drop(target.pop()),
                _ => target.push(name),
            }
        }
        while !sources.contains_key(&target) && target.pop().is_some() {}
        target
    };
    let edges = |(own, code): (&Module, &String)| {
        let code = code.split("#[cfg(test)]").next().unwrap();
        let used = paths(code).into_iter().map(|path| resolve(own, path));
        let children = sources
            .keys()
            .filter(|other| other.starts_with(own))
            .cloned();
        let all = used
            .chain(children)
            .filter(|other| other != own && sources.contains_key(other));
        (own.clone(), all.collect())
    };
    sources.iter().map(edges).collect()
}

/// What is left once all that can be put in order is taken away, from both ends.
fn circles(mut graph: Graph) -> Graph {
    loop {
        let before = graph.clone();
        graph.retain(|own, used| {
            used.retain(|other| before.contains_key(other));
            !used.is_empty() && before.values().any(|theirs| theirs.contains(own))
        });
        if graph == before {
            return graph;
        }
    }
}

fn module(path: &str) -> Module {
    let path = path.trim_end_matches(".rs").trim_end_matches("/mod");
    path.split('/').map(String::from).collect()
}

#[test]
fn data_has_no_import_circle() {
    let source = |path: std::path::PathBuf| {
        let name = path.strip_prefix(root().join("src")).unwrap();
        (module(name.to_str().unwrap()), read(&path))
    };
    let graph = graph(&files("src/data", "rs").into_iter().map(source).collect());
    assert!(graph[&module("data/sheet/builder")].contains(&module("data/schema/cell")));
    assert_eq!(circles(graph), Graph::new());
}

#[test]
fn a_circle_is_noticed() {
    for (b, count) in [
        ("", 0),
        ("use super::{c::{self, C}, a::A};", 2),
        ("fn f(_: crate::m::A) {}", 3),
    ] {
        let sources = [
            ("m/mod", ""),
            ("m/a", "use crate::m::b::B;"),
            ("m/b", b),
            ("m/c", ""),
        ];
        let sources = sources.map(|(name, code)| (module(name), code.to_owned()));
        assert_eq!(circles(graph(&sources.into())).len(), count, "{b}");
    }
}
