//! The voices against the model, with stand-ins for the event queue and the engine.

use super::Voices;
use crate::sim::{bench::Bench, ports};
use crate::testing::random_follower;
use fastrand::Rng;
use hasy_golden::fixed::{self, Oscillator, Synced};
use hasy_golden::protocol::{Bank, Change, Event, Glide, Setting};
use hasy_golden::{Build, Curve, Follower, Gain, Mode, Pitch, Ratio};
use std::collections::VecDeque;

ports!(Voices:
    port.run, port.tick, port.event_valid, port.event_time, port.event_control, port.event_value,
    port.follower_a, port.follower_b, port.shown_voice,
    engine.follower_index, engine.write, engine.synced_index, engine.synced_a, engine.synced_b, engine.done
    => port.event_pop, port.follower_bank, port.banks_in_use, port.sample, port.clipped, port.sounding,
    port.late_events, port.bad_events, port.transform_cycles, port.mode, port.bank, port.shown_banks_in_use,
    port.pitch, port.ratio, port.ratio_step, port.ratio_action, port.gain,
    engine.start, engine.mode, engine.ratio
);

struct Rig {
    bench: Bench,
    build: Build,
    /// Two a voice.
    followers: Vec<Follower>,
    queue: VecDeque<[u32; 4]>,
    /// The transform under way, and the clocks since it began.
    transform: Option<(Option<Synced>, u32)>,
    transforms: usize,
}

impl Rig {
    fn new(build: Build, bench: Bench, rng: &mut Rng) -> Self {
        let followers = (0..2 * build.voices())
            .map(|_| random_follower(rng))
            .collect();
        Self {
            bench,
            build,
            followers,
            queue: VecDeque::new(),
            transform: None,
            transforms: 0,
        }
    }

    /// Runs a sample period, and gives the sample that its tick took.
    fn period(&mut self) -> Option<(i64, bool)> {
        let taken = (
            self.bench.get_signed("port.sample"),
            self.bench.is_set("port.clipped"),
        );
        let sounding = self.bench.is_set("port.sounding");
        for clock in 0..self.build.clocks_per_sample() {
            let [time, control, low, high] = self.queue.front().copied().unwrap_or_default();
            let popped = self.bench.is_set("port.event_pop");
            self.bench
                .set("port.tick", clock == 0)
                .set("port.event_valid", !self.queue.is_empty());
            self.bench
                .set("port.event_time", time)
                .set("port.event_control", control);
            self.bench
                .set("port.event_value", u64::from(high) << 32 | u64::from(low));
            self.serve_engine();
            self.bench.clock();
            if popped {
                self.queue.pop_front();
            }
        }
        sounding.then_some(taken)
    }

    /// Writes as early and ends as late as an engine may.
    fn serve_engine(&mut self) {
        if self.bench.is_set("engine.start") {
            self.transform = Some((None, 0));
            self.transforms += 1;
        }
        self.bench.set("engine.write", 0).set("engine.done", 0);
        let Some((synced, clocks)) = &mut self.transform else {
            return;
        };
        let last = self.build.update_period() * self.build.clocks_per_sample() - 2;
        let index = if *clocks == last {
            511
        } else {
            clocks.wrapping_sub(256)
        };
        if index < 511 || *clocks == last {
            let bank = self.bench.get("port.follower_bank");
            assert_eq!(self.bench.get("port.banks_in_use") >> bank & 1, 1);
            let synced = synced.get_or_insert_with(|| {
                let mode = Mode::ALL[self.bench.get("engine.mode") as usize];
                let ratio =
                    Ratio::new(self.bench.get("engine.ratio") as f64 / f64::from(1 << 28)).unwrap();
                fixed::transform(
                    self.build.engine(),
                    &self.followers[bank as usize],
                    mode,
                    ratio,
                )
            });
            let harmonic = synced.to_bits()[index as usize];
            self.bench
                .set("engine.write", 1)
                .set("engine.synced_index", index);
            self.bench
                .set("engine.synced_a", harmonic.a)
                .set("engine.synced_b", harmonic.b);
            self.bench.set("engine.done", *clocks == last);
        }
        *clocks += 1;
    }

