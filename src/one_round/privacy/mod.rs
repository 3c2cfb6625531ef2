//! Differential privacy for [`super`]: how much noise a budget calls for, and how it is drawn.
//! **This is this project's extension.** Spec: §19.

mod accounting;
mod draw;
mod noise;
pub(crate) mod sampler;

pub use accounting::Budget;
pub use noise::Noise;
