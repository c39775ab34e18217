//! Two simulators behind one interface: Rust-HDL's own, and Verilator on the generated Verilog.

#[cfg(test)]
pub(crate) mod bench;
mod chip;
mod compile;
mod in_process;
mod ports;
mod verilated;

pub use chip::{Fault, Pins, SimulatedChip, SpiPins};
pub use compile::{Verilator, VerilatorError};
pub(crate) use in_process::InProcess;
pub(crate) use ports::{Ports, ports};
pub(crate) use verilated::Verilated;

/// A running block, with its ports in the order that [`Ports`] lists them.
pub(crate) trait Simulator: Send {
    /// Applies the inputs, makes one rising clock edge, and reads the outputs.
    fn clock(&mut self, inputs: &[u64], outputs: &mut [u64]);
}
