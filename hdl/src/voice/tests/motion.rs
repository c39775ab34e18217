//! Smooth and exact motion, ramps, the LFO, the wavetable and stereo.

use super::{Rig, gain, pitch, random_change};
use crate::effort::effort;
use crate::sim::bench::Bench;
use crate::voice::Voices;
use fastrand::Rng;
use hasy_golden::protocol::{Bank, Change, Event, Features, Glide, Setting};
use hasy_golden::{Build, Curve, Gain, Level, Lfo, Mode, Motion, Pan, Pitch, Position, Ratio};

fn random_level(rng: &mut Rng, setting: Setting) -> Level {
    let mut between = |low: f64, high: f64| low * (high / low).powf(rng.f64());
    match setting {
        Setting::Pitch => Level::Pitch(Pitch::new(between(60.0, 6e3), 96e3).unwrap()),
        Setting::Ratio => Level::Ratio(Ratio::new(between(0.125, 20.0)).unwrap()),
        Setting::Position => Level::Position(Position::new(between(0.5, 40.0) - 0.5).unwrap()),
        Setting::Pan => Level::Pan(Pan::new(between(1.0, 3.0) - 2.0).unwrap()),
        _ => Level::Gain(Gain::from_db(-between(40.0, 60.0)).unwrap()),
    }
}

/// A swing, a ramp, or any one change, even where it makes no sense.
fn random_gesture(rng: &mut Rng) -> Vec<Change> {
    let setting = (rng.choice([
        Setting::Pitch,
        Setting::Ratio,
        Setting::Ratio,
        Setting::Gain,
    ]))
    .unwrap();
    let curve = rng.choice([Curve::Linear, Curve::Exponential]).unwrap();
    let [from, to] = [(); 2].map(|()| random_level(rng, setting));
    let lfo = Lfo::new(200.0 + 800.0 * rng.f64(), 96e3).unwrap();
    let swing = lfo.swing(from, to, curve).unwrap();
    match rng.u8(..10) {
        0..3 => [vec![Change::Lfo(lfo)], swing].concat(),
        3..5 => swing[..3].to_vec(),
        5 => vec![rng.choice(swing).unwrap()],
        6 => vec![pitch(
            rng.choice([0.7, 2.0, 749.0, 751.0, 11e3, 13e3, 50e3])
                .unwrap(),
        )],
        _ => vec![random_change(rng)],
    }
}

fn random_gestures(rng: &mut Rng, voices: u32, samples: u32) -> Vec<Event> {
    let mut events = Vec::new();
    for voice in 0..voices as u8 {
        let lead = random_level(rng, Setting::Pitch).into();
        let first = [gain(-45.0), lead, Change::Mode(Mode::Hard)];
        events.extend(first.map(|change| Event::at(0, change).for_voice(voice)));
        for _ in 0..samples / 60 {
            let time = rng.u32(..samples);
            let changes = random_gesture(rng).into_iter();
            events.extend(changes.map(|change| Event::at(time, change).for_voice(voice)));
        }
    }
    events.sort_by_key(|event| event.time);
    events
}

/// Random changes of the kinds that a wavetable, stereo and unison add.
fn random_layering(rng: &mut Rng) -> Vec<Change> {
    let setting = rng.choice([Setting::Position, Setting::Pan]).unwrap();
    let [from, to] = [(); 2].map(|()| random_level(rng, setting));
    let lfo = Lfo::new(200.0 + 800.0 * rng.f64(), 96e3).unwrap();
    let swing = lfo.swing(from, to, Curve::Linear).unwrap();
    match rng.u8(..10) {
        0..3 => [vec![Change::Lfo(lfo)], swing].concat(),
        3..5 => swing[..3].to_vec(),
        5 => vec![rng.choice(swing).unwrap()],
        6 => vec![Change::Table],
        7 => vec![Change::Bank(Bank::Second)],
        _ => vec![Change::Phase(
            rng.u8(..) & rng.choice([0xFF, 0x80]).unwrap(),
        )],
    }
}

fn rig(build: Build, bench: Bench, rng: &mut Rng) -> Rig {
    let mut rig = Rig::new(build, bench, rng);
    rig.enabled = build.features();
    rig
}

#[test]
fn sixteen_voices_follow_the_model_through_random_gestures_with_every_motion() {
    let build = Build::default().with_voices(16).unwrap();
    let mut rng = Rng::with_seed(5);
    let mut rig = rig(build, Bench::verilator_only(Voices::new(build)), &mut rng);
    for (motion, samples) in [
        (Motion::Exact, effort(500, 1500)),
        (Motion::Seamless, effort(200, 1500)),
        (Motion::Smooth, effort(200, 1500)),
        (Motion::Stepped, effort(100, 300)),
    ] {
        rig.enabled = Features::RAMPS | Features::LFO | motion.needs();
        rig.check_run(&random_gestures(&mut rng, 16, samples), samples as usize);
    }
    assert_eq!(rig.bench.get("port.bad_events"), 0);
}

