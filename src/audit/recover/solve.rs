//! Inner products, and small linear systems in binary64.

pub(in crate::audit) fn dot(a: &[i64], b: &[i64]) -> i128 {
    let terms = a.iter().zip(b);
    terms.map(|(&a, &b)| i128::from(a) * i128::from(b)).sum()
}

/// The solution of `n` equations of `n + 1` entries each, the right side last, by elimination with
/// partial pivoting. `None` if they are singular.
pub(super) fn solve(mut rows: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let n = rows.len();
    for column in 0..n {
        let size = |&row: &usize| rows[row][column].abs();
        let largest = (column..n).max_by(|a, b| size(a).total_cmp(&size(b)))?;
        rows.swap(column, largest);
        let (done, rest) = rows.split_at_mut(column + 1);
        let pivot = &done[column];
        for row in rest {
            let factor = row[column] / pivot[column];
            (column..=n).for_each(|place| row[place] -= factor * pivot[place]);
        }
    }
    let mut x = vec![0.0; n];
    for (place, row) in rows.iter().enumerate().rev() {
        let known: f64 = (place + 1..n).map(|later| row[later] * x[later]).sum();
        x[place] = (row[n] - known) / row[place];
    }
    x.iter().all(|value| value.is_finite()).then_some(x)
}

/// The least-squares solution of more equations than unknowns, from the normal equations.
pub(super) fn least_squares(rows: &[Vec<f64>]) -> Option<Vec<f64>> {
    let n = rows.first()?.len() - 1;
    let entry = |f: usize, g: usize| rows.iter().map(|row| row[f] * row[g]).sum();
    let normal = |f| (0..=n).map(|g| entry(f, g)).collect();
    solve((0..n).map(normal).collect())
}
