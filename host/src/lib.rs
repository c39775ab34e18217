//! Driver library for the HASY oscillator.
