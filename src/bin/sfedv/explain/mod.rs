//! `sfedv explain`: a function vector as a labelled grid.

mod grid;
mod svg;

use std::path::PathBuf;

use sfedv::data::Output;
use sfedv::paper::{Column, Shape};

use self::grid::Grid;
use crate::{Outcome, console};

/// How much of the function vector to draw; the paper's Figures 1 to 3.
#[derive(Clone, Copy, clap::ValueEnum)]
enum View {
    /// All of c, as the M×M matrix that it is
    Vector,
    /// The rows that are not zero: the vector d
    Rows,
    /// One block of d, chosen by --sample and --other
    Block,
}

#[derive(clap::Args)]
pub struct Args {
    /// The batch size
    #[arg(long, value_name = "S")]
    samples: usize,
    /// Each client's number of columns
    #[arg(long, value_name = "F0,F1,…", value_delimiter = ',', required = true)]
    features: Vec<usize>,
    /// The client whose gradient entry is drawn, from 0
    #[arg(long, value_name = "I")]
    client: usize,
    /// That client's column, from 0
    #[arg(long, value_name = "P")]
    column: usize,
    /// How much to draw
    #[arg(long, default_value = "vector")]
    view: View,
    /// The block's sample
    #[arg(long, value_name = "s", default_value = "0")]
    sample: usize,
    /// The client whose weights the block holds
    #[arg(long, value_name = "J", default_value = "0")]
    other: usize,
    /// Draw SVG, to FILE or to standard output
    #[arg(long, value_name = "FILE")]
    svg: Option<Option<PathBuf>>,
}

pub fn run(args: Args) -> Outcome {
    let shape = Shape::new(args.samples, args.features)?;
    let (i, p, s, j) = (args.client, args.column, args.sample, args.other);
    let column = Column {
        client: i,
        index: p,
    };
    let (first, all) = (
        shape.column_number(column)? * args.samples,
        0..shape.dimension(),
    );
    let (title, rows, columns) = match args.view {
        View::Vector => (
            format!("c_{{{i},{p}}}, for which ⟨c, x⊗x⟩ = (uᵀX_{i})[{p}]"),
            all.clone(),
            all,
        ),
        View::Rows => (
            format!("d, for which ⟨d, D{i}.{p}⊗x⟩ = (uᵀX_{i})[{p}]"),
            first..first + args.samples,
            all,
        ),
        View::Block => {
            shape.check_sample(s)?;
            let numbers = shape.column_numbers(j)?;
            let columns = numbers.start * args.samples..numbers.end * args.samples;
            (
                format!("−d_{{{s},{j}}}, the coefficients of D{i}.{p}[{s}]·x_{j}"),
                first + s..first + s + 1,
                columns,
            )
        }
    };
    let grid = Grid::new(title, &shape, column, rows, columns)?;
    match args.svg {
        None => console::print(grid.text()),
        Some(None) => console::print(svg::draw(&grid)),
        Some(Some(path)) => {
            Ok(Output::new(&path, &[])?.write((svg::draw(&grid) + "\n").as_bytes())?)
        }
    }
}
