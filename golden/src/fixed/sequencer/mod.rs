//! Everything that depends on time: events, glides, phases, and which voice gets the engine.

use super::additive::{self, PHASE_BITS};
use super::glide::Gliding;
use super::{RATIO_FRACTION, engine_ratio};
use crate::formats::SETTING_BITS;
use crate::protocol::{Bank, Change, EVENTS_PER_SAMPLE, Event, Setting};
use crate::{Build, Follower, Gain, Mode, Pitch, Ratio};
use std::collections::VecDeque;
use std::sync::Arc;

/// The inputs of one transform.
#[derive(Clone)]
pub struct Update {
    pub follower: Arc<Follower>,
    pub mode: Mode,
    pub ratio: u64,
}

/// What one voice sounds on one sample.
pub struct Tone {
    pub audible_harmonics: usize,
    pub phase: u64,
    pub gain: u32,
}

struct Voice {
    followers: [Arc<Follower>; 2],
    pitch: Gliding,
    ratio: Gliding,
    gain: Gliding,
    mode: Mode,
    bank: Bank,
    /// Its mode, bank or ratio has been touched since its latest transform began.
    stale: bool,
    sounding_mode: Mode,
    phase: u64,
}

impl Voice {
    fn new() -> Self {
        Self {
            followers: Default::default(),
            pitch: Gliding::steady(0),
            ratio: Gliding::steady(Ratio::ONE.to_bits()),
            gain: Gliding::steady(Gain::MUTE.to_bits()),
            mode: Mode::Off,
            bank: Bank::First,
            stale: true,
            sounding_mode: Mode::Off,
            phase: 0,
        }
    }

    fn apply(&mut self, change: Change) {
        match change {
            Change::Pitch(pitch) => self.pitch = Gliding::steady(pitch.to_bits()),
            Change::Ratio(ratio) => self.ratio = Gliding::steady(ratio.to_bits()),
            Change::Gain(gain) => self.gain = Gliding::steady(gain.to_bits()),
            Change::Glide(Setting::Pitch, glide) => self.pitch.glide = Some(glide),
            Change::Glide(Setting::Ratio, glide) => self.ratio.glide = Some(glide),
            Change::Glide(Setting::Gain, glide) => self.gain.glide = Some(glide),
            Change::Mode(mode) => self.mode = mode,
            Change::Bank(bank) => self.bank = bank,
            Change::ResetPhase => self.phase = 0,
        }
        self.stale |= matches!(
            change,
            Change::Mode(_) | Change::Bank(_) | Change::Ratio(_) | Change::Glide(Setting::Ratio, _)
        );
    }

    fn sounding_gain(&self) -> u32 {
        (self.gain.value >> (SETTING_BITS - 32)) as u32
    }

    fn wants_engine(&self) -> bool {
        self.stale && (self.sounding_gain() != 0 || self.gain.glide.is_some())
    }

    fn next_tone(&mut self) -> Tone {
        let lead = self.pitch.value >> (SETTING_BITS - Pitch::SOUNDING_BITS);
        let increment = if self.sounding_mode == Mode::Mirrored {
            lead
        } else {
            2 * lead
        };
        let gain = self.sounding_gain();
        let tone = Tone {
            audible_harmonics: if gain == 0 {
                0
            } else {
                additive::audible_harmonics(increment)
            },
            phase: self.phase,
            gain,
        };
        self.phase = (self.phase + increment) % (1 << PHASE_BITS);
        self.pitch.advance(0);
        self.stale |= self.ratio.advance(Ratio::MIN.to_bits());
        self.gain.advance(0);
        tone
    }
}

/// The transform that has the engine.
struct Turn {
    voice: usize,
    update: Update,
    samples_until_it_sounds: u32,
}

pub struct Sequencer {
    update_period: u32,
    periods_per_transform: [u32; 3],
    voices: Vec<Voice>,
    events: VecDeque<Event>,
    time: u32,
    started: bool,
    samples_until_free: u32,
    last_served: usize,
    turn: Option<Turn>,
}

impl Sequencer {
    pub fn new(build: Build) -> Self {
        let voices = build.voices() as usize;
        Self {
            update_period: build.update_period(),
            periods_per_transform: build.periods_per_transform(),
            voices: (0..voices).map(|_| Voice::new()).collect(),
            events: VecDeque::new(),
            time: 0,
            started: false,
            samples_until_free: 0,
            last_served: voices - 1,
            turn: None,
        }
    }

    pub fn load(&mut self, voice: usize, bank: Bank, follower: &Follower) {
        if let Some(voice) = self.voices.get_mut(voice) {
            voice.followers[bank as usize] = Arc::new(follower.clone());
        }
    }

    pub fn queue(&mut self, event: Event) {
        self.events.push_back(event);
    }

    /// Begins a sample, and reports each update that sounds from it on.
    pub fn begin_sample(&mut self, mut sounds: impl FnMut(usize, Update)) {
        self.apply_due_events();
        // Time stands still until every voice that sounds from the start has its harmonics.
        while !self.started {
            match self.next_turn() {
                Some(turn) => self.finish(turn, &mut sounds),
                None => self.started = true,
            }
        }
        if self.samples_until_free == 0 {
            self.turn = self.next_turn();
            let extra = (self.turn.as_ref()).map_or(0, |turn| turn.samples_until_it_sounds);
            self.samples_until_free = self.update_period + extra;
        }
        self.samples_until_free -= 1;
        if let Some(turn) = self.turn.take_if(|turn| turn.samples_until_it_sounds == 0) {
            self.finish(turn, &mut sounds);
        }
        if let Some(turn) = &mut self.turn {
            turn.samples_until_it_sounds -= 1;
        }
    }

    /// Ends the sample, with a tone for each voice.
    pub fn end_sample(&mut self) -> impl Iterator<Item = Tone> {
        self.time = self.time.wrapping_add(1);
        self.voices.iter_mut().map(Voice::next_tone)
    }

    fn finish(&mut self, turn: Turn, sounds: &mut impl FnMut(usize, Update)) {
        self.voices[turn.voice].sounding_mode = turn.update.mode;
        sounds(turn.voice, turn.update);
    }

    /// Round robin, so that no voice can starve.
    fn next_turn(&mut self) -> Option<Turn> {
        let count = self.voices.len();
        let mut in_turn = (1..=count).map(|ahead| (self.last_served + ahead) % count);
        self.last_served = in_turn.find(|&index| self.voices[index].wants_engine())?;
        let voice = &mut self.voices[self.last_served];
        voice.stale = false;
        let ratio = engine_ratio(voice.ratio.value);
        let octaves_under_a_half = (RATIO_FRACTION - 1).saturating_sub(ratio.ilog2());
        let periods = self.periods_per_transform[octaves_under_a_half as usize];
        Some(Turn {
            voice: self.last_served,
            update: Update {
                follower: voice.followers[voice.bank as usize].clone(),
                mode: voice.mode,
                ratio,
            },
            samples_until_it_sounds: (periods - 1) * self.update_period,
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
            if let Some(voice) = self.voices.get_mut(usize::from(event.voice)) {
                voice.apply(event.change);
            }
        }
    }
}

#[cfg(test)]
mod tests;
