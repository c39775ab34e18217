//! SPI and the UART as one stream of bytes.

use super::{spi::SpiSlave, uart::Uart};
use crate::kit::*;
use hasy_golden::Build;

/// Chip select gives the stream to SPI at once, so nothing on the UART's pin can disturb SPI.
/// While it is high, the first byte on the UART takes the stream until a break or a gap.
#[derive(LogicBlock, Default)]
pub struct Links {
    pub clock: Signal<In, Clock>,
    pub spi_sck: Signal<In, bool>,
    pub spi_mosi: Signal<In, bool>,
    pub spi_cs_n: Signal<In, bool>,
    pub spi_miso: Signal<Out, bool>,
    pub uart_rx: Signal<In, bool>,
    pub uart_tx: Signal<Out, bool>,
    pub received: Signal<Out, bool>,
    pub received_byte: Signal<Out, Word<8>>,
    /// Neither link has the stream, or SPI is taking it from the UART.
    pub abort: Signal<Out, bool>,
    pub reply_valid: Signal<In, bool>,
    pub reply_byte: Signal<In, Word<8>>,
    pub reply_taken: Signal<Out, bool>,
    spi: SpiSlave,
    uart: Uart,
}

impl Links {
    pub fn new(build: Build) -> Self {
        Self {
            uart: Uart::new(build),
            ..Self::default()
        }
    }
}

impl Logic for Links {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, spi, uart);
        self.spi.sck.next = self.spi_sck.val();
        self.spi.mosi.next = self.spi_mosi.val();
        self.spi.cs_n.next = self.spi_cs_n.val();
        self.spi.reply_valid.next = self.reply_valid.val();
        self.spi.reply_byte.next = self.reply_byte.val();
        self.spi_miso.next = self.spi.miso.val();

        self.uart.rx.next = self.uart_rx.val();
        self.uart.muted.next = !self.spi.abort.val();
        self.uart.reply_valid.next = self.reply_valid.val();
        self.uart.reply_byte.next = self.reply_byte.val();
        self.uart_tx.next = self.uart.tx.val();

        self.received.next = self.spi.received.val() || self.uart.received.val();
        self.received_byte.next = self.spi.received_byte.val();
        if self.uart.active.val() {
            self.received_byte.next = self.uart.received_byte.val();
        }
        self.abort.next = self.spi.abort.val() != self.uart.active.val();
        self.reply_taken.next = self.spi.reply_taken.val() || self.uart.reply_taken.val();
    }
}
