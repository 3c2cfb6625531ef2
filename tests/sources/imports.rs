//! No file uses an item of another that leads back to it, so there is an order in which to read
//! them. A name that is reached through a re-export belongs to the file that defines it.

use std::collections::{BTreeMap, BTreeSet};

use crate::{files, read, root};

/// The names from the root of a crate down to a module or an item.
type Path = Vec<String>;
type Graph = BTreeMap<Path, BTreeSet<Path>>;

/// A path as it is written, and for a `use` the name that it binds.
struct Mention {
    path: Path,
    binds: Option<String>,
}

/// Every path of two or more names in `code`, with its braces multiplied out.
fn mentions(code: &str) -> Vec<Mention> {
    let code = code.lines().map(|line| line.split("//").next().unwrap());
    let code = code.collect::<Vec<_>>().join(" ");
    // A visibility is no use.
    let code = code.replace("pub(in ", "pub(in_");
    let code = code.replace("::", " § ");
    let spaced = |c: char| match c.is_alphanumeric() || c == '_' {
        true => c.to_string(),
        false => format!(" {c} "),
    };
    let code: String = code.chars().map(spaced).collect();
    let (mut found, mut path, mut open) = (Vec::new(), Path::new(), Vec::new());
    let (mut words, mut continues, mut in_use) = (code.split_whitespace(), false, false);
    while let Some(word) = words.next() {
        let is_name = word.starts_with(|c: char| c.is_alphabetic() || "_*".contains(c));
        match word {
            "§" => continues = true,
            "{" if continues => open.push(path.len()),
            _ if is_name && continues => {
                path.extend((word != "self").then(|| word.into()));
                continues = false;
            }
            _ => {
                let alias = (in_use && word == "as").then(|| words.next().unwrap().into());
                if path.len() > open.last().map_or(1, |depth| depth - 1) {
                    let binds = alias.or(path.last().cloned()).filter(|_| in_use);
                    let path = path.clone();
                    found.push(Mention { path, binds });
                }
                if word == "}" {
                    open.pop();
                }
                path.truncate(open.last().copied().unwrap_or(0));
                continues = word == "," && !open.is_empty();
                in_use = word == "use" || in_use && word != ";";
                path.extend((is_name && open.is_empty()).then(|| word.into()));
            }
        }
    }
    found
}

/// The modules of one crate, each with its code less its tests.
struct Crate(BTreeMap<Path, (String, Vec<Mention>)>);

impl Crate {
    fn new(sources: impl IntoIterator<Item = (String, String)>) -> Self {
        let module = |(file, code): (String, String)| {
            let names = file.trim_end_matches(".rs").split('/').map(String::from);
            let path = names.filter(|name| !["mod", "lib", "main"].contains(&name.as_str()));
            let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
            (path.collect(), (code.to_owned(), mentions(code)))
        };
        Self(sources.into_iter().map(module).collect())
    }

    /// The module that defines what `path` names in `own`, unless another crate does.
    fn definer(&self, own: &Path, path: &[String]) -> Option<Path> {
        let Some((name, rest)) = path.split_first() else {
            return Some(own.clone());
        };
        let child = [own, &path[..1]].concat();
        let (code, mentions) = self.0.get(own)?;
        let bound = |name: &str| {
            let binds = |mention: &&Mention| mention.binds.as_deref() == Some(name);
            mentions.iter().filter(binds).collect::<Vec<_>>()
        };
        let defines = |kind: &&str| {
            let mut places = code
                .split(&format!("{kind} {name}"))
                .skip(1)
                .collect::<Vec<_>>();
            places.retain(|after| !after.starts_with(|c: char| c.is_alphanumeric() || c == '_'));
            !places.is_empty()
        };
        match name.as_str() {
            "crate" => self.definer(&Path::new(), rest),
            "self" => self.definer(own, rest),
            "super" => self.definer(&own[..own.len().saturating_sub(1)].to_vec(), rest),
            _ if self.0.contains_key(&child) => self.definer(&child, rest),
            _ => match bound(name).iter().find(|used| used.path[0] != *name) {
                Some(used) => self.definer(own, &[&used.path, rest].concat()),
                None if KINDS.iter().any(defines) => Some(own.clone()),
                None => None,
            },
        }
    }

