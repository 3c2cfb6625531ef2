//! Test vectors, and the means to check any implementation against them. Spec: §14.

mod datasets;
mod draw;
mod eval;
mod example;
mod fresh;
mod generate;
mod json;
mod judge;
mod locate;
mod mistakes;
mod random;
mod round;
mod suite;
mod values;

pub use datasets::Dataset;
pub use eval::{MAX_LINE, answer_line};
pub use fresh::{FRESH_COPIES, FRESH_LIMITS, fresh_checks, judge_fresh};
pub use generate::{generate, generate_group};
pub use json::check_json_size;
pub use judge::{Verdict, judge};
pub use random::random_cases;
pub use suite::{Case, Expected, Group, built_in_digest};
