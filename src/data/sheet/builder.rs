//! Builds one column from its cells, whether they come from a file or from an array.

use super::amounts::Amounts;
use super::columns::{Column, Kind};
use super::marks::{Marks, shown};
use super::selection::{ColumnSelection, Rule, Selected};
use super::tally::Tally;
use crate::data::error::Result;
use crate::data::schema::amount::Amount;
use crate::data::schema::categories::{Dictionary, NO_FEATURE};
use crate::data::schema::cell::{Cell, Outcome};
use crate::data::schema::label::Classes;
use crate::data::schema::number::{DecimalMark, Number};
use crate::encoding::Scaler;
use crate::protocol::Model;

/// What training has found out about a column from its cells. A public rule has no use for it.
enum Found {
    Nothing,
    Words(Dictionary),
    /// The label is a quantity.
    Quantity,
    Classes(Classes),
    /// Numbers with a unit, or with their signs written in another way.
    Amounts(Amounts),
}

// Threads write to neighbouring builders, which must not share a cache line.
#[repr(align(128))]
pub(crate) struct ColumnBuilder<'a> {
    pub(super) selected: &'a Selected<'a>,
    decimal: Option<DecimalMark>,
    found: Found,
    /// Whether [`Self::push_plain`] may serve. It never does in a private run.
    holds_numbers: bool,
    /// Whether a label such as `none` or `NA` is a class, and not a missing value.
    pub(super) takes_marks: bool,
    /// How many more of the cells that are no numbers are amounts than are not.
    lead_of_amounts: isize,
    /// The first cell that was read as an amount, and its value.
    pub(super) example_amount: Option<(String, f64)>,
    pub(super) values: Vec<f64>,
    pub(super) tally: Tally,
    pub(super) marks: Marks,
}

/// A number that can be standardised, a missing cell, or a word.
#[inline]
fn bounded(cell: Cell, decimal: Option<DecimalMark>) -> Outcome {
    refuse_huge(cell, cell.read_number(decimal))
}

#[inline]
pub(crate) fn refuse_huge(cell: Cell, outcome: Outcome) -> Outcome {
    match outcome {
        Outcome::Number(number) | Outcome::Amount(number)
            if number.value.abs() > Scaler::MAX_MAGNITUDE =>
        {
            match cell {
                Cell::Number(value) if value.is_infinite() => {
                    Outcome::Refused("the value is infinite; correct it".into())
                }
                _ => cell.refused("is past 1e100; rescale the column"),
            }
        }
        other => other,
    }
}

/// The same where nothing but a number will do.
fn quantity(cell: Cell, decimal: Option<DecimalMark>) -> Outcome {
    match bounded(cell, decimal) {
        Outcome::Word => cell.refused("is not a number; correct it"),
        other => other,
    }
}

impl<'a> ColumnBuilder<'a> {
    fn new(selected: &'a Selected<'a>, decimal: Option<DecimalMark>) -> Self {
        Self {
            selected,
            decimal,
            found: match selected.rule {
                Rule::Categories => Found::Words(Dictionary::default()),
                _ => Found::Nothing,
            },
            holds_numbers: matches!(selected.rule, Rule::NumbersOrCategories | Rule::Numbers),
            takes_marks: false,
            lead_of_amounts: 0,
            example_amount: None,
            values: Vec::new(),
            tally: Tally::default(),
            marks: Marks::default(),
        }
    }

    /// Makes room for `cells` more cells, and says whether it could.
    pub(super) fn reserve(&mut self, cells: usize) -> bool {
        let has_room_for_words = match &mut self.found {
            Found::Words(words) => words.reserve(cells),
            _ => true,
        };
        has_room_for_words && self.values.try_reserve(cells).is_ok()
    }

