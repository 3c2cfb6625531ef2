//! The file of public ranges that a private run needs. Spec: §19.2.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::data::csv::file::{CsvFile, Opening};
use crate::data::csv::rows::Batch;
use crate::data::csv::text::Encoding;
use crate::data::error::{Error, Notes, Result, printable, quote};
use crate::data::room;
use crate::data::schema::amount::Amount;
use crate::data::schema::categories::level_key;
use crate::data::schema::cell::{Cell, Outcome};
use crate::data::schema::names::same_name;
use crate::data::schema::number::DecimalMark;
use crate::data::schema::public::Domain;
use crate::data::sheet::builder::refuse_huge;
use crate::data::sheet::from_arrays::{Series, Values};
use crate::data::sheet::marks::{Marks, STATE_THE_MARK, disagreements, usual_beside};
use crate::data::store::spreadsheet::defuse;

const HEADER: [&str; 4] = ["column", "low", "high", "levels"];

/// What is known of each column without looking at the data. It may list other parties' columns too.
#[derive(Clone, Debug)]
pub struct Ranges {
    path: PathBuf,
    lines: Vec<Line>,
}

#[derive(Clone, Debug)]
struct Line {
    number: usize,
    column: String,
    /// A line of the template that was left blank has none, which matters only if it is used.
    domain: Option<Domain>,
}

/// A name as the template has it, since people fill that in with a spreadsheet.
fn for_a_spreadsheet(name: &str) -> String {
    printable(&defuse(name))
}

fn levels(cell: &str) -> std::result::Result<Domain, String> {
    distinct(cell.split('|'))
}

fn distinct<'a>(levels: impl Iterator<Item = &'a str>) -> std::result::Result<Domain, String> {
    let levels: Vec<String> = levels.map(|level| level.trim().into()).collect();
    let mut seen = HashSet::new();
    for level in &levels {
        if level.is_empty() {
            return Err("a level is empty; put one | between each two".into());
        }
        if !seen.insert(level_key(level)) {
            return Err(format!("the level {} is listed twice", quote(level)));
        }
    }
    Ok(Domain::Levels(levels))
}

fn check_room_for_levels<'a>(path: &Path, lists: impl Iterator<Item = &'a [String]>) -> Result<()> {
    let bytes = |own: &[String]| own.iter().map(|level| level.len() + 64).sum();
    let total = lists.map(bytes).fold(0, usize::saturating_add);
    let what = format_args!("{}: its levels", path.display());
    room::check(total, 8, what, "list fewer or shorter levels")
}

impl Ranges {
    /// Reads a CSV file with the header `column,low,high,levels`. Levels have `|` between them.
    pub fn read(path: &Path, decimal: Option<DecimalMark>, notes: Notes) -> Result<Self> {
        Self::read_in(path, None, decimal, notes)
    }

    /// The same for a file that may be in another encoding.
    pub fn read_in(
        path: &Path,
        encoding: Option<Encoding>,
        decimal: Option<DecimalMark>,
        notes: Notes,
    ) -> Result<Self> {
        let opening = Opening {
            expected: vec![HEADER[0]],
            // UTF-16 shows by itself, and may have been stated for the data alone.
            encoding: encoding.filter(|own| !own.is_utf16()),
            ..Opening::default()
        };
        let source = CsvFile::open(path, &opening, notes)?;
        // A line or a level of two bytes takes several strings.
        let cure = "list fewer columns or levels";
        room::to_read(path, source.text.len().saturating_mul(64), cure)?;
        let header = &source.header;
        let places = HEADER.iter().map(|name| source.column(name));
        let places = places.collect::<Result<Vec<_>>>()?;
        if places[..3].contains(&None) {
            let cause = format!("the header must be {}", HEADER.join(","));
            return Err(Error::in_line(path, header.line, cause));
        }

        let (mut marks, mut lines) = (Marks::default(), Vec::<Line>::new());
        let (mut rows, mut batch) = (source.rows(false)?, Batch::default());
        let mut seen = HashSet::new();
        while let Some(row) = rows.next(&mut batch)? {
            let cells: Vec<&str> = row.cells().collect();
            let cell = |at: usize| places[at].and_then(|at| cells.get(at).copied());
            let [column, low, high, listed] = [0, 1, 2, 3].map(|at| cell(at).unwrap_or_default());
            let mut domain = || {
                if column.is_empty() {
                    return Err("the line names no column".to_owned());
                } else if !seen.insert(column.to_owned()) {
                    return Err("it has a line already; keep one".to_owned());
                } else if (cells.iter().skip(header.names.len())).any(|cell| !cell.is_empty()) {
                    return Err("the line has too many cells; put | between levels".to_owned());
                }
                let mut end = |cell| match Amount::of(Cell::Text(cell))
                    .map(|own| refuse_huge(Cell::Text(cell), own.read(Cell::Text(cell), decimal)))
                {
                    Some(Outcome::Number(number) | Outcome::Amount(number)) => {
                        marks.add(number.mark, row.line, Cell::Text(cell));
                        Ok(number.value + 0.0)
                    }
                    Some(Outcome::Refused(cause)) => Err(cause),
                    _ => Err(format!("{} is not a number; correct it", quote(cell))),
                };
                match [low, high, listed].map(str::is_empty) {
                    [true, true, true] => Ok(None),
                    [true, true, false] => levels(listed).map(Some),
                    [false, false, true] => Domain::numbers(end(low)?, end(high)?).map(Some),
                    _ => Err("give both low and high for a number, or only levels for text".into()),
                }
            };
            let domain = domain().map_err(|cause| Error::in_cell(path, row.line, column, cause))?;
            lines.push(Line {
                number: row.line,
                column: column.to_owned(),
                domain,
            });
        }
        let doubts = disagreements(&[&marks], usual_beside(header.delimiter), STATE_THE_MARK);
        if let Some((_, (number, cause))) = doubts.first() {
            let column = &lines[lines.partition_point(|line| line.number < *number)].column;
            return Err(Error::in_cell(path, *number, column, cause));
        }
        let path = path.to_owned();
        Ok(Self { path, lines })
    }

