//! "Distance": how far a moving sound is from what a real oscillator makes.
//!
//! The reference integrates a real oscillator's Fourier series by brute force, and shares no code with the models. The
//! distance is the energy of the difference within `BAND`, relative to the reference's energy.

use super::sample_rate;
use hasy_golden::internal::real::RealOscillator;
use hasy_golden::{Following, Mode, Motion, Patch};
use hasy_synth::internal::Fourier;
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;
use std::ops::RangeInclusive;

/// The band that is compared, in Hz.
const BAND: RangeInclusive<usize> = 21..=16_000;
/// Inaudible differences, which are fitted and allowed up to these limits: a delay in seconds, a gain in dB either way,
/// and the corner of a one-pole high-pass in Hz.
const LONGEST_DELAY: f64 = 3e-3;
const GAIN_DB: f64 = 0.1;
const HIGHEST_CORNER: f64 = 10.0;

/// The LFO delays to try, in seconds. Exact motion sums the ratio over whole samples, so it is half a sample late. Any
/// other motion's lag depends on the note.
fn lfo_delays(motion: Motion) -> Vec<f64> {
    match motion {
        Motion::Exact => vec![0.5 / sample_rate()],
        _ => (0..=6)
            .map(|step| LONGEST_DELAY * f64::from(step) / 6.0)
            .collect(),
    }
}

/// The spectra of a sound and of a real oscillator, with a bin for each Hz up to the top of the band.
pub struct Comparison {
    /// The sound's complex amplitudes.
    sound: Vec<Complex64>,
    /// The real oscillator's, after the best-fitting delay, gain and high-pass.
    real: Vec<Complex64>,
}

impl Comparison {
    /// Compares the sound from 1 s to 2 s, using the best of `lfo_delays`. The patch must have hard or pulsar sync, an
    /// LFO at a whole number of Hz, and a leader whose mean frequency is a multiple of the LFO's.
    pub fn new(patch: &Patch, samples: &[f64]) -> Self {
        let rate = sample_rate();
        let second = samples[rate as usize..][..rate as usize].to_vec();
        let scale = 2.0 / rate / 10f64.powf(patch.gain_db / 20.0);
        let sound: Vec<_> = Fourier::new(second.len(), rate).spectrum(second)[..=*BAND.end()]
            .iter()
            .map(|bin| bin * scale)
            .collect();
        let with_delay = |&lfo_delay: &f64| {
            let oscillator = real_oscillator(patch, lfo_delay);
            let spacing = oscillator.lfo_hz as usize;
            let lines = (0..)
                .step_by(spacing)
                .zip(oscillator.lines(BAND.end() / spacing));
            let lines: Vec<_> = lines.filter(|(hz, _)| BAND.contains(hz)).collect();
            Self {
                real: nearest(&lines, &sound),
                sound: sound.clone(),
            }
        };
        (lfo_delays(patch.motion).iter().map(with_delay))
            .min_by(|a, b| a.distance().total_cmp(&b.distance()))
            .expect("there is a delay to try")
    }

    /// The spectra of the real oscillator and of the difference, in bands of `width` Hz. Each point is a band's centre
    /// and its level in dB relative to a unit sine.
    pub(super) fn bands(&self, width: usize) -> [Vec<(f64, f64)>; 2] {
        let real: Vec<_> = BAND.map(|hz| self.real[hz].norm_sqr()).collect();
        [real, self.errors().collect()].map(|powers| {
            let middles = (BAND.start() + width / 2..)
                .step_by(width)
                .map(|hz| hz as f64);
            middles
                .zip(
                    powers
                        .chunks_exact(width)
                        .map(|it| 10.0 * it.iter().sum::<f64>().log10()),
                )
                .collect()
        })
    }

    /// The difference's power in each bin of the band.
    fn errors(&self) -> impl Iterator<Item = f64> {
        BAND.map(|hz| (self.sound[hz] - self.real[hz]).norm_sqr())
    }

    /// The difference's energy over the real oscillator's, in dB.
    pub fn distance(&self) -> f64 {
        let error: f64 = self.errors().sum();
        10.0 * (error / self.real.iter().map(Complex64::norm_sqr).sum::<f64>()).log10()
    }
}

