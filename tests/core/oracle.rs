//! Plain matrix arithmetic that shares no code with the crate, and seeded random cases.

use std::fmt::Debug;

use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sfedv::encoding::{Bounds, Seed};
use sfedv::paper::{Batch, Shape};
use sfedv::protocol::{Federation, Setting, Table, batch_seed};
use sfedv::qmife::one_time::OneTime;
use sfedv::{ErrorClass, Result};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2305),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn seed(byte: u8) -> Seed {
    Seed::from_known_bytes(&[byte; 32])
}

pub fn big(values: &[i64]) -> Vec<BigInt> {
    values.iter().map(|&value| value.into()).collect()
}

pub fn ratio(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

pub fn class<T>(result: Result<T>) -> Option<ErrorClass> {
    result.err().map(|error| error.class())
}

/// One batch, as the whole matrix `rows[sample][column]`.
#[derive(Clone, Debug)]
pub struct Case {
    pub features: Vec<usize>,
    pub holder: usize,
    pub rows: Vec<Vec<i64>>,
    pub y: Vec<i64>,
    pub w: Vec<i64>,
}

/// Unequal widths, and no symmetry that could hide a mistake.
pub fn example() -> Case {
    Case {
        features: vec![2, 1],
        holder: 1,
        rows: vec![vec![1, 2, -3], vec![4, -5, 7]],
        y: vec![11, -13],
        w: vec![2, 3, -1],
    }
}

/// Cases whose features, labels and weights come from `values`.
pub fn cases(values: impl Strategy<Value = i64> + Clone) -> impl Strategy<Value = Case> {
    let widths =
        vec(0..=3usize, 1..=4).prop_filter("no columns", |widths| widths.iter().any(|&f| f > 0));
    (1..=4usize, widths).prop_flat_map(move |(samples, features)| {
        let width = features.iter().sum::<usize>();
        let rows = vec(vec(values.clone(), width), samples);
        (
            0..features.len(),
            Just(features),
            rows,
            vec(values.clone(), samples),
            vec(values.clone(), width),
        )
            .prop_map(|(holder, features, rows, y, w)| Case {
                features,
                holder,
                rows,
                y,
                w,
            })
    })
}

impl Case {
    pub fn u(&self) -> Vec<i128> {
        let score = |row: &[i64]| {
            row.iter()
                .zip(&self.w)
                .map(|(&x, &w)| x as i128 * w as i128)
                .sum::<i128>()
        };
        self.rows
            .iter()
            .zip(&self.y)
            .map(|(row, &y)| y as i128 - score(row))
            .collect()
    }

    /// `uᵀX`.
    pub fn z(&self) -> Vec<i128> {
        let u = self.u();
        let entry = |f: usize| {
            self.rows
                .iter()
                .zip(&u)
                .map(|(row, u)| row[f] as i128 * u)
                .sum()
        };
        (0..self.w.len()).map(entry).collect()
    }

    pub fn span(&self, client: usize) -> std::ops::Range<usize> {
        let start: usize = self.features[..client].iter().sum();
        start..start + self.features[client]
    }

    pub fn shape(&self) -> Shape {
        Shape::new(self.y.len(), self.features.clone()).unwrap()
    }

    pub fn batch(&self) -> Batch {
        let matrix = |client| {
            self.rows
                .iter()
                .map(|row| big(&row[self.span(client)]))
                .collect()
        };
        Batch::new(
            &(0..self.features.len()).map(matrix).collect::<Vec<_>>(),
            &big(&self.y),
        )
        .unwrap()
    }

    pub fn setting(&self, bound: u64) -> Setting {
        Setting::new(
            self.shape(),
            self.holder,
            Bounds {
                data: bound,
                label: bound,
                weight: bound,
            },
        )
        .unwrap()
    }

    pub fn table(&self, client: usize) -> Table {
        let column = |f: usize| self.rows.iter().map(|row| row[f]).collect();
        let columns: Vec<_> = self.span(client).map(column).collect();
        Table::new(
            self.y.len(),
            &columns,
            (client == self.holder).then_some(&self.y),
        )
        .unwrap()
    }

    pub fn tables(&self) -> Vec<Table> {
        (0..self.features.len())
            .map(|client| self.table(client))
            .collect()
    }

    pub fn federation(&self, bound: u64) -> Federation<OneTime> {
        Federation::new(&self.setting(bound), self.tables(), &batch_seed(0), 1).unwrap()
    }
}

pub fn as_i128<T: TryInto<i128, Error: Debug>>(value: Result<T>) -> i128 {
    value.unwrap().try_into().unwrap()
}
