//! A window on a function vector, with names for its rows, columns and entries.

use std::collections::BTreeMap;
use std::ops::Range;

use sfedv::paper::{Column, Entry, Shape, sparse_cgen};

use crate::{Outcome, console};

const MAX_CELLS: usize = 1 << 16;

pub const LEGEND: [&str; 2] = [
    "Row a, column b holds the coefficient of x[a]·x[b]; a dot is 0.",
    "Dj.f[s] is sample s of column f of client j, and wj[f] is that column's weight.",
];

/// One entry of `x`, as a row or a column of the grid.
pub struct Axis {
    pub name: String,
    /// The client that holds the entry, or `N` for a label.
    pub slot: usize,
}

pub struct Grid {
    pub title: String,
    pub rows: Vec<Axis>,
    pub columns: Vec<Axis>,
    /// The nonzero entries, by row and column of the window.
    pub cells: BTreeMap<(usize, usize), String>,
}

impl Grid {
    /// The given rows and columns of the function vector of `column`.
    pub fn new(
        title: String,
        shape: &Shape,
        column: Column,
        rows: Range<usize>,
        columns: Range<usize>,
    ) -> Outcome<Self> {
        if rows.len().saturating_mul(columns.len()) > MAX_CELLS {
            let (rows, columns) = (rows.len(), columns.len());
            return Err(format!(
                "a grid of {rows} by {columns} is past the limit of {MAX_CELLS} cells; use fewer samples or features, or --view rows"
            )
            .into());
        }
        let axis = |position| {
            Ok(match shape.entry(position)? {
                Entry::Feature {
                    column: Column { client, index },
                    sample,
                } => Axis {
                    name: format!("D{client}.{index}[{sample}]"),
                    slot: client,
                },
                Entry::Label { sample } => Axis {
                    name: format!("y[{sample}]"),
                    slot: shape.clients(),
                },
            })
        };
        // With every weight 1, a coefficient shows the sign that CGEN gives that weight.
        let mut cells = BTreeMap::new();
        for term in sparse_cgen(shape, &vec![1i8; shape.width()], column)? {
            if rows.contains(&term.left) && columns.contains(&term.right) {
                let sign = if term.coefficient < 0 { "-" } else { "" };
                let value = match shape.entry(term.right)? {
                    Entry::Feature { column, .. } => {
                        format!("{sign}w{}[{}]", column.client, column.index)
                    }
                    Entry::Label { .. } => term.coefficient.to_string(),
                };
                cells.insert((term.left - rows.start, term.right - columns.start), value);
            }
        }
        let axes = |range: Range<usize>| range.map(axis).collect::<Outcome<_>>();
        Ok(Self {
            title,
            rows: axes(rows)?,
            columns: axes(columns)?,
            cells,
        })
    }

    /// The grid for a terminal.
    pub fn text(&self) -> String {
        let names = self.columns.iter().map(|axis| axis.name.clone());
        let mut lines = vec![[String::new()].into_iter().chain(names).collect()];
        for (r, row) in self.rows.iter().enumerate() {
            let cell = |c| {
                self.cells
                    .get(&(r, c))
                    .map_or(".", String::as_str)
                    .to_owned()
            };
            lines.push(
                [row.name.clone()]
                    .into_iter()
                    .chain((0..self.columns.len()).map(cell))
                    .collect(),
            );
        }
        format!(
            "{}\n\n{}\n\n{}",
            self.title,
            console::table(&lines),
            LEGEND.join("\n")
        )
    }
}
