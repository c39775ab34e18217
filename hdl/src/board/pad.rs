use crate::kit::*;
use rust_hdl_core::prelude::{InOut, Wrapper};

/// An output that is also read back from the pin itself, so that a short there shows.
#[derive(LogicBlock, Default)]
pub struct SensedPad {
    pub pin: Signal<InOut, bool>,
    pub drive: Signal<In, bool>,
    pub sensed: Signal<Out, bool>,
}

impl Logic for SensedPad {
    fn update(&mut self) {
        self.pin.set_tristate_is_output(true);
        self.pin.next = self.drive.val();
        self.sensed.next = self.pin.val();
    }

    fn connect(&mut self) {
        self.pin.connect();
        self.sensed.connect();
    }

    fn hdl(&self) -> Verilog {
        // Synthesis would shorten the two assignments to one that leaves the pin out.
        let code = "`ifdef VERILATOR
assign pin = drive;
assign sensed = pin;
`else
BB pad (.B(pin), .I(drive), .T(1'b0), .O(sensed));
`endif";
        Verilog::Wrapper(Wrapper {
            code: code.into(),
            cores: String::new(),
        })
    }
}
