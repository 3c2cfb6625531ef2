//! The scheme `agt22`: the pairing-based quadratic MIFE that the paper builds on, on BLS12-381.
//!
//! It is due to Agrawal, Goyal and Tomida, *Multi-Input Quadratic Functional Encryption: Stronger
//! Security, Broader Functionality*, TCC 2022. Spec: §12, whose §12.1 says what it assumes and how
//! this description of it was obtained.
//!
//! [`Agt22`] is the scheme itself, for any number of ciphertexts and keys. [`Fitted`] puts a batch
//! of SFedV into its slots.
//!
//! ```
//! use sfedv::encoding::Seed;
//! use sfedv::paper::Term;
//! use sfedv::qmife::{Qmife, Quadratic, agt22::Agt22};
//!
//! let scheme = Agt22::new(2, 1)?;
//! let (keys, mut master) = scheme.setup(Seed::from_os()?)?;
//! let product = Quadratic::new(2, vec![Term { left: 0, right: 1, coefficient: 1 }])?;
//! let key = scheme.keygen(&mut master, &product)?;
//! for (x, y) in [(6, -7), (2, 3)] {
//!     let combined = scheme.combine(vec![
//!         scheme.encrypt(keys[0].clone(), &[x], Seed::from_os()?)?,
//!         scheme.encrypt(keys[1].clone(), &[y], Seed::from_os()?)?,
//!     ])?;
//!     assert_eq!(scheme.decrypt(&combined, &key, &product, 100)?, i128::from(x * y));
//! }
//! # Ok::<(), sfedv::Error>(())
//! ```

// From the bottom up: `ipfe`, `mixed`, `master`, `scheme` with `decrypt`, then `fitted`.
mod coins;
mod decrypt;
mod fitted;
mod folded;
mod ipfe;
mod master;
mod mixed;
mod points;
mod scheme;
mod size;
#[cfg(test)]
mod tests;
pub(crate) mod trace;
mod wire;

pub use fitted::{Bundle, Fitted};
pub use master::MasterKey;
pub use scheme::{Ciphertext, Combined, EncryptionKey, FunctionKey};
pub use size::Agt22;
