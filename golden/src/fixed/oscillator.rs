//! The whole chip, from events to samples.

use super::additive::{self, Tone};
use super::sequencer::{Sequencer, VoiceWork};
use super::voice::Update;
use super::{Output, first_harmonics};
use crate::protocol::{Bank, Event};
use crate::{Build, Engine, Follower, Harmonic, Motion};
use rayon::prelude::*;

/// One run of a chip.
///
/// A pitch, a gain or a phase reset sounds from its event's own sample. A mode, a ratio or a bank
/// needs a turn on the engine. With stepped motion, turns begin on multiples of the build's update
/// period, and go round the voices that have changed and are not silent. With smooth motion, a
/// voice has one in each of its steps, and the result is crossfaded in the next.
pub struct Oscillator {
    engine: Engine,
    sequencer: Sequencer,
    /// Both halves of each voice's synthesis memory.
    halves: Vec<[Option<AudibleHarmonics>; 2]>,
}

/// One voice's part in one sample.
struct Contribution {
    tone: Tone,
    audible_harmonics: usize,
    /// The numbers of the nearer spectrum and the farther.
    spectra: [usize; 2],
}

/// An update's harmonics, as far as they have been audible: the rest would only cost time.
struct AudibleHarmonics {
    update: Update,
    harmonics: Vec<Harmonic<i32>>,
    needed: usize,
}

impl Oscillator {
    /// A count for [`Oscillator::next_samples`] that keeps every core busy in little memory.
    pub const BLOCK: usize = 1024;

    /// The start of a run with stepped motion, with every follower bank silent.
    pub fn new(build: Build) -> Self {
        Self::with_motion(build, Motion::Stepped)
    }

    /// The same with either motion.
    pub fn with_motion(build: Build, motion: Motion) -> Self {
        Self {
            engine: build.engine(),
            sequencer: Sequencer::new(build, build.motion(motion)),
            halves: (0..build.voices()).map(|_| [None, None]).collect(),
        }
    }

    /// Writes a follower bank of the first voice. A chip refuses this while the bank is in use.
    pub fn load(&mut self, bank: Bank, follower: &Follower) {
        self.load_voice(0, bank, follower);
    }

    /// The same for any voice. One that the build lacks is ignored, as its events are.
    pub fn load_voice(&mut self, voice: u8, bank: Bank, follower: &Follower) {
        self.sequencer
            .load(voice.into(), bank, follower.clone().into());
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
        let mut keep = |half: &mut Option<_>| Some(push(&mut spectra, half.take()?));
        let mut numbers: Vec<[Option<usize>; 2]> = (self.halves.iter_mut())
            .map(|halves| halves.each_mut().map(&mut keep))
            .collect();
        let plan: Vec<_> = (0..count)
            .map(|_| self.plan_sample(&mut spectra, &mut numbers))
            .collect();

        let engine = self.engine;
        spectra
            .par_iter_mut()
            .for_each(|spectrum| spectrum.compute(engine));
        let voice = |part: &Contribution| {
            let audible = |number: usize| &spectra[number].harmonics[..part.audible_harmonics];
            let [major, minor] = part.spectra.map(audible);
            additive::voice(major, minor, part.tone)
        };
        let mix = |&(ref parts, late_steps): &(Vec<_>, u8)| Output {
            late_steps,
            ..additive::mix(parts.iter().map(voice).sum())
        };
        let outputs = plan.par_iter().with_min_len(16).map(mix).collect();

        let mut spectra: Vec<_> = spectra.into_iter().map(Some).collect();
        for (halves, numbers) in self.halves.iter_mut().zip(numbers) {
            *halves = numbers.map(|number| spectra[number?].take());
        }
        outputs
    }

    /// What the first voice that sounds does on the first sample: its audible harmonics, and its tone.
    pub(super) fn into_first_tone(mut self) -> Option<(Vec<Harmonic<i32>>, Tone)> {
        let (mut spectra, mut numbers) = (Vec::new(), vec![[None; 2]; self.halves.len()]);
        let (parts, _) = self.plan_sample(&mut spectra, &mut numbers);
        let part = parts.first()?;
        let mut spectrum = spectra.swap_remove(part.spectra[0]);
        spectrum.compute(self.engine);
        Some((spectrum.harmonics, part.tone))
    }

    /// `numbers` says which of `spectra` is in each half of each voice's memory. Also gives
    /// the number of late steps.
    fn plan_sample(
        &mut self,
        spectra: &mut Vec<AudibleHarmonics>,
        numbers: &mut [[Option<usize>; 2]],
    ) -> (Vec<Contribution>, u8) {
        let mut parts = Vec::new();
        let late_steps = self.sequencer.next_sample(|voice, heard| match heard {
            VoiceWork::Update(update) => {
                let half = update.half;
                numbers[voice][half] = Some(push(spectra, AudibleHarmonics::new(update)));
            }
            VoiceWork::Tone(tone, major) if tone.gain != 0 => {
                let minor = major ^ usize::from(tone.weight != 0);
                let number = |half: usize| numbers[voice][half].expect("it has harmonics");
                let part = Contribution {
                    tone,
                    audible_harmonics: additive::audible_harmonics(tone.increment),
                    spectra: [major, minor].map(number),
                };
                for number in part.spectra {
                    spectra[number].needed = spectra[number].needed.max(part.audible_harmonics);
                }
                parts.push(part);
            }
            VoiceWork::Tone(..) => {}
        });
        (parts, late_steps)
    }
}

impl AudibleHarmonics {
    fn new(update: Update) -> Self {
        Self {
            update,
            harmonics: Vec::new(),
            needed: 0,
        }
    }

    fn compute(&mut self, engine: Engine) {
        if self.needed > self.harmonics.len() {
            let update = &self.update;
            let count = self.needed.min(update.harmonics);
            self.harmonics =
                first_harmonics(engine, &update.follower, update.mode, update.ratio, count).0;
            self.harmonics.resize(self.needed, Harmonic::default());
        }
    }
}

/// Returns its index.
fn push(spectra: &mut Vec<AudibleHarmonics>, spectrum: AudibleHarmonics) -> usize {
    spectra.push(spectrum);
    spectra.len() - 1
}
