//! Driver library for the HASY oscillator.

#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod plot;
pub mod wave;
