//! A grid as SVG, with one colour per slot.

use super::grid::{Axis, Grid, LEGEND};

const COLOURS: [&str; 6] = [
    "#9ecae1", "#fdbe85", "#a1d99b", "#dadaeb", "#fcbba1", "#d9d9d9",
];
const HEIGHT: usize = 24;
const MARGIN: usize = 12;
/// An upper bound on the width of a character at the font size used.
const CHARACTER: usize = 8;

fn colour(axis: &Axis) -> &'static str {
    COLOURS[axis.slot % COLOURS.len()]
}

pub fn draw(grid: &Grid) -> String {
    let names = grid
        .rows
        .iter()
        .chain(&grid.columns)
        .map(|axis| axis.name.len());
    let width = CHARACTER * (names.max().unwrap_or(0) + 1);
    let corner = |row: usize, column: usize| (MARGIN + column * width, MARGIN + (row + 1) * HEIGHT);
    let line = |row: usize, text: &str| {
        format!(
            r#"<text x="{MARGIN}" y="{}">{text}</text>"#,
            MARGIN + row * HEIGHT + 14
        )
    };
    let cell = |row: usize, column: usize, text: &str, fill: &str, opacity: f32| {
        let (x, y) = corner(row, column);
        format!(
            r##"<rect x="{x}" y="{y}" width="{width}" height="{HEIGHT}" fill="{fill}" fill-opacity="{opacity}" stroke="#ccc"/><text x="{}" y="{}" text-anchor="middle">{text}</text>"##,
            x + width / 2,
            y + 16
        )
    };

    let (right, bottom) = corner(grid.rows.len() + 2 + LEGEND.len(), grid.columns.len() + 1);
    let right = right.max(CHARACTER * LEGEND[1].len()) + MARGIN;
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{right}" height="{bottom}" viewBox="0 0 {right} {bottom}" font-family="monospace" font-size="12">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        line(0, &grid.title),
    ];
    for (c, column) in grid.columns.iter().enumerate() {
        parts.push(cell(0, c + 1, &column.name, colour(column), 0.4));
    }
    for (r, row) in grid.rows.iter().enumerate() {
        parts.push(cell(r + 1, 0, &row.name, colour(row), 0.4));
        for (c, column) in grid.columns.iter().enumerate() {
            parts.push(match grid.cells.get(&(r, c)) {
                Some(value) => cell(r + 1, c + 1, value, colour(column), 1.0),
                None => cell(r + 1, c + 1, "·", "white", 1.0),
            });
        }
    }
    parts.extend(
        LEGEND
            .iter()
            .zip(grid.rows.len() + 3..)
            .map(|(text, row)| line(row, text)),
    );
    parts.push("</svg>".to_owned());
    parts.join("\n")
}
