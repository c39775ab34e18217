//! The test bench of every block: both simulators in lockstep.

use super::{InProcess, Ports, Simulator, Verilated, Verilator};

/// Runs a block in Rust-HDL's simulator and in Verilator, and fails on the first clock on which
/// they differ. So whatever a test asserts of the outputs holds for both.
pub struct Bench {
    verilated: Verilated,
    in_process: Option<Box<dyn Simulator>>,
    input_names: Vec<String>,
    output_ports: Vec<(String, usize)>,
    inputs: Vec<u64>,
    outputs: [Vec<u64>; 2],
    clocks: u64,
}

/// The Verilator that the tests use.
pub fn verilator() -> Verilator {
    Verilator::find().expect("these tests need Verilator: run scripts/test, which installs it")
}

impl Bench {
    /// Every input starts at 0.
    pub fn new<B: Ports>(make: impl Fn() -> B) -> Self {
        Self {
            in_process: Some(Box::new(InProcess::new(make()))),
            ..Self::verilator_only(make())
        }
    }

    /// For runs of millions of clocks, which are beyond Rust-HDL's simulator.
    pub fn verilator_only(block: impl Ports) -> Self {
        let name = |path: &str| path.replace(' ', "");
        Self {
            input_names: block.inputs().iter().map(|port| name(port.0)).collect(),
            output_ports: block
                .outputs()
                .iter()
                .map(|port| (name(port.0), port.1))
                .collect(),
            inputs: vec![0; block.inputs().len()],
            outputs: std::array::from_fn(|_| vec![0; block.outputs().len()]),
            verilated: Verilated::new(block, &verilator(), || ())
                .unwrap_or_else(|error| panic!("{error}")),
            in_process: None,
            clocks: 0,
        }
    }

    /// Holds an input at the low bits of `value` from the next clock on.
    pub fn set(&mut self, input: &str, value: impl Into<i128>) -> &mut Self {
        let index = self.input_names.iter().position(|name| name == input);
        self.inputs[index.unwrap_or_else(|| panic!("no input {input}"))] = value.into() as u64;
        self
    }

    /// Makes one rising edge.
    pub fn clock(&mut self) -> &mut Self {
        let [verilog, rust] = &mut self.outputs;
        self.clocks += 1;
        self.verilated.clock(&self.inputs, verilog);
        if let Some(in_process) = &mut self.in_process {
            in_process.clock(&self.inputs, rust);
            assert_eq!(
                rust, verilog,
                "clock {}: {:?}",
                self.clocks, self.output_ports
            );
        }
        self
    }

    /// Makes `count` rising edges.
    pub fn clocks(&mut self, count: usize) -> &mut Self {
        (0..count).fold(self, |bench, _| bench.clock())
    }

    /// Raises an input for one clock.
    pub fn pulse(&mut self, input: &str) -> &mut Self {
        self.set(input, 1).clock().set(input, 0)
    }

    /// Clocks until an output is set, and returns how many clocks that took.
    pub fn wait_for(&mut self, output: &str, most_clocks: usize) -> usize {
        (1..=most_clocks)
            .find(|_| self.clock().is_set(output))
            .unwrap_or_else(|| panic!("{output} stayed low for {most_clocks} clocks"))
    }

    /// An output after the latest edge.
    pub fn get(&self, output: &str) -> u64 {
        self.outputs[0][self.output_index(output)]
    }

    /// An output as two's complement.
    pub fn get_signed(&self, output: &str) -> i64 {
        let unused = 64 - self.output_ports[self.output_index(output)].1;
        (self.get(output) as i64) << unused >> unused
    }

    /// Whether an output is not 0.
    pub fn is_set(&self, output: &str) -> bool {
        self.get(output) != 0
    }

    /// Checks a pipeline that takes a case on every clock: `apply` sets a case's inputs, and
    /// `check` sees the outputs exactly `latency` edges later.
    pub fn check_pipeline<Case>(
        &mut self,
        latency: usize,
        cases: &[Case],
        apply: impl Fn(&mut Self, &Case),
        mut check: impl FnMut(&Self, &Case),
    ) {
        for clock in 0..cases.len() + latency - 1 {
            if let Some(case) = cases.get(clock) {
                apply(self, case);
            }
            self.clock();
            if let Some(index) = (clock + 1).checked_sub(latency) {
                check(self, &cases[index]);
            }
        }
    }

    fn output_index(&self, output: &str) -> usize {
        let index = self.output_ports.iter().position(|port| port.0 == output);
        index.unwrap_or_else(|| panic!("no output {output}"))
    }
}
