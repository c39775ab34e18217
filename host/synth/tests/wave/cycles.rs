//! Loops, and short tables that have no tag.

use crate::build::{Format::*, *};
use crate::*;
use std::ops::Range;

fn looped_files(samples: &[f64], cycle: Range<u32>) -> [Vec<u8>; 2] {
    let marks = [
        sampler_loop(cycle.start, cycle.end - 1),
        cues(&[cycle.start, cycle.end]),
    ];
    [
        wav(Signed(16), samples, &marks),
        looped_aiff(samples, cycle),
    ]
}

#[test]
fn a_loop_marks_the_cycle() {
    let samples = noise(1, 180);
    for cycle in [60..120, 0..60, 120..180, 37..101, 2..180] {
        for file in looped_files(&samples, cycle.clone()) {
            let wave = load(&file).unwrap();
            assert_harmonics_of(
                &wave,
                &samples[cycle.start as usize..cycle.end as usize],
                1e-12,
            );
            let overruled = load_with(&file, options(None, Some(90))).unwrap();
            assert_harmonics_of(&overruled, &samples[..90], 1e-12);
        }
    }
    let table = wav(Signed(16), &samples, &[sampler_loop(0, 59)]);
    let third = load_with(&table, options(Some(2), None)).unwrap();
    assert_harmonics_of(&third, &samples[120..], 1e-12);
}

#[test]
fn a_loop_that_ends_on_the_next_cycles_first_sample_is_one_cycle() {
    let cycle = noise(2, 60);
    let file = wav(Signed(16), &cycle.repeat(3), &[sampler_loop(60, 120)]);
    assert_harmonics_of(&load(&file).unwrap(), &cycle, 1e-12);
}

#[test]
fn a_loop_round_the_whole_file_changes_nothing_and_nor_does_an_impossible_one() {
    for samples in [noise(3, 120), noise(4, 10_240)] {
        let (plain, length) = (
            load(&wav(Signed(16), &samples, &[])).unwrap(),
            samples.len() as u32,
        );
        for whole in [
            0..length,
            1..length,
            0..length - 1,
            0..length + 1,
            1..length + 1,
        ] {
            for file in looped_files(&samples, whole) {
                assert_eq!(load(&file).unwrap(), plain);
            }
        }
        for (start, end) in [(9, 10), (50, 20), (9, 1 << 20), (1 << 30, u32::MAX)] {
            for file in looped_files(&samples, start..end) {
                let wave = load(&file).unwrap();
                assert_eq!(wave.spectrum, plain.spectrum);
                assert_noted(&wave, "cannot be a cycle of this file");
            }
        }
    }
}

fn sampled(frames: usize, size: usize, shape: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let at = |index| shape((index / size) as f64, (index % size) as f64 / size as f64);
    (0..frames * size)
        .map(|index| (at(index) * 16384.0).round() / 32768.0)
        .collect()
}

fn sine(harmonic: f64, phase: f64) -> f64 {
    (TAU * harmonic * phase).sin()
}

#[test]
fn a_short_table_is_known_by_its_content() {
    let morph = |frame, t| sine(1.0, t) + 0.02 * frame * sine(3.0, t + 0.1);
    let saw_to_square = |frame: f64, t: f64| (t - 0.5) + 0.02 * frame * (t - 0.5).signum();
    let shapes: [&dyn Fn(f64, f64) -> f64; 3] = [&morph, &saw_to_square, &|_, t| sine(1.0, t)];
    for (frames, size) in [(2, 2048), (3, 2048), (4, 2048), (8, 1024), (16, 256)] {
        for shape in shapes {
            let table = sampled(frames, size, shape);
            let wave = load(&wav(Signed(16), &table, &[])).unwrap();
            assert_harmonics_of(&wave, &table[..size], 1e-12);
            assert!(wave.warnings[0].contains("--frame-size"));
        }
    }
}

#[test]
fn a_long_cycle_stays_one_and_a_doubtful_file_gets_a_warning() {
    let weak_fundamental = |_, t| 0.05 * sine(1.0, t + 0.25) + sine(2.0, t);
    let cycles: [&dyn Fn(f64, f64) -> f64; 5] = [
        &|_, t| sine(1.0, t),
        &|_, t| sine(1.0, t + 0.25),
        &|_, t| t - 0.5,
        &|_, t| (t - 0.5).signum(),
        &weak_fundamental,
    ];
    for (size, (index, shape)) in [2048, 4096, 8192]
        .into_iter()
        .flat_map(|size| cycles.iter().enumerate().map(move |it| (size, it)))
    {
        let cycle = sampled(1, size, shape);
        let wave = load(&wav(Signed(16), &cycle, &[])).unwrap();
        assert_harmonics_of(&wave, &cycle, 1e-12);
        assert!(wave.warnings.is_empty() || index == 4, "{size} {index}");
    }
    for (table, size) in [
        (sampled(4, 2048, |frame, t| sine(frame + 1.0, t)), 2048),
        (
            sampled(2, 2048, |frame, t| sine(1.0, t + frame / 2.0)),
            2048,
        ),
        (
            sampled(4, 2048, |frame, t| (t - 0.5 + frame / 9.0).signum()),
            2048,
        ),
        (sampled(4, 600, |_, t| t - 0.5), 600),
        (sampled(8, 256, |_, t| sine(1.0, t)), 256),
    ] {
        let wave = load(&wav(Signed(16), &table, &[])).unwrap();
        assert_noted(&wave, "as one cycle");
        assert_noted(&wave, &format!("give --frame-size {size}"));
    }
}
