//! Which columns of a table are read, and by what rule.

use crate::data::error::quote;
use crate::data::schema::categories::KnownLevels;
use crate::data::schema::label::KnownClasses;
use crate::data::schema::number::DecimalMark;
use crate::data::schema::public::PublicRule;
use crate::protocol::Model;

/// How the cells of a column become values.
#[derive(Clone)]
pub(crate) enum Rule<'a> {
    /// In a private run, and for its model.
    Public(PublicRule),
    /// A feature in training: categorical if it holds no number.
    NumbersOrCategories,
    /// A feature in training: categorical whatever it holds.
    Categories,
    /// The label in training, with any value that the user named as 1.
    Label(Model, Option<&'a str>),
    /// A model's feature of numbers.
    Numbers,
    /// A model's categorical feature, with its number of features.
    KnownLevels(KnownLevels, usize),
    /// A model's label. Without classes it is a quantity.
    KnownLabel(Option<KnownClasses<'a>>),
}

/// One column to read.
#[derive(Clone)]
pub(crate) struct Selected<'a> {
    /// Its position in the table.
    pub(crate) at: usize,
    pub(crate) rule: Rule<'a>,
    /// Whether a missing cell is NaN, and not a fault. Under a public rule it always is.
    pub(crate) may_lack: bool,
    /// Marks such as `NA` that are levels, if the column is categorical.
    pub(crate) not_missing: &'a [String],
}

impl<'a> Selected<'a> {
    pub(crate) fn new(at: usize, rule: Rule<'a>, may_lack: bool) -> Self {
        let not_missing = &[];
        Self {
            at,
            rule,
            may_lack,
            not_missing,
        }
    }

    /// How many features it gives, as far as is known before its cells are read.
    pub(crate) fn width(&self) -> usize {
        match &self.rule {
            Rule::KnownLevels(_, width) => *width,
            Rule::Public(rule) => rule.domain.coding().width(),
            _ => 1,
        }
    }

    pub(super) fn is_public(&self) -> bool {
        matches!(self.rule, Rule::Public(_))
    }
}

#[derive(Default)]
pub(crate) struct ColumnSelection<'a> {
    /// The columns that together are a row's id.
    pub(crate) id: Vec<usize>,
    pub(crate) features: Vec<Selected<'a>>,
    pub(crate) label: Option<Selected<'a>>,
    /// An earlier file that has the label too.
    pub(crate) first_label: Option<usize>,
    pub(crate) decimal: Option<DecimalMark>,
}

impl<'a> ColumnSelection<'a> {
    /// The features, and then any label.
    pub(crate) fn columns(&self) -> impl Iterator<Item = &Selected<'a>> {
        self.features.iter().chain(&self.label)
    }
}

/// The cure for a second column with the label's name.
pub(crate) fn other_label_cure(name: &str, first: usize) -> String {
    let (own, name) = (quote(&format!("{name}@{first}")), quote(name));
    format!(
        "if this column is not the label, keep it as a feature with --label {own}, or ignore it with --drop {name}"
    )
}
