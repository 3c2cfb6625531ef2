//! Training in one round. **This is this project's extension, and not the paper's method.**
//!
//! Both losses are quadratic, so all that training needs is the matrix `G` of the inner products
//! of all columns. The aggregator decrypts `G` once, under the scheme [`gram`], and solves for the
//! weights. With a [`privacy::Budget`] the TTP puts noise into the key, and every row has a
//! guarantee. Spec: §18 and §19.
//!
//! ```
//! use sfedv::one_round::{Options, Training};
//! use sfedv::protocol::Model;
//! use sfedv::training::PartyData;
//!
//! let parties = [
//!     PartyData { columns: vec![vec![1.0, 2.0, 3.0, 4.0]], labels: None },
//!     PartyData { columns: vec![], labels: Some(vec![10.0, 20.0, 30.0, 40.0]) },
//! ];
//! let training = Training::standardised_vartime(&Options::new(Model::Linear), &parties)?;
//! assert!((training.run(&mut ())?.real_weights()[0] - 1.0).abs() < 1e-9);
//! # Ok::<(), sfedv::Error>(())
//! ```

mod cholesky;
mod coding;
pub mod gram;
mod moments;
mod plan;
pub mod privacy;
mod shortfall;
mod solve;
mod table;
mod training;
mod uncertainty;

pub use coding::{Coding, Codings};
pub use moments::Moments;
pub use plan::Plan;
#[cfg(feature = "data")]
pub(crate) use solve::Solving;
pub use solve::{Objective, Solution};
pub use table::Table;
pub use training::{Options, Training};
#[cfg(feature = "data")]
pub(crate) use uncertainty::Uncertainty;