    /// A short cut for most cells of a large file. It takes `cells` for as long as they are plain
    /// numbers of a sort that the column has had, and counts them.
    #[inline]
    pub(super) fn push_plain<'b>(&mut self, cells: impl Iterator<Item = &'b [u8]>) -> usize {
        if !self.holds_numbers {
            return 0;
        }
        let (before, decimal, marks) = (self.values.len(), self.decimal, &mut self.marks);
        self.values.extend(cells.map_while(|cell| {
            let number = Number::short(cell)?.under(decimal)?;
            marks.add_again(number.mark).then_some(number.value + 0.0)
        }));
        self.tally.numbers.cells += self.values.len() - before;
        self.values.len() - before
    }

    /// Takes the next cell.
    pub(super) fn push(&mut self, cell: Cell, line: usize) {
        let is_kept = |mark: &String| mark.eq_ignore_ascii_case(&cell.text());
        let is_gap = || cell.is_missing_word() && !self.selected.not_missing.iter().any(is_kept);
        let outcome = match &self.selected.rule {
            Rule::Public(rule) => rule.read(cell, self.decimal),
            _ if let Found::Amounts(amounts) = &mut self.found => {
                refuse_huge(cell, amounts.read(cell, self.decimal))
            }
            Rule::NumbersOrCategories | Rule::Categories => match &mut self.found {
                Found::Words(_) if is_gap() => Outcome::Missing,
                Found::Words(words) => Outcome::Code(words.read(&cell.text())),
                _ => bounded(cell, self.decimal),
            },
            Rule::Label(model, positive) => self.read_label(cell, line, *model, *positive),
            Rule::Numbers => match bounded(cell, self.decimal) {
                Outcome::Word => bounded(cell.typed(), self.decimal),
                other => other,
            },
            Rule::KnownLevels(..) if is_gap() => Outcome::Missing,
            Rule::KnownLevels(levels, _) => {
                (levels.look_up(&cell.text())).map_or(Outcome::Unlisted(NO_FEATURE), Outcome::Code)
            }
            Rule::KnownLabel(Some(classes)) => classes.read(cell),
            Rule::KnownLabel(None) => quantity(cell, self.decimal),
        };
        if matches!(outcome, Outcome::Word | Outcome::Refused(_)) && cell.number().is_none() {
            self.lead_of_amounts += if Amount::of(cell).is_some() { 1 } else { -1 };
        }
        let value = self.count(outcome, cell, line);
        self.values.push(value);
    }

    /// The value of an outcome. NaN holds the place of a cell that has none.
    #[inline]
    fn count(&mut self, outcome: Outcome, cell: Cell, line: usize) -> f64 {
        let tally = &mut self.tally;
        match outcome {
            Outcome::Number(number) => {
                tally.numbers.add(line, cell);
                self.marks.add(number.mark, line, cell);
                // Adding 0 turns −0 into 0. Spec: §16.1.
                return number.value + 0.0;
            }
            Outcome::Amount(number) => {
                self.example_amount
                    .get_or_insert_with(|| (cell.text().into(), number.value));
                return self.count(Outcome::Number(number), cell, line);
            }
            Outcome::Code(value) => return value,
            Outcome::Unlisted(value) => {
                tally.unlisted.add(line, cell);
                return value;
            }
            Outcome::Missing => tally.missing.add(line, cell),
            Outcome::Word => tally.words.add(line, cell),
            Outcome::Refused(cause) => tally.refused.add(line, Cell::Text(&cause)),
        }
        f64::NAN
    }

    /// The first label that is there decides between a quantity and classes.
    fn read_label(
        &mut self,
        cell: Cell,
        line: usize,
        model: Model,
        positive: Option<&str>,
    ) -> Outcome {
        let is_class = |text: &str| !text.is_empty() && !text.eq_ignore_ascii_case("nan");
        if cell.is_missing() && !(self.takes_marks && is_class(&cell.text())) {
            return Outcome::Missing;
        } else if let Found::Nothing = self.found {
            let is_named = cell.number().is_none() || positive.is_some();
            self.found = match model == Model::Logistic || is_named {
                true => Found::Classes(Classes::default()),
                false => Found::Quantity,
            };
        }
        match &mut self.found {
            Found::Classes(classes) => (classes.read(&cell.text(), line, positive, model))
                .map_or_else(Outcome::Refused, Outcome::Code),
            _ => quantity(cell, self.decimal),
        }
    }

    /// Starts afresh, and says so, if the cells have shown that they must be read in another way.
    /// `mark` is the table's decimal mark.
    fn restart(&mut self, mark: Option<DecimalMark>) -> bool {
        let are_amounts = self.lead_of_amounts > 0;
        let mut fresh = Self::new(self.selected, self.decimal);
        fresh.found = match (&self.selected.rule, &self.found) {
            (_, Found::Amounts(amounts)) => match mark {
                Some(mark) if amounts.decimal.is_none() && self.marks.has_thousands(mark) => {
                    Found::Amounts(Amounts::under(Some(mark)))
                }
                _ => return false,
            },
            // Codes such as (1) and (2) are categories. Amounts have too many levels for that.
            (Rule::NumbersOrCategories, Found::Nothing) if self.tally.has_only_words() => {
                fresh.lead_of_amounts = self.lead_of_amounts;
                Found::Words(Dictionary::default())
            }
            (Rule::NumbersOrCategories, Found::Words(words))
                if words.objection(&self.values, false, "").is_none() =>
            {
                return false;
            }
            (
                Rule::NumbersOrCategories
                | Rule::Numbers
                | Rule::Label(Model::Linear, None)
                | Rule::KnownLabel(None),
                _,
            ) if are_amounts => Found::Amounts(Amounts::default()),
            (Rule::Label(..), Found::Classes(classes))
                if !classes.has_two()
                    && self.tally.missing.cells > 0
                    && !self.selected.may_lack
                    && !self.takes_marks =>
            {
                fresh.takes_marks = true;
                Found::Nothing
            }
            _ => return false,
        };
        fresh.holds_numbers = false;
        *self = fresh;
        true
    }

    /// Whether it is a feature in training that was read as numbers only for signs such as `1-`.
    pub(super) fn has_odd_signs(&self) -> bool {
        matches!(&self.found, Found::Amounts(amounts) if !amounts.have_a_unit())
            && matches!(self.selected.rule, Rule::NumbersOrCategories)
    }

    pub(super) fn words(&self) -> Option<&Dictionary> {
        match &self.found {
            Found::Words(words) => Some(words),
            _ => None,
        }
    }

    /// The column, unless its classes cannot serve as a label.
    pub(super) fn finish(mut self, name: &str) -> std::result::Result<Column, String> {
        let (kind, classes) = match (&self.selected.rule, self.found) {
            (Rule::Public(rule), _) => (Kind::Public(rule.domain.clone()), rule.classes.clone()),
            (_, Found::Words(words)) => (Kind::Categories(words), None),
            (Rule::Label(_, positive), Found::Classes(classes)) => (
                Kind::Numbers,
                Some(classes.settle(*positive, &mut self.values)?),
            ),
            _ => (Kind::Numbers, None),
        };
        Ok(Column {
            name: name.to_owned(),
            values: self.values,
            kind,
            classes,
            unlisted: self.tally.unlisted,
        })
    }
}

/// A builder for each selected column. `feed` gives builders all their cells, and is called again for
/// those that turn out to need it. `usual` is the decimal mark of a table that shows none.
pub(super) fn build<'a>(
    selection: &'a ColumnSelection<'a>,
    usual: Option<DecimalMark>,
    mut feed: impl FnMut(&mut [&mut ColumnBuilder<'a>]) -> Result<()>,
) -> Result<Vec<ColumnBuilder<'a>>> {
    let new = |selected| ColumnBuilder::new(selected, selection.decimal);
    let mut builders: Vec<_> = selection.columns().map(new).collect();
    feed(&mut builders.iter_mut().collect::<Vec<_>>())?;
    loop {
        let marks: Vec<_> = builders.iter().map(|own| &own.marks).collect();
        let mark = shown(&marks).map(|(mark, _)| mark).or(usual);
        let restarted = (builders.iter_mut()).filter_map(|own| own.restart(mark).then_some(own));
        let mut restarted: Vec<_> = restarted.collect();
        if restarted.is_empty() {
            return Ok(builders);
        }
        feed(&mut restarted)?;
    }
}
