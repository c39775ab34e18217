//! Playing bytes into a simulated MIDI pin, and reading the sound off the I2S pins.

use crate::link::Link;
use crate::link::sim::SimLink;
use crate::{Board, Error, Summary};
use hasy_golden::midi::instrument::{Arrival, BAUD};
use hasy_golden::protocol::{Features, map};
use hasy_golden::{Motion, Sample};
use std::iter::Peekable;

/// `TIME` moves on this many clocks into an I2S frame.
const TIME_MOVES: u64 = 260;
/// A sample is on the pins while `TIME` is so much later. Stepped motion adds an update period.
const PIPELINE: u32 = 4;
/// The samples that a byte at the run's start has, to come in.
const LEAD_IN: u32 = 48;
/// More samples than an instrument takes to start.
const START_UP: u32 = 256;
/// A receiver has a byte in the middle of its stop bit.
const BITS_TO_ARRIVE: f64 = 9.5;

/// A stretch of an instrument's playing. The host only reads: the time before, and the counts after.
pub struct PinRun<'a, L> {
    board: &'a mut Board<L>,
    /// The link's clock at the start of a frame, and what `TIME` became in that frame.
    reference: (u64, u32),
    /// How much later than a sample `TIME` is, while that sample is on the pins.
    delay: u32,
}

impl<'a, L: Link> PinRun<'a, L> {
    /// Waits for the instrument to start, with this motion.
    pub fn join(board: &'a mut Board<L>, motion: Motion) -> Result<Self, Error> {
        let build = board.identity().build;
        let held_back = u32::from(motion == Motion::Stepped) * build.update_period();
        for _ in 0..START_UP {
            let chip = simulator(board)?;
            let frame = chip.await_frame(2 * build.clocks_per_sample())?;
            let frame = frame.ok_or(Error::Stalled { captured: 0 })?;
            chip.idle(TIME_MOVES)?;
            // It stands still at 1 until the voices are ready.
            if let [time @ (2..)] = board.read(map::TIME, 1)?[..] {
                return Ok(Self {
                    board,
                    reference: (frame, time),
                    delay: PIPELINE + held_back,
                });
            }
        }
        Err(Error::Stalled { captured: 0 })
    }

    /// The sample of the instrument's run on which this stretch starts. No byte may arrive before it.
    pub fn first_sample(&self) -> u32 {
        self.reference.1 + LEAD_IN
    }

    /// Sends each byte at `baud` so that it arrives on its sample, and gives so many samples to `take`.
    ///
    /// The summary's `clipped` counts the samples at full scale.
    pub fn play<E: From<Error>>(
        self,
        (bytes, baud): (impl Iterator<Item = Arrival>, f64),
        samples: u32,
        mut take: impl FnMut(Sample) -> Result<(), E>,
    ) -> Result<Summary, E> {
        let build = self.board.identity().build;
        let period = u64::from(build.clocks_per_sample());
        let (reference, time) = self.reference;
        let frame_of = |sample: u32| reference + u64::from(sample - time) * period;
        let clock_hz = build.sample_rate() * period as f64;
        let clocks_to_arrive = (BITS_TO_ARRIVE * clock_hz / f64::from(BAUD)) as u64;
        let start_of = |it: Arrival| frame_of(it.time) + TIME_MOVES + period / 2 - clocks_to_arrive;
        let mut sender = Sender {
            bytes: bytes.map(|it| (start_of(it), it.byte)).peekable(),
            clocks_per_bit: clock_hz / baud,
        };

        let first_frame = frame_of(self.first_sample() + self.delay);
        let chip = simulator(self.board)?;
        while chip.clocks() < first_frame {
            chip.play_midi(sender.level(chip.clocks()))
                .map_err(Error::from)?;
        }
        let (mut malformed, mut clipped, mut bit_clock) = (0, 0, false);
        for _ in 0..samples {
            let (mut data, mut word_select) = (0u64, 0u64);
            for _ in 0..period {
                let pins = chip
                    .play_midi(sender.level(chip.clocks()))
                    .map_err(Error::from)?;
                if !std::mem::replace(&mut bit_clock, pins.i2s_bclk) && pins.i2s_bclk {
                    data = data << 1 | u64::from(pins.i2s_data);
                    word_select = word_select << 1 | u64::from(pins.i2s_ws);
                }
            }
            // Each channel is a bit late, then 24 bits, then zeros.
            let sample = Sample::from_bits((data >> 39) as i32);
            let channel = (sample.to_bits() as u64 & 0xFF_FFFF) << 7;
            malformed += u32::from((data, word_select) != (channel << 32 | channel, 0xFFFF_FFFF));
            clipped += u32::from(matches!(sample.to_bits(), -0x80_0000 | 0x7F_FFFF));
            take(sample)?;
        }
        chip.play_midi(true).map_err(Error::from)?;
        let mut summary = self.board.summary()?;
        (summary.i2s_errors, summary.clipped) = (malformed, clipped);
        Ok(summary)
    }
}

fn simulator(board: &mut Board<impl Link>) -> Result<&mut SimLink, Error> {
    board.require(Features::INSTRUMENT)?;
    (board.link().simulator()).ok_or(Error::Lacks(Features::INSTRUMENT))
}

/// 8N1, from bytes with the clocks of their start bits.
struct Sender<I: Iterator> {
    bytes: Peekable<I>,
    clocks_per_bit: f64,
}

impl<I: Iterator<Item = (u64, u8)>> Sender<I> {
    /// The clocks must not go back.
    fn level(&mut self, clock: u64) -> bool {
        let Some(&(start, byte)) = self.bytes.peek().filter(|it| it.0 <= clock) else {
            return true;
        };
        match ((clock - start) as f64 / self.clocks_per_bit) as u32 {
            0 => false,
            bit @ 1..=8 => byte >> (bit - 1) & 1 == 1,
            _ => self.bytes.next().is_some(),
        }
    }
}
