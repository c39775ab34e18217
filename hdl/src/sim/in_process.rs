//! Rust-HDL's simulator, driven directly. Its threaded `Simulation` is far slower.

use super::{Ports, Simulator};
use rust_hdl_core::prelude::simulate;

const MOST_PASSES: usize = 100;

pub struct InProcess<B>(Box<B>);

impl<B: Ports> InProcess<B> {
    pub fn new(block: B) -> Self {
        let mut simulator = Self(Box::new(block));
        simulator.0.connect_all();
        simulator.settle();
        simulator
    }

    fn settle(&mut self) {
        assert!(
            simulate(&mut *self.0, MOST_PASSES),
            "the gateware has a combinational loop"
        );
    }
}

impl<B: Ports> Simulator for InProcess<B> {
    fn clock(&mut self, inputs: &[u64], outputs: &mut [u64]) {
        self.0.set_inputs(inputs);
        self.0.set_clock(false);
        self.settle();
        self.0.set_clock(true);
        self.settle();
        self.0.read_outputs(outputs);
    }
}
