//! What parties that run apart must compute alike, with no file and no socket: the programs and
//! the test vectors both run it. Spec: §16 and §20.1.

pub(crate) mod control;
pub(crate) mod digests;
pub(crate) mod matching;
pub(crate) mod rows;
