//! What a note and its controls come to, as a pitch, a factor of the ratio and a level.

use hasy_golden::midi::{Controls, Note, Touch};

/// The level of a note that was struck with the soft pedal down.
const SOFT_LEVEL: f64 = 0.5;
/// A whole bend, and a semitone of tuning.
const FINE_STEPS: f64 = 8192.0;

#[derive(Clone, Copy)]
pub(super) struct NoteShape {
    /// In Hz.
    pub pitch: f64,
    pub ratio_factor: f64,
    /// 1 at full velocity and the usual volume.
    pub level: f64,
    /// As [`Controls::stretches`].
    pub stretches: [i8; 3],
}

impl NoteShape {
    pub fn of(note: Note, controls: Controls) -> Self {
        let touches = || [controls.touch].into_iter().chain(controls.master);
        let bend: f64 = touches().map(bend_in_semitones).sum();
        let above_a4 = f64::from(note.key) - 69.0 + bend + f64::from(controls.tuning) / FINE_STEPS;

        let expressive: f64 = (touches().filter(|_| controls.expressive))
            .map(|touch| f64::from(touch.timbre) / 64.0 + f64::from(touch.pressure) / 127.0)
            .sum();

        let squared = |(value, usual): (u8, u8)| (f64::from(value) / f64::from(usual)).powi(2);
        let loudness = controls.loudness.into_iter().zip(Controls::USUAL_LOUDNESS);
        let level: f64 = loudness
            .chain([(note.velocity, 127)])
            .map(squared)
            .product();
        Self {
            pitch: 440.0 * (above_a4 / 12.0).exp2(),
            stretches: controls.stretches,
            ratio_factor: (f64::from(controls.wheel) / 127.0 + expressive).exp2(),
            level: if note.soft { SOFT_LEVEL * level } else { level },
        }
    }
}

fn bend_in_semitones(touch: Touch) -> f64 {
    let [semitones, cents] = touch.bend_range.map(f64::from);
    f64::from(touch.bend) / FINE_STEPS * (semitones + cents / 100.0)
}
