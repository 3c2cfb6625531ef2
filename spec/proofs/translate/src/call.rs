//! Functions and closures: their definitions, and calls of them.

use quote::ToTokens;
use syn::{Error, Expr, FnArg, Generics, Pat, Result, ReturnType, Stmt, Type, Visibility};

use crate::body::{Body, Kind, Nested, Value, value};
use crate::program::{Function, Program, check_no_attribute};
use crate::types::Ty;
use crate::{refuse, text};

#[derive(Clone)]
pub struct Parameter {
    ty: Ty,
    is_borrowed: bool,
    /// Whether every call runs `for … in parameter.zip(…)` to its end.
    is_drained: bool,
}

#[derive(Clone)]
pub struct Signature {
    parameters: Vec<Parameter>,
    /// The kind of its type parameter.
    kind: Option<&'static str>,
    result: Ty,
}

impl Program {
    /// Translates a function when it is first needed.
    pub fn signature(&mut self, number: usize) -> Result<Signature> {
        let function = &mut self.functions[number];
        if let Some(signature) = &function.signature {
            return Ok(signature.clone());
        }
        let (item, name, file) = (function.item.clone(), function.coq_name(), function.file);
        if std::mem::replace(&mut function.is_begun, true) {
            return refuse(&item.sig.ident, "recursion");
        }
        let (owner, path) = (function.owner.clone(), self.files[file].path.clone());
        let located = |cause: Error| Error::new(cause.span(), format!("{path}: {cause}"));
        let translated = Body::new(self, file, owner).function(&item);
        let (signature, definition) = translated.map_err(located)?;
        self.files[file].definitions += &format!("Definition {name} {definition}.\n\n");
        self.functions[number].signature = Some(signature.clone());
        Ok(signature)
    }
}

