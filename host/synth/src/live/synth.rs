//! The audio callback: from MIDI bytes to samples, with no allocation and no lock.

use super::{Performer, Waves};
use hasy_golden::internal::realtime::Oscillator;
use hasy_golden::midi::Player;
use hasy_golden::protocol::{Bank, Change, Event};
use hasy_golden::{Build, Motion, Sample};
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

const BLOCK: usize = Oscillator::BLOCK;
const _: () = assert!(BLOCK == Player::TICK as usize);

/// Sixty times what a cable can carry, and too few to hold up the sound.
const BYTES_A_BLOCK: usize = 64;

/// The computer's stand-in for a board.
pub struct Synth {
    performer: Performer,
    oscillator: Oscillator,
    build: Build,
    frames: usize,
    frame: Option<usize>,
    block: [Sample; BLOCK],
    /// How much of `block` has been given out.
    given: usize,
}

impl Synth {
    /// The performer's player must be for the same build.
    pub fn new(performer: Performer, waves: Waves, build: Build, motion: Motion) -> Self {
        let frames = waves.frames.len();
        let waves = [waves.first].into_iter().chain(waves.frames).collect();
        let mut oscillator = Oscillator::new(build, motion, waves);
        (performer.player.first_events()).for_each(|event| oscillator.queue(event));
        Self {
            performer,
            oscillator,
            build,
            frames,
            frame: None,
            block: Default::default(),
            given: BLOCK,
        }
    }

    fn next_block(&mut self) {
        let oscillator = &mut self.oscillator;
        (self.performer).act(BYTES_A_BLOCK, |event| oscillator.queue(event));
        let frame = self.performer.player.frame(self.frames);
        if let Some(frame) = frame.filter(|_| std::mem::replace(&mut self.frame, frame) != frame) {
            // A model's transform holds on to its waveform, so one bank is enough.
            oscillator.load(Bank::First, 1 + frame);
            for voice in 0..self.build.voices() as u8 {
                oscillator.queue(Event::immediate(Change::Bank(Bank::First)).for_voice(voice));
            }
        }
        let outputs = oscillator.next_block();
        let gauges = &self.performer.gauges;
        (gauges.clipped).fetch_add(
            outputs.iter().map(|it| u32::from(it.clipped)).sum(),
            Relaxed,
        );
        (gauges.late_steps).fetch_add(
            outputs.iter().map(|it| u32::from(it.late_steps)).sum(),
            Relaxed,
        );
        (self.block, self.given) = (outputs.map(|output| output.sample), 0);
        self.performer.heard(&self.block);
        self.performer.pass(Player::TICK);
    }

    /// Gives mono samples, with full scale at 1. Says if there are more to come.
    pub fn fill(&mut self, samples: &mut [f32]) -> bool {
        let start = Instant::now();
        for sample in samples {
            if self.given == BLOCK {
                self.next_block();
            }
            *sample = self.block[self.given].to_f64() as f32;
            self.given += 1;
        }
        (self.performer).show(start.elapsed().as_secs_f64() * self.build.sample_rate());
        !self.performer.is_over()
    }
}
