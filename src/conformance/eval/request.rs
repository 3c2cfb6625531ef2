//! Reading the members of a request, and writing those of an answer. Spec: §14.1.

use std::fmt::Display;

use num_bigint::BigInt;
use num_rational::BigRational;
use serde::Deserialize;
use serde_json::{Value, json};
use sha3::Shake256;
use sha3::digest::Update;

use crate::conformance::values::digest;
use crate::encoding::{Bounds, Decimal, Instance, Precision, Seed};
use crate::error::{Error, ErrorClass, Result, ensure};
use crate::paper::{Batch, Column, Shape, Term};
use crate::protocol::{Party, Setting};
use crate::qmife::Quadratic;
use crate::training::{PartyData, SchemeName, Transcript};

const MAX_DIGITS: usize = 1000;
const MAX_COUNT: u64 = 1 << 53;
/// The most products in one operation on integers of any size, times the longest one's characters.
const MAX_WORK: usize = 1 << 25;
/// The most values that one answer may list.
const MAX_LISTED: usize = 1 << 20;
/// Longer byte strings appear in answers by their digest alone.
const MAX_SHOWN: usize = 1024;

/// An integer, written as a canonical decimal string.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Integer(pub BigInt);

impl TryFrom<String> for Integer {
    type Error = String;

    fn try_from(text: String) -> std::result::Result<Self, String> {
        let value = (text.len() <= MAX_DIGITS)
            .then(|| text.parse::<BigInt>().ok())
            .flatten();
        let canonical = value.filter(|value| value.to_string() == text);
        canonical.map(Self).ok_or(format!(
            "not a plain decimal integer of at most {MAX_DIGITS} characters"
        ))
    }
}

impl Integer {
    pub(super) fn narrow<T: for<'a> TryFrom<&'a BigInt>>(&self) -> Result<T> {
        T::try_from(&self.0).map_err(|_| {
            ErrorClass::Range.because(format!(
                "{} does not fit the type {}",
                self.0,
                std::any::type_name::<T>()
            ))
        })
    }
}

pub(super) fn narrow_all<T: for<'a> TryFrom<&'a BigInt>>(values: &[Integer]) -> Result<Vec<T>> {
    values.iter().map(Integer::narrow).collect()
}

/// A binary64 number, written as a decimal string.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Real(pub f64);

impl TryFrom<String> for Real {
    type Error = std::num::ParseFloatError;

    fn try_from(text: String) -> std::result::Result<Self, Self::Error> {
        text.parse().map(Self)
    }
}

/// Bytes, written in hex.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Hex(pub Vec<u8>);

impl TryFrom<String> for Hex {
    type Error = hex::FromHexError;

    fn try_from(text: String) -> std::result::Result<Self, Self::Error> {
        hex::decode(text).map(Self)
    }
}

fn malformed(name: &str, cause: impl Display) -> Error {
    ErrorClass::Request.because(format!("member {name:?}: {cause}"))
}

/// What a list holds at any depth, or `value` itself if it is no list.
fn leaves(value: &Value) -> Box<dyn Iterator<Item = &Value> + '_> {
    match value {
        Value::Array(values) => Box::new(values.iter().flat_map(leaves)),
        _ => Box::new(std::iter::once(value)),
    }
}

/// `value` with every count cut to the largest `usize`. Every limit is far below 2^32, so a machine
/// of 32 bits then judges a count as one of 64 bits does.
fn clamped(value: &Value) -> Value {
    match (value, value.as_u64()) {
        (Value::Array(values), _) => values.iter().map(clamped).collect(),
        (_, Some(count)) => usize::try_from(count).unwrap_or(usize::MAX).into(),
        _ => value.clone(),
    }
}

/// A JSON object whose members are read by name.
#[derive(Clone, Copy)]
pub(super) struct Request<'a>(pub &'a Value);

