//! Driver library for the HASY oscillator.

pub mod wave;
