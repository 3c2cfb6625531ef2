//! A secret list of values that do not implement `Zeroize`, as points and coordinates do not.

use std::fmt;
use std::ops::{Deref, DerefMut};

/// A list that cannot grow, never prints, and is overwritten with a public blank on drop.
#[derive(Clone)]
pub(crate) struct Wiped<T: Copy> {
    items: Box<[T]>,
    blank: T,
}

impl<T: Copy> Wiped<T> {
    /// `length` blanks, to be filled in place.
    ///
    /// Timing: depends on `length` alone.
    pub(crate) fn filled(blank: T, length: usize) -> Self {
        let items = vec![blank; length].into();
        Self { items, blank }
    }

    /// Collects `items` without reallocating.
    ///
    /// Timing: constant in the secret `items`.
    pub(crate) fn collect(blank: T, items: impl ExactSizeIterator<Item = T>) -> Self {
        let mut list = Self::filled(blank, items.len());
        list.iter_mut().zip(items).for_each(|(to, from)| *to = from);
        list
    }
}

impl<T: Copy> Deref for Wiped<T> {
    type Target = [T];

    /// Timing: constant in the secret contents.
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T: Copy> DerefMut for Wiped<T> {
    /// Timing: constant in the secret contents.
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<T: Copy> Drop for Wiped<T> {
    /// Timing: constant in the secret contents.
    fn drop(&mut self) {
        self.items.fill(self.blank);
        zeroize::optimization_barrier(&*self.items);
    }
}

impl<T: Copy> fmt::Debug for Wiped<T> {
    /// Timing: reads no secret.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<secret>")
    }
}