    /// Ranges that are in no file: for each column its low and high, or its levels.
    pub fn listed(columns: &[Series]) -> Result<Self> {
        let path = PathBuf::from("ranges");
        let line = |(Series { name, values }, number): (&Series, usize)| {
            let domain = match values {
                Values::Numbers(ends) if let [low, high] = ends[..] => Domain::numbers(low, high),
                Values::Texts(levels) if !levels.is_empty() => {
                    check_room_for_levels(&path, [&levels[..]].into_iter())?;
                    distinct(levels.iter().map(String::as_str))
                }
                _ => Err("give low and high for a number, or levels for text".into()),
            };
            let domain = domain.map_err(|cause| Error::in_cell(&path, number, name, cause))?;
            Ok(Line {
                number,
                column: name.clone(),
                domain: Some(domain),
            })
        };
        let lines = columns.iter().zip(1..).map(line).collect::<Result<_>>()?;
        Ok(Self { path, lines })
    }

    /// A file with a line for each of `columns`, and no values.
    pub(super) fn template<'a>(columns: impl Iterator<Item = &'a String>) -> Result<String> {
        let (mut writer, mut seen) = (csv::Writer::from_writer(Vec::new()), HashSet::new());
        let failed = |cause: &dyn std::error::Error| Error(format!("cannot write CSV: {cause}"));
        let lines: Vec<_> = columns
            .filter(|&name| seen.insert(name))
            .map(|name| for_a_spreadsheet(name))
            .collect();
        for line in [HEADER]
            .into_iter()
            .chain(lines.iter().map(|name| [name, "", "", ""]))
        {
            writer.write_record(line).map_err(|cause| failed(&cause))?;
        }
        let bytes = writer.into_inner().map_err(|cause| failed(&cause))?;
        String::from_utf8(bytes).map_err(|cause| failed(&cause))
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().map(|line| line.column.as_str())
    }

    pub(super) fn names(&self, column: &str) -> bool {
        self.line(column).is_some()
    }

    fn line(&self, column: &str) -> Option<&Line> {
        let find = |same: fn(&str, &str) -> bool| {
            self.lines.iter().find(|line| same(&line.column, column))
        };
        find(|one, other| one == other)
            .or_else(|| find(same_name))
            .or_else(|| find(|one, other| one == for_a_spreadsheet(other)))
    }

    pub(super) fn get(&self, column: &str) -> Option<&Domain> {
        self.line(column)?.domain.as_ref()
    }

    /// An error about a column's line, or about its absence.
    pub(super) fn error(&self, column: &str, cause: &str) -> Error {
        match self.line(column) {
            Some(line) => Error::in_cell(&self.path, line.number, column, cause),
            None => {
                let column = quote(column);
                Error::in_file(
                    &self.path,
                    format!("no line names the column {column}: {cause}"),
                )
            }
        }
    }

    /// Each of `columns` gets several copies of its levels, and many may share one line.
    pub(super) fn check_room<'a>(&self, columns: impl Iterator<Item = &'a String>) -> Result<()> {
        let domains = columns.filter_map(|name| self.get(name));
        check_room_for_levels(&self.path, domains.map(Domain::levels))
    }

    /// The domain of a feature, which must have one.
    pub(super) fn of_feature(&self, column: &str) -> Result<Domain> {
        let cure = "give it low and high, or levels, from public knowledge and not from the data; or ignore it with --drop";
        (self.get(column).cloned()).ok_or_else(|| self.error(column, cure))
    }
}
