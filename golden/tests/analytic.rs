//! The analytic model and the named waveforms against their shapes in time.

mod integration;

use hasy_golden::{Build, Following, Mode, Patch, Sweep, Waveform, analytic, float};
use std::f64::consts::{PI, TAU};

const CLOSED_FORMS: [Waveform; 5] = [
    Waveform::Sine,
    Waveform::Cosine,
    Waveform::Saw,
    Waveform::Square,
    Waveform::Triangle,
];

fn ideal(waveform: Waveform, t: f64) -> f64 {
    match waveform {
        Waveform::Sine => (TAU * t).sin(),
        Waveform::Cosine => (TAU * t).cos(),
        Waveform::Saw => 2.0 * (t - t.round()),
        Waveform::Square => (0.5 - t.fract()).signum(),
        Waveform::Triangle => 1.0 - 4.0 * (t - 0.25 - (t - 0.25).round()).abs(),
        Waveform::Sandstorm => (ideal(Waveform::Saw, t) + ideal(Waveform::Square, 6.0 * t)) / 2.0,
        Waveform::Heart => {
            let x = -1.85 + 3.7 * t;
            0.35 * (x.abs().powf(2.0 / 3.0) + (3.7 - x * x).sqrt() * (15.0 * PI * x).sin())
        }
        _ => panic!("{waveform} has no shape here"),
    }
}

#[test]
fn closed_forms_match_integration() {
    for waveform in CLOSED_FORMS {
        for &mode in Mode::ALL {
            for ratio in integration::ratios() {
                let synced = analytic::transform(waveform, mode, ratio).unwrap();
                let follower = |t| ideal(waveform, t);
                integration::assert_matches(&synced, follower, 1.0, (mode, ratio), 2e-12);
            }
        }
    }
}

#[test]
fn named_spectra_match_their_shapes() {
    let exact = CLOSED_FORMS.map(|waveform| (waveform, 1e-12));
    let others = [(Waveform::Sandstorm, 1e-12), (Waveform::Heart, 1e-7)];
    for (waveform, tolerance) in exact.into_iter().chain(others) {
        // This bandwidth gives panels that are fine at the heart's cusp and end on every twelfth.
        let bandwidth = 36.0 * 2000.0 - 512.0;
        let (wave, shape) = (waveform.spectrum(), |t| ideal(waveform, t));
        integration::assert_matches(&wave, shape, bandwidth, (Mode::Off, 1.0), tolerance);
    }
}

#[test]
fn other_waveforms_have_no_closed_form() {
    for &waveform in Waveform::ALL {
        let closed = CLOSED_FORMS.contains(&waveform);
        let patch = Patch::new(waveform.spectrum(), 1);
        assert_eq!(
            analytic::transform(waveform, Mode::Hard, 2.0).is_some(),
            closed
        );
        assert_eq!(
            analytic::render(waveform, &patch, Build::default()).is_some(),
            closed
        );
    }
}

#[test]
fn a_follower_of_512_harmonics_gives_the_papers_sinad() {
    for (ratio, expected) in [(1.5, 41.8), (1.375, 97.6), (0.5, 24.5)] {
        let mut patch = Patch::new(Waveform::Saw.spectrum(), 96_000);
        patch.lead = Sweep::steady(94.0);
        patch.following = Following::Ratio(Sweep::steady(ratio));
        let exact = analytic::render(Waveform::Saw, &patch, Build::default()).unwrap();
        let (mut signal, mut error) = (0.0, 0.0);
        for (exact, limited) in exact.zip(float::render(&patch, Build::default())) {
            signal += exact.powi(2);
            error += (exact - limited).powi(2);
        }
        let sinad = 10.0 * (signal / error).log10();
        println!("P = {ratio}: {sinad:.2} dB");
        assert!((sinad - expected).abs() < 0.05, "P = {ratio}: {sinad} dB");
    }
}
