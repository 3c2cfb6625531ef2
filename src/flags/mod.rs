//! The flags that the command and the Python package both parse. They are no part of the stable
//! interface: a Rust caller fills in [`crate::data::Method`] and [`crate::data::Reading`].

mod outcome;
mod reading;
mod training;

pub use outcome::{Outcome, usage};
pub use reading::{FileFlags, ReadingFlags};
pub use training::TrainingFlags;
