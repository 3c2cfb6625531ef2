//! Operators and casts, by the types of their operands.

use syn::{Expr, Result};

use crate::body::{Body, Value, unit, value};
use crate::types::Ty;
use crate::{refuse, text};

/// Whether `==` on this type is Coq's.
fn is_comparable(ty: &Ty) -> bool {
    let is_container = matches!(&*ty.name, "list" | "option" | "tuple");
    ty.max().is_some() || ty.is("literal") || is_container && ty.of.iter().all(is_comparable)
}

/// An operand beside a BigInt or a BigRational, as a value of that type.
fn widened(operand: &Value, to: &str) -> Option<String> {
    let whole = match &*operand.ty.name {
        name if name == to => return Some(operand.term.clone()),
        "BigInt" | "i32" => operand.term.clone(),
        "literal" => format!("(Posz {operand})"),
        _ => return None,
    };
    Some(if to == "BigInt" {
        whole
    } else {
        format!("(ratz {whole})")
    })
}

impl Body<'_> {
    pub fn binary(&mut self, at: &syn::ExprBinary) -> Result<Value> {
        let operator = text(&at.op);
        match &*operator {
            "&&" => {
                let right = |this: &mut Self| this.expression(&at.right);
                self.either(&at.left, right, |_| Ok(value("false", "bool")))
            }
            "+=" | "|=" => {
                let (right, place) = (self.expression(&at.right)?, self.place(&at.left)?);
                let old = self.read(&place)?;
                let new = self.operator(&operator[..1], &old, &right, at)?;
                self.write(&place, new).map(|()| unit())
            }
            _ => {
                let (left, right) = (self.expression(&at.left)?, self.expression(&at.right)?);
                self.operator(&operator, &left, &right, at)
            }
        }
    }

    fn operator(
        &mut self,
        operator: &str,
        a: &Value,
        b: &Value,
        at: &syn::ExprBinary,
    ) -> Result<Value> {
        let ty = if a.ty.is("literal") { &b.ty } else { &a.ty };
        if let Some(max) = ty.max().filter(|_| a.ty.agrees(ty) && b.ty.agrees(ty)) {
            let term = match operator {
                "+" => format!("add_ {max} {a} {b}"),
                "*" => format!("mul_ {max} {a} {b}"),
                "-" => format!("difference {a} {b}"),
                "/" => format!("quotient {a} {b}"),
                "%" => format!("remainder {a} {b}"),
                "<" | "<=" | ">" | ">=" | "==" | "!=" => {
                    return Ok(value(format!("{a} {operator} {b}"), "bool"));
                }
                _ => return refuse(at, "an operator"),
            };
            return Ok(self.bind(term, ty.clone()));
        }
        for exact in ["BigRational", "BigInt"] {
            let operands = widened(a, exact).zip(widened(b, exact));
            if let Some((a, b)) = operands.filter(|_| a.ty.is(exact) || b.ty.is(exact)) {
                return match (operator, exact) {
                    ("+" | "-" | "*", _) => Ok(value(format!("({a} {operator} {b})%R"), exact)),
                    ("/", "BigRational") => Ok(self.bind(format!("divided {a} {b}"), exact)),
                    _ => refuse(at, "an operator"),
                };
            }
        }
        Ok(match (&*a.ty.name, operator, &*b.ty.name) {
            ("ring", "+" | "-" | "*", "ring") | ("word", "+" | "-" | "*", "word") => {
                value(format!("({a} {operator} {b})%R"), ty.clone())
            }
            // rustc refuses a literal that is shifted out of its type.
            ("literal", "<<", "literal")
                if text(&at.left) == "1" && matches!(*at.right, Expr::Lit(_)) =>
            {
                value(format!("two_to {b}"), "literal")
            }
            ("i64", ">>", "literal") if text(&at.right) == "63" => {
                value(format!("shift_63 {a}"), "i64")
            }
            ("i64", "^", "i64") => self.bind(format!("xor {a} {b}"), "i64"),
            ("choice", "|", "choice") => value(format!("{a} || {b}"), "choice"),
            (_, "==", _) if a.ty == b.ty => self.equal(a, b, at)?,
            _ => return refuse(at, "an operator"),
        })
    }

    fn equal(&self, a: &Value, b: &Value, at: &syn::ExprBinary) -> Result<Value> {
        let term = match self.program.types.get(&a.ty.name) {
            None if is_comparable(&a.ty) => format!("{a} == {b}"),
            Some(declared)
                if declared.derives.contains("PartialEq") && declared.variants[0].0.is_empty() =>
            {
                let mut terms = Vec::new();
                for (name, _) in &declared.variants[0].1 {
                    let (a, b) = (self.field(a, name, at)?, self.field(b, name, at)?);
                    terms.push(self.equal(&a, &b, at)?.term);
                }
                terms.join(" && ")
            }
            _ => return refuse(at, "an operator"),
        };
        Ok(value(term, "bool"))
    }

    pub fn cast(&mut self, cast: &syn::ExprCast) -> Result<Value> {
        let (given, ty) = (self.expression(&cast.expr)?, self.ty(&cast.ty)?);
        let term = match (&*given.ty.name, &*ty.name) {
            ("usize", "u64" | "u128") => given.term,
            ("u64", "usize") => format!("truncated usize_max {given}"),
            ("i64", "u64") => format!("as_unsigned 64 {given}"),
            ("i128", "u128") => format!("as_unsigned 128 {given}"),
            ("u128", "i128") => format!("as_i128 {given}"),
            _ => return refuse(cast, "a cast"),
        };
        Ok(value(term, ty))
    }
}
