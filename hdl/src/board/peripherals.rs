//! The optional parts of a board, which decide the top module's ports.

/// What a board has beside SPI and I2S.
#[derive(Clone, Debug, PartialEq)]
pub struct Peripherals {
    pub button: bool,
    pub uart: bool,
    pub uart_baud: u32,
    pub jack: bool,
    pub leds: usize,
    pub leds_active_low: bool,
    pub pull_ups: usize,
}

impl Peripherals {
    pub const MOST_LEDS: usize = 8;
    pub const MOST_PULL_UPS: usize = 16;
}
