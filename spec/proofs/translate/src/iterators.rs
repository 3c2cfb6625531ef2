//! The methods of slices and iterators.

use syn::{Expr, ExprClosure, ExprMethodCall, Pat, Result};

use crate::body::{Body, Kind, Value, binder, tuple, unit, value};
use crate::types::Ty;
use crate::{refuse, text};

fn pairs(left: &Ty, right: &Ty) -> Ty {
    Ty::new("tuple", [left.clone(), right.clone()]).within("list")
}

impl Body<'_> {
    /// The items of something that has an end.
    pub fn listed(&mut self, given: Value, at: &Expr) -> Result<Value> {
        match &*given.ty.name {
            "list" => Ok(given),
            "range" => Ok(value(
                format!("items {given}"),
                Ty::from("usize").within("list"),
            )),
            _ => refuse(at, "an iterator"),
        }
    }

    /// `collect` and `sum`, which stop at the first `Err` among their items.
    pub fn gathered(&mut self, list: Value, call: &ExprMethodCall) -> Result<Value> {
        let is_fallible = list.ty.of[0].is("result");
        let item = if is_fallible {
            &list.ty.of[0].of[0]
        } else {
            &list.ty.of[0]
        };
        let Value { term, ty } = match (call.method == "sum", &*item.name, item.max()) {
            (false, ..) => value(&list.term, item.within("list")),
            (_, "BigInt" | "BigRational", _)
                if call.turbofish.is_none() || item.is("BigRational") =>
            {
                value(format!("exact_sum_ {list}"), item.clone())
            }
            (_, _, Some(max)) if !is_fallible => {
                self.bind(format!("sum_ {max} {list}"), item.clone())
            }
            _ => return refuse(&call.method, "a method"),
        };
        Ok(value(
            term,
            if is_fallible { ty.within("result") } else { ty },
        ))
    }

    pub fn list_method(&mut self, given: Value, call: &ExprMethodCall) -> Result<Value> {
        let (name, arguments) = (text(&call.method), Vec::from_iter(&call.args));
        if let ("zip", [other]) = (&*name, &arguments[..]) {
            return self.zip(given, other);
        }
        let v = self.listed(given, &call.receiver)?;
        let item = v.ty.of[0].clone();
        // These two advance the iterator, which must not be seen again.
        if matches!(&*name, "nth" | "all") && !matches!(*call.receiver, Expr::MethodCall(_)) {
            return refuse(call, "an iterator that is kept");
        }
        Ok(match (&*name, &arguments[..]) {
            ("iter" | "into_iter" | "cloned" | "copied" | "clone", []) => v,
            ("len", []) => value(format!("len_ {v}"), "usize"),
            ("first", []) => value(format!("first_ {v}"), item.within("option")),
            ("enumerate", []) => value(format!("enumerate {v}"), pairs(&"usize".into(), &item)),
            ("get" | "nth", [k]) => {
                let k = self.expression(k)?;
                let k = self.convert(k, &"usize".into(), call)?;
                value(format!("get {v} {k}"), item.within("option"))
            }
            ("chunks", [n]) => {
                let n = self.expression(n)?;
                self.bind(format!("chunks {v} {n}"), v.ty.within("list"))
            }
            ("chain" | "eq", [other]) => {
                let u = self.expression(other)?;
                match (self.listed(u, other)?, &*name) {
                    (u, "chain") => value(format!("chain_ {v} {u}"), v.ty),
                    (u, _) if item.is("usize") => value(format!("{v} == {u}"), "bool"),
                    _ => return refuse(&call.method, "a method"),
                }
            }
            ("map", [function]) => self.map(&v, function)?,
            ("flat_map" | "all", [function]) => {
                let f = self.pure_lambda(function, &[item])?;
                match (&*name, &*f.ty.name) {
                    ("flat_map", "list") if !f.ty.holds("result") => {
                        self.bind(format!("flat_map_ {v} {f}"), f.ty)
                    }
                    ("all", "bool") => self.bind(format!("all_ {v} {f}"), "bool"),
                    _ => return refuse(function, "a closure"),
                }
            }
            ("fold", [start, function]) => {
                let start = self.expression(start)?;
                let f = self.pure_lambda(function, &[start.ty.clone(), item])?;
                let start = self.convert(start, &f.ty, call)?;
                self.bind(format!("loop {v} {start} {f}"), f.ty)
            }
            _ => return refuse(&call.method, "a method"),
        })
    }

    fn zip(&mut self, left: Value, other: &Expr) -> Result<Value> {
        let right = self.expression(other)?;
        let (name, left, right) = match (left.ty.is("source"), right.ty.is("source")) {
            (true, _) => ("source_zip_", left, self.listed(right, other)?),
            (_, true) => ("zip_source_", self.listed(left, other)?, right),
            _ => (
                "zip_",
                self.listed(left, other)?,
                self.listed(right, other)?,
            ),
        };
        let ty = pairs(&left.ty.of[0], &right.ty.of[0]);
        Ok(self.bind(format!("{name} {left} {right}"), ty))
    }

    fn map(&mut self, v: &Value, function: &Expr) -> Result<Value> {
        let (item, body) = self.lambda(function, &v.ty.of)?;
        let (result, written) = (&body.value, &body.written);
        if written.is_empty() {
            let term = format!("each {v} (fun {item} =>\n{})", body.returning(&[]));
            return Ok(self.bind(term, result.ty.within("list")));
        }
        // With `move` it would write to a copy.
        if written.len() > 1 || text(function).starts_with("move") || result.ty.holds("result") {
            return refuse(function, "a closure that writes");
        }
        self.undrained += 1;
        let (state, names) = (tuple(written), binder(written));
        let steps = body.ending(&format!("({result}, {state})"));
        let term = format!("each_writing {v} {state} (fun {names} {item} =>\n{steps})");
        Ok(self.bind_with(term, result.ty.within("writing"), written))
    }

    /// The closure owns the one stream that it draws from.
    pub fn repeat_with(&mut self, function: &Expr) -> Result<Value> {
        let (_, body) = self.lambda(function, &[])?;
        let is_stream = |name: &String| {
            let mut values = self.scope.iter().map(|variable| &variable.value);
            values.any(|value| value.term == *name && value.ty.is("stream"))
        };
        match &body.written[..] {
            [state] if is_stream(state) && text(function).starts_with("move|") => {
                let steps = body.ending(&format!("({}, {state})", body.value));
                let term = format!("repeat_with {state} (fun {state} =>\n{steps})");
                Ok(self.define("endless", &value(term, body.value.ty.within("source"))))
            }
            _ => refuse(function, "a closure that writes"),
        }
    }

    /// `v.iter_mut().zip(u).for_each(|(a, b)| …)`, where the closure writes to `a` alone.
    pub fn update_each(&mut self, call: &ExprMethodCall, closure: &ExprClosure) -> Result<Value> {
        if let Expr::MethodCall(zip) = &*call.receiver
            && let Expr::MethodCall(iter) = &*zip.receiver
            && (zip.method == "zip" && iter.method == "iter_mut")
            && let Some(Pat::Tuple(pair)) = closure.inputs.first()
            && let [Pat::Ident(own), other] = Vec::from_iter(&pair.elems)[..]
        {
            let place = self.borrow(&iter.receiver)?;
            let (old, u) = (self.read(&place)?, self.expression(&zip.args[0])?);
            if let (true, [item], [other_item]) = (old.ty.is("list"), &old.ty.of[..], &u.ty.of[..])
            {
                let (a, b) = (
                    self.fresh("own", item.clone()),
                    self.fresh("other", other_item.clone()),
                );
                let (u, wrote) = (
                    self.convert(u, &b.ty.within("source"), call)?,
                    self.wrote_parameter,
                );
                let body = self.nested(|this| {
                    this.declare(text(own), a.clone(), Kind::Borrowed);
                    this.pattern(other, b.clone())?;
                    this.expression(&closure.body)
                })?;
                self.wrote_parameter = wrote;
                if body.written == [a.term.clone()] {
                    let term = format!(
                        "update_each {old} {u} (fun {a} {b} =>\n{})",
                        body.ending(&a.term)
                    );
                    let new = self.bind(term, old.ty);
                    return self.write(&place, new).map(|()| unit());
                }
            }
        }
        refuse(&call.method, "a method")
    }
}
