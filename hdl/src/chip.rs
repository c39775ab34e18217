//! The whole oscillator, as every board and simulator sees it.

use crate::control::Control;
use crate::engine::{ColumnsEngine, EngineDriver, ScanEngine};
use crate::kit::*;
use crate::voice::Voices;
use crate::voice_port::VoiceDriver;
use hasy_golden::{Build, Engine};

/// The control side, the voices and the engine, on one clock.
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
    voices: Voices,
    /// One engine, in one of these two.
    columns: Optional<ColumnsEngine>,
    scan: Optional<ScanEngine>,
}

impl Chip {
    pub fn new(build: Build) -> Self {
        let has = |engine| build.engine() == engine;
        Self {
            control: Control::new(build),
            voices: Voices::new(build),
            columns: Optional::new(
                has(Engine::Columns).then(|| ColumnsEngine::new(build.columns())),
            ),
            scan: Optional::new(has(Engine::Scan).then(|| ScanEngine::new(build.folded()))),
            ..Self::default()
        }
    }

    pub fn stick_follower_bit(&mut self) {
        self.control.stick_follower_bit(5);
    }

    pub fn break_multiplier(&mut self) {
        if let Some(engine) = self.columns.get_mut() {
            engine.break_multiplier();
        }
        if let Some(engine) = self.scan.get_mut() {
            engine.break_multiplier();
        }
    }
}

impl Logic for Chip {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, control, voices);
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
        VoiceDriver::join(&mut self.control.voice, &mut self.voices.port);
        for _i in 0..self.columns.count() {
            clock!(self, clock, columns);
            EngineDriver::join(&mut self.voices.engine, &mut self.columns.port);
        }
        for _i in 0..self.scan.count() {
            clock!(self, clock, scan);
            EngineDriver::join(&mut self.voices.engine, &mut self.scan.port);
        }
    }
}