fn real_oscillator(patch: &Patch, lfo_delay: f64) -> RealOscillator {
    let (Following::Ratio(ratio), Some(lfo_hz), Mode::Hard | Mode::Pulsar) =
        (patch.following, patch.lfo_hz, patch.mode)
    else {
        panic!("the measure needs a swung ratio, with hard or pulsar sync");
    };
    RealOscillator {
        wave: patch.wave,
        pulsar: patch.mode == Mode::Pulsar,
        lead: [patch.lead.from, patch.lead.to],
        ratio: [ratio.from, ratio.to],
        curve: patch.curve,
        lfo_hz,
        lfo_delay,
    }
}

/// The reference's spectral lines as bins, with the delay, gain and high-pass that fit `sound` best.
fn nearest(lines: &[(usize, Complex64)], sound: &[Complex64]) -> Vec<Complex64> {
    let changed = |delay: f64, corner: f64| {
        lines.iter().map(move |&(hz, line)| {
            let high_pass = Complex64::new(1.0, -corner / hz as f64).inv();
            (
                hz,
                line * high_pass * Complex64::cis(-TAU * hz as f64 * delay),
            )
        })
    };
    let gain = |delay, corner| {
        let sums = changed(delay, corner)
            .map(|(hz, line)| [(sound[hz] * line.conj()).re, line.norm_sqr()]);
        let [shared, own] = sums.fold([0.0; 2], |[a, b], [c, d]| [a + c, b + d]);
        let most = 10f64.powf(GAIN_DB / 20.0);
        (shared / own).clamp(1.0 / most, most)
    };
    let error = |delay, corner| -> f64 {
        let gain = gain(delay, corner);
        changed(delay, corner)
            .map(|(hz, line)| (sound[hz] - gain * line).norm_sqr())
            .sum()
    };

    // The error has a local minimum for each period of the leader, so refine every one before choosing.
    let stride = 0.25 / *BAND.end() as f64;
    let near = |delay: f64, corner: f64| {
        let [earliest, latest] =
            [delay - stride, delay + stride].map(|it| it.clamp(0.0, LONGEST_DELAY));
        lowest(earliest, latest, |delay| error(delay, corner))
    };
    let coarse = (0..=(LONGEST_DELAY / stride) as u32).map(|it| f64::from(it) * stride);
    let height = |delay: f64| {
        if delay < 0.0 {
            f64::INFINITY
        } else {
            error(delay, 0.0)
        }
    };
    let valleys = coarse.filter(|&it| height(it) <= height(it - stride).min(height(it + stride)));
    let bottoms = valleys.map(|it| near(it, 0.0)).map(|it| (height(it), it));
    let (_, mut delay) = bottoms
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or_default();
    // A high-pass advances the phase, so the best delay moves with the corner. `slope` is in seconds per Hz.
    let moment = |power| -> f64 {
        let weighted = |&(hz, line): &(usize, Complex64)| line.norm_sqr() * (hz as f64).powi(power);
        lines.iter().map(weighted).sum()
    };
    let slope = moment(0) / moment(2) / TAU;
    let mut corner = 0.0;
    for _ in 0..8 {
        let unfiltered = delay - slope * corner;
        corner = lowest(0.0, HIGHEST_CORNER, |it| error(unfiltered + slope * it, it));
        delay = near(unfiltered + slope * corner, corner);
    }
    let (mut bins, gain) = (vec![Complex64::ZERO; sound.len()], gain(delay, corner));
    changed(delay, corner).for_each(|(hz, line)| bins[hz] = gain * line);
    bins
}

/// Finds a minimum between `from` and `to` by golden-section search.
fn lowest(mut from: f64, mut to: f64, height: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let mut inner = from + GOLDEN * (to - from);
    let mut least = height(inner);
    for _ in 0..36 {
        let other = from + to - inner;
        let found = height(other);
        if found < least {
            (to, least) = (inner, found);
        } else {
            (from, to) = (to, other);
        }
        inner = from + GOLDEN * (to - from);
    }
    inner
}
