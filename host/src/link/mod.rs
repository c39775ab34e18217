//! The ways to reach a board: those of `hasy-driver`, and a simulator.

mod any;
pub mod sim;

pub use any::AnyLink;
pub use hasy_driver::link::{Chained, Link, LinkError, ftdi, serial};
