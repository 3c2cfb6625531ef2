//! The scheme `plain`: the same batches and integers, with no encryption. It is the oracle that
//! every other scheme must match bit for bit.

use num_bigint::BigInt;

use crate::encoding::Seed;
use crate::error::{ErrorClass, Result};
use crate::paper::{Batch, dot, prediction_error};
use crate::protocol::{Observer, Products, Schedule, Setting, Table};

pub(super) struct Plain {
    setting: Setting,
    tables: Vec<Table>,
    schedule: Schedule,
}

impl Plain {
    pub(super) fn new(setting: &Setting, tables: Vec<Table>, batch_seed: &Seed) -> Result<Self> {
        let rows = Table::common_rows(&tables, setting)?;
        for (client, table) in tables.iter().enumerate() {
            table.check(setting, client)?;
        }
        let schedule = Schedule::new(batch_seed, rows, setting.shape().samples())?;
        Ok(Self {
            setting: setting.clone(),
            tables,
            schedule,
        })
    }

    fn batch(&mut self, iteration: u64) -> Result<Batch> {
        let rows = self.schedule.batch_vartime(iteration);
        let (mut x, mut y) = (Vec::new(), Vec::new());
        for table in &self.tables {
            for (input, part) in table.inputs(rows).iter().zip([&mut x, &mut y]) {
                part.extend(input.iter().copied().map(BigInt::from));
            }
        }
        x.append(&mut y);
        Batch::from_x(self.setting.shape().clone(), x)
    }
}

impl Products for Plain {
    fn products(
        &mut self,
        iteration: u64,
        weights: &[i64],
        _: Seed,
        _: &mut dyn Observer,
    ) -> Result<Vec<i128>> {
        self.setting.check_weights(weights)?;
        let batch = self.batch(iteration)?;
        let weights: Vec<BigInt> = weights.iter().copied().map(BigInt::from).collect();
        let u = prediction_error(&batch, &weights)?;
        let product = |column| {
            let z = dot(&u, batch.column(column)?)?;
            i128::try_from(z).map_err(|_| ErrorClass::Range.because("a result is past 128 bits"))
        };
        batch.shape().columns().map(product).collect()
    }
}
