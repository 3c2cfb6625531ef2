//! Numbers and bytes: fixed point, bounds, seed expansion and message frames. Spec: §4 and §6.

mod bounds;
mod decimal;
mod fixed;
mod frame;
mod scaler;
mod secret;
mod seed;

pub use bounds::{Bounds, check_within};
pub use decimal::Decimal;
pub use fixed::{Precision, round_half_even, to_fixed_vartime};
pub use frame::{FORMAT_VERSION, HEADER_LENGTH, Header, Instance, Reader, Writer};
pub use scaler::Scaler;
pub(crate) use secret::declassify;
#[cfg(feature = "ct-harness")]
pub use secret::set_declassifier;
pub use secret::{Secret, SecretBytes};
pub use seed::{Seed, Stream};
