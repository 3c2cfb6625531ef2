//! What can be written: a variable, or one field, entry or slice of it.

use syn::{Expr, Result, UnOp};

use crate::body::{Body, Kind, Step, Value, value};
use crate::types::Ty;
use crate::{refuse, text};

enum Part {
    Whole,
    Field(String),
    Entry(Value),
    Slice(Value),
}

pub struct Place {
    root: Value,
    part: Part,
    at: Expr,
}

impl Body<'_> {
    /// The slice that a value of the type `view` borrows.
    pub fn viewed(view: &Value, at: &Expr) -> Place {
        let root = value(&view.ty.of[1].name, view.ty.of[0].within("list"));
        let (part, at) = (Part::Slice(view.clone()), at.clone());
        Place { root, part, at }
    }

    /// A variable's value, where it is borrowed and not moved.
    pub fn base(&mut self, expression: &Expr) -> Result<Value> {
        match self.variable(&text(expression)) {
            Some(variable) if matches!(variable.kind, Kind::Borrowed) => {
                Ok(self.define("now", &variable.value))
            }
            _ => self.unchecked(expression),
        }
    }

    /// A borrowed list that is moved becomes a view of all of it.
    pub fn view(list: &Value) -> Value {
        let ty = Ty::new("view", [list.ty.of[0].clone(), list.term.as_str().into()]);
        value(format!("Range 0 (size {list})"), ty)
    }

    fn root(&self, name: &Expr) -> Result<(Value, Kind)> {
        match self.variable(&text(name)) {
            Some(variable) if !variable.value.ty.is("view") => match variable.kind {
                Kind::Mutable | Kind::Borrowed => Ok((variable.value, variable.kind)),
                _ => refuse(name, "a write"),
            },
            _ => refuse(name, "a write"),
        }
    }

    /// The left side of an assignment.
    pub fn place(&mut self, at: &Expr) -> Result<Place> {
        let (root, part) = match at {
            Expr::Field(field) => (self.root(&field.base)?.0, Part::Field(text(&field.member))),
            Expr::Index(entry) => {
                let root = self.root(&entry.expr)?.0;
                match self.subscript(&root, &entry.index)? {
                    range if range.ty.is("range") => (root, Part::Slice(range)),
                    index => (root, Part::Entry(index)),
                }
            }
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => {
                match self.root(&unary.expr)? {
                    (root, Kind::Borrowed) => (root, Part::Whole),
                    _ => return refuse(at, "a write"),
                }
            }
            _ => match self.variable(&text(at)) {
                Some(variable) if matches!(variable.kind, Kind::Mutable) => {
                    (variable.value, Part::Whole)
                }
                _ => return refuse(at, "a write"),
            },
        };
        let at = at.clone();
        Ok(Place { root, part, at })
    }

    /// What a `&mut` argument, or the receiver of a method that writes, points to.
    pub fn borrow(&mut self, at: &Expr) -> Result<Place> {
        match (at, self.variable(&text(at))) {
            (Expr::Reference(to), _) if to.mutability.is_some() => self.borrow(&to.expr),
            (_, Some(variable)) if variable.value.ty.is("view") => {
                Ok(Self::viewed(&variable.value, at))
            }
            (_, Some(_)) => {
                let (root, part, at) = (self.root(at)?.0, Part::Whole, at.clone());
                Ok(Place { root, part, at })
            }
            _ => self.place(at),
        }
    }

    pub fn read(&mut self, Place { root, part, at }: &Place) -> Result<Value> {
        let root = self.define("now", root);
        Ok(match part {
            Part::Whole => root,
            Part::Field(name) => self.field(&root, name, at)?,
            Part::Entry(k) => self.bind(format!("at_index {root} {k}"), root.ty.of[0].clone()),
            Part::Slice(range) => self.bind(format!("slice {root} {range}"), root.ty),
        })
    }

    pub fn write(&mut self, Place { root, part, at }: &Place, new: Value) -> Result<()> {
        let name = root.term.clone();
        let step = match part {
            // A view keeps to the variable that it borrows from.
            Part::Whole if root.ty.is("view") && root.ty != new.ty => return refuse(at, "a write"),
            Part::Whole => Step::Let(name.clone(), new.term),
            Part::Entry(k) => Step::Bind(name.clone(), format!("store {root} {k} {new}")),
            Part::Slice(range) => Step::Let(name.clone(), format!("splice {root} {range} {new}")),
            Part::Field(written) => {
                self.field(root, written, at)?;
                let mut term = format!("{}_", self.program.qualified(&root.ty.name));
                for (field, _) in &self.program.types[&root.ty.name].variants[0].1 {
                    let old = self.field(root, field, at)?;
                    term += &format!(" {}", if field == written { &new } else { &old });
                }
                Step::Let(name.clone(), term)
            }
        };
        for variable in self.scope.iter_mut().filter(|v| v.value.term == name) {
            self.wrote_parameter |= matches!(variable.kind, Kind::Borrowed);
            if variable.value.ty.is("?") {
                variable.value.ty = new.ty.clone();
            }
        }
        self.steps.push(step);
        self.written.push(name);
        Ok(())
    }
}