impl<'a> Request<'a> {
    pub(super) fn member(self, name: &str) -> Result<Request<'a>> {
        self.0
            .get(name)
            .map(Request)
            .ok_or_else(|| malformed(name, "it is missing"))
    }

    pub(super) fn has(self, name: &str) -> bool {
        self.0.get(name).is_some()
    }

    pub(super) fn get<T: Deserialize<'a>>(self, name: &str) -> Result<T> {
        let value = self.member(name)?.0;
        // serde would take `{"linear": null}` for `"linear"`. Objects are read with `member`.
        ensure!(
            !value.is_object(),
            Request,
            "member {name:?}: it is an object"
        );
        ensure!(
            !leaves(value).any(|leaf| leaf.as_u64().is_some_and(|count| count > MAX_COUNT)),
            Request,
            "member {name:?}: a count is above 2^53"
        );
        let exact = T::deserialize(value);
        exact.or_else(|cause| T::deserialize(clamped(value)).map_err(|_| malformed(name, cause)))
    }

    /// A count of fraction bits. One past 32 bits is as much too large as 2^32 − 1 is.
    pub(super) fn bits(self, name: &str) -> Result<u32> {
        Ok(self.get::<u64>(name)?.try_into().unwrap_or(u32::MAX))
    }

    /// Refuses `products` multiplications of integers as long as those in these members.
    pub(super) fn check_work(self, products: usize, names: &[&str]) -> Result<()> {
        let integers = names
            .iter()
            .filter_map(|name| self.0.get(name))
            .flat_map(leaves);
        let longest = integers
            .filter_map(Value::as_str)
            .map(str::len)
            .max()
            .unwrap_or(0);
        ensure!(
            products.saturating_mul(longest) <= MAX_WORK,
            Limit,
            "{products} products of integers of up to {longest} characters are past the limit of {MAX_WORK} for products times characters"
        );
        Ok(())
    }

    pub(super) fn integer<T: for<'b> TryFrom<&'b BigInt>>(self, name: &str) -> Result<T> {
        self.get::<Integer>(name)?.narrow()
    }

    pub(super) fn integers<T: for<'b> TryFrom<&'b BigInt>>(self, name: &str) -> Result<Vec<T>> {
        narrow_all(&self.get::<Vec<Integer>>(name)?)
    }

    pub(super) fn integer_lists(self, name: &str) -> Result<Vec<Vec<i64>>> {
        self.get::<Vec<Vec<Integer>>>(name)?
            .iter()
            .map(|list| narrow_all(list))
            .collect()
    }

    pub(super) fn big_integers(self, name: &str) -> Result<Vec<BigInt>> {
        Ok(unwrap_all(self.get(name)?))
    }

    pub(super) fn rational(self, name: &str) -> Result<BigRational> {
        let text: String = self.get(name)?;
        let (numerator, denominator) = text.split_once('/').unwrap_or((&text, "1"));
        let part =
            |text: &str| Integer::try_from(text.to_owned()).map_err(|cause| malformed(name, cause));
        let (Integer(numerator), Integer(denominator)) = (part(numerator)?, part(denominator)?);
        ensure!(
            denominator > BigInt::ZERO,
            Request,
            "member {name:?}: the denominator is not positive"
        );
        Ok(BigRational::new(numerator, denominator))
    }

    pub(super) fn reals(self, name: &str) -> Result<Vec<f64>> {
        Ok(self
            .get::<Vec<Real>>(name)?
            .iter()
            .map(|real| real.0)
            .collect())
    }

    pub(super) fn real_lists(self, name: &str) -> Result<Vec<Vec<f64>>> {
        let lists: Vec<Vec<Real>> = self.get(name)?;
        Ok(lists
            .iter()
            .map(|list| list.iter().map(|real| real.0).collect())
            .collect())
    }

    fn array<const N: usize>(self, name: &str) -> Result<[u8; N]> {
        self.get::<Hex>(name)?
            .0
            .try_into()
            .map_err(|_| malformed(name, format!("it is not {N} bytes")))
    }

    pub(super) fn seed(self, name: &str) -> Result<Seed> {
        Ok(Seed::from_known_bytes(&self.array(name)?))
    }

    pub(super) fn instance(self) -> Result<Instance> {
        Ok(Instance {
            id: self.array("instance")?,
            iteration: self.integer("iteration")?,
        })
    }

    /// The member `scheme`, unless it is `other_method`.
    pub(super) fn scheme_but(self, other_method: fn(SchemeName) -> bool) -> Result<SchemeName> {
        let name: String = self.get("scheme")?;
        let scheme = self.get("scheme").ok().filter(|&name| !other_method(name));
        scheme.ok_or_else(|| {
            ErrorClass::Unsupported.because(format!("this operation has no scheme {name:?}"))
        })
    }

    /// A scheme of Algorithm 1.
    pub(super) fn scheme(self) -> Result<SchemeName> {
        self.scheme_but(|name| name == SchemeName::Gram)
    }

    /// What `read` makes of a member that may be left out.
    pub(super) fn optional<T>(
        self,
        name: &str,
        read: impl FnOnce(Self, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.has(name).then(|| read(self, name)).transpose()
    }

    pub(super) fn decimal(self, name: &str) -> Result<Decimal> {
        self.get::<&str>(name)?.parse()
    }

    /// A *table* of reals.
    pub(super) fn party(self) -> Result<PartyData> {
        Ok(PartyData {
            labels: self.optional("labels", Self::reals)?,
            columns: self.real_lists("columns")?,
        })
    }

    pub(super) fn shape(self) -> Result<Shape> {
        Shape::new(self.get("samples")?, self.get("features")?)
    }

    pub(super) fn column(self) -> Result<Column> {
        Ok(Column {
            client: self.get("client")?,
            index: self.get("column")?,
        })
    }

    pub(super) fn batch(self) -> Result<Batch> {
        let x: Vec<Vec<Vec<Integer>>> = self.get("x")?;
        let matrix = |rows: Vec<_>| rows.into_iter().map(unwrap_all).collect();
        Batch::new(
            &x.into_iter().map(matrix).collect::<Vec<_>>(),
            &self.big_integers("y")?,
        )
    }

    pub(super) fn setting(self) -> Result<Setting> {
        let bounds = self.member("bounds")?;
        let (data, label, weight) = (
            bounds.integer("data")?,
            bounds.integer("label")?,
            bounds.integer("weight")?,
        );
        Setting::new(
            self.shape()?,
            self.get("label_holder")?,
            Bounds {
                data,
                label,
                weight,
            },
        )
    }

    pub(super) fn precision(self) -> Result<Precision> {
        Precision::new(self.bits("data_bits")?, self.bits("weight_bits")?)
    }

    /// The member `functions`: lists of `[α, β, coefficient]`.
    pub(super) fn functions(self, dimension: usize) -> Result<Vec<Quadratic>> {
        let term = |(left, right, value): &(usize, usize, Integer)| {
            Ok(Term {
                left: *left,
                right: *right,
                coefficient: value.narrow()?,
            })
        };
        let function = |terms: &Vec<_>| {
            Quadratic::new(dimension, terms.iter().map(term).collect::<Result<_>>()?)
        };
        self.get::<Vec<Vec<_>>>("functions")?
            .iter()
            .map(function)
            .collect()
    }
}

