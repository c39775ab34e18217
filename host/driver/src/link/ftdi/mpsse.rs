//! The MPSSE commands of an SPI master in mode 0.

use hasy_golden::protocol::frame::Request;

const WRITE_ON_FALLING_EDGE: u8 = 0x11;
const READ_ON_RISING_EDGE: u8 = 0x20;
const SET_PINS: u8 = 0x80;
const NO_LOOPBACK: u8 = 0x85;
const SET_DIVISOR: u8 = 0x86;
pub(super) const FLUSH: u8 = 0x87;
const NO_PRESCALER: u8 = 0x8A;
const TWO_PHASE_CLOCK: u8 = 0x8D;
const NO_ADAPTIVE_CLOCK: u8 = 0x97;

/// No opcode. If it lands in a command that sets the pins, it leaves MISO an input and chip select high.
pub(super) const FILLER: u8 = 0xAA;
/// No opcode either, so that its rejection stands out from the filler's.
pub(super) const PROBE: u8 = 0xAB;

const SCK: u8 = 1 << 0;
const MOSI: u8 = 1 << 1;
const CS_N: u8 = 1 << 3;
pub(super) const SELECT: [u8; 3] = [SET_PINS, 0, SCK | MOSI | CS_N];
const DESELECT: [u8; 3] = [SET_PINS, CS_N, SCK | MOSI | CS_N];
/// Repeated, so that the chip's synchroniser cannot miss it.
pub(super) const END: &[u8] = [DESELECT; 3].as_flattened();

const UNDIVIDED_HZ: f64 = 30e6;

/// An SPI clock that both an adapter and a board can manage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpiClock {
    divisor: u16,
}

/// 10 MHz.
impl Default for SpiClock {
    fn default() -> Self {
        Self { divisor: 2 }
    }
}

impl SpiClock {
    /// The fastest clock that is not over `hz`, which must be from 100 kHz to 15 MHz.
    pub fn at_most(hz: f64) -> Option<Self> {
        (100e3..=15e6).contains(&hz).then(|| Self {
            divisor: (UNDIVIDED_HZ / hz).ceil() as u16 - 1,
        })
    }

    /// The frequency.
    pub fn hz(self) -> f64 {
        UNDIVIDED_HZ / f64::from(self.divisor + 1)
    }
}

/// What an MPSSE answers to a byte that is no opcode.
pub(super) fn rejection(byte: u8) -> [u8; 2] {
    [0xFA, byte]
}

pub(super) fn setup(clock: SpiClock) -> Vec<u8> {
    let [low, high] = clock.divisor.to_le_bytes();
    let modes = [
        NO_PRESCALER,
        NO_ADAPTIVE_CLOCK,
        TWO_PHASE_CLOCK,
        NO_LOOPBACK,
    ];
    [&modes[..], &[SET_DIVISOR, low, high], &DESELECT].concat()
}

/// The bytes that the adapter returns for a [`transaction`].
pub(super) fn reply_bytes(request: &Request) -> usize {
    request.turnaround() + request.reply_len()
}

pub(super) fn transaction(request: &Request) -> Vec<u8> {
    [&SELECT[..], &frame(&[], request), END].concat()
}

/// Sends fill and a request, and reads the reply. Chip select must be low, and stays so.
pub(super) fn frame(fill: &[u8], request: &Request) -> Vec<u8> {
    [
        &shift(WRITE_ON_FALLING_EDGE, fill.len() + request.bytes().len())[..],
        fill,
        request.bytes(),
        // A read leaves MOSI as it is, and only a low one is fill.
        &SELECT,
        &shift(READ_ON_RISING_EDGE, reply_bytes(request)),
    ]
    .concat()
}

fn shift(opcode: u8, bytes: usize) -> [u8; 3] {
    let [low, high] = (bytes as u16 - 1).to_le_bytes();
    [opcode, low, high]
}
