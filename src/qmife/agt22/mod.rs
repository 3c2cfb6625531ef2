//! The scheme `agt22`.