impl Body<'_> {
    /// Takes note of the one type parameter, and gives its binders.
    pub fn generics(&mut self, generics: &Generics) -> Result<String> {
        let parameters: Vec<_> = generics.type_params().collect();
        let bounds: String = parameters.iter().map(text).collect();
        let clause = text(&generics.where_clause);
        let (name, kind, binders) = match (&*bounds, &*clause, generics.const_params().count()) {
            ("", "", 0) => return Ok(String::new()),
            ("T" | "T:Clone", "", 0) => ("T", "any", "{T' : Type}"),
            ("R", "", 0) => ("R", "any", "{T' : Type}"),
            ("R:Ring", "", 0) => ("R", "ring", "{T' : comRingType} (embed' : int -> T')"),
            ("T", "whereT:Clone+Neg<Output=T>+From<i8>,", 0) => {
                ("T", "signed", "(fits' : pred int)")
            }
            _ => return refuse(generics, "a signature"),
        };
        self.parameter = Some((name.into(), kind));
        Ok(binders.into())
    }

    fn function(mut self, item: &syn::ItemFn) -> Result<(Signature, String)> {
        check_no_attribute(item)?;
        if !text(&item.sig).starts_with("fn") {
            return refuse(&item.sig, "a signature");
        }
        let mut binders = self.generics(&item.sig.generics)?;
        let declared = match &item.sig.output {
            ReturnType::Type(_, ty) => self.ty(ty)?,
            ReturnType::Default => "tuple".into(),
        };
        self.is_fallible = declared.is("result");
        let (mut parameters, mut borrowed) = (Vec::new(), Vec::new());
        let body = self.nested(|this| {
            for input in &item.sig.inputs {
                let (given, parameter) = this.input(input, &item.block.stmts)?;
                binders += &format!(" ({given} : {})", this.coq(&given.ty));
                borrowed.extend(parameter.is_borrowed.then_some(given.term));
                parameters.push(parameter);
            }
            let result = this.statements(&item.block.stmts)?;
            match declared.holds("source") && !result.ty.holds("result") {
                true => Ok(result),
                false => this.convert(result, &declared, &item.sig.output),
            }
        })?;
        let (kind, result) = (self.parameter.as_ref().map(|p| p.1), body.value.ty.clone());
        let ty = if borrowed.is_empty() {
            self.coq(&result)
        } else {
            "_".into()
        };
        let definition = format!("{binders} : outcome {ty} :=\n{}", body.returning(&borrowed));
        Ok((
            Signature {
                parameters,
                kind,
                result,
            },
            definition,
        ))
    }

    fn input(&mut self, input: &FnArg, statements: &[Stmt]) -> Result<(Value, Parameter)> {
        let (given, is_borrowed, name) = match input {
            FnArg::Receiver(_) if matches!(&*text(input), "self" | "&self") => {
                let given = self.fresh("self", self.ty(&syn::parse_quote!(Self))?);
                self.declare("self".into(), given.clone(), Kind::Fixed);
                (given, false, String::new())
            }
            FnArg::Receiver(_) => return refuse(input, "a signature"),
            FnArg::Typed(typed) => match (&*typed.ty, &*typed.pat) {
                (Type::Reference(to), Pat::Ident(name)) if to.mutability.is_some() => {
                    let (ty, name) = (self.ty(&to.elem)?, text(&name.ident));
                    // A vector could change its length, which a slice cannot.
                    if ty.is("list") && !matches!(*to.elem, Type::Slice(_)) {
                        return refuse(to, "a type");
                    }
                    let given = self.fresh(&name, ty);
                    self.declare(name, given.clone(), Kind::Borrowed);
                    (given, true, String::new())
                }
                (ty, pattern) => {
                    let given = self.fresh("argument", self.ty(ty)?);
                    self.pattern(pattern, given.clone())?;
                    (given, false, text(pattern))
                }
            },
        };
        // Its one mention must be that loop, or the name could stand for something else there.
        let mentions: usize = statements
            .iter()
            .map(|s| text(s).matches(&name).count())
            .sum();
        let drains = |statement: &Stmt| match statement {
            Stmt::Expr(Expr::ForLoop(each), _) => matches!(&*each.expr,
                Expr::MethodCall(zip) if zip.method == "zip" && text(&zip.receiver) == name),
            _ => false,
        };
        let is_drained = !self.is_fallible && mentions == 1 && statements.iter().any(drains);
        let ty = given.ty.clone();
        Ok((
            given,
            Parameter {
                ty,
                is_borrowed,
                is_drained,
            },
        ))
    }

    /// The one function that `qualifier::name`, or `name` alone, can mean in this file.
    pub fn find(&self, qualifier: Option<&str>, name: &str) -> Option<usize> {
        let Program {
            files, functions, ..
        } = &*self.program;
        let folder = |file: usize| files[file].path.rsplit_once('/').map(|parts| parts.0);
        let is_near = |f: &Function| folder(f.file) == folder(self.file);
        let matching = |test: &dyn Fn(&Function) -> bool| -> Vec<usize> {
            let is_meant = |&k: &usize| functions[k].item.sig.ident == name && test(&functions[k]);
            (0..functions.len()).filter(is_meant).collect()
        };
        let own = matching(&|f| f.owner.is_none() && f.file == self.file);
        let found = match qualifier {
            None if !own.is_empty() => own,
            None => matching(&|f| match &f.item.vis {
                _ if f.owner.is_some() => false,
                Visibility::Inherited => false,
                scope => text(scope) != "pub(super)" || is_near(f),
            }),
            Some(qualifier) => matching(&|f| match &f.owner {
                Some(owner) => *owner == self.own_name(qualifier),
                None => is_near(f) && files[f.file].path.ends_with(&format!("/{qualifier}.rs")),
            }),
        };
        (found.len() == 1).then(|| found[0])
    }

    /// Calls a function on `given`, and then on `rest`.
    pub fn call(
        &mut self,
        number: usize,
        mut given: Vec<Value>,
        rest: &[&Expr],
        at: &impl ToTokens,
    ) -> Result<Value> {
        let Signature {
            parameters,
            kind,
            result,
        } = self.program.signature(number)?;
        let mut places = Vec::new();
        for (argument, parameter) in rest.iter().zip(&parameters[given.len()..]) {
            given.push(if parameter.is_borrowed {
                let place = self.borrow(argument)?;
                let content = self.read(&place)?;
                places.push(place);
                content
            } else {
                self.expression(argument)?
            });
        }
        if places.len() != parameters.iter().filter(|p| p.is_borrowed).count() {
            return refuse(at, "a call that writes");
        }
        let mut pairs = parameters.iter().zip(&given);
        let argument = pairs.find_map(|(parameter, given)| parameter.ty.argument(&given.ty));
        let function = &self.program.functions[number];
        let module = &self.program.files[function.file].module;
        let mut term = format!("@{module}.{}", function.coq_name());
        term += match (kind, argument.as_ref().map(|ty| &*ty.name)) {
            (None | Some("any"), _) => "",
            (Some("ring"), Some("ring")) => " embed'",
            (Some("ring"), Some("word")) => " (embed word_bits)",
            (Some("signed"), Some("i64")) => " is_i64",
            _ => return refuse(at, "a type argument"),
        };
        for (parameter, mut given) in parameters.iter().zip(given) {
            if given.ty.is("writing") && parameter.is_drained {
                self.undrained -= 1;
                given = value(format!("drained {given}"), Ty::new("source", given.ty.of));
            }
            let wanted = parameter.ty.with_argument(argument.as_ref());
            term += &format!(" {}", self.convert(given, &wanted, at)?);
        }
        if result.is("result") {
            self.may_fail(at)?;
        }
        let news: Vec<_> = places.iter().map(|_| self.fresh("new", "?").term).collect();
        let result = self.bind_with(term, result.with_argument(argument.as_ref()), &news);
        for (place, new) in places.iter().zip(news) {
            self.write(place, value(new, "?"))?;
        }
        Ok(result)
    }

    /// Applies a closure, or a function that is named.
    pub fn apply(&mut self, function: &Expr, given: Vec<Value>) -> Result<Value> {
        match (function, self.variable(&text(function))) {
            (Expr::Closure(closure), _) => self.closure(closure, self.scope.clone(), given),
            (_, Some(variable)) => match variable.kind {
                Kind::Closure(closure, scope) => self.closure(&closure, scope, given),
                _ => refuse(function, "a call"),
            },
            (Expr::Path(path), _) => match self.named(path) {
                Some(number) => self.call(number, given, &[], function),
                None => self.library_function(path, &given),
            },
            _ => refuse(function, "a call"),
        }
    }

    pub fn named(&self, path: &syn::ExprPath) -> Option<usize> {
        match text(path).split("::").collect::<Vec<_>>()[..] {
            [name] => self.find(None, name),
            [qualifier, name] => self.find(Some(qualifier), name),
            _ => None,
        }
    }

    fn closure(
        &mut self,
        closure: &syn::ExprClosure,
        scope: Vec<crate::body::Variable>,
        given: Vec<Value>,
    ) -> Result<Value> {
        if !text(closure).trim_start_matches("move").starts_with('|') {
            return refuse(closure, "a closure");
        }
        let outer = std::mem::replace(&mut self.scope, scope);
        for (pattern, given) in closure.inputs.iter().zip(given) {
            self.pattern(pattern, given)?;
        }
        let result = self.unchecked(&closure.body)?;
        self.scope = outer;
        Ok(result)
    }

    /// The binders and the body of a closure with arguments of these types.
    pub fn lambda(&mut self, function: &Expr, types: &[Ty]) -> Result<(String, Nested)> {
        let given: Vec<_> = types
            .iter()
            .map(|ty| self.fresh("item", ty.clone()))
            .collect();
        let binders: Vec<_> = given.iter().map(|given| given.term.clone()).collect();
        let body = self.nested(|this| this.apply(function, given))?;
        Ok((binders.join(" "), body))
    }

    /// A closure that writes nothing outside itself. Its type is that of its result.
    pub fn pure_lambda(&mut self, function: &Expr, types: &[Ty]) -> Result<Value> {
        let (binders, body) = self.lambda(function, types)?;
        if !body.written.is_empty() {
            return refuse(function, "a closure that writes");
        }
        let term = format!("fun {binders} =>\n{}", body.returning(&[]));
        Ok(value(term, body.value.ty))
    }
}
