//! Statements, and the expressions that choose or repeat.

use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{Expr, Pat, Result, Stmt, Token};

use crate::body::{Body, Kind, Nested, Step, Value, binder, tuple, unit, value};
use crate::{refuse, text};

impl Body<'_> {
    pub fn statements(&mut self, statements: &[Stmt]) -> Result<Value> {
        let (scope, mut result) = (self.scope.len(), unit());
        for (k, statement) in statements.iter().enumerate() {
            match statement {
                Stmt::Local(local) => self.local(local)?,
                Stmt::Macro(call) if call.mac.path.is_ident("ensure") => self.ensure(&call.mac)?,
                Stmt::Expr(last, None) if k + 1 == statements.len() => {
                    result = self.unchecked(last)?
                }
                Stmt::Expr(expression, _) => drop(self.expression(expression)?),
                _ => return refuse(statement, "a statement"),
            }
        }
        self.scope.truncate(scope);
        Ok(result)
    }

    fn local(&mut self, local: &syn::Local) -> Result<()> {
        let is_name = matches!(&local.pat, Pat::Ident(name) if name.ident == text(name));
        match local.init.as_ref().map(|init| (&*init.expr, &init.diverge)) {
            None if is_name => {
                let later = self.fresh(&text(&local.pat), "?");
                self.declare(text(&local.pat), later, Kind::Mutable);
            }
            // With `move` it would keep copies, which later writes do not reach.
            Some((Expr::Closure(closure), None)) if is_name && closure.capture.is_none() => {
                let kind = Kind::Closure(closure.clone().into(), self.scope.clone());
                self.declare(text(&local.pat), unit(), kind);
            }
            Some((expression, None)) => {
                let given = self.expression(expression)?;
                self.pattern(&local.pat, given)?;
            }
            _ => return refuse(local, "a statement"),
        }
        Ok(())
    }

    /// An error keeps no state, so none may follow a write to a `&mut` parameter.
    pub fn may_fail(&self, at: &impl ToTokens) -> Result<()> {
        match self.wrote_parameter {
            true => refuse(at, "an error after a write"),
            false => Ok(()),
        }
    }

    /// The arguments of a message. Its text is not kept, but they could panic.
    pub fn message<'e>(&mut self, arguments: impl Iterator<Item = &'e Expr>) -> Result<Value> {
        for argument in arguments {
            self.expression(argument)?;
        }
        Ok(value("tt", "message"))
    }

    pub fn macro_arguments(call: &syn::Macro) -> Result<Vec<Expr>> {
        let arguments = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated)?;
        Ok(arguments.into_iter().collect())
    }

    fn ensure(&mut self, call: &syn::Macro) -> Result<()> {
        let arguments = Self::macro_arguments(call)?;
        let [condition, class, _, rest @ ..] = &arguments[..] else {
            return refuse(call, "a macro");
        };
        let holds = self.expression(condition)?;
        self.may_fail(call)?;
        let failure = self.nested(|this| {
            this.message(rest.iter())?;
            Ok(this.bind(format!("Err {}Error", text(class)), "never"))
        })?;
        let term = format!("if {holds} then Ok tt else {}", failure.returning(&[]));
        self.bind(term, "tuple");
        Ok(())
    }

    /// Runs one of the branches. `choose` puts their terms together.
    pub fn branch(&mut self, branches: &[Nested], choose: impl Fn(&[String]) -> String) -> Value {
        let mut state: Vec<_> = branches.iter().flat_map(|b| b.written.clone()).collect();
        state.sort();
        state.dedup();
        let terms: Vec<_> = branches.iter().map(|b| b.returning(&state)).collect();
        let types = branches.iter().map(|branch| &branch.value.ty);
        let is_vague = |ty: &&crate::types::Ty| ty.holds("?") || ty.holds("literal");
        let ty = types.min_by_key(is_vague).cloned();
        self.bind_with(choose(&terms), ty.unwrap_or("?".into()), &state)
    }

    pub fn either(
        &mut self,
        condition: &Expr,
        then: impl FnOnce(&mut Self) -> Result<Value>,
        otherwise: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let holds = self.expression(condition)?;
        let branches = [self.nested(then)?, self.nested(otherwise)?];
        self.check_same_views(&branches, condition)?;
        let choose = |terms: &[String]| format!("if {holds} then {} else {}", terms[0], terms[1]);
        Ok(self.branch(&branches, choose))
    }

    /// Which variable a view borrows from must not depend on the run.
    fn check_same_views(&self, branches: &[Nested], at: &Expr) -> Result<()> {
        let is_borrow = |b: &Nested| b.value.ty.holds("view") || b.value.ty.holds("writing");
        match branches.iter().any(is_borrow) {
            true => refuse(at, "a choice of mutable slices"),
            false => Ok(()),
        }
    }

    pub fn matching(&mut self, choice: &syn::ExprMatch) -> Result<Value> {
        let subject = self.expression(&choice.expr)?;
        let (mut patterns, mut branches) = (Vec::new(), Vec::new());
        for arm in &choice.arms {
            if let Some((_, guard)) = &arm.guard {
                return refuse(guard, "a guard");
            }
            branches.push(self.nested(|this| {
                patterns.push(this.case(&arm.pat, &subject)?);
                this.unchecked(&arm.body)
            })?);
        }
        self.check_same_views(&branches, &choice.expr)?;
        Ok(self.branch(&branches, |terms| {
            let arm = |(pattern, term)| format!("| {pattern} => {term}\n");
            let arms: String = patterns.iter().zip(terms).map(arm).collect();
            format!("match {subject} with\n{arms}end")
        }))
    }

    /// The pattern of an arm.
    fn case(&mut self, pattern: &Pat, subject: &Value) -> Result<String> {
        match (pattern, &*subject.ty.name, &*text(pattern)) {
            (_, _, "_") => Ok("_".into()),
            (_, "option", "None") => Ok("None".into()),
            (_, "list", "[0]") if subject.ty.of[0].is("u8") => Ok("[:: 0]".into()),
            (Pat::TupleStruct(some), "option", _) if some.path.is_ident("Some") => {
                let content = self.fresh("some", subject.ty.of[0].clone());
                self.pattern(&some.elems[0], content.clone())?;
                Ok(format!("Some {content}"))
            }
            (Pat::Struct(variant), ..) => {
                let (_, mut term, fields) = self.constructor(&variant.path)?;
                for (name, ty) in fields {
                    let field = self.fresh(&name, ty);
                    term += &format!(" {field}");
                    if let Some(part) = variant.fields.iter().find(|f| text(&f.member) == name) {
                        self.pattern(&part.pat, field)?;
                    }
                }
                Ok(term)
            }
            _ => refuse(pattern, "a pattern"),
        }
    }

    pub fn for_loop(&mut self, each: &syn::ExprForLoop) -> Result<Value> {
        let list = self.expression(&each.expr)?;
        let list = self.listed(list, &each.expr)?;
        let item = self.fresh("item", list.ty.of[0].clone());
        let body = self.nested(|this| {
            this.pattern(&each.pat, item.clone())?;
            this.turn(&each.body.stmts)
        })?;
        // A later turn could fail after this one's write.
        if self.is_fallible {
            self.may_fail(&each.expr)?;
        }
        let (state, names) = (tuple(&body.written), binder(&body.written));
        let term = format!(
            "loop {list} {state} (fun {names} {item} =>\n{})",
            body.ending(&state)
        );
        Ok(self.bind_with(term, "tuple".into(), &body.written))
    }

    /// A loop's body. If it starts with `if … { …; continue; }`, the rest is that `if`'s `else`.
    fn turn(&mut self, statements: &[Stmt]) -> Result<Value> {
        if let [Stmt::Expr(Expr::If(skip), _), rest @ ..] = statements
            && let [then @ .., last] = &skip.then_branch.stmts[..]
            && text(last) == "continue;"
            && skip.else_branch.is_none()
        {
            return self.either(
                &skip.cond,
                |this| this.statements(then),
                |this| this.turn(rest),
            );
        }
        self.statements(statements)
    }

    pub fn assignment(&mut self, left: &Expr, new: Value) -> Result<Value> {
        if let Expr::Tuple(pair) = left {
            let new = self.define("pair", &new);
            for (k, part) in pair.elems.iter().enumerate() {
                let field = self.field(&new, &k.to_string(), left)?;
                self.assignment(part, field)?;
            }
        } else {
            let place = self.place(left)?;
            self.write(&place, new)?;
        }
        Ok(unit())
    }

    /// `Err(ErrorClass::….because(…))`, which ends the function or the closure.
    pub fn error(&mut self, cause: &Expr, ty: crate::types::Ty) -> Result<Value> {
        if let Expr::MethodCall(because) = cause
            && because.method == "because"
            && let Some(class) = text(&because.receiver).strip_prefix("ErrorClass::")
        {
            self.message(because.args.iter())?;
            self.may_fail(cause)?;
            if !ty.is_unit() {
                return Ok(self.bind(format!("Err {class}Error"), ty));
            }
            self.steps
                .push(Step::Bind("(_ : unit)".into(), format!("Err {class}Error")));
            return Ok(unit());
        }
        refuse(cause, "an error")
    }
}
