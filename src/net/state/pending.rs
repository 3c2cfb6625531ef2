//! The order of saving and sending, as a type. Spec: §16.7 and §19.7.

use super::folder::Folder;
use crate::net::error::Result;

/// A party's state, as far as it must outlive the process.
pub(crate) trait Durable {
    /// Returns once it is on the disk.
    fn save(&self, folder: &Folder) -> Result<()>;
}

/// What a step gives, locked until the state that the step changed is on the disk. So a step needs
/// no I/O, and a carrier cannot send before it has saved.
#[must_use]
pub(crate) struct Pending<'a, T> {
    state: &'a dyn Durable,
    next: T,
}

impl<'a, T> Pending<'a, T> {
    pub(crate) fn new(state: &'a dyn Durable, next: T) -> Self {
        Self { state, next }
    }

    pub(crate) fn save(self, folder: &Folder) -> Result<T> {
        self.state.save(folder).map(|()| self.next)
    }
}
