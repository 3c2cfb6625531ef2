//! Tables and models as people have them: CSV files, arrays, and the model file.
//! Spec: §16.1 and §16.2.
//!
//! All of this runs in variable time, before or after the protocol. Unlike [`crate::Error`], an
//! [`Error`] from here may quote a cell, so it is for the file's owner alone.
//!
//! Each folder uses only those before it:
//!
//! | folder | its job |
//! |---|---|
//! | `schema` | what a column is, and how one cell becomes a number |
//! | `store` | reading and writing this crate's own files safely |
//! | `csv` | bytes to rows of cells |
//! | `sheet` | cells to columns, by one builder for files and arrays |
//! | `checks` | what a table's owner is told of it |
//! | `dataset` | the parties' columns, joined and ready for training |
//! | `metrics` | judging scores |
//! | `model` | the model file, and predicting |
//! | `train` | what the command `train` does; start at [`Method`] |

mod checks;
mod csv;
mod dataset;
mod error;
mod metrics;
mod model;
mod room;
mod schema;
mod sheet;
mod store;
mod train;

pub use self::csv::text::Encoding;
#[cfg(feature = "net")]
pub(crate) use dataset::files::Joined;
pub use dataset::ranges::Ranges;
pub use dataset::reading::Reading;
pub use dataset::values::Dataset;
pub use error::{Error, Notes, Result, printable};
pub use metrics::calibration::Calibration;
pub use metrics::score::{Scorecard, Threshold};
#[cfg(feature = "net")]
pub(crate) use model::columns::{Columns, SCALERS_FILE, ScalersFile};
pub use model::estimates::Estimate;
pub use model::file::ModelFile;
pub use model::fit::Fit;
pub use model::parts::{Part, Parts};
pub use model::predict::Labels;
pub use model::predictions::Predictions;
pub use model::shares::Weights;
pub use schema::missing::Missing;
pub use schema::number::DecimalMark;
#[cfg(feature = "net")]
pub(crate) use schema::public::Domain;
pub use sheet::from_arrays::{Series, Values};
pub use store::output::Output;
#[cfg(feature = "net")]
pub(crate) use store::stored;
pub use train::event::Event;
pub use train::method::Method;
pub use train::notice::Notice;
pub use train::report::{Report, TrainError};
