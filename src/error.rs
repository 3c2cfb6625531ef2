//! The error type: a class that vectors can name, and a cause that people can read.

/// A refusal. Its text never contains client data or key material.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct Error {
    class: ErrorClass,
    cause: String,
}

/// The result of anything in this crate that can refuse its input.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// What kind of refusal this is.
    pub fn class(&self) -> ErrorClass {
        self.class
    }
}

/// The error classes. Spec: §7.1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorClass {
    /// A request is not well formed.
    Request,
    /// An operation or scheme is not offered.
    Unsupported,
    /// Sizes or indices do not fit together.
    Shape,
    /// A size is past a stated limit.
    Limit,
    /// A precision, rate, bound or count is not allowed.
    Parameter,
    /// A value is outside its public bound.
    Range,
    /// An update took a weight past its bound.
    Diverged,
    /// The batch is smaller than the TTP allows.
    Policy,
    /// A message ends early.
    Truncated,
    /// Bytes follow a message.
    Trailing,
    /// A message body has the wrong size for its place.
    Length,
    /// A message has an unknown format version.
    Version,
    /// A message belongs to another scheme.
    Scheme,
    /// A message is not of the expected kind.
    Kind,
    /// A message belongs to another instance.
    Instance,
    /// A slot or key index is missing, repeated or out of place.
    Slot,
    /// Bytes are not a point of the prime-order subgroup.
    Point,
    /// Bytes are not a reduced scalar.
    Scalar,
    /// The scheme cannot compute this function.
    Function,
    /// A single-use key or index was asked for again.
    Reuse,
    /// Decryption found no result within the bound.
    Decryption,
    /// The operating system gave no randomness.
    Randomness,
}

impl ErrorClass {
    /// An error of this class.
    pub fn because(self, cause: impl Into<String>) -> Error {
        Error {
            class: self,
            cause: cause.into(),
        }
    }

    /// The name that the specification and the vectors use.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// Returns an error of the named class unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $class:ident, $($cause:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::ErrorClass::$class.because(format!($($cause)+)).into());
        }
    };
}
pub(crate) use ensure;
