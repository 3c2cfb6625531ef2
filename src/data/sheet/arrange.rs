//! Puts the values of many columns into one new order.

use crate::threads;

/// As many values as stay in a core's cache.
const BLOCK: usize = 1 << 14;

/// Makes each column `column[order[0]]`, `column[order[1]]` and so on.
///
/// Following `order` directly misses the cache for nearly every value. So a first step sorts each
/// block of a column into the new order, and a second merges the blocks.
pub(super) fn arrange(mut columns: Vec<&mut Vec<f64>>, rows: usize, order: &[usize]) {
    let mut next = vec![0; rows / BLOCK + 2];
    order.iter().for_each(|row| next[row / BLOCK + 1] += 1);
    (1..next.len()).for_each(|block| next[block] += next[block - 1]);
    // A table has at most 2^24 rows.
    let (mut first, mut second) = (vec![0; order.len()], Vec::with_capacity(order.len()));
    for &row in order {
        let place = &mut next[row / BLOCK];
        first[*place] = row as u32;
        second.push(*place as u32);
        *place += 1;
    }

    let follow = |steps: &[u32], from: &[f64], to: &mut Vec<f64>| {
        to.clear();
        to.extend(steps.iter().map(|&at| from[at as usize]));
    };
    let (size, half) = (
        order.len() * columns.len(),
        columns.len().div_ceil(2).max(1),
    );
    threads::map(size, columns.chunks_mut(half).collect(), |columns| {
        let mut between = Vec::new();
        for column in columns {
            follow(&first, column, &mut between);
            follow(&second, &between, column);
        }
    });
}
