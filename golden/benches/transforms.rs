//! The best time of each model's transform, as `name microseconds` lines for `scripts/bench`.

use hasy_golden::{Engine, Follower, Mode, Ratio, Waveform, fixed, float};
use std::hint::black_box;
use std::time::Instant;

const RATIO: f64 = 2.7;

fn report<T>(name: &str, transform: impl Fn() -> T) {
    let time_once = |_| {
        let start = Instant::now();
        black_box(transform());
        start.elapsed()
    };
    let best = (0..300).map(time_once).min().unwrap_or_default();
    println!("{name} {:.1}", best.as_secs_f64() * 1e6);
}

fn main() -> Result<(), hasy_golden::RangeError> {
    let wave = Waveform::Saw.spectrum();
    let (follower, ratio) = (Follower::new(&wave)?, Ratio::new(RATIO)?);
    report("float", || {
        float::transform(black_box(&wave), Mode::Hard, black_box(RATIO))
    });
    for &engine in Engine::ALL {
        report(engine.name(), || {
            fixed::transform(engine, black_box(&follower), Mode::Hard, ratio)
        });
    }
    Ok(())
}
