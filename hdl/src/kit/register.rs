//! Flip-flops. All of them start at their type's default when the FPGA is configured.

use super::*;
use std::collections::VecDeque;

/// Clocks each listed child. `#[hdl_gen]` knows this macro and the next by name.
macro_rules! clock {
    ($block:ident, $clock:ident, $($child:ident $([$index:expr])?),+ $(,)?) => {
        $($block.$child$([$index])?.clock.next = $block.$clock.val();)+
    };
}
pub(crate) use clock;

/// Clocks each listed [`Reg`], and makes it hold its value unless the kernel assigns another.
macro_rules! dff_setup {
    ($block:ident, $clock:ident, $($reg:ident $([$index:expr])?),+ $(,)?) => {
        $($block.$reg$([$index])?.clock.next = $block.$clock.val();)+
        $($block.$reg$([$index])?.d.next = $block.$reg$([$index])?.q.val();)+
    };
}
pub(crate) use dff_setup;

/// A register.
#[derive(LogicBlock, Default)]
pub struct Reg<T: Synth> {
    pub clock: Signal<In, Clock>,
    pub d: Signal<In, T>,
    pub q: Signal<Out, T>,
}

impl<T: Synth> Logic for Reg<T> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.q.next = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom("initial q = 0; always @(posedge clock) q <= d;".into())
    }
}

/// `CLOCKS` registers in a row, at least two.
#[derive(LogicBlock)]
pub struct Delay<T: Synth, const CLOCKS: usize> {
    pub clock: Signal<In, Clock>,
    pub d: Signal<In, T>,
    pub q: Signal<Out, T>,
    _in_flight: VecDeque<T>,
}

impl<T: Synth, const CLOCKS: usize> Default for Delay<T, CLOCKS> {
    fn default() -> Self {
        const { assert!(CLOCKS >= 2) };
        Self {
            clock: Signal::default(),
            d: Signal::default(),
            q: Signal::default(),
            _in_flight: vec![T::default(); CLOCKS - 1].into(),
        }
    }
}

impl<T: Synth, const CLOCKS: usize> Logic for Delay<T, CLOCKS> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.q.next = self._in_flight.pop_front().unwrap_or_default();
            self._in_flight.push_back(self.d.val());
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        // One register a stage: Verilator would shift a single long vector word by word.
        let stages: Vec<String> = (1..CLOCKS).map(|stage| format!("s{stage}")).collect();
        let sources = std::iter::once("d").chain(stages.iter().map(String::as_str));
        let targets = stages.iter().map(String::as_str).chain(["q"]);
        let moves: String = targets
            .zip(sources)
            .map(|(to, from)| format!("{to} <= {from}; "))
            .collect();
        Verilog::Custom(format!(
            "reg [{}:0] {} = 0; initial q = 0; always @(posedge clock) begin {moves}end",
            T::BITS - 1,
            stages.join(" = 0, ")
        ))
    }
}
