//! Changes stamped with the sample on which they happen.

use crate::formats::SETTING_BITS;
use crate::{Curve, Gain, Mode, Pitch, Ratio};

/// The fields of an event's second word: one byte each of target, action, voice and flags.
pub mod code {
    /// Target: the leader's pitch.
    pub const PITCH: u8 = 0;
    /// Target: the ratio.
    pub const RATIO: u8 = 1;
    /// Target: the gain.
    pub const GAIN: u8 = 2;
    /// Target: the sync mode.
    pub const MODE: u8 = 3;
    /// Target: the follower bank.
    pub const BANK: u8 = 4;
    /// Target: the phase, which can only be set to 0.
    pub const PHASE: u8 = 5;
    /// Action: take the value and stop any glide.
    pub const SET: u8 = 0;
    /// Action: add the value after every sample.
    pub const LINEAR: u8 = 1;
    /// Action: multiply by 1 + value · 2⁻⁶⁰ after every sample.
    pub const EXPONENTIAL: u8 = 2;
    /// Flag: ignore the time, and apply the event on the next sample.
    pub const IMMEDIATE: u8 = 1;
}

/// One of the two follower memories.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bank {
    /// The bank that a run starts with.
    #[default]
    First = 0,
    /// The other one.
    Second = 1,
}

/// A quantity that can glide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(u8)]
pub enum Setting {
    /// The leader's pitch.
    Pitch = code::PITCH,
    /// The ratio.
    Ratio = code::RATIO,
    /// The gain.
    Gain = code::GAIN,
}

/// A step that the chip takes after every sample, until the next event for the same setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glide {
    curve: Curve,
    step: i64,
}

impl Glide {
    /// A linear step in the setting's own unit, or an exponential one in 2⁻⁶⁰ of its value.
    /// `None` unless −2⁶⁰ ≤ `step` < 2⁶⁰.
    pub fn new(curve: Curve, step: i64) -> Option<Self> {
        (-(1 << SETTING_BITS)..1 << SETTING_BITS)
            .contains(&step)
            .then_some(Self { curve, step })
    }

    /// The glide between two wire values in so many samples, if the chip can take its steps.
    pub fn between(from: u64, to: u64, samples: u32, curve: Curve) -> Option<Self> {
        let distance = i64::try_from(to).ok()? - i64::try_from(from).ok()?;
        let step = match curve {
            Curve::Linear => distance.checked_div(samples.into())?,
            Curve::Exponential => {
                let growth = ((to as f64 / from as f64).ln() / f64::from(samples)).exp_m1();
                growth
                    .is_finite()
                    .then_some((growth * (1u64 << SETTING_BITS) as f64) as i64)?
            }
        };
        Self::new(curve, step)
    }

    /// The shape.
    pub fn curve(self) -> Curve {
        self.curve
    }

    /// The step, as [`Glide::new`] takes it.
    pub fn step(self) -> i64 {
        self.step
    }
}

/// What an event does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Sets the leader's pitch.
    Pitch(Pitch),
    /// Sets the ratio.
    Ratio(Ratio),
    /// Sets the gain.
    Gain(Gain),
    /// Starts a glide from the present value.
    Glide(Setting, Glide),
    /// Sets the sync mode.
    Mode(Mode),
    /// Commits the waveform in a bank.
    Bank(Bank),
    /// Gives the event's sample a phase of 0.
    ResetPhase,
}

impl Change {
    pub(crate) fn value(self) -> i64 {
        match self {
            Change::Pitch(pitch) => pitch.to_bits() as i64,
            Change::Ratio(ratio) => ratio.to_bits() as i64,
            Change::Gain(gain) => gain.to_bits() as i64,
            Change::Glide(_, glide) => glide.step,
            Change::Mode(mode) => mode as i64,
            Change::Bank(bank) => bank as i64,
            Change::ResetPhase => 0,
        }
    }

    fn target_and_action(self) -> (u8, u8) {
        match self {
            Change::Pitch(_) => (code::PITCH, code::SET),
            Change::Ratio(_) => (code::RATIO, code::SET),
            Change::Gain(_) => (code::GAIN, code::SET),
            Change::Glide(setting, glide) => match glide.curve {
                Curve::Linear => (setting as u8, code::LINEAR),
                Curve::Exponential => (setting as u8, code::EXPONENTIAL),
            },
            Change::Mode(_) => (code::MODE, code::SET),
            Change::Bank(_) => (code::BANK, code::SET),
            Change::ResetPhase => (code::PHASE, code::SET),
        }
    }
}

/// A change and its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// The sample index, or `None` for as soon as the event reaches the front of the queue.
    pub time: Option<u32>,
    /// The change.
    pub change: Change,
    /// The voice that changes, from 0. A chip skips an event for a voice that it lacks.
    pub voice: u8,
}

impl Event {
    /// Words in one slot of the event queue.
    pub const WORDS: usize = 4;

    /// A change on a given sample.
    pub fn at(time: u32, change: Change) -> Self {
        Self {
            time: Some(time),
            change,
            voice: 0,
        }
    }

    /// A change for live playing, which is never late.
    pub fn immediate(change: Change) -> Self {
        Self {
            time: None,
            change,
            voice: 0,
        }
    }

    /// The same event for another voice than the first.
    pub fn for_voice(self, voice: u8) -> Self {
        Self { voice, ..self }
    }

    /// The event as a queue slot holds it.
    pub fn to_words(self) -> [u32; Self::WORDS] {
        let (target, action) = self.change.target_and_action();
        let flags = if self.time.is_some() {
            0
        } else {
            code::IMMEDIATE
        };
        let value = self.change.value();
        let control = u32::from_le_bytes([target, action, self.voice, flags]);
        [
            self.time.unwrap_or(0),
            control,
            value as u32,
            (value >> 32) as u32,
        ]
    }
}
