//! The whole oscillator, as every board and simulator sees it.

use crate::control::Control;
use crate::engine::{ColumnsEngine, EngineDriver};
use crate::kit::*;
use crate::voice::Voice;
use crate::voice_port::VoiceDriver;
use hasy_golden::Build;

/// The control side, the voice and the engine, on one clock.
#[derive(LogicBlock, Default)]
pub struct Chip {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, bool>,
    pub spi_sck: Signal<In, bool>,
    pub spi_mosi: Signal<In, bool>,
    pub spi_cs_n: Signal<In, bool>,
    pub spi_miso: Signal<Out, bool>,
    pub uart_rx: Signal<In, bool>,
    pub uart_tx: Signal<Out, bool>,
    pub i2s_bclk: Signal<Out, bool>,
    pub i2s_ws: Signal<Out, bool>,
    pub i2s_data: Signal<Out, bool>,
    pub i2s_in_bclk: Signal<In, bool>,
    pub i2s_in_ws: Signal<In, bool>,
    pub i2s_in_data: Signal<In, bool>,
    /// The sample that I2S is sending, held for its period.
    pub sample: Signal<Out, Word<24>>,
    /// That sample was saturated.
    pub clipped: Signal<Out, bool>,
    pub running: Signal<Out, bool>,
    /// Chip select is low, or the UART has had a byte since its latest gap.
    pub link_active: Signal<Out, bool>,
    control: Control,
    voice: Voice,
    engine: ColumnsEngine,
}

impl Chip {
    pub fn new(build: Build) -> Self {
        Self {
            control: Control::new(build),
            voice: Voice::new(build),
            engine: ColumnsEngine::new(build.columns()),
            ..Self::default()
        }
    }

    pub fn stick_follower_bit(&mut self) {
        self.control.stick_follower_bit(5);
    }

    pub fn break_multiplier(&mut self) {
        self.engine.break_multiplier();
    }
}

impl Logic for Chip {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, control, voice, engine);
        self.control.reset.next = self.reset.val();
        self.control.spi_sck.next = self.spi_sck.val();
        self.control.spi_mosi.next = self.spi_mosi.val();
        self.control.spi_cs_n.next = self.spi_cs_n.val();
        self.spi_miso.next = self.control.spi_miso.val();
        self.control.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.control.uart_tx.val();
        self.sample.next = self.control.sample.val();
        self.clipped.next = self.control.clipped.val();
        self.running.next = self.control.running.val();
        self.link_active.next = self.control.link_active.val();
        self.i2s_bclk.next = self.control.i2s_bclk.val();
        self.i2s_ws.next = self.control.i2s_ws.val();
        self.i2s_data.next = self.control.i2s_data.val();
        self.control.i2s_in_bclk.next = self.i2s_in_bclk.val();
        self.control.i2s_in_ws.next = self.i2s_in_ws.val();
        self.control.i2s_in_data.next = self.i2s_in_data.val();
        VoiceDriver::join(&mut self.control.voice, &mut self.voice.port);
        EngineDriver::join(&mut self.voice.engine, &mut self.engine.port);
    }
}
