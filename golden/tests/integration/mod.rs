//! The sync modes as they are defined in time, and their harmonics by quadrature.

use hasy_golden::{Harmonic, Mode, Spectrum};
use std::f64::consts::{PI, TAU};

/// The output harmonics that are compared: both ends, both parities and some between.
const CHECKED: [usize; 12] = [1, 2, 3, 4, 5, 6, 11, 40, 100, 255, 511, 512];

/// Asserts that `synced` holds the harmonics of `follower` under sync.
///
/// The follower is smooth between its quarter cycles, with nothing above harmonic `bandwidth`.
pub fn assert_matches(
    synced: &Spectrum,
    follower: impl Fn(f64) -> f64,
    bandwidth: f64,
    (mode, ratio): (Mode, f64),
    tolerance: f64,
) {
    // Each stretch plays the follower from phase 0: (cycles played, start time, time a cycle).
    // Time is in output periods. A pulse longer than one wraps round, and so overlaps itself.
    let stretches = match mode {
        Mode::Off => vec![(1.0, 0.0, 1.0)],
        Mode::Hard => vec![(ratio, -0.5, 1.0 / ratio)],
        Mode::Mirrored => vec![(ratio, -0.5, 0.5 / ratio), (ratio, 0.5, -0.5 / ratio)],
        Mode::Pulsar => vec![(1.0, -0.5 / ratio, 1.0 / ratio)],
        _ => panic!("{mode} has no definition here"),
    };
    let mut expected = [Harmonic::<f64>::default(); CHECKED.len()];
    for (cycles, start, pace) in stretches {
        for (phase, weight) in nodes(cycles, bandwidth + 512.0 * pace.abs()) {
            let area = 2.0 * follower(phase) * weight * pace.abs();
            for (n, sum) in CHECKED.into_iter().zip(&mut expected) {
                let (sin, cos) = (TAU * n as f64 * (start + phase * pace)).sin_cos();
                sum.a += area * cos;
                sum.b += area * sin;
            }
        }
    }
    for (n, expected) in CHECKED.into_iter().zip(expected) {
        let got = synced[n - 1];
        assert!(
            (got.a - expected.a).hypot(got.b - expected.b) < tolerance,
            "{mode} at {ratio}, harmonic {n}: {got:?}, not {expected:?}"
        );
    }
}

/// Ordinary ratios, the ends of the range, and whole and half ones with their closest neighbours.
pub fn ratios() -> Vec<f64> {
    let step = 2f64.powi(-28);
    let beside = |p: f64| [p - step, p.next_down(), p, p.next_up(), p + step];
    let mut ratios = vec![0.125, 1.0 / 3.0, 0.6, 1.375, 2.7, 19.7, 256f64.next_down()];
    ratios.extend([0.5, 1.0, 1.5, 2.0, 5.5].into_iter().flat_map(beside));
    ratios
}

/// Nodes and weights from 0 to `end`, in panels that never cross a quarter cycle.
fn nodes(end: f64, highest_frequency: f64) -> impl Iterator<Item = (f64, f64)> {
    let rule = gauss_legendre();
    let panels_a_cycle = 4.0 * (highest_frequency / 12.0).ceil();
    (0..(end * panels_a_cycle).ceil() as u32).flat_map(move |panel| {
        let from = f64::from(panel) / panels_a_cycle;
        let half = ((f64::from(panel + 1) / panels_a_cycle).min(end) - from) / 2.0;
        rule.map(|(x, weight)| (from + half * (1.0 + x), half * weight))
    })
}

/// The roots of the 20th Legendre polynomial by Newton's method, with their weights.
fn gauss_legendre() -> [(f64, f64); 20] {
    let value_and_slope = |x: f64| {
        let (below, value) = (2..=20).map(f64::from).fold((1.0, x), |(p0, p1), n| {
            (p1, ((2.0 * n - 1.0) * x * p1 - (n - 1.0) * p0) / n)
        });
        (value, 20.0 * (x * value - below) / (x * x - 1.0))
    };
    std::array::from_fn(|i| {
        let mut x = (PI * (i as f64 + 0.75) / 20.5).cos();
        for _ in 0..8 {
            let (value, slope) = value_and_slope(x);
            x -= value / slope;
        }
        (x, 2.0 / ((1.0 - x * x) * value_and_slope(x).1.powi(2)))
    })
}
