//! The parties as real processes on 127.0.0.1.

#![cfg(all(feature = "cli", feature = "net"))]

mod access;
mod delay;
mod faults;
mod hangs;
mod limits;
mod matching;
mod one_draw;
mod one_round;
mod parts;
mod peer;
mod private;
mod proxy;
mod refusals;
mod relay;
mod released;
mod restarts;
mod sgp;
mod support;
mod tables;
mod training;
mod wiping;
