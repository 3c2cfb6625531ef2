//! The state of one function's translation: its variables, and the steps so far.
//!
//! Each step that can fail is bound to a name, in the order in which Rust runs them. A write binds
//! the variable's name anew, and a nested block hands back the variables that it wrote.

use std::rc::Rc;

use syn::{ExprClosure, Pat, Result};

use crate::program::Program;
use crate::types::Ty;
use crate::{refuse, text};

/// A term of Coq that cannot fail, and its type in Rust.
#[derive(Clone)]
pub struct Value {
    pub term: String,
    pub ty: Ty,
}

pub fn value(term: impl AsRef<str>, ty: impl Into<Ty>) -> Value {
    let term = match term.as_ref() {
        term if term.contains(' ') => format!("({term})"),
        term => term.into(),
    };
    let ty = ty.into();
    Value { term, ty }
}

pub fn unit() -> Value {
    value("tt", "tuple")
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.term)
    }
}

#[derive(Clone)]
pub enum Kind {
    Fixed,
    Mutable,
    /// A `&mut`, which stands for what it points to.
    Borrowed,
    /// It is translated where it is used, with the variables that it saw.
    Closure(Rc<ExprClosure>, Vec<Variable>),
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub value: Value,
    pub kind: Kind,
}

pub enum Step {
    Let(String, String),
    Bind(String, String),
}

/// A branch, or the body of a loop, closure or function.
pub struct Nested {
    steps: Vec<Step>,
    pub value: Value,
    /// The variables from outside that it writes.
    pub written: Vec<String>,
}

/// One term or pattern for several.
pub fn tuple(parts: &[String]) -> String {
    match parts {
        [] => "tt".into(),
        [one] => one.clone(),
        _ => format!("({})", parts.join(", ")),
    }
}

pub fn binder(parts: &[String]) -> String {
    match parts {
        [] => "_".into(),
        [one] => one.clone(),
        _ => format!("'{}", tuple(parts)),
    }
}

impl Nested {
    /// The steps, which end in the value, unless that is `()`, and then in `state`.
    pub fn returning(&self, state: &[String]) -> String {
        let own = (!self.value.ty.is_unit()).then(|| self.value.term.clone());
        let parts: Vec<_> = own.into_iter().chain(state.to_vec()).collect();
        self.ending(&tuple(&parts))
    }

    pub fn ending(&self, result: &str) -> String {
        let (steps, last) = match self.steps.split_last() {
            Some((Step::Bind(name, last), steps)) if name == result => (steps, last.clone()),
            _ => (&self.steps[..], format!("Ok {result}")),
        };
        let line = |step: &Step| match step {
            Step::Let(name, term) => format!("let {name} := {term} in\n"),
            Step::Bind(name, term) => format!("({term}) >>= fun {name} =>\n"),
        };
        steps.iter().map(line).chain([last]).collect()
    }
}

pub struct Body<'a> {
    pub program: &'a mut Program,
    pub file: usize,
    pub owner: Option<String>,
    /// The type parameter, and its kind.
    pub parameter: Option<(String, &'static str)>,
    pub scope: Vec<Variable>,
    pub steps: Vec<Step>,
    pub written: Vec<String>,
    /// Whether a `&mut` parameter was written. An error would lose that write.
    pub wrote_parameter: bool,
    pub is_fallible: bool,
    /// How many iterators of the type `writing` are still to be drained.
    pub undrained: usize,
    names: usize,
}

impl<'a> Body<'a> {
    pub fn new(program: &'a mut Program, file: usize, owner: Option<String>) -> Self {
        Self {
            program,
            file,
            owner,
            parameter: None,
            scope: Vec::new(),
            steps: Vec::new(),
            written: Vec::new(),
            wrote_parameter: false,
            is_fallible: false,
            undrained: 0,
            names: 0,
        }
    }

    /// Only in `one-time` is `Word` the `Wrapping<u128>` of `tie/Rust.v`.
    pub fn has_words(&self) -> bool {
        self.program.files[self.file].path.contains("/one_time/")
    }

