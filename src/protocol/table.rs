//! One client's rows as integers. Spec: §4.2 and §9.1.

use super::{Model, Setting};
use crate::encoding::{Precision, Scaler, Secret, check_within, to_fixed_vartime};
use crate::error::{Result, ensure};

/// A client's encoded columns, and the labels if it holds them.
#[derive(Debug)]
pub struct Table {
    rows: usize,
    columns: Vec<Secret<i64>>,
    labels: Option<Secret<i64>>,
}

/// What a client keeps in order to use the model on its own units.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Scalers {
    /// One per feature; the intercept has none.
    pub features: Vec<Scaler>,
    /// For the label of a linear model, at the label holder.
    pub label: Option<Scaler>,
}

/// Takes each value through `code`, and rounds it to `bits` fraction bits.
///
/// Timing: variable in the secret `values`; encoding is outside the constant-time boundary.
#[inline(always)]
pub(crate) fn encode_column_vartime(
    values: &[f64],
    code: impl Fn(f64) -> f64,
    bits: u32,
) -> Result<Secret<i64>> {
    let mut column = Secret::zeros(values.len());
    for (encoded, &value) in column.iter_mut().zip(values) {
        *encoded = to_fixed_vartime(code(value), bits)?;
    }
    Ok(column)
}

/// Refuses logistic labels other than 0 and 1.
///
/// Timing: variable in the secret `labels`; encoding is outside the constant-time boundary.
pub(crate) fn check_classes_vartime(labels: &[f64]) -> Result<()> {
    let are_classes = labels.iter().all(|&y| y == 0.0 || y == 1.0);
    ensure!(are_classes, Range, "a logistic label is neither 0 nor 1");
    Ok(())
}

impl Table {
    /// Takes columns that are integers already.
    ///
    /// Timing: constant in the secret `columns` and `labels`.
    pub fn new(rows: usize, columns: &[Vec<i64>], labels: Option<&[i64]>) -> Result<Self> {
        let columns = columns
            .iter()
            .map(|column| Secret::copy_of(column))
            .collect();
        Self::from_secrets(rows, columns, labels.map(Secret::copy_of))
    }

    /// Standardises and encodes raw columns. With `labels`, it appends the intercept's column;
    /// logistic labels must be 0 or 1.
    ///
    /// Timing: variable in the secret `columns` and `labels`. It runs once, before any protocol
    /// run, outside the constant-time boundary.
    pub fn encode_vartime(
        model: Model,
        precision: Precision,
        rows: usize,
        columns: &[Vec<f64>],
        labels: Option<&[f64]>,
    ) -> Result<(Self, Scalers)> {
        ensure!(
            labels.is_none_or(|labels| !labels.is_empty()),
            Shape,
            "there are no labels"
        );
        let features: Vec<Scaler> = columns
            .iter()
            .map(|column| Scaler::fit_vartime(column))
            .collect::<Result<_>>()?;
        let (bits, mut encoded) = (precision.data_bits(), Vec::new());
        for (column, scaler) in columns.iter().zip(&features) {
            encoded.push(encode_column_vartime(column, |x| scaler.apply(x), bits)?);
        }
        let (mut y, mut label) = (None, None);
        if let Some(labels) = labels {
            encoded.push(Secret::copy_of(&vec![1 << bits; labels.len()]));
            match model {
                Model::Linear => label = Some(Scaler::fit_vartime(labels)?),
                Model::Logistic => check_classes_vartime(labels)?,
            }
            // A logistic label is centred, not standardised.
            let code = |y: f64| label.map_or(y - 0.5, |scaler: Scaler| scaler.apply(y));
            y = Some(encode_column_vartime(labels, code, precision.label_bits())?);
        }
        let table = Self::from_secrets(rows, encoded, y)?;
        Ok((table, Scalers { features, label }))
    }

    /// Timing: constant in the secret `columns` and `labels`.
    fn from_secrets(
        rows: usize,
        columns: Vec<Secret<i64>>,
        labels: Option<Secret<i64>>,
    ) -> Result<Self> {
        ensure!(
            columns
                .iter()
                .chain(&labels)
                .all(|column| column.len() == rows),
            Shape,
            "a column does not have {rows} rows"
        );
        Ok(Self {
            rows,
            columns,
            labels,
        })
    }

    /// The number of rows.
    ///
    /// Timing: reads no secret.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Refuses a table that cannot be this client's: wrong width, labels or magnitudes.
    ///
    /// Timing: constant in the secret values, up to the declassified verdict.
    pub(crate) fn check(&self, setting: &Setting, client: usize) -> Result<()> {
        let width = setting.shape().column_numbers(client)?.len();
        let holder = setting.label_holder();
        ensure!(
            self.columns.len() == width,
            Shape,
            "client {client} has {} columns where {width} were agreed",
            self.columns.len()
        );
        ensure!(
            self.labels.is_some() == (client == holder),
            Shape,
            "client {holder}, and no other, must hold the labels"
        );
        let (bounds, feature) = (setting.bounds(), format!("a feature of client {client}"));
        self.columns
            .iter()
            .try_for_each(|column| check_within(column, bounds.data, &feature))?;
        self.labels
            .iter()
            .try_for_each(|labels| check_within(labels, bounds.label, "a label"))
    }

    /// Refuses tables that are not one per client, over the same rows, and gives the row count.
    ///
    /// Timing: reads no secret.
    pub(crate) fn common_rows(tables: &[Table], setting: &Setting) -> Result<usize> {
        let clients = setting.shape().clients();
        ensure!(
            tables.len() == clients,
            Shape,
            "{} tables do not match {clients} clients",
            tables.len()
        );
        let rows = tables[0].rows;
        ensure!(
            tables.iter().all(|table| table.rows == rows),
            Shape,
            "the clients hold different numbers of rows"
        );
        Ok(rows)
    }

    /// The inputs of this client's slots on the given rows: `vec(X_i)`, then `y` if it holds it.
    ///
    /// Timing: constant in the secret values; `rows` choose the addresses.
    pub(crate) fn inputs(&self, rows: &[usize]) -> Vec<Secret<i64>> {
        let stack = |columns: &[Secret<i64>]| {
            let mut x = Secret::zeros(columns.len() * rows.len());
            let values = columns
                .iter()
                .flat_map(|column| rows.iter().map(|&row| column[row]));
            x.iter_mut()
                .zip(values)
                .for_each(|(entry, value)| *entry = value);
            x
        };
        let labels = self.labels.as_ref().map(std::slice::from_ref);
        [self.columns.as_slice()]
            .into_iter()
            .chain(labels)
            .map(stack)
            .collect()
    }
}