#[test]
fn two_folded_voices_follow_the_model_through_long_runs_and_restarts() {
    let build = Build::default().with_folded(true).with_voices(2).unwrap();
    let mut rng = Rng::with_seed(6);
    let mut rig = rig(build, Bench::verilator_only(Voices::new(build)), &mut rng);
    for motion in [Motion::Smooth, Motion::Seamless, Motion::Exact] {
        rig.enabled = Features::RAMPS | Features::LFO | motion.needs();
        // Keep going until some run has had late steps too.
        let mut late_steps = 0;
        for run in 0..8 {
            if run < effort(1, 3) || late_steps == 0 {
                rig.check_run(&random_gestures(&mut rng, 2, 4000), 4000);
                late_steps += rig.bench.get("port.late_steps");
            }
        }
        assert!(late_steps > 0, "{motion:?}");
    }
}

#[test]
fn a_wavetable_pans_and_start_phases_follow_the_model_with_every_motion() {
    let mut rng = Rng::with_seed(11);
    for (voices, scale) in [(8, 1), (3, effort(1, 3))] {
        let build = Build::default().with_voices(voices).unwrap();
        let build = build
            .with_clocks_per_sample(if voices == 3 { 1664 } else { 1024 })
            .unwrap();
        let mut rig = rig(build, Bench::verilator_only(Voices::new(build)), &mut rng);
        for motion in [
            Motion::Exact,
            Motion::Seamless,
            Motion::Smooth,
            Motion::Stepped,
        ] {
            let samples = scale * effort(if motion == Motion::Exact { 700 } else { 250 }, 3000);
            let mut events = random_gestures(&mut rng, voices, samples);
            for voice in 0..voices as u8 {
                events
                    .extend((voice % 2 == 0).then(|| Event::at(0, Change::Table).for_voice(voice)));
                for _ in 0..samples / 40 {
                    let time = rng.u32(..samples);
                    let changes = random_layering(&mut rng).into_iter();
                    events.extend(changes.map(|change| Event::at(time, change).for_voice(voice)));
                }
            }
            events.sort_by_key(|event| event.time);
            rig.enabled = build.features().without(Motion::Exact.needs()) | motion.needs();
            rig.check_run(&events, samples as usize);
            assert_eq!(rig.bench.get("port.bad_events"), 0);
            assert_eq!(rig.bench.get("port.banks_in_use"), (1 << (2 * voices)) - 1);
        }
    }
}

#[test]
fn exact_motion_follows_the_model_at_the_ends_of_its_ranges() {
    let build = Build::default();
    let mut rng = Rng::with_seed(10);
    let mut rig = rig(build, Bench::verilator_only(Voices::new(build)), &mut rng);
    let cases = [
        // Followers so slow that their resets are scheduled before the leader gets there.
        ([70.0, 90.0], [0.125, 0.3]),
        ([100.0, 110.0], [0.8, 1.2]),
        // Pulses that outgrow their gaps, and that resets cut short.
        ([400.0, 500.0], [1.5, 40.0]),
        ([900.0, 2000.0], [0.4, 3.0]),
        // Windows that overlap, and the largest numbers.
        ([5e3, 9e3], [1.0, 6.0]),
        ([2e3, 6e3], [200.0, 255.99]),
        ([20e3, 70e3], [0.125, 255.99]),
        ([1500.0, 1500.0], [0.125, 0.125]),
    ];
    for mode in [Mode::Hard, Mode::Pulsar] {
        let mut events = Vec::new();
        for (voice, (lead, ratio)) in (0..).zip(cases) {
            let lfo = Lfo::new(100.0 + 200.0 * rng.f64(), 96e3).unwrap();
            let [low, high] = lead.map(|hz| Level::Pitch(Pitch::new(hz, 96e3).unwrap()));
            let [from, to] = ratio.map(|end| Level::Ratio(Ratio::new(end).unwrap()));
            let swings = [(low, high), (from, to)]
                .map(|(from, to)| lfo.swing(from, to, Curve::Exponential).unwrap());
            let changes = [gain(-50.0), Change::Mode(mode), Change::Lfo(lfo)]
                .into_iter()
                .chain(swings.concat());
            events.extend(changes.map(|change| Event::at(0, change).for_voice(voice)));
        }
        rig.check_run(&events, effort(900, 4000));
    }
}

