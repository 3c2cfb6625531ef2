//! Where each value sits in `x` and in `x⊗x`. Spec: §2.

use crate::error::{ErrorClass, Result, ensure};

/// The sizes of one batch: `S` samples, and `F_i` columns at each of `N` clients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    samples: usize,
    features: Vec<usize>,
}

/// Column `p` of client `i`: the paper's `D_i^p`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column {
    /// The client `i`.
    pub client: usize,
    /// The position `p` among that client's columns.
    pub index: usize,
}

/// What one position of `x` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// `D_i^p[s]`.
    Feature {
        /// The column `D_i^p`.
        column: Column,
        /// The sample `s`.
        sample: usize,
    },
    /// `y[s]`.
    Label {
        /// The sample `s`.
        sample: usize,
    },
}

impl Shape {
    /// The largest `N`.
    pub const MAX_CLIENTS: usize = 256;
    /// The largest `F`.
    pub const MAX_COLUMNS: usize = 4096;
    /// The largest `M = S(F+1)`.
    pub const MAX_DIMENSION: usize = 1 << 24;

    /// Checks the sizes. A client may have no columns, as long as some client has one.
    pub fn new(samples: usize, features: Vec<usize>) -> Result<Self> {
        let columns = features.iter().fold(0, |sum, &f| f.saturating_add(sum));
        ensure!(samples > 0, Shape, "a batch needs at least one sample");
        ensure!(columns > 0, Shape, "a batch needs at least one column");
        ensure!(
            features.len() <= Self::MAX_CLIENTS,
            Limit,
            "{} clients are past the limit of {}",
            features.len(),
            Self::MAX_CLIENTS
        );
        ensure!(
            columns <= Self::MAX_COLUMNS,
            Limit,
            "{columns} columns are past the limit of {}",
            Self::MAX_COLUMNS
        );
        let most = Self::MAX_DIMENSION / (columns + 1);
        ensure!(
            samples <= most,
            Limit,
            "a batch of {samples} samples is too large for {columns} columns; lower the batch size to {most} or less"
        );
        Ok(Self { samples, features })
    }

    /// `S`.
    pub fn samples(&self) -> usize {
        self.samples
    }

    /// `F_0, …, F_{N−1}`.
    pub fn features(&self) -> &[usize] {
        &self.features
    }

    /// `N`, which is also the number of the label slot.
    pub fn clients(&self) -> usize {
        self.features.len()
    }

    /// `F`.
    pub fn width(&self) -> usize {
        self.features.iter().sum()
    }

    /// `M = S(F+1)`, the length of `x`.
    pub fn dimension(&self) -> usize {
        self.samples * (self.width() + 1)
    }

    /// `M²`, the length of `x⊗x` and of a function vector.
    pub fn square_dimension(&self) -> u64 {
        (self.dimension() as u64).pow(2)
    }

    /// The lengths of `x_0, …, x_{N−1}, y`. Labels have a slot of their own (erratum E6).
    pub fn slot_lengths(&self) -> Vec<usize> {
        let widths = self.features.iter().chain(&[1]);
        widths.map(|width| width * self.samples).collect()
    }

    /// The `F` columns in layout order (erratum E8: `p` stops at `F_i − 1`).
    pub fn columns(&self) -> impl Iterator<Item = Column> + '_ {
        let clients = self.features.iter().enumerate();
        clients.flat_map(|(client, &width)| (0..width).map(move |index| Column { client, index }))
    }

    /// The place of a column in layout order: `F_0 + … + F_{i−1} + p`.
    pub fn column_number(&self, column: Column) -> Result<usize> {
        let Column { client, index } = column;
        let numbers = self.column_numbers(client)?;
        ensure!(
            index < numbers.len(),
            Shape,
            "client {client} has {} columns, counted from 0, so there is no column {index}",
            numbers.len()
        );
        Ok(numbers.start + index)
    }

    /// The places of one client's columns in layout order.
    pub fn column_numbers(&self, client: usize) -> Result<std::ops::Range<usize>> {
        ensure!(
            client < self.clients(),
            Shape,
            "there are {} clients, counted from 0, so there is no client {client}",
            self.clients()
        );
        let start = self.features[..client].iter().sum();
        Ok(start..start + self.features[client])
    }

    /// Refuses weights that are not one per column.
    pub fn check_weights<T>(&self, weights: &[T]) -> Result<()> {
        ensure!(
            weights.len() == self.width(),
            Shape,
            "{} weights do not match {} columns",
            weights.len(),
            self.width()
        );
        Ok(())
    }

    /// `w_j`, cut from the whole `w`.
    pub fn client_weights<'w, T>(&self, weights: &'w [T], client: usize) -> Result<&'w [T]> {
        self.check_weights(weights)?;
        Ok(&weights[self.column_numbers(client)?])
    }

    /// Refuses a sample number past the batch.
    pub fn check_sample(&self, sample: usize) -> Result<()> {
        ensure!(
            sample < self.samples,
            Shape,
            "there are {} samples, counted from 0, so there is no sample {sample}",
            self.samples
        );
        Ok(())
    }

    /// The position of an entry in `x = vec(X_0) ‖ … ‖ vec(X_{N−1}) ‖ y`.
    pub fn position(&self, entry: Entry) -> Result<usize> {
        let (number, sample) = match entry {
            Entry::Feature { column, sample } => (self.column_number(column)?, sample),
            Entry::Label { sample } => (self.width(), sample),
        };
        self.check_sample(sample)?;
        Ok(number * self.samples + sample)
    }

    /// The inverse of [`Shape::position`].
    pub fn entry(&self, position: usize) -> Result<Entry> {
        ensure!(
            position < self.dimension(),
            Shape,
            "x has {} entries, so there is no position {position}",
            self.dimension()
        );
        let sample = position % self.samples;
        Ok(match self.columns().nth(position / self.samples) {
            Some(column) => Entry::Feature { column, sample },
            None => Entry::Label { sample },
        })
    }

    /// The index `a·M + b` of the product `x[a]·x[b]` in `x⊗x`.
    pub fn product_index(&self, left: Entry, right: Entry) -> Result<u64> {
        let (a, b) = (self.position(left)? as u64, self.position(right)? as u64);
        Ok(a * self.dimension() as u64 + b)
    }

    /// The inverse of [`Shape::product_index`].
    pub fn factors(&self, index: u64) -> Result<(Entry, Entry)> {
        let (m, length) = (self.dimension() as u64, self.square_dimension());
        if index >= length {
            let cause = format!("x⊗x has {length} entries, so there is no index {index}");
            return Err(ErrorClass::Shape.because(cause));
        }
        let (a, b) = ((index / m) as usize, (index % m) as usize);
        Ok((self.entry(a)?, self.entry(b)?))
    }
}