    /// For each module, the others whose items it uses. To re-export a name is not to use it.
    fn graph(&self) -> Graph {
        let edges = |(own, (code, mentions)): (&Path, &(String, Vec<Mention>))| {
            let words = code.lines().filter(|line| !line.trim().starts_with("//"));
            let statements = words.collect::<Vec<_>>().join(" ");
            let statements = statements.split(';').filter(|text| {
                !text.contains("use ") && !text.contains("mod ") || text.contains("fn ")
            });
            let body: BTreeSet<&str> = statements
                .flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'))
                .collect();
            let is_parent = self
                .0
                .keys()
                .any(|other| other.len() > own.len() && other.starts_with(own));
            let is_used = |mention: &&Mention| {
                !is_parent || (mention.binds.as_deref()).is_none_or(|name| body.contains(name))
            };
            let used = mentions.iter().filter(is_used);
            let used = used.filter_map(|mention| self.definer(own, &mention.path));
            (own.clone(), used.filter(|other| other != own).collect())
        };
        self.0.iter().map(edges).collect()
    }
}

const KINDS: [&str; 8] = [
    "fn",
    "struct",
    "enum",
    "trait",
    "type",
    "const",
    "static",
    "macro_rules!",
];

/// The uses that lie on a circle, each as `user → used`.
fn circles(graph: &Graph) -> Vec<String> {
    let leads_to = |from: &Path, to: &Path| {
        let (mut seen, mut next) = (BTreeSet::new(), vec![from]);
        while let Some(module) = next.pop() {
            next.extend(graph[module].iter().filter(|used| seen.insert(*used)));
        }
        seen.contains(to)
    };
    let edges = (graph.iter()).flat_map(|(own, used)| used.iter().map(move |other| (own, other)));
    (edges.filter(|(own, other)| leads_to(other, own)))
        .map(|(own, other)| format!("{} → {}", own.join("/"), other.join("/")))
        .collect()
}

#[test]
fn src_has_no_import_circle() {
    let mut found = Vec::new();
    for (folder, user, used) in [
        ("src", "protocol/client", "encoding/seed"),
        ("src/bin/sfedv", "conform/report", "conform/program"),
    ] {
        let source = |path: std::path::PathBuf| {
            let name = path.strip_prefix(root().join(folder)).unwrap();
            (name.to_str().unwrap().to_owned(), read(&path))
        };
        let sources = files(folder, "rs").into_iter().map(source);
        let graph = Crate::new(sources.filter(|(name, _)| !name.starts_with("bin/"))).graph();
        let [user, used]: [Path; 2] =
            [user, used].map(|name| name.split('/').map(String::from).collect());
        assert!(graph[&user].contains(&used));
        let circles = circles(&graph);
        found.extend(circles.iter().map(|edge| format!("{folder}: {edge}")));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn a_circle_is_noticed() {
    let exports = "mod a; pub use a::A as Other; pub struct M;";
    for (parent, b, count) in [
        ("", "use super::{M, c::C};", 0),
        ("", "use super::{c::{self, C}, a::A};", 2),
        ("", "fn f(_: crate::m::Other) {}", 2),
        ("fn f(_: Other) {}", "use super::M;", 3),
        ("fn f() { b::g() }", "use crate::m; fn g(_: m::M) {}", 2),
    ] {
        let sources = [
            ("lib.rs", String::new()),
            ("m/mod.rs", format!("{exports} {parent}")),
            ("m/a.rs", "use crate::m::b::B; struct A;".into()),
            ("m/b.rs", format!("struct B; {b}")),
            ("m/c.rs", "struct C;".into()),
        ];
        let graph = Crate::new(sources.map(|(name, code)| (name.to_owned(), code))).graph();
        assert_eq!(circles(&graph).len(), count, "{b}");
    }
}