    pub fn own_name(&self, name: &str) -> String {
        let owner = self.owner.as_deref().filter(|_| name == "Self");
        owner.unwrap_or(name).into()
    }

    /// Names are numbered, so none hides another.
    pub fn fresh(&mut self, name: &str, ty: impl Into<Ty>) -> Value {
        self.names += 1;
        value(format!("{name}'{}", self.names), ty)
    }

    /// The result of a step that can fail.
    pub fn bind(&mut self, term: String, ty: impl Into<Ty>) -> Value {
        self.bind_with(term, ty.into(), &[])
    }

    /// The same for a step that ends as [`Nested::returning`] does.
    pub fn bind_with(&mut self, term: String, ty: Ty, state: &[String]) -> Value {
        let result = self.fresh("v", ty);
        let own = (!result.ty.is_unit()).then(|| result.term.clone());
        let parts: Vec<_> = own.into_iter().chain(state.to_vec()).collect();
        self.steps.push(Step::Bind(binder(&parts), term));
        self.written.extend_from_slice(state);
        if result.ty.is_unit() { unit() } else { result }
    }

    pub fn define(&mut self, name: &str, given: &Value) -> Value {
        let named = self.fresh(name, given.ty.clone());
        self.steps
            .push(Step::Let(named.term.clone(), given.term.clone()));
        named
    }

    pub fn declare(&mut self, name: String, value: Value, kind: Kind) {
        self.scope.push(Variable { name, value, kind });
    }

    pub fn variable(&self, name: &str) -> Option<Variable> {
        self.scope.iter().rev().find(|v| v.name == name).cloned()
    }

    pub fn nested(&mut self, inside: impl FnOnce(&mut Self) -> Result<Value>) -> Result<Nested> {
        let (scope, names, undrained) = (self.scope.len(), self.names, self.undrained);
        let outer = (
            std::mem::take(&mut self.steps),
            std::mem::take(&mut self.written),
        );
        let value = inside(self)?;
        if self.undrained != undrained {
            return refuse(
                &value.term,
                "an iterator that writes and may not be drained",
            );
        }
        self.scope.truncate(scope);
        let steps = std::mem::replace(&mut self.steps, outer.0);
        let mut written = std::mem::replace(&mut self.written, outer.1);
        let number = |name: &str| name.rsplit('\'').next()?.parse::<usize>().ok();
        written.retain(|name| number(name) <= Some(names));
        written.sort();
        written.dedup();
        Ok(Nested {
            steps,
            value,
            written,
        })
    }

    /// Binds a pattern that cannot fail.
    pub fn pattern(&mut self, pattern: &Pat, given: Value) -> Result<()> {
        match pattern {
            Pat::Ident(name) if name.by_ref.is_none() && name.subpat.is_none() => {
                let kind = name.mutability.map_or(Kind::Fixed, |_| Kind::Mutable);
                let name = text(&name.ident);
                // It could name a constant, which is compared and not bound.
                if name.starts_with(char::is_uppercase) {
                    return refuse(pattern, "a pattern");
                }
                let named = self.define(&name, &given);
                self.declare(name, named, kind);
            }
            Pat::Reference(inner) if inner.mutability.is_none() => {
                self.pattern(&inner.pat, given)?
            }
            Pat::Type(typed) => {
                let wanted = self.ty(&typed.ty)?;
                let given = match wanted.holds("?") && wanted.agrees(&given.ty) {
                    true => given,
                    false => self.convert(given, &wanted, pattern)?,
                };
                self.pattern(&typed.pat, given)?;
            }
            Pat::Tuple(pair) if pair.elems.len() == 2 => {
                let given = self.define("pair", &given);
                for (k, part) in pair.elems.iter().enumerate() {
                    let field = self.field(&given, &k.to_string(), pattern)?;
                    self.pattern(part, field)?;
                }
            }
            Pat::Struct(fields) if self.own_name(&text(&fields.path)) == given.ty.name => {
                for part in &fields.fields {
                    let field = self.field(&given, &text(&part.member), pattern)?;
                    self.pattern(&part.pat, field)?;
                }
            }
            _ => return refuse(pattern, "a pattern"),
        }
        Ok(())
    }
}
