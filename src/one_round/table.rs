//! One client's columns as integers, and its check of them. Spec: §18.2 and §19.3.

use super::{Codings, Plan};
use crate::encoding::{Secret, declassify};
use crate::error::{Result, ensure};
use crate::protocol::encode_column_vartime;
use crate::training::PartyData;
use crate::{memory, threads};

/// A client's encoded columns. At the label holder the last two are the intercept and the label.
#[derive(Debug)]
pub struct Table {
    pub(crate) columns: Vec<Secret<i64>>,
}

/// Adds `value²` to `sum`. Past 32 bits it adds 2^64 or more, which is past every bound and cannot
/// overflow.
///
/// Timing: constant in the secret `sum` and `value`.
fn add_square(sum: u128, value: i64) -> u128 {
    let sign = value >> 63;
    let size = (value ^ sign).wrapping_sub(sign) as u64;
    let (high, low) = (size >> 32, size & 0xffff_ffff);
    sum.wrapping_add(u128::from(high) << 64 | u128::from(low.wrapping_mul(low)))
}

/// 1 if any of `sums` is past `bound`, and else 0.
///
/// Timing: constant in the secret `sums`.
fn any_past(sums: impl Iterator<Item = u128>, bound: u128) -> u8 {
    (sums.fold(0, |borrows, sum| borrows | bound.wrapping_sub(sum)) >> 127) as u8
}

impl Table {
    /// Takes columns that are integers already.
    ///
    /// Timing: constant in the secret `columns`.
    pub fn new(columns: &[Vec<i64>]) -> Self {
        let columns = columns.iter().map(|column| Secret::copy_of(column));
        Self {
            columns: columns.collect(),
        }
    }

    /// Codes raw columns and rounds them to the plan's fraction bits. With labels, it appends the
    /// intercept and the label.
    ///
    /// Timing: variable in the secret `party`. It runs once, before any protocol run, outside the
    /// constant-time boundary.
    pub fn encode_vartime(plan: &Plan, party: &PartyData, codings: &Codings) -> Result<Self> {
        ensure!(
            party.columns.len() == codings.features.len()
                && party.labels.is_some() == codings.label.is_some()
                && codings.label.is_none_or(|label| label.width() == 1)
                && codings.width() < plan.columns(),
            Shape,
            "the codings do not fit the columns"
        );
        ensure!(
            plan.noise().is_none() || codings.are_public(),
            Parameter,
            "a private run needs public ranges: a mean or deviation of the data would give it away"
        );
        let features = party.columns.iter().zip(&codings.features);
        let mut parts = Vec::new();
        for (values, coding) in features.chain(party.labels.iter().zip(&codings.label)) {
            coding.check()?;
            parts.extend((0..coding.width()).map(|part| (values, *coding, part)));
        }
        let (rows, count) = (plan.rows(), parts.len());
        let what = format_args!("encoding {rows} rows of {} features", codings.width());
        // Eight more columns stand for the check, and for scoring the rows.
        memory::check(
            rows,
            8 * (count + 8),
            what,
            "use fewer rows, columns or levels",
        )?;
        let size = count.saturating_mul(rows);
        let columns = threads::map(size, parts, |(values, coding, part)| {
            threads::vectorised(
                #[inline(always)]
                || encode_column_vartime(values, |value| coding.apply(value, part), plan.bits()),
            )
        });
        let mut columns = columns.into_iter().collect::<Result<Vec<_>>>()?;
        if party.labels.is_some() {
            let intercept = Secret::copy_of(&vec![1 << plan.bits(); plan.rows()]);
            columns.insert(columns.len() - 1, intercept);
        }
        Ok(Self { columns })
    }

    /// Refuses a table that cannot be this client's.
    ///
    /// ```text
    /// 1  it has the client's columns, of R rows each
    /// 2  no column's sum of squares is past B, so G cannot wrap
    /// 3  any intercept is 2^a in every row
    /// 4  in a private run, no row's sum of squares, with the label's times t², is past the
    ///    client's share of C·2^(2a)
    /// ```
    ///
    /// Timing: constant in the secret values, up to the declassified verdict.
    pub(crate) fn check(&self, plan: &Plan, client: usize) -> Result<()> {
        // 1. The shape.
        ensure!(
            client < plan.clients(),
            Shape,
            "there is no client {client}"
        );
        let (own, rows) = (plan.columns_of(client), plan.rows());
        ensure!(
            self.columns.len() == own.len() && self.columns.iter().all(|x| x.len() == rows),
            Shape,
            "client {client} does not have the {} columns of {rows} rows that were agreed",
            own.len()
        );

        // 2. The diagonal of G.
        let diagonal = (self.columns.iter()).map(|x| x.iter().copied().fold(0, add_square));
        let mut outside = any_past(diagonal, plan.bound().into());

        // 3. The intercept.
        let holds_label = client == plan.label_holder();
        if holds_label {
            let intercept = self.columns[own.len() - 2].iter();
            let differences = intercept.map(|&x| u128::from((x ^ (1 << plan.bits())) as u64));
            outside |= any_past(differences, 0);
        }

        // 4. The premise of the sensitivity.
        if let Some(noise) = plan.noise() {
            let (mut norms, t_squared) =
                (Secret::zeros(rows), u128::from(noise.label_weight()).pow(2));
            for (g, column) in own.zip(&self.columns) {
                let weight = if g == plan.label() { t_squared } else { 1 };
                // A square is below 2^97 and t² below 2^11, so nothing wraps.
                for (norm, &x) in norms.iter_mut().zip(column.iter()) {
                    *norm = add_square(0, x).wrapping_mul(weight).wrapping_add(*norm);
                }
            }
            let share = noise.sources()[client] as u128 + u128::from(holds_label) * (1 + t_squared);
            outside |= any_past(norms.iter().copied(), share << (2 * plan.bits()));
        }
        let reason = "a table out of bounds stops the run, for all to see";
        ensure!(
            declassify([outside], reason) == [0],
            Range,
            "the table of client {client} is past its public bounds; standardise it, or clip it to its ranges"
        );
        Ok(())
    }

    /// Refuses tables that are not one per client.
    ///
    /// Timing: reads no secret.
    pub(crate) fn check_count(tables: &[Self], plan: &Plan) -> Result<()> {
        let (found, clients) = (tables.len(), plan.clients());
        ensure!(
            found == clients,
            Shape,
            "{found} tables do not match {clients} clients"
        );
        Ok(())
    }
}
