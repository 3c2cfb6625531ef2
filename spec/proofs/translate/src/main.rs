//! Translates Rust functions to Coq definitions, in the vocabulary of `tie/Rust.v`.
//!
//! This program is trusted, so it accepts one subset of Rust and refuses everything else. It relies
//! on the source being accepted by rustc. Every Rust name gains a prime or an underscore, which
//! keeps it apart from the names in Coq.

mod body;
mod call;
mod expression;
mod iterators;
mod library;
mod operators;
mod place;
mod program;
mod statement;
mod table;
mod types;

use std::collections::BTreeSet;
use std::error::Error;
use std::fs;

use quote::ToTokens;
use syn::spanned::Spanned;

use crate::program::Program;

/// The files that are read, and the declarations that give them the meaning that is assumed here.
const CONTEXT: &str = include_str!("../context.txt");

fn refuse<T>(syntax: &impl ToTokens, what: &str) -> syn::Result<T> {
    let line = syntax.span().start().line;
    let cause = format!("refused: {what} on line {line}: `{}`", text(syntax));
    Err(syn::Error::new(syntax.span(), cause))
}

fn text(syntax: &impl ToTokens) -> String {
    syntax.to_token_stream().to_string().replace(' ', "")
}

/// Every word in the statement of a theorem in `tie/`.
fn stated() -> std::io::Result<BTreeSet<String>> {
    let mut words = BTreeSet::new();
    for entry in fs::read_dir("tie")? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "v") {
            for theorem in fs::read_to_string(path)?.split("\nTheorem ").skip(1) {
                let statement = theorem.split("\nProof.").next().unwrap_or_default();
                let is_gap = |c: char| !c.is_alphanumeric() && !"_'".contains(c);
                words.extend(statement.split(is_gap).map(str::to_owned));
            }
        }
    }
    Ok(words)
}

/// A file that is unchanged keeps its time, so that make does not check it again.
fn write(path: &str, content: &str) -> std::io::Result<()> {
    match fs::read_to_string(path) {
        Ok(old) if old == content => Ok(()),
        _ => fs::write(path, content),
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let stated = stated()?;
    let mut program = Program::read(CONTEXT, |path| fs::read_to_string(path))?;
    program.translate(|name| stated.contains(name))?;
    fs::create_dir_all("source")?;
    for (module, content) in program.modules() {
        write(&format!("source/{module}.v"), &content)?;
    }
    let table = table::table(&program, &stated)?;
    Ok(write("source/functions.md", &table)?)
}

/// Reads `src/` and `tie/`, and writes to `source/` each function that a theorem names.
fn main() -> std::process::ExitCode {
    run().map_or_else(
        |cause| {
            eprintln!("{cause}");
            1.into()
        },
        |()| 0.into(),
    )
}

#[cfg(test)]
mod tests;
