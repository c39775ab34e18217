//! The top modules. Their ports are the names in `constraints/`.
//!
//! Only Verilator simulates them truly: in Rust, a clock from a sibling loses a register stage.

use super::clock_plan::ClockPlan;
use super::dac::Dac;
use super::pll::Plls;
use super::shell::Shell;
use crate::kit::*;
use hasy_golden::Build;
use rust_hdl_core::prelude::InOut;

/// The evaluation board, whose UART is not connected as it ships.
#[derive(LogicBlock, Default)]
pub struct Ecp5Evn {
    /// The oscillator.
    pub clock: Signal<In, Clock>,
    pub button_n: Signal<In, bool>,
    pub spi_sck: Signal<In, bool>,
    pub spi_mosi: Signal<In, bool>,
    pub spi_cs_n: Signal<In, bool>,
    pub spi_miso: Signal<Out, bool>,
    pub i2s_bclk: Signal<InOut, bool>,
    pub i2s_ws: Signal<InOut, bool>,
    pub i2s_data: Signal<InOut, bool>,
    pub leds_n: Signal<Out, Word<8>>,
    plls: Plls,
    shell: Shell,
}

impl Ecp5Evn {
    pub fn new(plan: ClockPlan, build: Build) -> Self {
        Self {
            plls: Plls::new(plan),
            shell: Shell::new(build),
            ..Self::default()
        }
    }
}

impl Logic for Ecp5Evn {
    #[hdl_gen]
    fn update(&mut self) {
        self.plls.oscillator.next = self.clock.val();
        self.shell.clock.next = self.plls.system_clock.val();
        self.shell.locked.next = self.plls.locked.val();
        self.shell.button_n.next = self.button_n.val();
        self.shell.spi_sck.next = self.spi_sck.val();
        self.shell.spi_mosi.next = self.spi_mosi.val();
        self.shell.spi_cs_n.next = self.spi_cs_n.val();
        self.spi_miso.next = self.shell.spi_miso.val();
        Signal::<InOut, bool>::link(&mut self.i2s_bclk, &mut self.shell.i2s_bclk);
        Signal::<InOut, bool>::link(&mut self.i2s_ws, &mut self.shell.i2s_ws);
        Signal::<InOut, bool>::link(&mut self.i2s_data, &mut self.shell.i2s_data);

        self.shell.uart_rx.next = true;
        self.leds_n.next = !self.shell.leds.val();
    }
}

/// The ULX3S, with any size of FPGA.
#[derive(LogicBlock, Default)]
pub struct Ulx3s {
    /// The oscillator.
    pub clock: Signal<In, Clock>,
    pub button_n: Signal<In, bool>,
    pub spi_sck: Signal<In, bool>,
    pub spi_mosi: Signal<In, bool>,
    pub spi_cs_n: Signal<In, bool>,
    pub spi_miso: Signal<Out, bool>,
    pub i2s_bclk: Signal<InOut, bool>,
    pub i2s_ws: Signal<InOut, bool>,
    pub i2s_data: Signal<InOut, bool>,
    pub leds: Signal<Out, Word<8>>,
    pub uart_rx: Signal<In, bool>,
    pub uart_tx: Signal<Out, bool>,
    pub jack_left: Signal<Out, Word<4>>,
    pub jack_right: Signal<Out, Word<4>>,
    /// Only for its pull-up. An unused pin is pulled down, and low asks the ESP32 for its boot loader.
    pub esp32_gpio0: Signal<In, bool>,
    plls: Plls,
    shell: Shell,
    dac: Dac,
}

impl Ulx3s {
    pub fn new(plan: ClockPlan, build: Build) -> Self {
        Self {
            plls: Plls::new(plan),
            shell: Shell::new(build),
            ..Self::default()
        }
    }
}

impl Logic for Ulx3s {
    #[hdl_gen]
    fn update(&mut self) {
        self.plls.oscillator.next = self.clock.val();
        self.shell.clock.next = self.plls.system_clock.val();
        self.shell.locked.next = self.plls.locked.val();
        self.shell.button_n.next = self.button_n.val();
        self.shell.spi_sck.next = self.spi_sck.val();
        self.shell.spi_mosi.next = self.spi_mosi.val();
        self.shell.spi_cs_n.next = self.spi_cs_n.val();
        self.spi_miso.next = self.shell.spi_miso.val();
        Signal::<InOut, bool>::link(&mut self.i2s_bclk, &mut self.shell.i2s_bclk);
        Signal::<InOut, bool>::link(&mut self.i2s_ws, &mut self.shell.i2s_ws);
        Signal::<InOut, bool>::link(&mut self.i2s_data, &mut self.shell.i2s_data);

        self.leds.next = self.shell.leds.val();
        self.shell.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.shell.uart_tx.val();
        self.dac.clock.next = self.plls.system_clock.val();
        self.dac.sample.next = self.shell.sample.val();
        self.jack_left.next = self.dac.code.val();
        self.jack_right.next = self.dac.code.val();
    }
}
