//! Turns built columns into a sheet, or refuses it for all its faults at once.

use super::builder::ColumnBuilder;
use super::columns::Sheet;
use super::marks::{STATE_THE_MARK, disagreements, usual_beside};
use super::selection::{ColumnSelection, Rule, other_label_cure};
use super::tally::Fault;
use crate::data::csv::file::CsvFile;
use crate::data::error::{Error, Notes, Result, gather, quote};
use crate::data::room;
use crate::data::schema::categories::could_be_codes;
use crate::data::schema::missing::is_missing;
use crate::data::schema::names::{identifies, is_named_like_an_id};
use crate::data::schema::number::DecimalMark;

/// Past this many faulty columns, only their names are given.
const FAULTS_IN_FULL: usize = 12;

/// Where the cells came from. That decides only how faults are worded, and whether a column may be
/// an id.
pub(super) struct Origin<'a> {
    /// There is none for arrays.
    pub(super) file: Option<&'a CsvFile>,
    pub(super) names: &'a [String],
    pub(super) selection: &'a ColumnSelection<'a>,
}

impl Origin<'_> {
    fn wording(&self, of_file: &'static str, of_arrays: &'static str) -> &'static str {
        self.file.map_or(of_arrays, |_| of_file)
    }

    fn top(&self) -> usize {
        self.file.map_or(0, |file| file.header.line)
    }

    fn error(&self, at: usize, (line, cause): &Fault) -> Error {
        let name = &self.names[at];
        match self.file {
            Some(file) => Error::in_cell(&file.path, *line, name, cause),
            None => Error(format!("column {}, row {line}: {cause}", quote(name))),
        }
    }

    fn misfit(&self, builder: &ColumnBuilder, cure: &str) -> Option<Fault> {
        builder.tally.misfit(cure, self.wording("line", "row"))
    }

    fn lack(&self, builder: &ColumnBuilder, cure: &str) -> Option<Fault> {
        let empty = self.wording("the cell is empty", "the value is missing (NaN)");
        builder.tally.lack(builder.values.len(), empty, cure)
    }

    fn feature_faults(&self, builder: &ColumnBuilder, lines: &[usize]) -> [Option<Fault>; 2] {
        let (selected, values) = (builder.selected, &builder.values);
        let may_be_the_id = self.file.is_some() && self.selection.id.is_empty();
        let ignore = match builder.words() {
            Some(words) if may_be_the_id && words.all_differ(values) => {
                "give the column to --id or --drop"
            }
            _ => self.wording("ignore the column with --drop", "leave the column out"),
        };
        let is_forced = matches!(selected.rule, Rule::Categories);
        let is_training = is_forced || matches!(selected.rule, Rule::NumbersOrCategories);
        let words = builder.words();
        if let Some(cause) = words.and_then(|words| words.objection(values, is_forced, ignore)) {
            let first = values.iter().position(|value| !value.is_nan());
            return [Some((lines[first.unwrap_or(0)], cause)), None];
        } else if is_training
            && self.file.is_some()
            && words.is_none()
            && is_named_like_an_id(&self.names[selected.at])
            && identifies(values)
        {
            let as_id = if may_be_the_id {
                "match rows on it with --id, "
            } else {
                ""
            };
            let cause = format!(
                "it looks like an id; {as_id}ignore it with --drop, or rename it if it is a feature"
            );
            return [Some((self.top(), cause)), None];
        } else if is_training && builder.tally.missing.cells == lines.len() {
            return [self.lack(builder, ignore), None];
        }
        let cure = match is_training && builder.tally.words.cells > 0 {
            true if could_be_codes(values) => {
                &format!("write it as one, code the column with --categorical, or {ignore}")
            }
            true => &format!("write it as one, or {ignore}"),
            false => "write it as one",
        };
        let fill = self.wording(
            "use --missing mean, or in train and score --missing drop",
            "fill it in, or train with --missing mean",
        );
        let lack = match &builder.tally.missing.text {
            mark if words.is_some() && !mark.is_empty() => {
                let keep = format!("if it is a level, give --not-missing {}", quote(mark));
                self.lack(builder, &format!("{keep}; otherwise {fill}"))
            }
            _ => self.lack(builder, fill),
        };
        [
            self.misfit(builder, cure),
            lack.filter(|_| !selected.may_lack),
        ]
    }

    fn label_faults(&self, builder: &ColumnBuilder) -> [Option<Fault>; 2] {
        let cure = self.wording(
            "a label is never filled; remove the rows, or in train and score use --missing drop",
            "a label is never filled; remove the rows",
        );
        let lack = self.lack(builder, cure);
        [
            self.misfit(builder, "correct it"),
            lack.filter(|_| !builder.selected.may_lack),
        ]
    }

    /// Numbers that leave the decimal mark in doubt, by the positions of their columns.
    fn mark_faults<'a>(
        &self,
        builders: impl Iterator<Item = &'a ColumnBuilder<'a>>,
    ) -> Vec<(usize, Fault)> {
        let mut builders: Vec<_> = builders.collect();
        builders.sort_by_key(|own| own.selected.at);
        let marks: Vec<_> = builders.iter().map(|own| &own.marks).collect();
        let usual = (self.file).map_or(Some(DecimalMark::Point), |file| {
            usual_beside(file.header.delimiter)
        });
        let cure = self.wording(STATE_THE_MARK, "write it without separators");
        let found = disagreements(&marks, usual, cure).into_iter();
        (found.map(|(column, fault)| (builders[column].selected.at, fault))).collect()
    }

    /// Says how cells were read that could have been meant otherwise.
    fn note_guesses(&self, builder: &ColumnBuilder, notes: Notes) {
        let file = self.file.map(|file| format!("{}: ", file.path.display()));
        let (file, name) = (
            file.unwrap_or_default(),
            quote(&self.names[builder.selected.at]),
        );
        if let Some((cell, value)) = &builder.example_amount {
            let cell = quote(cell);
            notes(&format!(
                "note: {file}the column {name} is read as amounts, so {cell} is {value}"
            ));
            if builder.has_odd_signs() && could_be_codes(&builder.values) {
                notes(&format!(
                    "warning: {file}the column {name} has few different values; if they are codes or grades, give it to --categorical"
                ));
            }
        } else if builder.selected.may_lack
            && builder.tally.missing.text == "NA"
            && builder
                .words()
                .is_some_and(|words| words.are_abbreviations())
        {
            notes(&format!(
                "warning: {file}in the column {name}, \"NA\" is taken as a missing value; if it is a level, give --not-missing NA"
            ));
        }
    }

    /// Puts the columns into `sheet`. `found` holds any faults of other columns, by position.
    pub(super) fn finish(
        &self,
        mut sheet: Sheet,
        builders: Vec<ColumnBuilder>,
        mut found: Vec<(usize, Fault)>,
        notes: Notes,
    ) -> Result<Sheet> {
        room::for_rows(&sheet.path, sheet.lines.len(), 0, 0)?;
        let of_kind =
            |is_public| (builders.iter()).filter(move |own| own.selected.is_public() == is_public);
        // In a private run one cell may not have another refused, so the owner is only told.
        if let Some((at, fault)) = self.mark_faults(of_kind(true)).first() {
            notes(&format!(
                "warning: {}. Each cell is read on its own, with a lone mark as its decimal mark",
                self.error(*at, fault)
            ));
        }
        let doubts = self.mark_faults(of_kind(false));

        for (number, builder) in builders.into_iter().enumerate() {
            let (at, is_label) = (builder.selected.at, number == self.selection.features.len());
            let [mut misfit, lack] = match is_label {
                // A public rule refuses a cell for that cell alone, and for nothing else.
                _ if builder.selected.is_public() => [builder.tally.refused.fault(), None],
                true => self.label_faults(&builder),
                false => self.feature_faults(&builder, &sheet.lines),
            };
            self.note_guesses(&builder, notes);
            let (name, takes_marks) = (&self.names[at], builder.takes_marks);
            match builder.finish(name) {
                Ok(column) if is_label => sheet.label = Some(column),
                Ok(column) => sheet.features.push(column),
                Err(cause) => drop(misfit.get_or_insert((self.top(), cause))),
            }
            if let Some(((_, cause), first)) = misfit.as_mut().zip(self.selection.first_label)
                && is_label
            {
                *cause += &format!("; {}", other_label_cure(name, first));
            }
            let classes = sheet
                .label
                .iter()
                .flat_map(|label| label.classes.iter().flatten());
            for class in classes.filter(|class| takes_marks && is_missing(class)) {
                notes(&format!(
                    "warning: the label {} has only one other value, so {} is taken as a class and not as a missing value",
                    quote(name),
                    quote(class)
                ));
            }
            found.extend(
                [misfit, lack]
                    .into_iter()
                    .flatten()
                    .map(|fault| (at, fault)),
            );
        }
        found.extend(doubts);
        self.refuse(found)?;
        Ok(sheet)
    }

    /// Refuses for every fault, in the order of the columns.
    fn refuse(&self, mut found: Vec<(usize, Fault)>) -> Result<()> {
        found.sort_by_key(|(at, _)| *at);
        let mut columns = found.chunk_by(|one, other| one.0 == other.0);
        let in_full = columns.by_ref().take(FAULTS_IN_FULL).flatten();
        let mut errors: Vec<_> = in_full.map(|(at, fault)| self.error(*at, fault)).collect();
        let rest: Vec<_> = columns.map(|own| quote(&self.names[own[0].0])).collect();
        if !rest.is_empty() {
            let cause = format!("also faulty are {}", rest.join(", "));
            errors.push(match self.file {
                Some(file) => Error::in_file(&file.path, cause),
                None => Error(cause),
            });
        }
        gather(errors.into_iter().map(Err::<(), _>)).map(drop)
    }
}
