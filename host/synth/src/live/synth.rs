//! The audio callback: from MIDI bytes to samples, with no allocation and no lock.

use super::{Performer, Waves};
use hasy_golden::internal::oversampling::{self, Decimator};
use hasy_golden::internal::realtime::Oscillator;
use hasy_golden::midi::Player;
use hasy_golden::protocol::{Bank, Change, Event};
use hasy_golden::{Build, Motion, Sample};
use std::ops::Range;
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
    decimator: Option<Decimator>,
    /// The samples that the decimator still rings for, once the voices have ended.
    tail: usize,
    build: Build,
    frames: usize,
    frame: Option<usize>,
    block: [Sample; BLOCK],
    /// The part of `block` that has yet to be given out.
    ready: Range<usize>,
}

impl Synth {
    /// The build that its voices stand for. That may have a multiple of the output's rate.
    pub fn voices(output: Build, motion: Motion) -> Build {
        oversampling::voices(output, motion)
    }

    /// The performer's player must be for [`Synth::voices`].
    pub fn new(mut performer: Performer, waves: Waves, build: Build, motion: Motion) -> Self {
        let decimator = Decimator::new(build, motion);
        decimator.iter().for_each(|it| performer.play_through(it));
        let frames = waves.frames.len();
        let waves = [waves.first].into_iter().chain(waves.frames).collect();
        let mut oscillator = Oscillator::new(Self::voices(build, motion), motion, waves)
            .with_headroom(oversampling::headroom(build, motion));
        (performer.player.first_events()).for_each(|event| oscillator.queue(event));
        Self {
            performer,
            oscillator,
            tail: decimator
                .as_ref()
                .map_or(0, |it| 2 * it.delay() as usize + BLOCK),
            decimator,
            build,
            frames,
            frame: None,
            block: Default::default(),
            ready: 0..0,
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
        let (gauges, mut count) = (&self.performer.gauges, 0);
        for output in oscillator.next_block() {
            let output =
                (self.decimator.as_mut()).map_or(Some(output), |it| it.push_output(output));
            let Some(output) = output else { continue };
            gauges.clipped.fetch_add(output.clipped.into(), Relaxed);
            gauges
                .late_steps
                .fetch_add(output.late_steps.into(), Relaxed);
            self.block[count] = output.sample;
            count += 1;
        }
        self.ready = 0..count;
        self.performer.heard(&self.block[..count]);
        self.performer.pass(Player::TICK);
    }

    /// Gives mono samples, with full scale at 1. Says if there are more to come.
    pub fn fill(&mut self, samples: &mut [f32]) -> bool {
        let start = Instant::now();
        for sample in samples {
            while self.ready.is_empty() {
                self.next_block();
            }
            *sample = self
                .ready
                .next()
                .map_or(0.0, |at| self.block[at].to_f64() as f32);
            self.tail = self.tail.saturating_sub(self.performer.is_over().into());
        }
        (self.performer).show(start.elapsed().as_secs_f64() * self.build.sample_rate());
        !self.performer.is_over() || self.tail > 0
    }
}
