//! Expressions.
//!
//! An `Err` leaves a function as soon as it is made, so a `Result` stands for its `Ok` value. That
//! is right only if the `Result` goes straight to `?` or is returned, and any other use is refused.

use quote::ToTokens;
use syn::{Expr, Lit, RangeLimits, Result, UnOp};

use crate::body::{Body, Kind, Value, tuple, unit, value};
use crate::program::Labelled;
use crate::types::Ty;
use crate::{refuse, text};

/// Coq writes a `nat` in unary.
const LARGEST_LITERAL: usize = 4096;

impl Body<'_> {
    pub fn expression(&mut self, expression: &Expr) -> Result<Value> {
        let result = self.unchecked(expression)?;
        match result.ty.holds("result") {
            true => refuse(expression, "a Result that is kept"),
            false => Ok(result),
        }
    }

    pub fn expressions<'e>(
        &mut self,
        all: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<Vec<Value>> {
        all.into_iter().map(|one| self.expression(one)).collect()
    }

    /// An expression that may be a `Result`.
    pub fn unchecked(&mut self, expression: &Expr) -> Result<Value> {
        match expression {
            Expr::Lit(literal) => Self::literal(&literal.lit),
            Expr::Path(path) => self.path(path),
            Expr::Paren(inner) => self.unchecked(&inner.expr),
            Expr::Reference(to) if to.mutability.is_none() => self.shared(&to.expr),
            Expr::Unary(unary) => match (unary.op, self.shared(&unary.expr)?) {
                (UnOp::Deref(_), operand) => Ok(operand),
                (UnOp::Neg(_), n) if n.ty.is("literal") => {
                    Ok(value(format!("(- Posz {n})%R"), "i32"))
                }
                _ => refuse(unary, "an operator"),
            },
            Expr::Binary(binary) => self.binary(binary),
            Expr::Cast(cast) => self.cast(cast),
            Expr::Field(field) => {
                let base = self.base(&field.base)?;
                self.field(&base, &text(&field.member), field)
            }
            Expr::Index(entry) => {
                let list = self.shared(&entry.expr)?;
                Ok(match self.subscript(&list, &entry.index)? {
                    range if range.ty.is("range") => {
                        self.bind(format!("slice {list} {range}"), list.ty)
                    }
                    k => self.bind(format!("at_index {list} {k}"), list.ty.of[0].clone()),
                })
            }
            Expr::Range(range) => self.range(range, None),
            Expr::Tuple(parts) if parts.elems.len() != 1 => {
                let parts = self.expressions(&parts.elems)?.into_iter();
                let (terms, types): (Vec<_>, Vec<_>) = parts.map(|v| (v.term, v.ty)).unzip();
                Ok(value(tuple(&terms), Ty::new("tuple", types)))
            }
            Expr::Array(array) if array.elems.len() == 1 => {
                let only = self.expression(&array.elems[0])?;
                Ok(value(format!("[:: {only}]"), only.ty.within("list")))
            }
            Expr::Struct(literal) if literal.rest.is_none() => self.record(literal),
            Expr::Macro(call) => self.macro_call(&call.mac),
            Expr::Call(call) => self.function_call(call),
            Expr::MethodCall(call) => self.method(call),
            Expr::Try(tried) => match self.unchecked(&tried.expr)? {
                Value { term, ty } if ty.is("result") => Ok(value(term, ty.of[0].clone())),
                _ => refuse(tried, "an expression"),
            },
            Expr::Return(exit) => match exit.expr.as_deref() {
                Some(Expr::Call(call)) if text(&call.func) == "Err" => {
                    self.error(&call.args[0], unit().ty)
                }
                _ => refuse(exit, "an early return"),
            },
            Expr::Block(block) if block.label.is_none() => self.statements(&block.block.stmts),
            Expr::If(choice) => self.either(
                &choice.cond,
                |this| this.statements(&choice.then_branch.stmts),
                |this| match &choice.else_branch {
                    Some((_, otherwise)) => this.unchecked(otherwise),
                    None => Ok(unit()),
                },
            ),
            Expr::Match(choice) => self.matching(choice),
            Expr::ForLoop(each) => self.for_loop(each),
            Expr::Assign(assignment) => {
                let new = self.expression(&assignment.right)?;
                self.assignment(&assignment.left, new)
            }
            _ => refuse(expression, "an expression"),
        }
    }

    /// What is only read.
    fn shared(&mut self, expression: &Expr) -> Result<Value> {
        match self.base(expression)? {
            result if result.ty.holds("result") => refuse(expression, "a Result that is kept"),
            view if view.ty.is("view") => self.read(&Self::viewed(&view, expression)),
            other => Ok(other),
        }
    }

    fn literal(literal: &Lit) -> Result<Value> {
        let is_plain = |c: char| c.is_ascii() && !c.is_control() && !"\"@".contains(c);
        match literal {
            Lit::Int(n)
                if n.suffix().is_empty() && n.base10_parse::<usize>()? <= LARGEST_LITERAL =>
            {
                Ok(value(n.base10_digits(), "literal"))
            }
            Lit::Str(s) if s.value().chars().all(is_plain) => {
                Ok(value(format!("\"{}\"%string", s.value()), "str"))
            }
            _ => refuse(literal, "a literal"),
        }
    }

    fn path(&mut self, path: &syn::ExprPath) -> Result<Value> {
        let Some(variable) = self.variable(&text(path)) else {
            return match self
                .named(path)
                .filter(|&k| self.program.functions[k].is_constant)
            {
                Some(constant) => self.call(constant, Vec::new(), &[], path),
                None => Self::library_constant(path),
            };
        };
        match variable.kind {
            Kind::Fixed => Ok(variable.value),
            // A later write must not change what was read here.
            Kind::Mutable => Ok(self.define("now", &variable.value)),
            Kind::Borrowed if variable.value.ty.is("list") => {
                Ok(self.define("all", &Self::view(&variable.value)))
            }
            _ => refuse(path, "a closure or a `&mut` that is moved"),
        }
    }

    pub fn field(&self, base: &Value, name: &str, at: &impl ToTokens) -> Result<Value> {
        let declared = self.program.types.get(&base.ty.name);
        let mut fields = declared.iter().flat_map(|declared| &declared.variants[0].1);
        if let Some((_, ty)) = fields.find(|field| field.0 == name) {
            let term = format!("{}_{name} {base}", self.program.qualified(&base.ty.name));
            return Ok(value(term, ty.with_argument(base.ty.of.first())));
        }
        Ok(match (&*base.ty.name, name, &base.ty.of[..]) {
            ("tuple", "0", [ty, _]) => value(format!("fst {base}"), ty.clone()),
            ("tuple", "1", [_, ty]) => value(format!("snd {base}"), ty.clone()),
            ("range", "start", _) => value(format!("start {base}"), "usize"),
            ("range", "end", _) => value(format!("stop {base}"), "usize"),
            ("word", "0", _) => value(format!("nat_of_ord {base}"), "u128"),
            _ => return refuse(at, "a field"),
        })
    }

    /// An index into `list`, or a range of it.
    pub fn subscript(&mut self, list: &Value, index: &Expr) -> Result<Value> {
        match index {
            _ if !list.ty.is("list") => refuse(index, "an index"),
            Expr::Range(range) => self.range(range, Some(list)),
            _ => self.expression(index),
        }
    }

    fn range(&mut self, range: &syn::ExprRange, list: Option<&Value>) -> Result<Value> {
        let mut end = |given: &Option<Box<Expr>>, open: Option<String>| match (given, open) {
            (Some(given), _) => self.expression(given),
            (None, Some(open)) => Ok(value(open, "usize")),
            (None, None) => refuse(range, "a range"),
        };
        let start = end(&range.start, list.map(|_| "0".into()))?;
        let stop = end(&range.end, list.map(|list| format!("size {list}")))?;
        match range.limits {
            RangeLimits::HalfOpen(_) if start.ty.is("usize") || stop.ty.is("usize") => {
                Ok(value(format!("Range {start} {stop}"), "range"))
            }
            _ => refuse(range, "a range"),
        }
    }

    /// The type that a path builds, its constructor in Coq, and its fields.
    pub fn constructor(&self, path: &syn::Path) -> Result<(String, String, Labelled)> {
        let written = text(path);
        let (name, variant) = written.split_once("::").unwrap_or((&written, ""));
        let name = self.own_name(name);
        let mut variants = self
            .program
            .types
            .get(&name)
            .into_iter()
            .flat_map(|d| &d.variants);
        let Some((_, fields)) = variants.find(|known| known.0 == variant) else {
            return refuse(path, "a type");
        };
        let term = format!("{}_{variant}", self.program.qualified(&name));
        Ok((name, term, fields.clone()))
    }

    fn record(&mut self, literal: &syn::ExprStruct) -> Result<Value> {
        let (name, mut term, fields) = self.constructor(&literal.path)?;
        let given = self.expressions(literal.fields.iter().map(|field| &field.expr))?;
        let mut argument = None;
        for (field, ty) in fields {
            let mut labels = literal.fields.iter().map(|field| text(&field.member));
            let Some(k) = labels.position(|label| label == field) else {
                return refuse(literal, "a field");
            };
            argument = argument.or(ty.argument(&given[k].ty));
            let wanted = ty.with_argument(argument.as_ref());
            term += &format!(" {}", self.convert(given[k].clone(), &wanted, literal)?);
        }
        Ok(value(term, Ty::new(&name, Vec::from_iter(argument))))
    }

    fn macro_call(&mut self, call: &syn::Macro) -> Result<Value> {
        let tokens = &call.tokens;
        match (&*text(&call.path), syn::parse2(quote::quote!([#tokens]))) {
            ("format", _) => self.message(Self::macro_arguments(call)?.iter().skip(1)),
            ("vec", Ok(Expr::Repeat(repeat))) => {
                let (item, count) = (
                    self.expression(&repeat.expr)?,
                    self.expression(&repeat.len)?,
                );
                Ok(value(
                    format!("vec_ {item} {count}"),
                    item.ty.within("list"),
                ))
            }
            _ => refuse(call, "a macro"),
        }
    }

    fn function_call(&mut self, call: &syn::ExprCall) -> Result<Value> {
        let (name, arguments) = (text(&call.func), Vec::from_iter(&call.args));
        if let (Expr::Path(path), None) = (&*call.func, self.variable(&name)) {
            match (self.named(path), &*name, &arguments[..]) {
                (Some(number), ..) => return self.call(number, Vec::new(), &arguments, call),
                (_, "Err", [cause]) => return self.error(cause, Ty::from("?").within("result")),
                (_, "repeat_with", [closure]) => return self.repeat_with(closure),
                _ => {}
            }
        }
        let given = self.expressions(arguments)?;
        self.apply(&call.func, given)
    }

    /// `given` where Rust expects the type `wanted`.
    pub fn convert(&mut self, given: Value, wanted: &Ty, at: &impl ToTokens) -> Result<Value> {
        let term = match (&*given.ty.name, &*wanted.name) {
            _ if given.ty.agrees(wanted) => given.term,
            ("literal", "i32" | "i64" | "BigInt" | "signed") => format!("Posz {given}"),
            ("converted", "BigInt") | ("BigRational", "into") => given.term,
            ("BigInt", "into") => format!("ratz {given}"),
            ("list", "source") if given.ty.of[0].agrees(&wanted.of[0]) => format!("finite {given}"),
            _ => return refuse(at, &format!("a {} as a {}", given.ty.name, wanted.name)),
        };
        Ok(value(term, wanted.clone()))
    }
}
