//! The float model against integration, stored vectors and a sum written out in full.

mod integration;

use hasy_golden::{
    Build, Curve, Following, HARMONICS, Harmonic, Mode, Patch, Spectrum, Sweep, Waveform, float,
};
use std::f64::consts::TAU;

fn series(harmonics: &[Harmonic], turns: f64) -> f64 {
    let (step_sin, step_cos) = (TAU * turns.fract()).sin_cos();
    let (mut sin, mut cos, mut sum) = (0.0, 1.0, 0.0);
    for harmonic in harmonics {
        (sin, cos) = (
            sin * step_cos + cos * step_sin,
            cos * step_cos - sin * step_sin,
        );
        sum += harmonic.a * cos + harmonic.b * sin;
    }
    sum
}

fn random_wave(harmonics: usize) -> Spectrum {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut wave = [Harmonic::default(); HARMONICS];
    for (k, harmonic) in (1..).zip(&mut wave[..harmonics]) {
        let mut draw = || (2.0 * rng.f64() - 1.0) / f64::from(k).sqrt();
        *harmonic = Harmonic {
            a: draw(),
            b: draw(),
        };
    }
    wave
}

fn assert_transform_integrates(harmonics: usize, ratios: &[f64]) {
    let wave = random_wave(harmonics);
    for &mode in Mode::ALL {
        for &ratio in ratios {
            let synced = float::transform(&wave, mode, ratio);
            let follower = |phase| series(&wave[..harmonics], phase);
            integration::assert_matches(&synced, follower, harmonics as f64, (mode, ratio), 2e-12);
        }
    }
}

#[test]
fn the_transform_holds_at_and_beside_whole_and_half_ratios() {
    assert_transform_integrates(24, &integration::ratios());
}

#[test]
fn the_transform_uses_all_512_harmonics() {
    assert_transform_integrates(HARMONICS, &[0.125, 0.5, 0.6, 1f64.next_up(), 2.7]);
}

/// The waveform, mode and four numbers of each row.
fn vectors(csv: &str) -> Vec<(Waveform, Mode, [f64; 4])> {
    let parse = |line: &str| {
        let cells: Vec<_> = line.split(',').collect();
        (
            *Waveform::ALL.iter().find(|w| w.name() == cells[0]).unwrap(),
            *Mode::ALL.iter().find(|m| m.name() == cells[1]).unwrap(),
            std::array::from_fn(|i| cells[2 + i].parse().unwrap()),
        )
    };
    csv.lines().skip(1).map(parse).collect()
}

#[test]
fn harmonics_match_the_vectors() {
    let rows = vectors(include_str!("vectors/coefficients.csv"));
    assert_eq!(rows.len(), 336);
    for (waveform, mode, [ratio, n, a, b]) in rows {
        let got = float::transform(&waveform.spectrum(), mode, ratio)[n as usize - 1];
        let error = (got.a - a).hypot(got.b - b);
        assert!(error < 1e-12, "{waveform} {mode} {ratio} {n}: {error}");
    }
}

#[test]
fn samples_match_the_vectors() {
    let rows = vectors(include_str!("vectors/samples.csv"));
    assert_eq!(rows.len(), 96);
    for (waveform, mode, [ratio, lead, index, value]) in rows {
        let mut patch = Patch::new(waveform.spectrum(), index as u32 + 1);
        patch.mode = mode;
        patch.following = Following::Ratio(Sweep::steady(ratio));
        patch.lead = Sweep::steady(lead);
        patch.gain_db = 0.0;
        let error = float::render(&patch, Build::default()).last().unwrap() - value;
        assert!(error.abs() < 1e-12, "{waveform} {mode} {index}: {error}");
    }
}

#[test]
fn a_glide_moves_the_pitch_every_sample_and_the_ratio_every_update() {
    let build = Build::default().with_sample_rate(95_912.352).unwrap();
    let mut patch = Patch::new(random_wave(HARMONICS), 100);
    patch.mode = Mode::Mirrored;
    patch.curve = Curve::Exponential;
    patch.lead = Sweep {
        from: 100.0,
        to: 30e3,
    };
    patch.following = Following::Ratio(Sweep { from: 9.0, to: 0.5 });
    patch.gain_db = 20.0;
    let samples: Vec<_> = float::render(&patch, build).collect();
    assert_eq!(samples.len(), 100);
    let mut turns = 0.0;
    for (l, got) in (0..).zip(samples) {
        let ratio = patch.ratio_at(l - l % build.update_period());
        let synced = float::transform(&patch.wave, patch.mode, ratio);
        let step = patch.lead_at(l) / 2.0 / build.sample_rate();
        let expected = 10.0 * series(&synced[..HARMONICS.min((0.5 / step) as usize)], turns);
        assert!((got - expected).abs() < 1e-10, "{l}: {got}, not {expected}");
        turns += step;
    }
}

#[test]
fn a_harmonic_exactly_at_nyquist_is_silent() {
    let first_sample = |lead| {
        let mut patch = Patch::new(Waveform::Pulse.spectrum(), 1);
        (patch.mode, patch.lead, patch.gain_db) = (Mode::Off, Sweep::steady(lead), 0.0);
        float::render(&patch, Build::default()).next().unwrap()
    };
    let sounding = [2999.999, 3000.0, 47_999.0, 48e3].map(|lead| first_sample(lead) * 512.0);
    assert_eq!(sounding, [16.0, 15.0, 1.0, 0.0]);
}

#[test]
fn the_phase_never_drifts() {
    let mut patch = Patch::new(Waveform::Saw.spectrum(), 960_100);
    patch.lead = Sweep::steady(12_345.0);
    let render = || float::render(&patch, Build::default());
    assert!(render().skip(960_000).eq(render().take(100)));
}
