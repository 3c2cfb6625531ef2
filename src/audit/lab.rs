//! Made-up batches, and recordings of the real roles running on them.

use std::cell::OnceCell;

use super::counted::{Counted, take_calls};
use super::history::Histories;
use super::recover::solve::dot;
use super::view::{Transcript, View};
use crate::encoding::{Bounds, Seed};
use crate::error::Result;
use crate::fedv;
use crate::paper::Shape;
use crate::protocol::{
    Federation, Observer, Party, Phase, Products, Schedule, Setting, Table, batch_seed,
};
use crate::qmife::Scheme;
use crate::qmife::agt22::Fitted;
use crate::qmife::one_time::OneTime;
use crate::qmife::sgp::Sgp;
use crate::training::SchemeName;

/// `S`, and each `F_i`.
pub(super) type Size = (usize, [usize; 2]);
/// Its numbers all differ, so that no count can pass for another.
pub(super) const ORDINARY: Size = (5, [4, 2]);
/// The least with two clients. Even this has 12,168 points in the keys of `agt22`.
pub(super) const TINY: Size = (1, [1, 1]);

const BOUNDS: Bounds = Bounds {
    data: 20,
    label: 100,
    weight: 9,
};

/// The truth: one batch and its weights. Client 0 holds the labels.
#[derive(Clone)]
pub(super) struct Truth {
    pub(super) setting: Setting,
    /// All clients' columns, in layout order.
    pub(super) columns: Vec<Vec<i64>>,
    pub(super) labels: Vec<i64>,
    pub(super) weights: Vec<i64>,
}

impl Truth {
    /// Batch 0 or 1. No value is 0, and the two batches' weights differ in every place.
    pub(super) fn made_up((samples, features): Size, batch: u64) -> Result<Self> {
        let setting = Setting::new(Shape::new(samples, features.into())?, 0, BOUNDS)?;
        let mut stream = batch_seed(batch).stream("audit", 0);
        let mut column = |bound: u64| -> Vec<i64> {
            let value = |word: u64| (1 + word / 2 % bound) as i64 * [1, -1][word as usize % 2];
            (0..samples).map(|_| value(stream.next_u64())).collect()
        };
        let width = setting.shape().width();
        let weight = |f: usize| (f as i64 + 2 + batch as i64) * [1, -1][(f + batch as usize) % 2];
        Ok(Self {
            columns: (0..width).map(|_| column(BOUNDS.data)).collect(),
            labels: column(BOUNDS.label),
            weights: (0..width).map(weight).collect(),
            setting,
        })
    }

    /// `vec(X_i)`.
    pub(super) fn client(&self, client: usize) -> Result<Vec<i64>> {
        Ok(self.columns[self.setting.shape().column_numbers(client)?].concat())
    }

    /// `y − X·weights`.
    pub(super) fn errors(&self, weights: &[i64]) -> Vec<i64> {
        let prediction = |s: usize| -> i64 {
            let terms = self.columns.iter().zip(weights);
            terms.map(|(x, w)| x[s] * w).sum()
        };
        let labels = self.labels.iter().enumerate();
        labels.map(|(s, y)| y - prediction(s)).collect()
    }

    /// `uᵀX`.
    pub(super) fn products(&self, u: &[i64]) -> Vec<i128> {
        self.columns.iter().map(|x| dot(u, x)).collect()
    }

    /// Each client's table, with rows placed so that the iteration's shuffle gives this batch.
    pub(super) fn tables(&self, iteration: u64) -> Result<Vec<Table>> {
        let shape = self.setting.shape();
        let mut schedule = Schedule::new(&batch_seed(0), shape.samples(), shape.samples())?;
        let order = schedule.batch_vartime(iteration);
        let place = |column: &Vec<i64>| {
            let mut rows = column.clone();
            (order.iter().zip(column)).for_each(|(&row, &value)| rows[row] = value);
            rows
        };
        let labels = place(&self.labels);
        let table = |client| {
            let columns = &self.columns[shape.column_numbers(client)?];
            let columns: Vec<_> = columns.iter().map(place).collect();
            Table::new(shape.samples(), &columns, (client == 0).then_some(&labels))
        };
        (0..shape.clients()).map(table).collect()
    }
}

/// Calls of one scheme's Enc at each client, and of its Dec at the aggregator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Calls {
    pub(super) encryptions: Vec<usize>,
    pub(super) decryptions: usize,
}

/// One iteration: what went in, every message, and the calls that were counted.
pub(super) struct Run {
    pub(super) truth: Truth,
    pub(super) transcript: Transcript,
    /// For FedV the multi-input scheme and then the single-input one; for SFedV its one scheme.
    pub(super) calls: Vec<Calls>,
    /// In FedV, the matrix entries that each client's single-input calls took.
    pub(super) entries: Vec<usize>,
}

