//! The scheme `agt22` through its public interface.

mod bare;
mod fitted;
mod training;

use sfedv::encoding::Seed;
use sfedv::paper::Term;
use sfedv::qmife::Quadratic;
use sfedv::{ErrorClass, Result};

fn seed(byte: u8) -> Seed {
    Seed::from_known_bytes(&[byte; 32])
}

fn function(dimension: usize, terms: &[(usize, usize, i64)]) -> Quadratic {
    let term = |&(left, right, coefficient)| Term {
        left,
        right,
        coefficient,
    };
    Quadratic::new(dimension, terms.iter().map(term).collect()).unwrap()
}

/// The text of a refusal of this class.
#[track_caller]
fn refusal<T>(result: Result<T>, class: ErrorClass) -> String {
    let error = result.err().expect("this must be refused");
    assert_eq!(error.class(), class, "{error}");
    error.to_string()
}
