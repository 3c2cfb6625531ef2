//! Puts the values of many columns into one new order.

use crate::threads;

/// As many values as stay in a core's cache.
const BLOCK: usize = 1 << 15;

/// Makes each column `column[order[0]]`, `column[order[1]]` and so on.
///
/// Following `order` directly misses the cache for nearly every value. So a first step sorts each
/// block of a column into the new order, and a second merges the blocks.
pub(super) fn arrange(mut columns: Vec<&mut Vec<f64>>, rows: usize, order: &[usize]) {
    let mut next = vec![0; rows / BLOCK + 2];
    order.iter().for_each(|row| next[row / BLOCK + 1] += 1);
    (1..next.len()).for_each(|block| next[block] += next[block - 1]);
    // A block has fewer than 2^16 rows, and a table at most 2^24.
    let (mut first, mut second) = (vec![0; order.len()], Vec::with_capacity(order.len()));
    for &row in order {
        let place = &mut next[row / BLOCK];
        first[*place] = (row % BLOCK) as u16;
        second.push(*place as u32);
        *place += 1;
    }

    let (size, half) = (
        order.len() * columns.len(),
        columns.len().div_ceil(2).max(1),
    );
    threads::map(size, columns.chunks_mut(half).collect(), |columns| {
        let (mut copy, mut spare) = (Vec::new(), Vec::new());
        for column in columns {
            // By now `next` holds where each block's values end.
            let mut start = 0;
            for (block, &end) in (0..rows).step_by(BLOCK).zip(&next) {
                copy.clear();
                copy.extend_from_slice(&column[block..rows.min(block + BLOCK)]);
                let places = column[start..end].iter_mut().zip(&first[start..end]);
                places.for_each(|(value, &at)| *value = copy[usize::from(at)]);
                start = end;
            }
            spare.clear();
            spare.extend(second.iter().map(|&at| column[at as usize]));
            std::mem::swap(*column, &mut spare);
        }
    });
}