/// Records messages, and gives each call of [`Counted`] to the party whose phase it fell in.
struct Recorder {
    transcript: Transcript,
    phase: Phase,
    calls: Calls,
}

impl Observer for Recorder {
    fn enter(&mut self, phase: Phase) {
        *match std::mem::replace(&mut self.phase, phase) {
            Phase::Encrypt(client) => &mut self.calls.encryptions[client],
            _ => &mut self.calls.decryptions,
        } += take_calls();
    }

    fn taps_wire(&self) -> bool {
        true
    }

    fn message(&mut self, from: Party, to: Party, bytes: &[u8]) {
        self.transcript.message(from, to, bytes);
    }
}

impl Run {
    /// Runs new roles on coins that follow from `instance`, which is also the iteration's number.
    /// Equal numbers give one instance twice, which roles that are kept would refuse.
    pub(super) fn record(scheme: SchemeName, truth: Truth, instance: u8) -> Result<Self> {
        match scheme {
            SchemeName::Fedv => Self::record_fedv(truth, instance),
            SchemeName::Agt22 => Self::record_sfedv::<Fitted>(truth, instance),
            SchemeName::Sgp => Self::record_sfedv::<Sgp>(truth, instance),
            _ => Self::record_sfedv::<OneTime>(truth, instance),
        }
    }

    fn record_sfedv<Q: Scheme>(truth: Truth, instance: u8) -> Result<Self> {
        let (setting, iteration) = (&truth.setting, instance.into());
        let mut roles =
            Federation::<Counted<Q>>::new(setting, truth.tables(iteration)?, &batch_seed(0), 1)?;
        let mut recorder = Recorder {
            transcript: Transcript::default(),
            phase: Phase::Setup,
            calls: Calls {
                encryptions: vec![0; setting.shape().clients()],
                decryptions: 0,
            },
        };
        take_calls();
        roles.products(iteration, &truth.weights, coins(instance), &mut recorder)?;
        recorder.enter(Phase::Setup);
        Ok(Self {
            truth,
            transcript: recorder.transcript,
            calls: vec![recorder.calls],
            entries: Vec::new(),
        })
    }

    fn record_fedv(truth: Truth, instance: u8) -> Result<Self> {
        let (tables, mut transcript) = (truth.tables(instance.into())?, Transcript::default());
        let mut roles = fedv::Federation::new(&truth.setting, tables, &batch_seed(0), 1)?;
        roles.products(
            instance.into(),
            &truth.weights,
            coins(instance),
            &mut transcript,
        )?;
        let (clients, aggregator) = roles.tallies();
        let calls = |count: fn(&fedv::tally::Tally) -> usize| Calls {
            encryptions: clients.iter().map(|client| count(client)).collect(),
            decryptions: count(aggregator),
        };
        Ok(Self {
            truth,
            transcript,
            calls: vec![
                calls(|tally| tally.multi_input.get()),
                calls(|tally| tally.single_input.get()),
            ],
            entries: calls(|tally| tally.entries.get()).encryptions,
        })
    }

    pub(super) fn view(&self, party: Party) -> View {
        self.transcript.view(&self.truth.setting, party)
    }
}

/// Published coins, so that a report is the same every time.
pub(super) fn coins(number: u8) -> Seed {
    Seed::from_known_bytes(&[number; Seed::LENGTH])
}

/// The recordings that the demonstrations of one scheme share, each made on first use.
pub(super) struct Lab {
    pub(super) scheme: SchemeName,
    pub(super) size: Size,
    pub(super) histories: Histories,
    runs: [OnceCell<Result<Run>>; 3],
}

impl Lab {
    pub(super) fn new(scheme: SchemeName) -> Self {
        Self {
            scheme,
            size: if scheme == SchemeName::Agt22 {
                TINY
            } else {
                ORDINARY
            },
            histories: Histories::default(),
            runs: Default::default(),
        }
    }

    fn run(&self, batch: u8, instance: u8) -> Result<&Run> {
        let record = || {
            Run::record(
                self.scheme,
                Truth::made_up(self.size, batch.into())?,
                instance,
            )
        };
        let run = self.runs[usize::from(batch + instance)].get_or_init(record);
        run.as_ref().map_err(Clone::clone)
    }

    /// The first batch.
    pub(super) fn earlier(&self) -> Result<&Run> {
        self.run(0, 0)
    }

    /// Another batch under other weights, in the instance of the first.
    pub(super) fn reused(&self) -> Result<&Run> {
        self.run(1, 0)
    }

    /// That other batch and those weights in a new instance, as the protocol requires.
    pub(super) fn fresh(&self) -> Result<&Run> {
        self.run(1, 1)
    }
}
