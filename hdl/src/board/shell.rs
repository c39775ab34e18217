use super::lights::Lights;
use super::pad::SensedPad;
use super::reset::ResetTimer;
use crate::chip::Chip;
use crate::kit::*;
use hasy_golden::Build;
use rust_hdl_core::prelude::InOut;

/// What every board has below its PLLs. Every input may be asynchronous.
#[derive(LogicBlock, Default)]
pub struct Shell {
    pub clock: Signal<In, Clock>,
    pub locked: Signal<In, bool>,
    pub button_n: Signal<In, bool>,
    pub spi_sck: Signal<In, bool>,
    pub spi_mosi: Signal<In, bool>,
    pub spi_cs_n: Signal<In, bool>,
    pub spi_miso: Signal<Out, bool>,
    pub uart_rx: Signal<In, bool>,
    pub uart_tx: Signal<Out, bool>,
    pub i2s_bclk: Signal<InOut, bool>,
    pub i2s_ws: Signal<InOut, bool>,
    pub i2s_data: Signal<InOut, bool>,
    pub leds: Signal<Out, Word<8>>,
    pub sample: Signal<Out, Word<24>>,
    reset_timer: ResetTimer,
    chip: Chip,
    bclk_pad: SensedPad,
    ws_pad: SensedPad,
    data_pad: SensedPad,
    lights: Lights,
}

impl Shell {
    pub fn new(build: Build) -> Self {
        Self {
            chip: Chip::new(build),
            ..Self::default()
        }
    }
}

impl Logic for Shell {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, reset_timer, chip, lights);
        self.reset_timer.locked.next = self.locked.val();
        self.reset_timer.button_n.next = self.button_n.val();
        self.chip.reset.next = self.reset_timer.reset.val();

        self.chip.spi_sck.next = self.spi_sck.val();
        self.chip.spi_mosi.next = self.spi_mosi.val();
        self.chip.spi_cs_n.next = self.spi_cs_n.val();
        self.spi_miso.next = self.chip.spi_miso.val();
        self.chip.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.chip.uart_tx.val();

        self.bclk_pad.drive.next = self.chip.i2s_bclk.val();
        self.ws_pad.drive.next = self.chip.i2s_ws.val();
        self.data_pad.drive.next = self.chip.i2s_data.val();
        Signal::<InOut, bool>::link(&mut self.i2s_bclk, &mut self.bclk_pad.pin);
        Signal::<InOut, bool>::link(&mut self.i2s_ws, &mut self.ws_pad.pin);
        Signal::<InOut, bool>::link(&mut self.i2s_data, &mut self.data_pad.pin);
        self.chip.i2s_in_bclk.next = self.bclk_pad.sensed.val();
        self.chip.i2s_in_ws.next = self.ws_pad.sensed.val();
        self.chip.i2s_in_data.next = self.data_pad.sensed.val();

        self.lights.reset.next = self.reset_timer.reset.val();
        self.lights.ws.next = self.chip.i2s_ws.val();
        self.lights.running.next = self.chip.running.val();
        self.lights.link_active.next = self.chip.link_active.val();
        self.lights.clipped.next = self.chip.clipped.val();
        self.lights.sample.next = self.chip.sample.val();
        self.leds.next = self.lights.leds.val();
        self.sample.next = self.chip.sample.val();
    }
}
