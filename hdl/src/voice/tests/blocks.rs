//! The voices' arithmetic, at the ends of its ranges, which random events seldom reach.

use crate::dsp::{BoothMultiplier, booth_latency};
use crate::sim::{bench::Bench, ports};
use crate::voice::crossfade::Crossfade;
use crate::voice::fader::{FADER_CLOCKS, Fader};
use crate::voice::stepper::{INSTANT_CLOCKS, STEP_CLOCKS, Stepper};
use fastrand::Rng;
use hasy_golden::internal::{additive, stepper};

ports!(BoothMultiplier: start, clear, multiplicand, multiplier, digit_pairs => product);
ports!(Crossfade: major, minor, weight => blended);
ports!(Fader: second, fading, advance, rate, overshoot => ends, past_the_middle, weight);
ports!(Stepper:
    clear, start, second, phase, increment, silent, advance
    => done, locked, boundary, latch, rate, urgency, overshoot, instant
);

/// Either end of the range or anything between, and as often a small value.
fn extreme(rng: &mut Rng, least: i64, most: i64) -> i64 {
    let between = rng.i64(least..=most);
    [least, most, between, between >> rng.u32(..63)][rng.usize(..4)]
}

#[test]
fn booths_product_is_rounded_down_and_on_time() {
    let (mut bench, mut rng) = (Bench::new(BoothMultiplier::default), Rng::with_seed(1));
    for (bits, largest) in [(60, (1 << 60) - 1), (20, 1 << 20)].repeat(500) {
        let multiplicand = extreme(&mut rng, -1 << 60, (1 << 60) - 1);
        let multiplier = extreme(&mut rng, 0, largest);
        bench
            .set("multiplicand", multiplicand)
            .set("multiplier", multiplier);
        bench.set("digit_pairs", bits as u8 / 2).pulse("start");
        let product = (i128::from(multiplicand) * i128::from(multiplier)) >> bits;
        for clocks in [booth_latency(bits) - 1, 40] {
            assert_eq!(bench.clocks(clocks).get_signed("product"), product as i64);
        }
        assert_eq!(bench.pulse("clear").get("product"), 0);
    }
}

#[test]
fn a_crossfade_matches_the_model_and_is_within_a_bit_of_the_line() {
    let mut benches = [false, true].map(|folded| {
        (
            Bench::new(|| Crossfade::new(folded)),
            Crossfade::new(folded).latency(),
        )
    });
    let mut rng = Rng::with_seed(2);
    for turn in 0..200 {
        let (bench, latency) = &mut benches[turn % 2];
        let weight = extreme(&mut rng, 0, (1 << 17) - 1) as i32;
        let mut coefficient = || extreme(&mut rng, -1 << 26, (1 << 26) - 1) as i32;
        let cases: Vec<_> = (0..30).map(|_| (coefficient(), coefficient())).collect();
        bench.set("weight", weight).check_pipeline(
            *latency,
            &cases,
            |bench, &(major, minor)| {
                bench.set("major", major).set("minor", minor);
            },
            |bench, &(major, minor)| {
                let blended = bench.get_signed("blended");
                assert_eq!(
                    blended,
                    i64::from(additive::crossfade(major, minor, weight))
                );
                let line =
                    f64::from(major) + f64::from(minor - major) * f64::from(weight) / 262_144.0;
                assert!((blended as f64 / 16.0 - line).abs() < 1.0);
            },
        );
    }
}

#[test]
fn the_fader_follows_the_curve_for_each_voice() {
    let (mut bench, mut rng) = (Bench::new(Fader::new), Rng::with_seed(3));
    let mut positions = [None; 2];
    for visit in 0..3000 {
        let position = &mut positions[visit % 2];
        let rate = extreme(&mut rng, 0, (1 << 26) - 1) as u64;
        bench
            .set("second", visit % 2 == 1)
            .set("fading", position.is_some());
        bench.set("rate", rate).set("overshoot", rate / 3).clocks(2);
        let next = position.map_or(rate / 3, |position: u64| position + rate);
        assert!(position.is_none() || bench.is_set("ends") == (next >= 1 << 28));
        *position = Some(next).filter(|&next| next < 1 << 28);
        bench
            .pulse("advance")
            .set("fading", position.is_some())
            .clocks(FADER_CLOCKS - 1);
        let found = (bench.is_set("past_the_middle"), bench.get("weight") as i32);
        assert_eq!(found, position.map_or((false, 0), stepper::blend));
    }
}

#[test]
fn the_stepper_matches_the_model_in_every_gear() {
    let (mut bench, mut rng) = (Bench::new(Stepper::new), Rng::with_seed(4));
    let mut voices = [(stepper::Stepper::default(), 0u64, 0u64); 2];
    let mut latches = 0;
    bench.set("advance", 1);
    for visit in 0..20_000 {
        let (model, phase, increment) = &mut voices[visit % 2];
        if rng.u8(..20) == 0 {
            *increment = rng.u64(..1 << 49) >> rng.u32(..18);
        }
        if rng.u8(..4) == 0 {
            // Just before one of the top gear's crossings.
            *phase = (rng.u64(..256) << 41).wrapping_sub(rng.u64(..=*increment)) % (1 << 49);
        }
        let silent = rng.u8(..30) == 0;
        bench.set("second", visit % 2 == 1).set("silent", silent);
        bench.set("phase", *phase).set("increment", *increment);
        assert_eq!(bench.pulse("start").wait_for("done", 99) + 1, STEP_CLOCKS);
        let advance = model.next(*phase, *increment, silent);
        let found = stepper::Step {
            locked: bench.is_set("locked"),
            boundary: bench.is_set("boundary"),
            latch: bench.is_set("latch"),
            rate: bench.get("rate"),
            overshoot: bench.get("overshoot"),
        };
        assert_eq!(found, advance);
        assert_eq!(
            bench.get("urgency"),
            u64::from(stepper::urgency_at(advance.rate))
        );
        assert_eq!(
            bench.clocks(INSTANT_CLOCKS - STEP_CLOCKS).get("instant"),
            u64::from(advance.instant())
        );
        latches += u32::from(advance.latch);
        *phase = (*phase + *increment) % (1 << 49);
    }
    assert!(latches > 1000, "{latches}");
}
