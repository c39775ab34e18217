//! Each block against the golden crate's model of the protocol, then all of them at the pins.

mod pins;
mod rig;
mod uart;
