//! The `fedv` module.
