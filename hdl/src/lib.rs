//! Gateware of the HASY oscillator in Rust-HDL.
