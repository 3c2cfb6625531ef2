//! The order of rows. Spec: §16.1.

/// Whether `c` is white space, which is no part of an id at either end.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// The rows by the bytes of their ids, or else the earliest row that repeats an id, after the row
/// that it repeats.
pub(crate) fn order(ids: &[impl AsRef<str>]) -> Result<Vec<usize>, [usize; 2]> {
    let id = |row: usize| ids[row].as_ref();
    // Following a pointer for each comparison is slow, so the first eight bytes that can differ
    // stand beside each row.
    let shared = (0..ids.len()).fold(usize::MAX, |shared, row| {
        let pairs = id(row).bytes().zip(id(0).bytes()).take(shared);
        pairs.take_while(|(one, other)| one == other).count()
    });
    let head = |row: usize| {
        let mut bytes = id(row).bytes().skip(shared);
        u64::from_be_bytes(std::array::from_fn(|_| bytes.next().unwrap_or(0)))
    };
    let mut rows: Vec<(u64, usize)> = (0..ids.len()).map(|row| (head(row), row)).collect();
    rows.sort_unstable_by_key(|&(head, _)| head);
    let mut repeats = Vec::new();
    for alike in rows.chunk_by_mut(|one, other| one.0 == other.0) {
        alike.sort_unstable_by_key(|&(_, row)| (id(row), row));
        let pairs = alike.windows(2).map(|pair| [pair[0].1, pair[1].1]);
        repeats.extend(pairs.filter(|&[first, again]| id(first) == id(again)));
    }
    match repeats.into_iter().min_by_key(|pair| pair[1]) {
        Some(pair) => Err(pair),
        None => Ok(rows.iter().map(|&(_, row)| row).collect()),
    }
}
