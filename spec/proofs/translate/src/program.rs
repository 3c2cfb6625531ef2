//! The files that are read, their declarations, and the Coq modules that come of them.

use std::collections::BTreeMap;
use std::rc::Rc;

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, Fields, Generics, ImplItem, Item, Result, parse_quote};

use crate::body::Body;
use crate::call::Signature;
use crate::types::Ty;
use crate::{refuse, text};

/// The traits whose methods mean nothing but their bodies.
const OWN_TRAITS: [&str; 3] = ["Qmife", "Scheme", "Body"];

/// The functions of libraries that are called by a bare name.
const IMPORTED: [&str; 6] = ["Ok", "Err", "Some", "Wrapping", "declassify", "repeat_with"];

pub struct File {
    pub path: String,
    pub module: String,
    pub definitions: String,
}

/// A function, or a constant as a function of nothing.
pub struct Function {
    pub file: usize,
    pub owner: Option<String>,
    pub item: Rc<syn::ItemFn>,
    pub is_constant: bool,
    /// Known once it is translated.
    pub signature: Option<Signature>,
    pub is_begun: bool,
}

impl Function {
    pub fn coq_name(&self) -> String {
        match &self.owner {
            Some(owner) => format!("{owner}'{}", self.item.sig.ident),
            None => format!("{}'", self.item.sig.ident),
        }
    }
}

/// Fields, with their types.
pub type Labelled = Vec<(String, Ty)>;

/// A struct, or an enum. A struct has one variant, whose name is empty.
#[derive(Clone)]
pub struct Declared {
    pub file: usize,
    pub derives: String,
    pub variants: Vec<(String, Labelled)>,
}

#[derive(Default)]
pub struct Program {
    pub files: Vec<File>,
    pub functions: Vec<Function>,
    pub types: BTreeMap<String, Declared>,
}

fn without_documentation(tokens: TokenStream) -> TokenStream {
    let mut kept: Vec<TokenTree> = Vec::new();
    for token in tokens {
        let TokenTree::Group(group) = token else {
            kept.push(token);
            continue;
        };
        let mut marks = kept.iter().rev().take(2);
        match marks.position(|mark| text(mark) == "#") {
            Some(back) if text(&group).starts_with("[doc=") => kept.truncate(kept.len() - back - 1),
            _ => {
                let mut bare = Group::new(group.delimiter(), without_documentation(group.stream()));
                bare.set_span(group.span());
                kept.push(bare.into());
            }
        }
    }
    kept.into_iter().collect()
}

pub fn items(source: &str) -> Result<Vec<Item>> {
    let file: syn::File = syn::parse2(without_documentation(source.parse()?))?;
    match file.attrs.first() {
        Some(attribute) => refuse(attribute, "an attribute"),
        None => Ok(file.items),
    }
}

/// An attribute can remove or replace what it stands on, and `#` has no other use in the subset.
pub fn check_no_attribute(syntax: &impl ToTokens) -> Result<()> {
    for token in syntax.to_token_stream() {
        match &token {
            TokenTree::Group(group) => check_no_attribute(&group.stream())?,
            TokenTree::Punct(mark) if mark.as_char() == '#' => return refuse(mark, "an attribute"),
            _ => {}
        }
    }
    Ok(())
}

impl Program {
    /// `context` has a part for each file, under the heading `// path Module`.
    pub fn read(
        context: &str,
        read: impl Fn(&str) -> std::io::Result<String>,
    ) -> std::result::Result<Self, String> {
        let mut program = Self::default();
        for part in context.split("\n// src/").skip(1) {
            let (heading, pinned) = part.split_once('\n').unwrap_or((part, ""));
            let (path, module) = heading.split_once(' ').unwrap_or((heading, ""));
            let path = format!("src/{path}");
            let source = read(&path).map_err(|cause| format!("{path}: {cause}"))?;
            let added = program.add(&path, module, &source, pinned);
            added.map_err(|cause| format!("{path}: {cause}"))?;
        }
        Ok(program)
    }

    fn add(&mut self, path: &str, module: &str, source: &str, pinned: &str) -> Result<()> {
        let mut items = items(source)?;
        for known in self::items(pinned)? {
            // It could have moved to a file that is not read, and changed there.
            match items.iter().position(|item| text(item) == text(&known)) {
                Some(at) => drop(items.remove(at)),
                None => return refuse(&known, "a file without this item of context.txt"),
            }
        }
        if module.is_empty() {
            return Ok(());
        }
        self.files.push(File {
            path: path.into(),
            module: module.into(),
            definitions: String::new(),
        });
        items.into_iter().try_for_each(|item| self.declare(item))
    }