#[test]
fn one_moving_voice_follows_the_model_in_both_simulators() {
    let build = Build::default().with_voices(1).unwrap();
    let mut rng = Rng::with_seed(7);
    let mut rig = rig(build, Bench::new(|| Voices::new(build)), &mut rng);
    let lfo = Lfo::new(999.0, 96e3).unwrap();
    let [from, to] = [2.0, 3.0].map(|end| Level::Ratio(Ratio::new(end).unwrap()));
    // This pitch puts the sixteenth harmonic in the fade band below Nyquist.
    let mut changes = vec![
        gain(-30.0),
        pitch(2990.0),
        Change::Mode(Mode::Hard),
        Change::Lfo(lfo),
    ];
    changes.extend(lfo.swing(from, to, Curve::Exponential).unwrap());
    let events: Vec<_> = changes
        .into_iter()
        .map(|change| Event::at(0, change))
        .collect();
    for (motion, samples) in [(Motion::Smooth, 100), (Motion::Exact, 130)] {
        rig.enabled = Features::RAMPS | Features::LFO | motion.needs();
        rig.check_run(&events, samples);
        assert!(rig.transforms >= 3);
    }
}

#[test]
fn a_ramp_stops_exactly_on_its_end_and_reads_back_as_set() {
    let build = Build::default();
    let mut rng = Rng::with_seed(8);
    let mut rig = rig(build, Bench::verilator_only(Voices::new(build)), &mut rng);
    let (mut events, mut ends) = (vec![Event::at(0, gain(-30.0)).for_voice(7)], Vec::new());
    for (voice, curve) in (0..6).zip([Curve::Linear, Curve::Exponential].into_iter().cycle()) {
        for setting in [Setting::Pitch, Setting::Ratio, Setting::Gain] {
            let [from, to] = [(); 2].map(|()| random_level(&mut rng, setting));
            let glide = Glide::between(from.to_bits(), to.to_bits(), 11, curve).unwrap();
            let changes = [from.into(), Change::Glide(setting, glide), Change::End(to)];
            events.extend(changes.map(|change| Event::at(0, change).for_voice(voice)));
            ends.push((voice, to));
        }
    }
    rig.check_run(&events, 20);
    for (voice, end) in ends {
        assert_eq!(rig.setting(voice, end.setting()), (end.to_bits(), 0, 0));
    }
}

#[test]
fn an_event_is_bad_if_its_feature_is_off_or_its_value_is_out_of_range() {
    let build = Build::default();
    let mut rng = Rng::with_seed(9);
    let mut rig = rig(build, Bench::verilator_only(Voices::new(build)), &mut rng);
    let [pitch, ratio, mode, bank, phase, lfo, position, pan] = [0, 1, 3, 4, 5, 6, 8, 9];
    let [linear, exponential, end, home, swing] = [1, 2, 3, 4, 5].map(|action| action << 8);
    let good = [
        (pitch | end, 0),
        (ratio | home, 1 << 20),
        (pitch | swing, u32::MAX),
        (lfo, 5),
        (position | end, 1 << 27),
        (pan | linear, u32::MAX),
    ];
    let bad = [
        (pitch | end, 1 << 28),
        (ratio | end, 0),
        (ratio | home, 0),
        (pitch | swing, 1 << 28),
        (mode | end, 0),
        (lfo | linear, 0),
        (lfo, 1 << 28),
        (pitch | 6 << 8, 0),
        (7, 0),
        (10, 0),
        (position | exponential, 0),
        (pan | exponential, 0),
        (pan, 1 << 28),
    ];
    for (enabled, refused) in [
        (Features::NONE, 8),
        (Features::RAMPS, 7),
        (Features::LFO, 5),
        (Features::TABLE, 7),
        (Features::STEREO, 7),
        (Features::UNISON, 7),
        (build.features(), 0),
    ] {
        rig.enabled = enabled;
        rig.check_run(&[Event::at(0, gain(-30.0))], 1);
        let words = |&(control, high): &(u32, u32)| [0, control | 1 << 24, 0, high];
        rig.queue = good.iter().chain(&bad).map(words).collect();
        let codes = [(bank, 2), (phase, 255), (bank, 3), (phase, 256), (mode, 4)];
        (rig.queue).extend(codes.map(|(control, low)| [0, control | 1 << 24, low, 0]));
        rig.period();
        rig.period();
        assert_eq!(
            rig.bench.get("port.bad_events"),
            bad.len() as u64 + 3 + refused,
            "{enabled}"
        );
    }
}
