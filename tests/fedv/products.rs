//! One iteration against schoolbook arithmetic, and what it refuses.

use sfedv::ErrorClass;
use sfedv::encoding::Bounds;
use sfedv::fedv::Federation;
use sfedv::paper::Shape;
use sfedv::protocol::{Products, Setting, Table, batch_seed};

use crate::{Tap, federation, seed};

fn schoolbook(columns: &[Vec<i64>], y: &[i64], w: &[i64]) -> Vec<i128> {
    let prediction = |s: usize| -> i64 { columns.iter().zip(w).map(|(x, w)| x[s] * w).sum() };
    let term = |x: &[i64], s: usize| i128::from((y[s] - prediction(s)) * x[s]);
    let product = |x: &Vec<i64>| (0..y.len()).map(|s| term(x, s)).sum();
    columns.iter().map(product).collect()
}

#[test]
fn every_layout_and_label_holder_gives_the_schoolbook_products() {
    let mut stream = seed(0).stream("test", 0);
    let mut draw = |count: usize| -> Vec<i64> {
        let value = |_| (stream.next_u64() % 61) as i64 - 30;
        (0..count).map(value).collect()
    };
    let layouts: [&[usize]; 5] = [&[1], &[0, 2], &[2, 0], &[1, 3], &[2, 0, 1]];
    for (features, samples) in layouts.into_iter().flat_map(|f| [(f, 1), (f, 3)]) {
        for holder in 0..features.len() {
            let client = |&width: &usize| (0..width).map(|_| draw(samples)).collect();
            let columns: Vec<Vec<_>> = features.iter().map(client).collect();
            let (y, w) = (draw(samples), draw(features.iter().sum()));
            let expected = schoolbook(&columns.concat(), &y, &w);
            let mut federation = federation(&columns, &y, holder, 30).unwrap();
            let direct = federation.products(0, &w, seed(1), &mut ());
            let as_bytes = federation.products(1, &w, seed(2), &mut Tap::default());
            assert_eq!(direct.unwrap(), expected);
            assert_eq!(as_bytes.unwrap(), expected);
        }
    }
}

#[test]
fn results_of_zero_and_at_either_bound_decrypt() {
    // With every magnitude 7, u is at the error bound of 56 and z at the result bound of 784.
    for (x, y, w, z) in [(7, 7, -7, 784), (7, -7, 7, -784), (0, 0, 0, 0)] {
        let mut federation = federation(&[vec![vec![x; 2]]], &[y; 2], 0, 7).unwrap();
        assert_eq!(federation.products(0, &[w], seed(1), &mut ()).unwrap(), [z]);
    }
}

#[test]
fn shares_past_64_bits_may_cancel() {
    let big = 1 << 40;
    let columns = [vec![vec![big, 1]], vec![vec![big, 1]]];
    let mut federation = federation(&columns, &[0, 5], 0, 1 << 40).unwrap();
    let z = federation.products(0, &[big, -big], seed(1), &mut ());
    assert_eq!(z.unwrap(), [5, 5]);
}

#[test]
fn bad_data_bad_weights_and_old_coins_are_refused() {
    let refused = federation(&[vec![vec![8]]], &[1], 0, 7).err();
    assert_eq!(refused.unwrap().class(), ErrorClass::Range);
    let mut federation = federation(&[vec![vec![2]]], &[7], 0, 7).unwrap();
    let mut run = |w: &[i64]| (federation.products(0, w, seed(1), &mut ())).map_err(|e| e.class());
    assert_eq!(run(&[8]), Err(ErrorClass::Range));
    assert_eq!(run(&[1, 1]), Err(ErrorClass::Shape));
    assert_eq!(run(&[1]), Ok(vec![10]));
    assert_eq!(run(&[1]), Err(ErrorClass::Reuse));
}

#[test]
fn the_least_batch_and_the_limit_are_exact() {
    let refusal = |samples: usize, least_batch| {
        let bounds = Bounds {
            data: 1,
            label: 1,
            weight: 1,
        };
        let setting = Setting::new(Shape::new(samples, vec![4]).unwrap(), 0, bounds).unwrap();
        let zeros = vec![0; samples];
        let table = Table::new(samples, &vec![zeros.clone(); 4], Some(&zeros)).unwrap();
        let federation = Federation::new(&setting, vec![table], &batch_seed(0), least_batch);
        federation.err().map(|error| error.class())
    };
    assert_eq!(refusal(3, 4), Some(ErrorClass::Policy));
    assert_eq!(refusal(4, 4), None);
    // 5·S + 4 points: 1,048,574 and then 1,048,579.
    assert_eq!(refusal(209_714, 4), None);
    assert_eq!(refusal(209_715, 4), Some(ErrorClass::Limit));
}
