//! FedV through its public interface.

mod example;
mod products;
mod training;

use sfedv::Result;
use sfedv::encoding::{Bounds, Seed};
use sfedv::fedv::Federation;
use sfedv::paper::Shape;
use sfedv::protocol::{Observer, Party, Phase, Setting, Table, batch_seed};

fn seed(byte: u8) -> Seed {
    Seed::from_known_bytes(&[byte; 32])
}

/// One batch, as `columns[client][column][sample]`, with every bound equal to `bound`.
fn federation(
    columns: &[Vec<Vec<i64>>],
    y: &[i64],
    holder: usize,
    bound: u64,
) -> Result<Federation> {
    let shape = Shape::new(y.len(), columns.iter().map(Vec::len).collect())?;
    let bounds = Bounds {
        data: bound,
        label: bound,
        weight: bound,
    };
    let table =
        |client: usize| Table::new(y.len(), &columns[client], (client == holder).then_some(y));
    let tables = (0..columns.len()).map(table).collect::<Result<_>>()?;
    Federation::new(
        &Setting::new(shape, holder, bounds)?,
        tables,
        &batch_seed(0),
        1,
    )
}

#[derive(Default)]
struct Tap {
    phases: Vec<Phase>,
    routes: Vec<(Party, Party)>,
    messages: Vec<Vec<u8>>,
}

impl Observer for Tap {
    fn enter(&mut self, phase: Phase) {
        self.phases.push(phase);
    }

    fn taps_wire(&self) -> bool {
        true
    }

    fn message(&mut self, from: Party, to: Party, bytes: &[u8]) {
        self.routes.push((from, to));
        self.messages.push(bytes.to_vec());
    }
}