fn unwrap_all(values: Vec<Integer>) -> Vec<BigInt> {
    values.into_iter().map(|value| value.0).collect()
}

/// Refuses a short request that would need a huge answer.
pub(super) fn check_listed(count: usize, times: usize) -> Result<()> {
    ensure!(
        count.saturating_mul(times) <= MAX_LISTED,
        Limit,
        "the answer would cover more than {MAX_LISTED} values"
    );
    Ok(())
}

/// Bytes by their length and digest, and in full if they are short.
pub(super) fn blob(bytes: &[u8]) -> Value {
    let mut blob = json!({"length": bytes.len()});
    if bytes.len() <= MAX_SHOWN {
        blob["hex"] = hex::encode(bytes).into();
    }
    blob["digest"] = digest(Shake256::default().chain(bytes)).into();
    blob
}

/// Every message, with its sender and receiver.
pub(super) fn transcript(Transcript(messages): &Transcript) -> Value {
    let name = |party: &Party| match party {
        Party::Ttp => "ttp".to_owned(),
        Party::Client(number) => format!("client {number}"),
        Party::Aggregator => "aggregator".to_owned(),
    };
    let describe = |(from, to, bytes): &(Party, Party, Vec<u8>)| json!({"from": name(from), "to": name(to), "message": blob(bytes)});
    messages.iter().map(describe).collect()
}
