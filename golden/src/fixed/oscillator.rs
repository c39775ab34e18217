//! The whole chip, from events to samples.

use super::sequencer::{Sequencer, Tone, Update};
use super::{Output, additive, first_harmonics};
use crate::protocol::{Bank, Event};
use crate::{Build, Engine, Follower, Harmonic};
use rayon::prelude::*;

/// One run of a chip.
///
/// A pitch, a gain or a phase reset sounds from its event's own sample. A mode, a ratio or a bank
/// sounds from the voice's next turn on the engine. Turns begin on multiples of the build's update
/// period, and go round the voices that have changed and are not silent.
pub struct Oscillator {
    engine: Engine,
    sequencer: Sequencer,
    sounding: Vec<Option<Spectrum>>,
}

/// An update's harmonics, as far as they have been audible: the rest would only cost time.
struct Spectrum {
    update: Update,
    harmonics: Vec<Harmonic<i32>>,
    needed: usize,
}

impl Oscillator {
    /// A count for [`Oscillator::next_samples`] that keeps every core busy in little memory.
    pub const BLOCK: usize = 1024;

    /// The start of a run, with every follower bank silent.
    pub fn new(build: Build) -> Self {
        Self {
            engine: build.engine(),
            sequencer: Sequencer::new(build),
            sounding: (0..build.voices()).map(|_| None).collect(),
        }
    }

    /// Writes a follower bank of the first voice. A chip refuses this while the bank is in use.
    pub fn load(&mut self, bank: Bank, follower: &Follower) {
        self.load_voice(0, bank, follower);
    }

    /// The same for any voice. One that the build lacks is ignored, as its events are.
    pub fn load_voice(&mut self, voice: u8, bank: Bank, follower: &Follower) {
        self.sequencer.load(voice.into(), bank, follower);
    }

    /// Adds an event to the back of the queue.
    pub fn queue(&mut self, event: Event) {
        self.sequencer.queue(event);
    }

    /// Applies the events that are due, and computes a sample.
    pub fn next_sample(&mut self) -> Output {
        self.next_samples(1)[0]
    }

    /// The same for many samples, on every core. Memory grows with `count`.
    pub fn next_samples(&mut self, count: usize) -> Vec<Output> {
        let mut spectra = Vec::new();
        let mut current: Vec<Option<usize>> = (self.sounding.iter_mut())
            .map(|spectrum| Some(push(&mut spectra, spectrum.take()?)))
            .collect();
        let mut plan_sample = |_| -> Vec<(usize, Tone)> {
            self.sequencer.begin_sample(|voice, update| {
                let spectrum = Spectrum {
                    update,
                    harmonics: Vec::new(),
                    needed: 0,
                };
                current[voice] = Some(push(&mut spectra, spectrum));
            });
            let tones = self.sequencer.end_sample().zip(&current);
            let tones = tones.filter_map(|(tone, &index)| Some((index?, tone)));
            let tones: Vec<_> = tones.collect();
            for (index, tone) in &tones {
                spectra[*index].needed = spectra[*index].needed.max(tone.audible_harmonics);
            }
            tones
        };
        let plan: Vec<_> = (0..count).map(&mut plan_sample).collect();

        let engine = self.engine;
        spectra
            .par_iter_mut()
            .for_each(|spectrum| spectrum.compute(engine));
        let voice = |(index, tone): &(usize, Tone)| {
            let harmonics = &spectra[*index].harmonics[..tone.audible_harmonics];
            additive::voice(harmonics, tone.phase, tone.gain)
        };
        let mix = |tones: &Vec<_>| additive::mix(tones.iter().map(voice).sum());
        let outputs = plan.par_iter().with_min_len(16).map(mix).collect();

        for (index, spectrum) in spectra.into_iter().enumerate() {
            if let Some(voice) = current.iter().position(|&latest| latest == Some(index)) {
                self.sounding[voice] = Some(spectrum);
            }
        }
        outputs
    }
}

impl Spectrum {
    fn compute(&mut self, engine: Engine) {
        if self.needed > self.harmonics.len() {
            let Update {
                follower,
                mode,
                ratio,
            } = &self.update;
            self.harmonics = first_harmonics(engine, follower, *mode, *ratio, self.needed).0;
        }
    }
}

/// Returns its index.
fn push(spectra: &mut Vec<Spectrum>, spectrum: Spectrum) -> usize {
    spectra.push(spectrum);
    spectra.len() - 1
}
