//! Which name of `tie/Rust.v` a function or method of a library has.

use syn::{Expr, ExprMethodCall, ExprPath, Result};

use crate::body::{Body, Value, unit, value};
use crate::types::Ty;
use crate::{refuse, text};

impl Body<'_> {
    pub fn library_constant(path: &ExprPath) -> Result<Value> {
        Ok(match &*text(path) {
            "BigInt::ZERO" => value("Posz 0", "BigInt"),
            "i64::MAX" => value("i64_max_", "i64"),
            "i128::MAX" => value("i128_max_", "i128"),
            _ => return refuse(path, "a path"),
        })
    }

    pub fn library_function(&mut self, path: &ExprPath, given: &[Value]) -> Result<Value> {
        let types: Vec<_> = given.iter().map(|given| &*given.ty.name).collect();
        let a = given.first().cloned().unwrap_or_else(unit);
        let (kind, words) = (self.parameter.as_ref().map(|p| p.1), self.has_words());
        Ok(match (&*text(path), &types[..]) {
            ("Ok", [_]) => value(a.term, a.ty.within("result")),
            ("Some", [_]) => value(format!("Some {a}"), a.ty.within("option")),
            ("Vec::new", []) | ("Vec::with_capacity", [_]) => {
                value("[::]", Ty::from("?").within("list"))
            }
            ("Vec::len", ["list"]) => value(format!("len_ {a}"), "usize"),
            ("u128::from", ["u64"]) => value(a.term, "u128"),
            ("BigInt::from", ["usize" | "literal"]) => value(format!("Posz {a}"), "BigInt"),
            ("Neg::neg", ["BigInt"]) => value(format!("(- {a})%R"), "BigInt"),
            ("BigRational::new", ["converted", "converted"]) => {
                self.bind(format!("ratio_new_ {a} {}", given[1]), "BigRational")
            }
            ("T::neg", ["signed"]) => self.bind(format!("negated fits' {a}"), "signed"),
            ("T::from", ["literal"]) if kind == Some("signed") => {
                value(format!("Posz {a}"), "signed")
            }
            ("R::embed", ["i64" | "literal"]) if kind == Some("ring") => {
                let n = self.convert(a, &"i64".into(), path)?;
                value(format!("embed' {n}"), "ring")
            }
            ("Wrapping", ["u128"]) => value(format!("wrapping_ {a}"), "word"),
            ("Wrapping", _) if words && a.term == "0" => value("0%R : Word", "word"),
            ("Secret::zeros", ["usize"]) if words => value(
                format!("secret_zeros_ {a}"),
                Ty::from("word").within("list"),
            ),
            ("Choice::from", _) if a.term == "0" => value("false", "choice"),
            ("declassify", ["list", "str"]) => a,
            _ => return refuse(path, "a function"),
        })
    }

    pub fn method(&mut self, call: &ExprMethodCall) -> Result<Value> {
        let (name, arguments) = (text(&call.method), Vec::from_iter(&call.args));
        if call.turbofish.is_some() && text(&call.turbofish) != "::<BigRational>" {
            return refuse(&call.turbofish, "a type argument");
        }
        if let Some(result) = self.writing_method(call)? {
            return Ok(result);
        }
        let a = self.base(&call.receiver)?;
        let derives = self
            .program
            .types
            .get(&a.ty.name)
            .map(|ty| ty.derives.clone());
        match (&*a.ty.name, &*name, &arguments[..]) {
            _ if derives.is_some() && !a.ty.holds("result") => match self
                .find(Some(&a.ty.name), &name)
            {
                Some(number) => self.call(number, vec![a], &arguments, call),
                None if name == "clone" && derives.is_some_and(|d| d.contains("Clone")) => Ok(a),
                None => refuse(&call.method, "a method"),
            },
            ("list", "collect" | "sum", []) => self.gathered(a, call),
            _ if a.ty.holds("result") => refuse(call, "a Result that is kept"),
            ("range", "clone", []) => Ok(a),
            ("range", "len", []) => Ok(value(format!("range_len_ {a}"), "usize")),
            ("list" | "range" | "source", ..) => self.list_method(a, call),
            ("option", "map_or", [default, function]) => {
                let (default, f) = (
                    self.expression(default)?,
                    self.pure_lambda(function, &a.ty.of)?,
                );
                let default = self.convert(default, &f.ty, call)?;
                Ok(self.bind(format!("map_or_ {a} {default} {f}"), f.ty))
            }
            _ => {
                let given = self.expressions(arguments)?;
                self.scalar_method(a, &given, call)
            }
        }
    }

    fn scalar_method(&mut self, a: Value, given: &[Value], call: &ExprMethodCall) -> Result<Value> {
        let (ty, name) = (a.ty.clone(), text(&call.method));
        Ok(match (&*ty.name, ty.max(), &*name, given) {
            (_, Some(max), "saturating_add", [b]) => {
                value(format!("saturating_add_ {max} {a} {b}"), ty)
            }
            (_, Some(max), "saturating_mul", [b]) => {
                value(format!("saturating_mul_ {max} {a} {b}"), ty)
            }
            (_, Some(max), "pow", [n]) => self.bind(format!("pow_ {max} {a} {n}"), ty),
            (_, Some(_), "max", [b]) => value(format!("max_ {a} {b}"), ty),
            ("u64", _, "ct_gt", [b]) => value(format!("ct_gt_ {a} {b}"), "choice"),
            ("choice", _, "unwrap_u8", []) => value(format!("unwrap_u8_ {a}"), "u8"),
            ("i64", _, "wrapping_sub", [b]) if b.ty == ty => {
                value(format!("wrapping_sub_ {a} {b}"), ty)
            }
            ("i64", _, "unsigned_abs", []) => value(format!("unsigned_abs_ {a}"), "u64"),
            ("i128", _, "unsigned_abs", []) => value(format!("unsigned_abs_ {a}"), "u128"),
            ("i32", _, "into", []) => value(a.term, "converted"),
            ("into", _, "into", []) => value(a.term, "BigRational"),
            ("BigInt" | "BigRational", _, "pow", [n]) if n.ty.is("literal") => {
                value(format!("exact_pow_ {a} {n}"), ty)
            }
            ("BigInt" | "any" | "signed", _, "clone", []) => a,
            ("Seed", _, "derive", [label, k]) => value(format!("derive {a} {label} {k}"), ty),
            ("Seed", _, "stream", [label, k]) => {
                value(format!("stream_ {a} {label} {k}"), "stream")
            }
            _ => return refuse(&call.method, "a method"),
        })
    }

    /// The methods that write to their receiver, or borrow from it.
    fn writing_method(&mut self, call: &ExprMethodCall) -> Result<Option<Value>> {
        let arguments: Vec<&Expr> = call.args.iter().collect();
        let (place, new, result) = match (&*text(&call.method), &arguments[..]) {
            ("extend" | "extend_from_slice" | "push", [more]) => {
                let (place, mut added) = (self.borrow(&call.receiver)?, self.expression(more)?);
                if call.method == "push" {
                    added = value(format!("[:: {added}]"), added.ty.within("list"));
                }
                let (old, added) = (self.read(&place)?, self.listed(added, more)?);
                if !old.ty.is("list") {
                    return refuse(&call.method, "a method");
                }
                (
                    place,
                    value(format!("chain_ {old} {added}"), old.ty),
                    unit(),
                )
            }
            ("next_u128", []) => {
                let place = self.borrow(&call.receiver)?;
                let old = self.read(&place)?;
                let new = value(format!("advanced_ {old}"), "stream");
                (place, new, value(format!("next_u128_ {old}"), "u128"))
            }
            ("split_at_mut", [middle]) => {
                let (view, k) = (self.expression(&call.receiver)?, self.expression(middle)?);
                if !view.ty.is("view") {
                    return refuse(&call.method, "a method");
                }
                let ty = Ty::new("tuple", [view.ty.clone(), view.ty.clone()]);
                return Ok(Some(self.bind(format!("split_at {view} {k}"), ty)));
            }
            ("for_each", [Expr::Closure(closure)]) => {
                return self.update_each(call, closure).map(Some);
            }
            _ => return Ok(None),
        };
        self.write(&place, new)?;
        Ok(Some(result))
    }
}
