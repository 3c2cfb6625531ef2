//! The schemes by name.

use std::fmt;

use super::plain::Plain;
use crate::encoding::Seed;
use crate::error::{ErrorClass, Result};
use crate::fedv;
use crate::paper::Shape;
use crate::protocol::{Federation, Products, Setting, Table};
use crate::qmife::agt22::Fitted;
use crate::qmife::one_time::OneTime;
use crate::qmife::sgp::Sgp;

/// The schemes. All those of one method give the same weights at the same precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum SchemeName {
    /// SFedV on one-time pads: this project's own construction, not peer reviewed.
    OneTime,
    /// SFedV on the paper's pairing-based scheme; small batches only.
    Agt22,
    /// The paper's baseline, which leaks prediction errors and weights.
    Fedv,
    /// No encryption.
    Plain,
    /// For one round only: this project's own construction, not peer reviewed.
    Gram,
    /// SFedV on a published pairing-based scheme, proved in the generic group model; its split among
    /// the clients is this project's own, not peer reviewed.
    Sgp,
}

impl SchemeName {
    /// A generous bound on the memory that all parties of one iteration take.
    pub(super) fn bytes_of_an_iteration(self, shape: &Shape) -> usize {
        /// The table of the discrete logarithm, at its largest.
        const TABLE: usize = 150 << 20;
        // A curve's scheme refuses more than its own limit, with a better message.
        let up_to = |most: usize| shape.dimension().min(most);
        match self {
            Self::OneTime | Self::Plain | Self::Gram => shape.dimension().saturating_mul(128),
            Self::Fedv => TABLE + up_to(fedv::Federation::MAX_POINTS) * 768,
            Self::Sgp => TABLE + up_to(Sgp::MAX_DIMENSION) * (8 << 10),
            Self::Agt22 => TABLE + up_to(100).pow(2) * (48 << 10),
        }
    }

    /// All parties of this scheme in one process, with one table per client.
    pub fn federation(
        self,
        setting: &Setting,
        tables: Vec<Table>,
        batch_seed: &Seed,
        least_batch: usize,
    ) -> Result<Box<dyn Products>> {
        Ok(match self {
            Self::OneTime => Box::new(Federation::<OneTime>::new(
                setting,
                tables,
                batch_seed,
                least_batch,
            )?),
            Self::Agt22 => Box::new(Federation::<Fitted>::new(
                setting,
                tables,
                batch_seed,
                least_batch,
            )?),
            Self::Sgp => Box::new(Federation::<Sgp>::new(
                setting,
                tables,
                batch_seed,
                least_batch,
            )?),
            Self::Plain => Box::new(Plain::new(setting, tables, batch_seed)?),
            Self::Gram => {
                let cause =
                    "the scheme gram computes no gradients; it belongs to the method one-round";
                return Err(ErrorClass::Unsupported.because(cause));
            }
            Self::Fedv => Box::new(fedv::Federation::new(
                setting,
                tables,
                batch_seed,
                least_batch,
            )?),
        })
    }
}

impl fmt::Display for SchemeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OneTime => "one-time",
            Self::Agt22 => "agt22",
            Self::Fedv => "fedv",
            Self::Plain => "plain",
            Self::Gram => "gram",
            Self::Sgp => "sgp",
        })
    }
}
