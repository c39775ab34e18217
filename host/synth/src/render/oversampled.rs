//! A moving sound at a rate that is too low for its crossfades.

use crate::Sound;
use hasy_golden::fixed::Output;
use hasy_golden::internal::oversampling::{self, Decimator};
use hasy_golden::protocol::Event;
use hasy_golden::{Build, Patch, RangeError};

/// The run that the voices play in its place.
pub struct Oversampled {
    /// For its waveform, its motion and its length, which has enough more for the filter.
    pub patch: Patch,
    /// At the voices' rate.
    pub build: Build,
    sound: Sound,
    decimator: Decimator,
}

impl Oversampled {
    /// Nothing if the sound has no need of it, or is longer than a run at that rate can be.
    pub fn new(sound: &Sound, build: Build) -> Option<Self> {
        let moves = sound.patch.moves() || sound.score.as_ref().is_some_and(|it| it.survey.moves);
        let decimator = Decimator::new(build, sound.patch.motion).filter(|_| moves)?;
        // A glide must end on the voices' sample that stands for the last one.
        let up_to = |last: u32| last.checked_mul(decimator.factor())?.checked_add(1);
        let (last, mut sound) = (sound.patch.samples.checked_sub(1)?, sound.clone());
        sound.patch.samples = up_to(last)?;
        let mut patch = sound.patch.clone();
        patch.samples = up_to(last + decimator.delay()).filter(|&it| it <= Patch::MAX_SAMPLES)?;
        Some(Self {
            build: oversampling::voices(build, patch.motion),
            patch,
            sound,
            decimator,
        })
    }

    /// Its events.
    pub fn events(&self) -> Result<impl Iterator<Item = Event> + Send + use<>, RangeError> {
        self.sound.events(self.build, self.build.features())
    }

    /// Takes the run's samples to the sound's, with no delay.
    pub fn outputs<I: Iterator<Item = Output>>(
        mut self,
        run: I,
    ) -> impl Iterator<Item = Output> + use<I> {
        let delay = self.decimator.delay() as usize;
        (run.filter_map(move |output| self.decimator.push_output(output))).skip(delay)
    }

    /// The same for a model that does not round.
    pub fn values<I: Iterator<Item = f64>>(mut self, run: I) -> impl Iterator<Item = f64> + use<I> {
        let delay = self.decimator.delay() as usize;
        (run.filter_map(move |value| self.decimator.push(value))).skip(delay)
    }
}
