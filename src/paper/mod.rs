//! The paper's mathematics over exact integers and rationals, one function per equation.
//!
//! Equations are cited by printed number and LaTeX label. Where the paper is wrong, the function
//! names the erratum that it follows. Weights are one slice in layout order, `w_0 ‖ … ‖ w_{N−1}`.
//!
//! Timing: variable. This is the plaintext oracle; the secure path takes only [`Shape`] and
//! [`sparse_cgen`] from it, and gives them no client data.

mod batch;
mod cgen;
mod layout;
mod linear;
mod logistic;

pub use batch::{Batch, dot, kronecker, vec};
pub use cgen::{Term, cgen, sparse_cgen, subcgen, subcgen_block, subcgen_label_block};
pub use layout::{Column, Entry, Shape};
pub use linear::{
    cross_term, cross_term_by_blocks, cross_term_by_sums, gradient_by_error, gradient_expanded,
    label_term, label_term_by_blocks, prediction_error, product, product_by_function_vector,
    product_by_terms, sample_cross_term, sample_cross_term_by_block, squared_loss,
};
pub use logistic::{
    cross_entropy, logistic_gradient, logistic_gradient_expanded, sigmoid, taylor_loss,
    taylor_series,
};