    fn declare(&mut self, item: Item) -> Result<()> {
        match item {
            Item::Fn(item) if IMPORTED.contains(&&*text(&item.sig.ident)) => {
                refuse(&item.sig.ident, "a function that hides another")
            }
            Item::Fn(item) => self.function(None, item, false),
            Item::Const(item) => self.constant(None, parse_quote!(#item)),
            Item::Struct(item) => {
                let variants = [(String::new(), &item.fields)];
                self.data(&item.ident, &item.attrs, &item.generics, &variants)
            }
            Item::Enum(item) => {
                check_no_attribute(&item.variants)?;
                let variants = item.variants.iter();
                let variants: Vec<_> = variants.map(|v| (text(&v.ident), &v.fields)).collect();
                self.data(&item.ident, &item.attrs, &item.generics, &variants)
            }
            Item::Impl(block) => {
                let name = |(_, path, _): &(_, syn::Path, _)| text(&path.segments[0].ident);
                let is_own = |name: String| OWN_TRAITS.contains(&&*name);
                if !block.attrs.is_empty() || !block.trait_.as_ref().map(name).is_none_or(is_own) {
                    return refuse(&block.self_ty, "an item that is not in context.txt");
                }
                let owner = text(&block.self_ty).split('<').next().map(str::to_owned);
                block.items.into_iter().try_for_each(|item| match item {
                    ImplItem::Fn(item) => self.function(owner.clone(), parse_quote!(#item), false),
                    ImplItem::Const(item) => self.constant(owner.clone(), item),
                    ImplItem::Type(_) => Ok(()),
                    _ => refuse(&item, "an item that is not in context.txt"),
                })
            }
            _ => refuse(&item, "an item that is not in context.txt"),
        }
    }

    fn constant(&mut self, owner: Option<String>, item: syn::ImplItemConst) -> Result<()> {
        check_no_attribute(&item)?;
        let (vis, name, ty, value) = (item.vis, item.ident, item.ty, item.expr);
        self.function(owner, parse_quote!(#vis fn #name() -> #ty { #value }), true)
    }

    fn function(
        &mut self,
        owner: Option<String>,
        item: syn::ItemFn,
        is_constant: bool,
    ) -> Result<()> {
        self.functions.push(Function {
            file: self.files.len() - 1,
            owner,
            item: item.into(),
            is_constant,
            signature: None,
            is_begun: false,
        });
        Ok(())
    }

    fn data(
        &mut self,
        name: &syn::Ident,
        attributes: &[Attribute],
        generics: &Generics,
        variants: &[(String, &Fields)],
    ) -> Result<()> {
        let derives: String = attributes.iter().map(text).collect();
        if !attributes.iter().all(|a| a.path().is_ident("derive")) {
            return refuse(name, "an attribute");
        }
        let file = self.files.len() - 1;
        let mut body = Body::new(self, file, None);
        let is_known = |ty: syn::Type| body.ty(&ty).is_ok();
        let hides = is_known(parse_quote!(#name)) || is_known(parse_quote!(#name<bool>));
        if hides || !text(name).starts_with(char::is_uppercase) {
            return refuse(name, "a type that hides another");
        }
        let parameter = match body.generics(generics)?.as_str() {
            "" => "",
            _ => " (T' : Type)",
        };
        let (mut declared, mut cases) = (Vec::new(), String::new());
        for (variant, fields) in variants {
            check_no_attribute(fields)?;
            let (mut typed, mut binders) = (Vec::new(), Vec::new());
            for field in *fields {
                let Some(label) = &field.ident else {
                    return refuse(field, "a field with no name");
                };
                let ty = body.ty(&field.ty)?;
                binders.push(format!("{name}_{label} : {}", body.coq(&ty)));
                typed.push((text(label), ty));
            }
            cases += &match variant.as_str() {
                "" => format!("{name}_ {{ {} }}", binders.join("; ")),
                _ => format!("| {name}_{variant} ({}) ", binders.join(") (")),
            };
            declared.push((variant.clone(), typed));
        }
        let word = if cases.starts_with('|') {
            "Variant"
        } else {
            "Record"
        };
        self.files[file].definitions += &format!("{word} {name}'{parameter} := {cases}.\n\n");
        let variants = declared;
        self.types.insert(
            text(name),
            Declared {
                file,
                derives,
                variants,
            },
        );
        Ok(())
    }

    /// The name of a declared type, with its module. `@` marks a module until it is printed.
    pub fn qualified(&self, name: &str) -> String {
        format!("@{}.{name}", self.files[self.types[name].file].module)
    }

    /// Translates the functions whose names in Coq are wanted, and all that they call.
    pub fn translate(&mut self, is_wanted: impl Fn(&str) -> bool) -> Result<()> {
        for number in 0..self.functions.len() {
            if is_wanted(&self.functions[number].coq_name()) {
                self.signature(number)?;
            }
        }
        Ok(())
    }

    /// The name and the text of each module.
    pub fn modules(&self) -> impl Iterator<Item = (&str, String)> {
        self.files.iter().map(|file| {
            let definitions = file.definitions.replace(&format!("@{}.", file.module), "");
            let is_used = |other: &&File| definitions.contains(&format!("@{}.", other.module));
            let used = self.files.iter().filter(is_used);
            let imports: String = used
                .map(|other| format!(" source.{}", other.module))
                .collect();
            let content = format!(
                "From SFedV Require Export tie.Rust{imports}.\n\n\
                 Section Source.\nContext {{machine : target}} {{randomness : seeds}}.\n\
                 Local Open Scope nat_scope.\n\n{}End Source.\n",
                definitions.replace('@', "")
            );
            (file.module.as_str(), content)
        })
    }
}
