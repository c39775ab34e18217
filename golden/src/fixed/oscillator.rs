//! The whole chip, from events to samples.

use super::additive::{self, PHASE_BITS};
use super::columns::Transform;
use super::glide::Gliding;
use super::{Output, engine_ratio};
use crate::formats::SETTING_BITS;
use crate::protocol::{Bank, Change, EVENTS_PER_SAMPLE, Event, Setting};
use crate::{Build, Follower, Gain, Harmonic, Mode, Pitch, Ratio};
use std::collections::VecDeque;

/// One run of a chip. A pitch or a gain sounds from its event's own sample. A mode, a ratio or a
/// bank sounds from the next multiple of the build's update period.
pub struct Oscillator {
    update_period: u32,
    followers: Box<[Follower; 2]>,
    events: VecDeque<Event>,
    time: u32,
    samples_to_update: u32,
    pitch: Gliding,
    ratio: Gliding,
    gain: Gliding,
    mode: Mode,
    bank: Bank,
    bank_reloaded: bool,
    update: Option<Update>,
    phase: u64,
}

/// The transform that is sounding.
struct Update {
    inputs: (Mode, u64, Bank),
    transform: Transform,
    /// As many as have been audible, since the rest would cost time and change nothing.
    harmonics: Vec<Harmonic<i32>>,
}

impl Oscillator {
    /// The start of a run, with both follower banks silent.
    pub fn new(build: Build) -> Self {
        Self {
            update_period: build.update_period(),
            followers: Box::default(),
            events: VecDeque::new(),
            time: 0,
            samples_to_update: 0,
            pitch: Gliding::steady(0),
            ratio: Gliding::steady(Ratio::ONE.to_bits()),
            gain: Gliding::steady(Gain::MUTE.to_bits()),
            mode: Mode::Off,
            bank: Bank::First,
            bank_reloaded: false,
            update: None,
            phase: 0,
        }
    }

    /// Writes a follower bank. A chip refuses this while the bank is in use.
    pub fn load(&mut self, bank: Bank, follower: &Follower) {
        self.followers[bank as usize] = follower.clone();
        self.bank_reloaded = true;
    }

    /// Adds an event to the back of the queue.
    pub fn queue(&mut self, event: Event) {
        self.events.push_back(event);
    }

    /// Applies the events that are due, and computes a sample.
    pub fn next_sample(&mut self) -> Output {
        self.apply_due_events();
        let mut update = match self.update.take() {
            Some(update) if self.samples_to_update > 0 => update,
            previous => self.next_update(previous),
        };

        let lead = self.pitch.value >> (SETTING_BITS - Pitch::SOUNDING_BITS);
        let increment = if update.inputs.0 == Mode::Mirrored {
            lead
        } else {
            2 * lead
        };
        let audible = additive::audible_harmonics(increment);
        for n in update.harmonics.len() + 1..=audible {
            update.harmonics.push(update.transform.harmonic(n as u32));
        }
        let gain = (self.gain.value >> (SETTING_BITS - 32)) as u32;
        let output = additive::sample(&update.harmonics[..audible], self.phase, gain);

        self.update = Some(update);
        self.samples_to_update -= 1;
        self.phase = (self.phase + increment) % (1 << PHASE_BITS);
        self.time = self.time.wrapping_add(1);
        self.pitch.advance(0);
        self.ratio.advance(Ratio::MIN.to_bits());
        self.gain.advance(0);
        output
    }

    fn next_update(&mut self, previous: Option<Update>) -> Update {
        self.samples_to_update = self.update_period;
        let inputs = (self.mode, engine_ratio(self.ratio.value), self.bank);
        let reloaded = std::mem::take(&mut self.bank_reloaded);
        previous
            .filter(|previous| previous.inputs == inputs && !reloaded)
            .unwrap_or_else(|| {
                let transform =
                    Transform::new(&self.followers[self.bank as usize], inputs.0, inputs.1);
                Update {
                    inputs,
                    transform,
                    harmonics: Vec::new(),
                }
            })
    }

    fn apply_due_events(&mut self) {
        let now = self.time;
        let is_due = |event: &mut Event| {
            event
                .time
                .is_none_or(|time| now.wrapping_sub(time) as i32 >= 0)
        };
        for _ in 0..EVENTS_PER_SAMPLE {
            let Some(event) = self.events.pop_front_if(is_due) else {
                return;
            };
            match event.change {
                Change::Pitch(pitch) => self.pitch = Gliding::steady(pitch.to_bits()),
                Change::Ratio(ratio) => self.ratio = Gliding::steady(ratio.to_bits()),
                Change::Gain(gain) => self.gain = Gliding::steady(gain.to_bits()),
                Change::Glide(Setting::Pitch, glide) => self.pitch.glide = Some(glide),
                Change::Glide(Setting::Ratio, glide) => self.ratio.glide = Some(glide),
                Change::Glide(Setting::Gain, glide) => self.gain.glide = Some(glide),
                Change::Mode(mode) => self.mode = mode,
                Change::Bank(bank) => self.bank = bank,
            }
        }
    }
}
