//! Cholesky's method, passing over unknowns that depend on earlier ones. Spec: §18.8.
//!
//! Timing: variable; the aggregator knows the matrix.

/// `T`, with `T·Tᵀ` the matrix on the unknowns that were kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Factor {
    /// Row `j` has `j + 1` entries.
    rows: Vec<Vec<f64>>,
    pub(super) kept: Vec<usize>,
    /// The diagonal of the inverse, for the unknowns that were kept. Spec: §18.12.
    pub(super) inverse_diagonal: Vec<f64>,
}

/// `start − a[0]·b[0] − a[1]·b[1] − …`, from the left.
pub(super) fn subtract_products(start: f64, a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(start, |rest, (a, b)| rest - a * b)
}

impl Factor {
    /// ```text
    /// for each unknown k:
    /// 1  l = T⁻¹·(row k on the kept unknowns), and the pivot is A[k][k] − ⟨l, l⟩
    /// 2  β = T⁻ᵀ·l is the best combination of the kept columns, and v = 1 + Σ|β|
    /// 3  keep k if the pivot is above τ·v², which is more than rounding could leave
    /// ```
    ///
    /// `reached` is told how many unknowns are done.
    pub(super) fn new(matrix: &[Vec<f64>], tolerance: f64, reached: &mut dyn FnMut(u64)) -> Self {
        let mut factor = Self::default();
        for (k, row) in matrix.iter().enumerate() {
            // 1. What the kept columns leave unexplained.
            let mut l = factor.forward(row);
            let pivot = subtract_products(row[k], &l, &l);

            // 2. How much the combination magnifies rounding.
            let beta = factor.backward(l.clone());
            let v = beta.iter().fold(1.0, |sum, beta| sum + beta.abs());

            // 3. Keep it, or pass over it.
            if pivot > tolerance * v * v {
                l.push(pivot.sqrt());
                factor.rows.push(l);
                factor.kept.push(k);
                (factor.inverse_diagonal.iter_mut().zip(beta))
                    .for_each(|(sum, beta)| *sum += beta * beta / pivot);
                factor.inverse_diagonal.push(1.0 / pivot);
            }
            reached(k as u64 + 1);
        }
        factor
    }

    /// The solution for the right side `b`, with 0 for each unknown that was passed over.
    pub(super) fn solve(&self, b: &[f64]) -> Vec<f64> {
        let mut solution = vec![0.0; b.len()];
        for (&k, value) in self.kept.iter().zip(self.backward(self.forward(b))) {
            solution[k] = value;
        }
        solution
    }

    /// `T⁻¹` times the kept entries of `b`.
    pub(super) fn forward(&self, b: &[f64]) -> Vec<f64> {
        let mut x = Vec::with_capacity(self.kept.len() + 1);
        for (&k, row) in self.kept.iter().zip(&self.rows) {
            x.push(subtract_products(b[k], &x, row) / row[x.len()]);
        }
        x
    }

    /// `T⁻ᵀ·x`.
    fn backward(&self, mut x: Vec<f64>) -> Vec<f64> {
        for (j, row) in self.rows.iter().enumerate().rev() {
            let last = x[j] / row[j];
            x[j] = last;
            (x[..j].iter_mut().zip(row)).for_each(|(x, l)| *x -= last * l);
        }
        x
    }
}
