//! The waveforms that have names.

use crate::{HARMONICS, Harmonic, Spectrum};
use std::f64::consts::{PI, TAU};
use std::{array, fmt};

/// A built-in follower.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Waveform {
    /// Starts at 0 and rises.
    Sine,
    /// Starts at 1.
    Cosine,
    /// Rises from 0, and drops from 1 to −1 half-way.
    Saw,
    /// 1 for the first half, then −1.
    Square,
    /// Rises from 0 to 1 in the first quarter.
    Triangle,
    /// Every harmonic at one level, adding up to 1 at the start.
    Pulse,
    /// Half a saw plus half a square at six times the frequency.
    Sandstorm,
    /// A fast sine whose envelope draws a heart.
    Heart,
}

impl Waveform {
    /// Every named waveform.
    pub const ALL: &[Waveform] = &[
        Waveform::Sine,
        Waveform::Cosine,
        Waveform::Saw,
        Waveform::Square,
        Waveform::Triangle,
        Waveform::Pulse,
        Waveform::Sandstorm,
        Waveform::Heart,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Waveform::Sine => "sine",
            Waveform::Cosine => "cosine",
            Waveform::Saw => "saw",
            Waveform::Square => "square",
            Waveform::Triangle => "triangle",
            Waveform::Pulse => "pulse",
            Waveform::Sandstorm => "sandstorm",
            Waveform::Heart => "heart",
        }
    }

    /// The first 512 harmonics.
    pub fn spectrum(self) -> Spectrum {
        match self {
            Waveform::Sine => sines(fundamental_only),
            Waveform::Cosine => cosines(fundamental_only),
            Waveform::Saw => sines(saw),
            Waveform::Square => sines(square),
            Waveform::Triangle => sines(triangle),
            Waveform::Pulse => cosines(|_| 1.0 / HARMONICS as f64),
            Waveform::Sandstorm => sines(sandstorm),
            Waveform::Heart => harmonics_of(heart),
        }
    }
}

impl fmt::Display for Waveform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

fn sines(amplitude: fn(usize) -> f64) -> Spectrum {
    array::from_fn(|index| Harmonic {
        a: 0.0,
        b: amplitude(index + 1),
    })
}

fn cosines(amplitude: fn(usize) -> f64) -> Spectrum {
    sines(amplitude).map(|Harmonic { a, b }| Harmonic { a: b, b: a })
}

fn fundamental_only(k: usize) -> f64 {
    f64::from(k == 1)
}

fn saw(k: usize) -> f64 {
    [-2.0, 2.0][k % 2] / (PI * k as f64)
}

fn square(k: usize) -> f64 {
    [0.0, 4.0][k % 2] / (PI * k as f64)
}

fn triangle(k: usize) -> f64 {
    [0.0, 8.0, 0.0, -8.0][k % 4] / (PI * k as f64).powi(2)
}

fn sandstorm(k: usize) -> f64 {
    let fast_square = if k.is_multiple_of(6) {
        square(k / 6)
    } else {
        0.0
    };
    (saw(k) + fast_square) / 2.0
}

fn heart(t: f64) -> f64 {
    let x = 1.85 * (2.0 * t - 1.0);
    0.35 * ((x * x).cbrt() + (3.7 - x * x).sqrt() * (15.0 * PI * x).sin())
}

/// Integrates by the midpoint rule, which never lands on a jump at the ends of the cycle.
fn harmonics_of(cycle: fn(f64) -> f64) -> Spectrum {
    const POINTS: usize = 1 << 15;
    const HALF_STEPS: usize = 2 * POINTS;
    let time = |half_step: usize| half_step as f64 / HALF_STEPS as f64;
    let circle: Vec<_> = (0..HALF_STEPS).map(|i| (TAU * time(i)).sin_cos()).collect();
    let mut wave = [Harmonic::default(); HARMONICS];
    for midpoint in (1..HALF_STEPS).step_by(2) {
        let weight = 2.0 * cycle(time(midpoint)) / POINTS as f64;
        for (k, harmonic) in (1..).zip(&mut wave) {
            let (sin, cos) = circle[k * midpoint % HALF_STEPS];
            harmonic.a += weight * cos;
            harmonic.b += weight * sin;
        }
    }
    wave
}
