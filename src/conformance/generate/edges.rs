//! The shapes and values that every operation on a batch is tried on.

use super::builder::Flag::{self, *};
use crate::conformance::draw::Draw;
use crate::conformance::example::Example;

pub(super) struct Edge {
    pub name: &'static str,
    pub comment: &'static str,
    pub flags: &'static [Flag],
    pub example: Example,
}

/// A small batch with unequal widths, for cases that are about something else.
pub(super) fn ordinary() -> Example {
    Draw::named("ordinary").example(2, &[2, 1], 1, 20)
}

/// The edge shapes, with values up to `small`; the last two have values up to `large`.
pub(super) fn edges(small: u64, large: u64) -> Vec<Edge> {
    let edge = |name, samples, features: &[usize], holder, flags, comment| {
        let bound = if matches!(name, "large-values" | "at-the-bounds") {
            large
        } else {
            small
        };
        let mut example = Draw::named(name).example(samples, features, holder, bound);
        if name == "zero-weights" {
            example.weights.fill(0);
        }
        if name == "at-the-bounds" {
            // Signs that make |z| equal to the result bound: positive for one column, negative for the other.
            let bound = bound as i64;
            example.columns = vec![vec![bound; samples], vec![-bound; samples]];
            (example.y, example.weights) = (vec![bound; samples], vec![-bound, bound]);
        }
        Edge {
            name,
            comment,
            flags,
            example,
        }
    };
    vec![
        edge(
            "smallest",
            1,
            &[1],
            0,
            &[OneSample, OneClient],
            "One sample of one column.",
        ),
        edge(
            "one-sample",
            1,
            &[2, 3],
            0,
            &[OneSample, UnequalWidths],
            "One sample over two clients.",
        ),
        edge(
            "one-client",
            3,
            &[2],
            0,
            &[OneClient],
            "One client holds everything.",
        ),
        edge(
            "equal-widths",
            2,
            &[2, 2],
            0,
            &[],
            "Two clients of equal width.",
        ),
        edge(
            "rising-widths",
            3,
            &[1, 2, 3],
            1,
            &[UnequalWidths, LateLabelHolder],
            "Each client is wider than the last.",
        ),
        edge(
            "falling-widths",
            2,
            &[3, 1],
            1,
            &[UnequalWidths, LateLabelHolder],
            "The last client is narrow, and holds the labels.",
        ),
        edge(
            "labels-only",
            2,
            &[2, 0],
            1,
            &[EmptyClient, LateLabelHolder],
            "The label holder has no columns.",
        ),
        edge(
            "empty-first",
            3,
            &[0, 2, 1],
            2,
            &[EmptyClient, LateLabelHolder],
            "Client 0 has neither columns nor labels.",
        ),
        edge(
            "many-clients",
            2,
            &[1, 1, 1, 1, 1],
            3,
            &[LateLabelHolder],
            "More clients than samples.",
        ),
        edge(
            "zero-weights",
            2,
            &[2, 1],
            0,
            &[ZeroWeights, UnequalWidths],
            "Only the labels' terms are left.",
        ),
        edge(
            "large-values",
            2,
            &[1, 2],
            0,
            &[Large, UnequalWidths],
            "Values are large.",
        ),
        edge(
            "at-the-bounds",
            3,
            &[1, 1],
            0,
            &[Boundary, Negative],
            "Every value is at its bound, and so is z, with both signs.",
        ),
    ]
}
