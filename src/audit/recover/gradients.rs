//! What follows from `w` and `z` alone, and so under any scheme. The intercept's column and its
//! value `one` are public.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::sfedv::{products, weights};
use crate::audit::view::View;
use crate::error::Result;
use crate::qmife::one_time::OneTime;

/// The row of a batch of one: `z` is the row times `u`, and the intercept's entry is `one·u`.
pub(in crate::audit) fn row(aggregator: &View, intercept: usize, one: i64) -> Result<Vec<i128>> {
    let z = products::<OneTime>(aggregator, aggregator)?;
    let entry = |product: &i128| (product * i128::from(one)).checked_div(z[intercept]);
    Ok(z.iter().filter_map(entry).collect())
}

/// `Xᵀy` and then the lower triangle of `XᵀX`, from a view of several iterations on one batch, with
/// the number of iterations that it took. `None` if the iterations never determine them.
///
/// Each entry of each `z = Xᵀy − XᵀX·w` is one linear equation in those unknowns.
pub(in crate::audit) fn moments(
    aggregator: &View,
    intercept: usize,
    one: i64,
) -> Result<Option<(Vec<i128>, usize)>> {
    let shape = aggregator.setting.shape();
    let width = shape.width();
    let place = |f: usize, g: usize| width + f.max(g) * (f.max(g) + 1) / 2 + f.min(g);
    let unknowns = place(width, 0);
    let equation = |terms: &[(usize, i64)], value: i128| {
        let mut row = vec![0; unknowns];
        terms
            .iter()
            .for_each(|&(unknown, c)| row[unknown] = c.into());
        row.push(value);
        row
    };
    let own_square = shape.samples() as i128 * i128::from(one).pow(2);
    let mut equations = vec![equation(&[(place(intercept, intercept), 1)], own_square)];
    for (done, view) in aggregator.iterations().enumerate() {
        let w = weights::<OneTime>(&view)?;
        for (f, z) in products::<OneTime>(&view, &view)?.into_iter().enumerate() {
            let terms = (0..width).map(|g| (place(f, g), -w[g])).chain([(f, 1)]);
            equations.push(equation(&terms.collect::<Vec<_>>(), z));
        }
        if let Some(solution) = solve(&equations, unknowns) {
            return Ok(Some((solution, done + 1)));
        }
    }
    Ok(None)
}

/// The one integer solution of equations whose last entry is the right side, by Gauss and Jordan.
fn solve(equations: &[Vec<i128>], unknowns: usize) -> Option<Vec<i128>> {
    let exact = |row: &Vec<i128>| row.iter().map(|&v| BigInt::from(v).into()).collect();
    let mut rows: Vec<Vec<BigRational>> = equations.iter().map(exact).collect();
    for column in 0..unknowns {
        let found = (column..rows.len()).find(|&row| !rows[row][column].is_zero())?;
        rows.swap(column, found);
        let pivot: Vec<_> = rows[column]
            .iter()
            .map(|v| v / &rows[column][column])
            .collect();
        for row in &mut rows {
            let factor = row[column].clone();
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(v, p)| *v -= p * &factor);
        }
        rows[column] = pivot;
    }
    let (solved, spare) = rows.split_at(unknowns);
    let consistent = spare.iter().all(|row| row[unknowns].is_zero());
    let integer = |v: &BigRational| {
        v.to_integer()
            .to_i128()
            .filter(|_| v.is_integer() && consistent)
    };
    solved.iter().map(|row| integer(&row[unknowns])).collect()
}
