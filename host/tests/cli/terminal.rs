//! A real pseudo-terminal, with the simulated chip or something worse behind it.

use hasy::golden::Build;
use hasy::golden::protocol::frame::{UART_BAUD, UART_GAP};
use hasy::link::sim::{Fault, Verilator};
use hasy_hdl::sim::{SimulatedChip, SpiPins};
use nix::fcntl::OFlag;
use nix::pty::{self, PtyMaster};
use std::collections::VecDeque;
use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// The chip runs slower than real time, so a silence this long is stretched to its gap.
const REAL_GAP: Duration = Duration::from_millis(35);

pub struct Terminal {
    pub path: String,
    closing: Arc<AtomicBool>,
    device: Option<JoinHandle<()>>,
}

impl Terminal {
    /// Keeps giving `device` what the host sent, and sends back its answer. `None` pulls the cable.
    pub fn new(mut device: impl FnMut(&[u8]) -> Option<Vec<u8>> + Send + 'static) -> Self {
        let flags = OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_NONBLOCK | OFlag::O_CLOEXEC;
        let mut master: PtyMaster = pty::posix_openpt(flags).unwrap();
        pty::grantpt(&master).unwrap();
        pty::unlockpt(&master).unwrap();
        let path = pty::ptsname_r(&master).unwrap();
        let closing = Arc::new(AtomicBool::new(false));
        let is_closing = closing.clone();
        let serve = move || {
            let mut sent = [0; 4096];
            while !is_closing.load(Ordering::Relaxed) {
                // Both calls fail while the host has the terminal closed.
                let count = master.read(&mut sent).unwrap_or(0);
                match device(&sent[..count]) {
                    Some(answer) => drop(master.write_all(&answer)),
                    None => return,
                }
            }
        };
        Self {
            path,
            closing,
            device: Some(thread::spawn(serve)),
        }
    }

    /// A device that needs no time of its own.
    pub fn answering(mut answer: impl FnMut(&[u8]) -> Vec<u8> + Send + 'static) -> Self {
        Self::new(move |sent| {
            thread::sleep(Duration::from_millis(1));
            Some(answer(sent))
        })
    }

    pub fn to(mut uart: Uart) -> Self {
        Self::new(move |sent| Some(uart.step(sent)))
    }

    pub fn link(&self) -> String {
        format!("--link serial:{}", self.path)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.closing.store(true, Ordering::Relaxed);
        let outcome = self.device.take().unwrap().join();
        assert!(outcome.is_ok() || thread::panicking());
    }
}

/// A USB bridge's UART, at exactly the nominal baud rate, on the simulated chip's pins.
pub struct Uart {
    chip: SimulatedChip,
    clocks_per_bit: f64,
    clocks: u64,
    bits: u64,
    to_chip: VecDeque<u8>,
    /// The clock of the start bit, and the bits that have been sampled since.
    receiving: Option<(u64, Vec<bool>)>,
    from_chip: Vec<u8>,
    last_byte: (Instant, u64),
}

impl Uart {
    pub fn new(build: Build, fault: Option<Fault>) -> Self {
        let verilator = Verilator::find().expect("run scripts/test, which installs Verilator");
        let clock_hz = build.sample_rate() * f64::from(build.clocks_per_sample());
        Self {
            chip: SimulatedChip::verilated(build, fault, &verilator, || ()).unwrap(),
            clocks_per_bit: clock_hz / f64::from(UART_BAUD),
            clocks: 0,
            bits: 0,
            to_chip: VecDeque::new(),
            receiving: None,
            from_chip: Vec::new(),
            last_byte: (Instant::now(), 0),
        }
    }

    /// Queues bytes for the chip, lets one byte's time pass, and returns what the chip has sent.
    pub fn step(&mut self, sent: &[u8]) -> Vec<u8> {
        if !sent.is_empty() && self.to_chip.is_empty() && self.last_byte.0.elapsed() > REAL_GAP {
            let gap_bits = (1.1 * UART_GAP.as_secs_f64() * f64::from(UART_BAUD)) as u64;
            (self.bits..self.last_byte.1 + gap_bits).for_each(|_| self.hold_for_a_bit(true));
        }
        self.to_chip.extend(sent);
        let byte = self.to_chip.pop_front();
        let frame = byte.map_or(u16::MAX, |byte| 1 << 9 | u16::from(byte) << 1);
        (0..10).for_each(|bit| self.hold_for_a_bit(frame >> bit & 1 == 1));
        if byte.is_some() || !self.from_chip.is_empty() {
            self.last_byte = (Instant::now(), self.bits);
        }
        std::mem::take(&mut self.from_chip)
    }

    fn hold_for_a_bit(&mut self, level: bool) {
        self.chip.set_uart_rx(level);
        self.bits += 1;
        while (self.clocks as f64) < self.bits as f64 * self.clocks_per_bit {
            let pins = self.chip.clock(SpiPins {
                sck: false,
                mosi: false,
                cs_n: true,
            });
            self.clocks += 1;
            self.listen(pins.uart_tx);
        }
    }

    fn listen(&mut self, level: bool) {
        let Some((start, bits)) = &mut self.receiving else {
            self.receiving = (!level).then_some((self.clocks, Vec::new()));
            return;
        };
        if (self.clocks - *start) as f64 >= (bits.len() as f64 + 0.5) * self.clocks_per_bit {
            bits.push(level);
        }
        if let [false, ref data @ .., stop] = bits[..]
            && data.len() == 8
        {
            assert!(stop, "the chip sent a bad stop bit");
            let byte = (data.iter().rev()).fold(0, |byte, &bit| byte << 1 | u8::from(bit));
            self.from_chip.push(byte);
            self.receiving = None;
        }
    }
}
