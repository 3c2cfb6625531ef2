//! A proof of Eq. 5 for every shape with S ≤ 3, N ≤ 3 and F_i ≤ 3.
//!
//! Both sides are affine in w, so they agree for all w if they do at 0 and at each unit vector.
//! Both are quadratic forms in x, so they agree for all x if they do at each e_α + e_β with α ≤ β.

use num_bigint::BigInt;
use sfedv::paper::{Shape, cgen, kronecker};

use crate::oracle::{Case, as_i128, big};

fn prove(samples: usize, features: &[usize]) {
    let shape = Shape::new(samples, features.to_vec()).unwrap();
    let (width, m) = (shape.width(), shape.dimension());
    // The last of these is 0.
    let weights: Vec<Vec<i64>> = (0..=width)
        .map(|f| (0..width).map(|g| i64::from(f == g)).collect())
        .collect();
    let vectors = |w: &Vec<i64>| {
        shape
            .columns()
            .map(|column| cgen(&shape, &big(w), column).unwrap())
            .collect()
    };
    let vectors: Vec<Vec<Vec<BigInt>>> = weights.iter().map(vectors).collect();

    for (alpha, beta) in (0..m).flat_map(|beta| (0..=beta).map(move |alpha| (alpha, beta))) {
        let (mut rows, mut y) = (vec![vec![0; width]; samples], vec![0; samples]);
        for position in [alpha, beta] {
            let (f, s) = (position / samples, position % samples);
            *rows[s].get_mut(f).unwrap_or(&mut y[s]) += 1;
        }
        let mut case = Case {
            features: features.to_vec(),
            holder: 0,
            rows,
            y,
            w: vec![],
        };
        let batch = case.batch();
        let square = kronecker(batch.x(), batch.x())
            .unwrap()
            .into_iter()
            .enumerate();
        let support: Vec<_> = square.filter(|(_, entry)| *entry != BigInt::ZERO).collect();
        let inner = |c: &Vec<BigInt>| {
            as_i128(Ok(support
                .iter()
                .map(|(k, entry)| &c[*k] * entry)
                .sum::<BigInt>()))
        };
        for (w, vectors) in weights.iter().zip(&vectors) {
            case.w.clone_from(w);
            assert_eq!(
                vectors.iter().map(inner).collect::<Vec<_>>(),
                case.z(),
                "{case:?}"
            );
        }
    }
}

#[test]
fn equation_5_holds_for_all_values_in_every_small_shape() {
    let mut proved = 0;
    for clients in 1..=3 {
        // Each number's digits in base 4 are the widths; 0 would have no columns.
        for number in 1..4usize.pow(clients) {
            let features: Vec<usize> = (0..clients).map(|i| number >> (2 * i) & 3).collect();
            for samples in 1..=3 {
                prove(samples, &features);
                proved += 1;
            }
        }
    }
    assert_eq!(proved, 3 * (3 + 15 + 63));
}