    /// Starts a new run, and returns how many of its samples clipped.
    fn check_run(&mut self, events: &[Event], samples: usize) -> usize {
        let mut model = Oscillator::new(self.build);
        for (index, follower) in (0..).zip(&self.followers) {
            model.load_voice(
                index / 2,
                [Bank::First, Bank::Second][usize::from(index % 2)],
                follower,
            );
        }
        events.iter().for_each(|&event| model.queue(event));
        self.bench
            .set("port.run", 0)
            .clock()
            .set("port.run", 1)
            .clocks(2);
        (self.transform, self.transforms) = (None, 0);
        self.queue = events.iter().map(|event| event.to_words()).collect();
        let expected = model.next_samples(samples);
        let found = (0..samples + 200)
            .filter_map(|_| self.period())
            .take(samples);
        let found: Vec<_> = found.collect();
        let as_pair = |output: &fixed::Output| (output.sample.to_bits().into(), output.clipped);
        assert_eq!(found, expected.iter().map(as_pair).collect::<Vec<_>>());
        assert!(found.iter().any(|&(sample, _)| sample != 0));
        found.iter().filter(|(_, clipped)| *clipped).count()
    }

    fn shown(&mut self, voice: u8, output: &str) -> u64 {
        self.bench
            .set("port.shown_voice", voice)
            .clock()
            .get(output)
    }
}

fn gain(db: f64) -> Change {
    Change::Gain(Gain::from_db(db).unwrap())
}

fn pitch(hz: f64) -> Change {
    Change::Pitch(Pitch::new(hz, 96e3).unwrap())
}

fn random_change(rng: &mut Rng) -> Change {
    match rng.u8(..9) {
        0 => pitch(2f64.powf(5.0 + 11.5 * rng.f64())),
        1 => Change::Ratio(Ratio::new(2f64.powf(6.0 * rng.f64() - 3.0)).unwrap()),
        2 => gain(-20.0 - 30.0 * rng.f64()),
        3 => Change::Gain(Gain::MUTE),
        4 => Change::Mode(*rng.choice(Mode::ALL).unwrap()),
        5 => Change::Bank(if rng.bool() {
            Bank::First
        } else {
            Bank::Second
        }),
        6 => Change::ResetPhase,
        _ => {
            let setting = rng
                .choice([Setting::Pitch, Setting::Ratio, Setting::Gain])
                .unwrap();
            let curve = if rng.bool() {
                Curve::Linear
            } else {
                Curve::Exponential
            };
            let step = rng.i64(-1 << 60..1 << 60)
                >> rng.u32(if curve == Curve::Linear { 12..20 } else { 3..9 });
            Change::Glide(setting, Glide::new(curve, step).unwrap())
        }
    }
}

fn random_events(rng: &mut Rng, voices: u32, samples: u32) -> Vec<Event> {
    let mut events = Vec::new();
    for voice in 0..voices as u8 {
        let start = if voice % 2 == 0 {
            0
        } else {
            rng.u32(..samples / 2)
        };
        let first = [
            gain(-40.0),
            pitch(20.0 + 300.0 * rng.f64()),
            Change::Mode(Mode::Hard),
        ];
        events.extend(first.map(|change| Event::at(start, change).for_voice(voice)));
        events.extend(
            (0..samples / 4)
                .map(|_| Event::at(rng.u32(1..samples), random_change(rng)).for_voice(voice)),
        );
    }
    events.sort_by_key(|event| event.time);
    events
}

#[test]
fn eight_voices_follow_the_model_through_random_events_and_restarts() {
    let build = Build::default();
    let mut rng = Rng::with_seed(1);
    let mut rig = Rig::new(build, Bench::verilator_only(Voices::new(build)), &mut rng);
    for _ in 0..3 {
        rig.check_run(&random_events(&mut rng, 8, 150), 150);
        assert_eq!(
            rig.bench.get("port.late_events") + rig.bench.get("port.bad_events"),
            0
        );
    }
}

