//! Gateware of the HASY oscillator in Rust-HDL.

mod control;
mod kit;
pub mod sim;
mod voice_port;
