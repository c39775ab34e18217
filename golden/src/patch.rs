//! A sound as the user typed it, and the events that play it.

use crate::protocol::{Change, Event, Glide, Setting};
use crate::{Follower, Gain, Mode, Pitch, RangeError, Ratio, Spectrum};

/// The shape of a glide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Curve {
    /// Equal steps.
    Linear,
    /// Equal factors.
    Exponential,
}

/// A value on a run's first sample and on its last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sweep {
    /// The first value.
    pub from: f64,
    /// The last value.
    pub to: f64,
}

impl Sweep {
    /// A value that stays put.
    pub fn steady(value: f64) -> Self {
        Self {
            from: value,
            to: value,
        }
    }

    /// Whether the value stays put.
    pub fn is_steady(self) -> bool {
        self.from == self.to
    }

    /// The value at a point from 0 to 1 of the way.
    pub fn at(self, progress: f64, curve: Curve) -> f64 {
        let value = match curve {
            _ if progress >= 1.0 => self.to,
            Curve::Linear => self.from + (self.to - self.from) * progress,
            Curve::Exponential => self.from * (self.to / self.from).powf(progress),
        };
        // Rounding must not carry a glide past an end that is at a limit.
        value
            .max(self.from.min(self.to))
            .min(self.from.max(self.to))
    }
}

/// The two ways to tune the follower.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Following {
    /// By P.
    Ratio(Sweep),
    /// By its own pitch in Hz, so that P moves when the leader does.
    Pitch(Sweep),
}

/// A sound of a given length, in unrounded values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    /// The follower's harmonics.
    pub wave: Spectrum,
    /// The sync mode.
    pub mode: Mode,
    /// The leader's pitch in Hz.
    pub lead: Sweep,
    /// The follower's tuning.
    pub following: Following,
    /// The shape of every glide.
    pub curve: Curve,
    /// The output gain in dB.
    pub gain_db: f64,
    /// The length, at most [`Patch::MAX_SAMPLES`].
    pub samples: u32,
}

/// Straight pieces in a ratio glide that the chip has no curve for. They all fit its event queue.
const PIECES: u32 = 120;

impl Patch {
    /// The longest run: an event's time is compared modulo 2³².
    pub const MAX_SAMPLES: u32 = i32::MAX as u32;

    /// Hard sync of `wave` at P = 11/8 to 441 Hz, at −12 dB.
    pub fn new(wave: Spectrum, samples: u32) -> Self {
        Self {
            wave,
            mode: Mode::Hard,
            lead: Sweep::steady(441.0),
            following: Following::Ratio(Sweep::steady(1.375)),
            curve: Curve::Linear,
            gain_db: -12.0,
            samples,
        }
    }

    /// The leader's pitch in Hz on a sample.
    pub fn lead_at(&self, sample: u32) -> f64 {
        self.lead.at(self.progress(sample), self.curve)
    }

    /// P on a sample.
    pub fn ratio_at(&self, sample: u32) -> f64 {
        match self.following {
            Following::Ratio(ratio) => ratio.at(self.progress(sample), self.curve),
            Following::Pitch(hz) => hz.at(self.progress(sample), self.curve) / self.lead_at(sample),
        }
    }

    /// Checks every value against the hardware's limits.
    pub fn check(&self, sample_rate: f64) -> Result<(), RangeError> {
        if !(1..=Self::MAX_SAMPLES).contains(&self.samples) {
            let limit = format!("from 1 to {}", Self::MAX_SAMPLES);
            return Err(RangeError::new(
                "the length in samples",
                self.samples.into(),
                limit,
            ));
        }
        Follower::new(&self.wave)?;
        Gain::from_db(self.gain_db)?;
        Pitch::new(self.lead.from, sample_rate)?;
        Pitch::new(self.lead.to, sample_rate)?;
        let ends = match self.following {
            Following::Ratio(ratio) => [ratio.from, ratio.to],
            Following::Pitch(hz) => [hz.from / self.lead.from, hz.to / self.lead.to],
        };
        ends.into_iter()
            .try_for_each(|ratio| Ratio::new(ratio).map(drop))
    }

    /// The events that play this patch from follower bank 0, in order of time.
    pub fn events(&self, sample_rate: f64) -> Result<Vec<Event>, RangeError> {
        self.check(sample_rate)?;
        let mut events = vec![
            Event::at(0, Change::Mode(self.mode)),
            Event::at(0, Change::Gain(Gain::from_db(self.gain_db)?)),
        ];
        let last = self.samples - 1;
        let pitch = |time| Pitch::new(self.lead_at(time), sample_rate).map(Change::Pitch);
        events.extend(glide_through(
            &[0, last],
            self.curve,
            Setting::Pitch,
            pitch,
        )?);

        // One straight line over another is a hyperbola, which takes many straight pieces.
        let hyperbolic = matches!(self.following, Following::Pitch(_))
            && self.curve == Curve::Linear
            && !self.lead.is_steady();
        let corners = if hyperbolic {
            self.equal_intervals_of_lead()
        } else {
            vec![0, last]
        };
        let ratio = |time| {
            let [first, end] = [self.ratio_at(0), self.ratio_at(last)];
            let between_ends = self.ratio_at(time).clamp(first.min(end), first.max(end));
            Ratio::new(between_ends).map(Change::Ratio)
        };
        events.extend(glide_through(&corners, self.curve, Setting::Ratio, ratio)?);
        events.sort_by_key(|event| event.time);
        Ok(events)
    }

    fn progress(&self, sample: u32) -> f64 {
        f64::from(sample) / f64::from(self.samples.saturating_sub(1).max(1))
    }

    /// The samples between which a linear glide of the leader moves by equal factors.
    fn equal_intervals_of_lead(&self) -> Vec<u32> {
        let Sweep { from, to } = self.lead;
        let last = f64::from(self.samples - 1);
        (0..=PIECES)
            .map(|piece| {
                self.lead
                    .at(f64::from(piece) / f64::from(PIECES), Curve::Exponential)
            })
            .map(|hz| ((hz - from) / (to - from) * last).round() as u32)
            .collect()
    }
}

/// Sets the value at each corner, and glides from there to the next.
fn glide_through(
    corners: &[u32],
    curve: Curve,
    setting: Setting,
    set_at: impl Fn(u32) -> Result<Change, RangeError>,
) -> Result<Vec<Event>, RangeError> {
    let mut from = set_at(0)?;
    let mut events = vec![Event::at(0, from)];
    for pair in corners.windows(2) {
        let (start, end, to) = (pair[0], pair[1], set_at(pair[1])?);
        if to == from {
            continue;
        }
        let glide = Glide::between(from.value() as u64, to.value() as u64, end - start, curve);
        match glide {
            Some(glide) => events.push(Event::at(start, Change::Glide(setting, glide))),
            // The chip at most doubles a value in one sample, so such a glide is over within 60.
            None => {
                for time in start + 1..end {
                    events.push(Event::at(time, set_at(time)?));
                }
            }
        }
        events.push(Event::at(end, to));
        from = to;
    }
    Ok(events)
}
