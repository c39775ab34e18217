//! A sound's samples, from the two models that do not round.

use super::TypedSound;
use crate::failure::Failure;
use hasy::Error;
use hasy::golden::{Build, Patch, Waveform, analytic, float};
use hasy_synth::internal::{Oversampled, render_float};

impl TypedSound<'_> {
    /// The samples of the float model, or of the analytic one if the waveform is to be `ideal`.
    pub fn unrounded(
        &self,
        patch: &Patch,
        build: Build,
        ideal: bool,
    ) -> Result<Box<dyn Iterator<Item = f64> + '_>, Failure> {
        let oscillator = |build| match ideal {
            true => self.analytic(|wave| analytic::oscillator(wave, build, patch.motion)),
            false => Ok(float::Oscillator::new(build, patch.motion)),
        };
        if let Some(run) = Oversampled::new(&self.with(patch), build) {
            let events = run.events().map_err(Error::from)?;
            let values = render_float(&run.patch, events, oscillator(run.build)?);
            return Ok(Box::new(run.values(values)));
        }
        Ok(match self.performance(patch, build) {
            Some(events) => Box::new(render_float(patch, events, oscillator(build)?)),
            None if ideal => Box::new(self.analytic(|wave| analytic::render(wave, patch, build))?),
            None => Box::new(float::render(patch, build)),
        })
    }

    /// Applies a function of the analytic model, which knows only some of the named waveforms.
    pub fn analytic<T>(&self, model: impl FnOnce(Waveform) -> Option<T>) -> Result<T, Failure> {
        self.wave.named.and_then(model).ok_or_else(|| {
            Failure::Input(format!(
                "the analytic model has no closed form for '{}', only for sine, cosine, saw, \
                 square and triangle; use --model float",
                self.options.wave.display()
            ))
        })
    }
}
