//! Containers that wipe on drop and never print, and the one way out of secrecy.

use std::fmt;
use std::ops::{Deref, DerefMut};

use zeroize::Zeroize;

/// A list of secret values. It cannot grow, so no stale copy is left behind by reallocation.
pub struct Secret<T: Zeroize>(Box<[T]>);

/// Secret bytes, such as an encoded key.
pub struct SecretBytes(Box<[u8]>);

impl<T: Zeroize + Default + Clone> Secret<T> {
    /// `length` zeros, to be filled in place.
    ///
    /// Timing: depends on `length` alone.
    pub fn zeros(length: usize) -> Self {
        Self(vec![T::default(); length].into())
    }

    /// A copy of `values`.
    ///
    /// Timing: constant in the secret `values`.
    pub fn copy_of(values: &[T]) -> Self {
        Self(values.into())
    }
}

impl<T: Zeroize> Deref for Secret<T> {
    type Target = [T];

    /// Timing: constant in the secret contents.
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Zeroize> DerefMut for Secret<T> {
    /// Timing: constant in the secret contents.
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T: Zeroize> Drop for Secret<T> {
    /// Timing: constant in the secret contents.
    fn drop(&mut self) {
        self.0.iter_mut().zeroize();
    }
}

impl<T: Zeroize> fmt::Debug for Secret<T> {
    /// Timing: reads no secret.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<secret>")
    }
}

impl SecretBytes {
    /// `length` zero bytes, to be filled in place.
    ///
    /// Timing: depends on `length` alone.
    pub fn zeros(length: usize) -> Self {
        Self(vec![0; length].into())
    }
}

impl Deref for SecretBytes {
    type Target = [u8];

    /// Timing: constant in the secret contents.
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl DerefMut for SecretBytes {
    /// Timing: constant in the secret contents.
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}

impl Drop for SecretBytes {
    /// Timing: constant in the secret contents.
    fn drop(&mut self) {
        // One bulk write; wiping byte by byte would cost as much as making the key.
        zeroize::zeroize_bytes(&mut self.0);
    }
}

impl fmt::Debug for SecretBytes {
    /// Timing: reads no secret.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<secret>")
    }
}

#[cfg(feature = "ct-harness")]
static DECLASSIFIER: std::sync::OnceLock<fn(&mut [u8])> = std::sync::OnceLock::new();

/// Names the function through which the constant-time harness learns that bytes became public.
///
/// Timing: reads no secret.
#[cfg(feature = "ct-harness")]
pub fn set_declassifier(hook: fn(&mut [u8])) {
    DECLASSIFIER.get_or_init(|| hook);
}

/// Makes bytes that were computed from secrets public. `_reason` says why that is harmless.
///
/// Timing: constant in the secret `bytes`; the caller may branch on the result.
pub(crate) fn declassify<const N: usize>(bytes: [u8; N], _reason: &'static str) -> [u8; N] {
    #[cfg(feature = "ct-harness")]
    if let Some(hook) = DECLASSIFIER.get() {
        let mut public = bytes;
        hook(&mut public);
        return public;
    }
    bytes
}
