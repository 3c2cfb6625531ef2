//! The types of the subset. They decide what an operator or a method means.

use syn::{GenericArgument, PathArguments, Result, Type, TypeParamBound};

use crate::body::Body;
use crate::{refuse, text};

/// Types of Rust that keep their name.
const PLAIN: [&str; 11] = [
    "usize",
    "u64",
    "u128",
    "i32",
    "i64",
    "i128",
    "bool",
    "str",
    "BigInt",
    "BigRational",
    "Seed",
];

/// A name and its arguments. References are left out, and the names that Rust does not have are in
/// lower case:
///
/// | | |
/// |---|---|
/// | `list` | a slice, a vector, or an iterator with an end |
/// | `source` | an iterator that may have no end |
/// | `writing` | an iterator whose closure writes to a variable |
/// | `view` | a mutable slice; its second argument names the variable that it borrows from |
/// | `literal` | a whole number, which takes the type of what it meets |
/// | `any`, `ring`, `signed` | a type parameter, by its bounds |
/// | `?` | not known, as for the items of an empty vector |
#[derive(Clone, Debug, PartialEq)]
pub struct Ty {
    pub name: String,
    pub of: Vec<Ty>,
}

impl From<&str> for Ty {
    fn from(name: &str) -> Self {
        Self::new(name, [])
    }
}

impl Ty {
    pub fn new(name: &str, of: impl Into<Vec<Ty>>) -> Self {
        let (name, of) = (name.into(), of.into());
        Self { name, of }
    }

    /// `wrapper<self>`.
    pub fn within(&self, wrapper: &str) -> Self {
        Self::new(wrapper, [self.clone()])
    }

    pub fn is(&self, name: &str) -> bool {
        self.name == name
    }

    pub fn is_unit(&self) -> bool {
        self.is("tuple") && self.of.is_empty()
    }

    pub fn holds(&self, name: &str) -> bool {
        self.is(name) || self.of.iter().any(|ty| ty.holds(name))
    }

    /// The largest value of an unsigned type.
    pub fn max(&self) -> Option<&'static str> {
        match &*self.name {
            "usize" => Some("usize_max"),
            "u64" => Some("(two_to 64 - 1)"),
            "u128" => Some("(two_to 128 - 1)"),
            _ => None,
        }
    }

    /// Whether a value of this type is one of `wanted` as it stands.
    pub fn agrees(&self, wanted: &Ty) -> bool {
        let mut pairs = self.of.iter().zip(&wanted.of);
        self.is("?")
            || self.is("literal") && wanted.max().is_some()
            || self.name == wanted.name && pairs.all(|(ty, wanted)| ty.agrees(wanted))
    }

    fn is_parameter(&self) -> bool {
        matches!(&*self.name, "any" | "ring" | "signed")
    }

    /// What the type parameter in this type is in `actual`.
    pub fn argument(&self, actual: &Ty) -> Option<Ty> {
        if self.is_parameter() {
            return Some(actual.clone());
        }
        let mut pairs = self.of.iter().zip(&actual.of);
        pairs.find_map(|(ty, actual)| ty.argument(actual))
    }

    pub fn with_argument(&self, argument: Option<&Ty>) -> Ty {
        match argument {
            Some(argument) if self.is_parameter() => argument.clone(),
            _ => {
                let of = self.of.iter().map(|ty| ty.with_argument(argument));
                Self::new(&self.name, of.collect::<Vec<_>>())
            }
        }
    }
}

impl Body<'_> {
    pub fn ty(&self, ty: &Type) -> Result<Ty> {
        match ty {
            Type::Reference(to) if to.mutability.is_none() => self.ty(&to.elem),
            Type::Slice(slice) => Ok(self.ty(&slice.elem)?.within("list")),
            Type::Infer(_) => Ok("?".into()),
            Type::Tuple(tuple) => {
                let of = tuple.elems.iter().map(|ty| self.ty(ty));
                Ok(Ty::new("tuple", of.collect::<Result<Vec<_>>>()?))
            }
            Type::ImplTrait(_) if text(ty) == "implInto<BigRational>" => Ok("into".into()),
            Type::ImplTrait(bounds) => match bounds.bounds.first() {
                Some(TypeParamBound::Trait(bound)) if text(bound).starts_with("Iterator<") => {
                    Ok(Ty::new("source", self.arguments(&bound.path)?))
                }
                _ => refuse(ty, "a type"),
            },
            Type::Path(_) if text(ty) == "std::ops::Range<usize>" => Ok("range".into()),
            Type::Path(path) if path.qself.is_none() && path.path.segments.len() == 1 => {
                let name = self.own_name(&path.path.segments[0].ident.to_string());
                let of = self.arguments(&path.path)?;
                match (&*name, &self.parameter) {
                    (_, Some((parameter, kind))) if name == *parameter => Ok((*kind).into()),
                    _ if self.program.types.contains_key(&name) => Ok(Ty::new(&name, of)),
                    ("Vec" | "Secret", _) => Ok(Ty::new("list", of)),
                    ("Result", _) if of.len() == 1 => Ok(Ty::new("result", of)),
                    ("Word", _) if self.has_words() => Ok("word".into()),
                    _ if PLAIN.contains(&&*name) => Ok(Ty::new(&name, [])),
                    _ => refuse(ty, "a type"),
                }
            }
            _ => refuse(ty, "a type"),
        }
    }

    fn arguments(&self, path: &syn::Path) -> Result<Vec<Ty>> {
        let PathArguments::AngleBracketed(arguments) = &path.segments[0].arguments else {
            return Ok(Vec::new());
        };
        let argument = |argument: &GenericArgument| match argument {
            GenericArgument::Type(ty) => self.ty(ty),
            GenericArgument::AssocType(item) => self.ty(&item.ty),
            _ => refuse(argument, "a type"),
        };
        arguments.args.iter().map(argument).collect()
    }

    /// The type in Coq.
    pub fn coq(&self, ty: &Ty) -> String {
        let of: Vec<_> = ty.of.iter().map(|ty| self.coq(ty)).collect();
        match &*ty.name {
            "usize" | "u64" | "u128" => "nat".into(),
            "i32" | "i64" | "i128" | "BigInt" | "signed" => "int".into(),
            "BigRational" | "into" => "rat".into(),
            "any" | "ring" => "T'".into(),
            "word" => "Word".into(),
            "str" => "String.string".into(),
            "tuple" if of.is_empty() => "unit".into(),
            "tuple" => format!("({})%type", of.join(" * ")),
            "list" => format!("(seq {})", of[0]),
            "source" => format!("(source {})", of[0]),
            "result" => of[0].clone(),
            "bool" | "range" | "Seed" => ty.name.clone(),
            name if self.program.types.contains_key(name) => {
                format!("({}' {})", self.program.qualified(name), of.join(" "))
            }
            _ => "_".into(),
        }
    }
}
