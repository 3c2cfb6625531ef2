//! vec, the Kronecker product, and positions in both.

use std::fmt::Write;

use proptest::prelude::*;
use sfedv::ErrorClass;
use sfedv::paper::{Batch, Column, Entry, Shape, dot, kronecker, subcgen, vec};

use crate::oracle::{big, cases, class, example, seeded};

#[test]
fn vec_stacks_columns() {
    assert_eq!(
        vec(&[vec![1, 2, 3], vec![4, 5, 6]]),
        Ok(vec![1, 4, 2, 5, 3, 6])
    );
    assert_eq!(example().batch().x(), big(&[1, 4, 2, -5, -3, 7, 11, -13]));
}

#[test]
fn the_left_factor_of_a_kronecker_product_moves_slowest() {
    assert_eq!(
        kronecker(&big(&[1, 2]), &big(&[3, 5, 7])),
        Ok(big(&[3, 5, 7, 6, 10, 14]))
    );
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn every_index_names_its_two_factors(case in cases(-1000..=1000i64)) {
        let (shape, batch) = (case.shape(), case.batch());
        let value = |entry| match entry {
            Entry::Feature { column, sample } => case.rows[sample][case.span(column.client).start + column.index],
            Entry::Label { sample } => case.y[sample],
        };
        for (index, product) in (0..).zip(kronecker(batch.x(), batch.x())?) {
            let (left, right) = shape.factors(index)?;
            prop_assert_eq!(product, (value(left) * value(right)).into());
            prop_assert_eq!(shape.product_index(left, right)?, index);
        }
    }
}

#[test]
fn layout_snapshot() {
    let shape = Shape::new(2, vec![1, 0, 2]).unwrap();
    let mut text = format!("slots {:?}\n", shape.slot_lengths());
    for index in (0..shape.square_dimension()).step_by(9).chain([1, 8]) {
        writeln!(text, "{index}: {:?}", shape.factors(index).unwrap()).unwrap();
    }
    insta::assert_snapshot!(text);
}

#[test]
fn mismatched_shapes_are_refused() {
    let shape = example().shape();
    let column = Column {
        client: 0,
        index: 0,
    };
    let refusals = [
        class(Shape::new(0, vec![1])),
        class(Shape::new(1, vec![0, 0])),
        class(Shape::new(1, vec![])),
        class(shape.entry(8)),
        class(shape.factors(64)),
        class(shape.position(Entry::Feature { column, sample: 2 })),
        class(vec(&[vec![1], vec![1, 2]])),
        class(dot(&big(&[1]), &big(&[1, 2]))),
        class(Batch::new(&[vec![big(&[1])]], &big(&[1, 2]))),
        class(Batch::from_x(shape, big(&[1]))),
    ];
    assert_eq!(refusals, [Some(ErrorClass::Shape); 10]);
}

#[test]
fn limits_are_exact() {
    let limit = Some(ErrorClass::Limit);
    for (samples, features, past) in [
        (1, vec![1; 256], (1, vec![1; 257])),
        (1, vec![4096], (1, vec![4096, 1])),
        (1 << 22, vec![3], ((1 << 22) + 1, vec![3])),
        (1, vec![1], (usize::MAX, vec![1])),
        (1, vec![1], (1, vec![usize::MAX, usize::MAX])),
    ] {
        assert_eq!(class(Shape::new(samples, features)), None);
        assert_eq!(class(Shape::new(past.0, past.1)), limit);
    }
    let dense = |samples| class(subcgen(&Shape::new(samples, vec![1]).unwrap(), &big(&[1])));
    assert_eq!((dense(512), dense(513)), (None, limit));
    assert_eq!(class(kronecker(&big(&[1; 1024]), &big(&[1; 1025]))), limit);
}