#[test]
fn three_voices_on_a_longer_period_follow_the_model_in_both_simulators() {
    let build = Build::default()
        .with_voices(3)
        .unwrap()
        .with_clocks_per_sample(1664)
        .unwrap();
    assert_eq!(build.update_period(), 1);
    let mut rng = Rng::with_seed(2);
    let mut rig = Rig::new(build, Bench::new(|| Voices::new(build)), &mut rng);
    rig.check_run(&random_events(&mut rng, 3, 40), 40);
}

#[test]
fn the_mix_saturates_once_and_only_sounding_changes_cost_a_transform() {
    let build = Build::default();
    let mut rng = Rng::with_seed(3);
    let mut rig = Rig::new(build, Bench::verilator_only(Voices::new(build)), &mut rng);
    // Voices 0 and 1 are each far too loud, and cancel until one of them is muted.
    let wave = |sign: f64| {
        hasy_golden::Waveform::Cosine
            .spectrum()
            .map(|h| hasy_golden::Harmonic {
                a: sign * h.a,
                b: 0.0,
            })
    };
    (rig.followers[0], rig.followers[2]) = (
        Follower::new(&wave(1.0)).unwrap(),
        Follower::new(&wave(-1.0)).unwrap(),
    );
    let events = [
        Event::at(0, gain(20.0)),
        Event::at(0, gain(20.0)).for_voice(1),
        Event::at(3, Change::Mode(Mode::Pulsar)).for_voice(7),
        Event::at(15, Change::Gain(Gain::MUTE)),
    ];
    assert_eq!(rig.check_run(&events, 20), 5);
    assert_eq!(rig.transforms, 2);
}

#[test]
fn settings_read_back_by_voice_and_bad_or_late_events_are_counted() {
    let build = Build::default();
    let mut rng = Rng::with_seed(4);
    let mut rig = Rig::new(build, Bench::verilator_only(Voices::new(build)), &mut rng);
    let ratio = Ratio::new(0.125).unwrap();
    let falling = Change::Glide(Setting::Ratio, Glide::new(Curve::Linear, -5).unwrap());
    let changes = [
        gain(-30.0),
        Change::Ratio(ratio),
        falling,
        Change::Bank(Bank::Second),
        Change::Mode(Mode::Pulsar),
    ];
    let mut events: Vec<_> = changes
        .map(|change| Event::at(0, change).for_voice(5))
        .into();
    events.push(Event::at(0, gain(0.0)).for_voice(8));
    events.extend([Event::at(2, Change::ResetPhase); 19]);
    rig.check_run(&events, 8);
    assert_eq!(
        [
            rig.bench.get("port.late_events"),
            rig.bench.get("port.bad_events")
        ],
        [3, 1]
    );
    let outputs = [
        "ratio",
        "ratio_step",
        "ratio_action",
        "bank",
        "mode",
        "shown_banks_in_use",
    ];
    let mut shown = |voice| outputs.map(|output| rig.shown(voice, &format!("port.{output}")));
    assert_eq!(shown(5), [ratio.to_bits(), (1 << 61) - 5, 1, 1, 3, 2]);
    assert_eq!(shown(4), [Ratio::ONE.to_bits(), 0, 0, 0, 0, 1]);

    let [pitch, ratio, mode, bank, phase] = [0, 1, 3, 4, 5];
    let bad = [
        (6, 0, 0),
        (pitch | 3 << 8, 0, 0),
        (pitch, 0, 1 << 28),
        (ratio, 1, 0),
        (mode, 4, 0),
        (bank, 2, 0),
        (phase, 1, 0),
    ];
    rig.queue = bad
        .map(|(control, low, high)| [0, control | 1 << 24, low, high])
        .into();
    rig.period();
    assert_eq!(rig.bench.get("port.bad_events"), 8);

    rig.bench.set("port.run", 0).clocks(12);
    assert_eq!(rig.shown(5, "port.ratio"), Ratio::ONE.to_bits());
    assert_eq!(rig.bench.get("port.banks_in_use"), 0);
}
