//! What is to be heard, and the chip's events for it.

use crate::midi::performance::Performance;
use crate::midi::{Envelope, Score};
use hasy_golden::internal::range_error;
use hasy_golden::protocol::{Event, Features};
use hasy_golden::{Build, Following, Lfo, Patch, RangeError, Ratio, Sweep};

/// The longest part of an envelope, in seconds.
const LONGEST_RAMP: f64 = 100.0;

/// A patch, by itself or playing a piece.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sound {
    /// The timbre and the length. A piece's notes take the place of its leader's pitch.
    pub patch: Patch,
    /// The piece, if there is one.
    pub score: Option<Score>,
    /// The shape of each of the piece's notes.
    pub envelope: Envelope,
}

impl Sound {
    /// The patch by itself, on one voice.
    pub fn new(patch: Patch) -> Self {
        Self {
            patch,
            score: None,
            envelope: Envelope::default(),
        }
    }

    /// The patch plays as much of a piece as fits in its length. Its gain is that of one note at full
    /// velocity, so leave room for chords: −26 dB is enough for eight notes.
    pub fn playing(self, score: Score, envelope: Envelope) -> Self {
        Self {
            score: Some(score),
            envelope,
            ..self
        }
    }

    /// Sets the length to that of the whole piece on a build, with its last release.
    /// With no piece it stays as it is.
    pub fn to_the_end(mut self, build: Build) -> Result<Self, RangeError> {
        if self.score.is_some() {
            // The old length has no bearing on the new one, and need not be valid.
            self.patch.samples = 1;
        }
        if let Some(performance) = self.performance(build, build.features())? {
            let (samples, most) = (performance.whole_length(), Patch::MAX_SAMPLES);
            if samples > f64::from(most) {
                return Err(range_error(
                    "the piece's length in samples",
                    samples,
                    &format!("at most {most}"),
                ));
            }
            self.patch.samples = samples as u32;
        }
        Ok(self)
    }

    /// The events that play it on a board, in order of time. Every voice must have the patch's
    /// waveform in its first bank. A board that lacks ramps gets other events for the same samples.
    pub fn events(
        &self,
        build: Build,
        features: Features,
    ) -> Result<impl Iterator<Item = Event> + Send + use<>, RangeError> {
        let performance = self.performance(build, features)?;
        let alone = match performance {
            Some(_) => Vec::new(),
            None => self.patch.events(build.sample_rate())?,
        };
        Ok(alone.into_iter().chain(performance.into_iter().flatten()))
    }

    fn performance(
        &self,
        build: Build,
        features: Features,
    ) -> Result<Option<Performance>, RangeError> {
        let Some(score) = &self.score else {
            return Ok(None);
        };
        self.check_for_notes(build.sample_rate())?;
        Ok(Some(Performance::new(
            score,
            &self.patch,
            self.envelope,
            build,
            features,
        )))
    }

    /// Each note has its own pitch, and its ratio is held within the limits, so those are not checked.
    fn check_for_notes(&self, sample_rate: f64) -> Result<(), RangeError> {
        let mut steady = self.patch.clone();
        steady.lead = Sweep::steady(sample_rate / 4.0);
        (steady.following, steady.lfo_hz) = (Following::Ratio(Sweep::steady(1.0)), None);
        steady.check(sample_rate)?;
        if let Some(hz) = self.patch.lfo_hz {
            Lfo::new(hz, sample_rate)?;
        }
        let (Following::Ratio(ends) | Following::Pitch(ends)) = self.patch.following;
        for end in [ends.from, ends.to] {
            if matches!(self.patch.following, Following::Ratio(_)) {
                Ratio::new(end)?;
            } else if !(end > 0.0 && end.is_finite()) {
                return Err(range_error(
                    "the follower's pitch in Hz",
                    end,
                    "finite and above 0",
                ));
            }
        }
        let Envelope {
            attack,
            decay,
            release,
        } = self.envelope;
        for (part, seconds) in [
            ("attack", attack),
            ("decay", decay.unwrap_or(0.0)),
            ("release", release),
        ] {
            if !(0.0..=LONGEST_RAMP).contains(&seconds) {
                let limit = format!("from 0 to {LONGEST_RAMP}");
                return Err(range_error(
                    &format!("the {part} in seconds"),
                    seconds,
                    &limit,
                ));
            }
        }
        Ok(())
    }
}
