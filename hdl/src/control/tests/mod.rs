//! Each block against the golden crate's model of the protocol, then all of them at the pins.

mod capture;
mod event_queue;
mod faults;
mod i2s;
mod pins;
mod protocol;
mod rig;
mod served;
mod settings;
mod uart;
