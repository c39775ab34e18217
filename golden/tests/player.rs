//! The causal player, heard through the real-time model.

use fastrand::Rng;
use hasy_golden::fixed;
use hasy_golden::internal::glide::{Gliding, LfoClock};
use hasy_golden::internal::realtime;
use hasy_golden::midi::{Envelope, Parts, Player, Set, Voicing};
use hasy_golden::protocol::{Bank, Change, Event, Setting};
use hasy_golden::{Build, Curve, Follower, Following, Mode, Motion, Patch, Sweep, Waveform};

const RATE: f64 = 48e3;
const ENVELOPE: Envelope = Envelope {
    attack: 0.003,
    decay: Some(0.1),
    release: 0.02,
};

/// Bytes, by their millisecond.
type Script<'a> = &'a [(u32, &'a [u8])];

/// A sine with an amplitude of 1 at full velocity, and a ratio that shows in the events.
fn patch(from: f64, to: f64) -> Patch {
    let mut patch = Patch::new(Waveform::Sine.spectrum(), 1);
    (patch.following, patch.gain_db) = (Following::Ratio(Sweep { from, to }), 0.0);
    patch
}

fn build() -> Build {
    realtime::Oscillator::build(RATE).unwrap()
}

fn player(patch: &Patch, envelope: Envelope, build: Build) -> Player {
    Player::new(
        Voicing::new(patch, envelope, build).unwrap(),
        Parts::default(),
        build,
    )
}

/// The events of so many milliseconds, each stamped with its sample.
fn play(mut player: Player, script: Script, milliseconds: u32) -> Vec<Event> {
    let (mut events, mut script) = (Vec::new(), script.iter().peekable());
    for time in (0..48 * milliseconds).step_by(Player::TICK as usize) {
        let mut stamp = |event: Event| {
            assert_eq!(event.time, None);
            events.push(Event::at(time, event.change).for_voice(event.voice));
        };
        player
            .first_events()
            .filter(|_| time == 0)
            .for_each(&mut stamp);
        while let Some((_, bytes)) = script.next_if(|(due, _)| 48 * due <= time) {
            bytes.iter().for_each(|&byte| _ = player.hear(byte));
        }
        player.act(stamp);
        player.pass(Player::TICK);
    }
    events
}

/// A voice's setting on each sample, as the chip follows it: in Hz, or as a factor.
fn course(events: &[Event], voice: u8, setting: Setting, milliseconds: u32) -> Vec<f64> {
    let (least, unit) = match setting {
        Setting::Pitch => (0, RATE / 2f64.powi(60)),
        Setting::Ratio => (1 << 49, 2f64.powi(-52)),
        _ => (0, 2f64.powi(-56)),
    };
    let mut events = events
        .iter()
        .filter(|event| event.voice == voice)
        .peekable();
    let (mut gliding, mut clock) = (Gliding::new(least, least), LfoClock::default());
    let at = |time| {
        while let Some(event) = events.next_if(|event| event.time <= Some(time)) {
            match event.change {
                Change::Lfo(lfo) => clock = LfoClock::started(lfo),
                change if change.setting() == Some(setting) => gliding.apply(change),
                _ => {}
            }
        }
        let value = gliding.value as f64 * unit;
        gliding.advance(&clock);
        clock.advance();
        value
    };
    (0..48 * milliseconds).map(at).collect()
}

/// Checks the first voice at some milliseconds after its note began, which is one after its bytes.
#[track_caller]
fn expect(
    patch: &Patch,
    envelope: Envelope,
    script: Script,
    setting: Setting,
    values: &[(usize, f64)],
) {
    let found = course(
        &play(player(patch, envelope, build()), script, 1000),
        0,
        setting,
        1000,
    );
    for &(time, expected) in values {
        let found = found[48 * (time + 1)];
        assert!(
            (found - expected).abs() <= 2e-3 * expected,
            "{found} at {time} ms, not {expected}"
        );
    }
}

const A4: (u32, &[u8]) = (0, &[0x90, 69, 127]);

#[test]
fn every_key_is_within_a_hundredth_of_a_cent_and_mirrored_sync_leads_an_octave_up() {
    for (mode, octave) in [(Mode::Hard, 0.0), (Mode::Mirrored, 1.0)] {
        let mut patch = patch(2.0, 2.0);
        patch.mode = mode;
        for key in 0..128 {
            let events = play(
                player(&patch, ENVELOPE, build()),
                &[(0, &[0x90, key, 1])],
                1,
            );
            let octaves = (course(&events, 0, Setting::Pitch, 1)[0] / 440.0).log2() - octave;
            assert!(
                (1200.0 * octaves - 100.0 * (f64::from(key) - 69.0)).abs() < 0.01,
                "{key}"
            );
        }
    }
}

#[test]
fn the_envelope_follows_velocity_volume_and_its_three_controllers() {
    let (patch, off) = (patch(5.0, 1.0), (300, &[0x80, 69, 0][..]));
    let gains = [(1, 1.0 / 3.0), (3, 1.0), (309, 0.5), (320, 0.0)];
    expect(&patch, ENVELOPE, &[A4, off], Setting::Gain, &gains);
    let quiet: Script = &[(0, &[0xB0, 7, 50, 0x90, 69, 64]), (100, &[0xB0, 11, 64])];
    let half = (64.0f64 / 127.0).powi(2);
    expect(
        &patch,
        ENVELOPE,
        quiet,
        Setting::Gain,
        &[(50, half / 4.0), (110, half * half / 4.0)],
    );

    let slow: Script = &[(0, &[0xB0, 73, 96, 75, 80, 72, 72]), A4, off];
    expect(
        &patch,
        ENVELOPE,
        slow,
        Setting::Gain,
        &[(24, 0.5), (48, 1.0), (319, 0.5), (340, 0.0)],
    );
    expect(
        &patch,
        ENVELOPE,
        slow,
        Setting::Ratio,
        &[(0, 5.0), (200, 3.0), (401, 1.0)],
    );
    // A controller cannot make it so short as to click.
    expect(
        &patch,
        ENVELOPE,
        &[(0, &[0xB0, 73, 0]), A4],
        Setting::Gain,
        &[(1, 0.5)],
    );
}

#[test]
fn a_volume_that_changes_in_a_long_attack_or_release_keeps_the_envelope_on_its_way() {
    let envelope = Envelope {
        attack: 0.4,
        decay: None,
        release: 0.4,
    };
    let script: Script = &[
        A4,
        (100, &[0xB0, 7, 50]),
        (500, &[0x80, 69, 0]),
        (600, &[0xB0, 7, 100]),
    ];
    let gains = course(
        &play(player(&patch(2.0, 2.0), envelope, build()), script, 1000),
        0,
        Setting::Gain,
        1000,
    );
    for (time, expected) in [(81, 0.2), (201, 0.125), (450, 0.25), (700, 0.5), (920, 0.0)] {
        assert!(
            (gains[48 * time] - expected).abs() <= 0.003,
            "{} at {time}",
            gains[48 * time]
        );
    }
}

#[test]
fn the_wheel_controller_74_and_both_pressures_move_a_steady_a_decaying_and_a_swinging_ratio() {
    for (bytes, factor) in [
        (&[0xB0, 1, 127][..], 2.0),
        (&[0xB0, 74, 0], 0.5),
        (&[0xD0, 127], 2.0),
        (&[0xA0, 69, 127], 2.0),
        (&[0xA0, 70, 127], 1.0),
    ] {
        let script = [A4, (30, bytes)];
        expect(
            &patch(3.0, 3.0),
            ENVELOPE,
            &script,
            Setting::Ratio,
            &[(20, 3.0), (40, 3.0 * factor)],
        );
        for (curve, middle) in [(Curve::Linear, 5.0), (Curve::Exponential, 4.0)] {
            let mut patch = patch(8.0, 2.0);
            patch.curve = curve;
            let decay = [(0, 8.0), (50, middle * factor), (200, 2.0 * factor)];
            expect(&patch, ENVELOPE, &script, Setting::Ratio, &decay);
            patch.lfo_hz = Some(5.0);
            let swing = [(50, middle), (100, 2.0), (750, middle), (800, 8.0)]
                .map(|(at, it)| (at, it * factor));
            expect(&patch, ENVELOPE, &script, Setting::Ratio, &swing);
            // On its way back.
            expect(
                &patch,
                ENVELOPE,
                &[A4, (530, bytes)],
                Setting::Ratio,
                &[(550, middle * factor), swing[3]],
            );
        }
    }
}

#[test]
fn a_follower_of_its_own_stays_put_under_a_bend() {
    let mut patch = patch(1.0, 1.0);
    patch.following = Following::Pitch(Sweep::steady(1760.0));
    let script: Script = &[A4, (50, &[0xB0, 101, 0, 100, 0, 6, 12, 0xE0, 0, 0])];
    expect(
        &patch,
        ENVELOPE,
        script,
        Setting::Pitch,
        &[(40, 440.0), (60, 220.0)],
    );
    expect(
        &patch,
        ENVELOPE,
        script,
        Setting::Ratio,
        &[(40, 4.0), (60, 8.0)],
    );
}

#[test]
fn each_mpe_note_has_its_own_bend_and_pressure_and_the_master_has_them_all() {
    let zone = &[0xB0, 101, 0, 100, 6, 6, 15, 0x91, 57, 127, 0x99, 57, 127][..];
    let script: Script = &[
        (0, zone),
        (20, &[0xE1, 0, 80, 0xD9, 127]),
        (50, &[0xE0, 0, 0]),
    ];
    let events = play(player(&patch(2.0, 2.0), ENVELOPE, build()), script, 80);
    let tone = (-2.0f64 / 12.0).exp2();
    for (voice, hz, ratio) in [(0, 440.0, 2.0), (1, 220.0, 4.0)] {
        let [pitches, ratios] =
            [Setting::Pitch, Setting::Ratio].map(|it| course(&events, voice, it, 80));
        for (found, expected) in [
            (pitches[48 * 45], hz),
            (pitches[48 * 70], hz * tone),
            (ratios[48 * 45], ratio),
        ] {
            assert!(
                (found / expected - 1.0).abs() < 1e-4,
                "{voice}: {found}, not {expected}"
            );
        }
    }
}

#[test]
fn active_sensing_that_stops_and_a_reset_both_end_a_pedalled_note() {
    let (patch, held) = (patch(2.0, 2.0), (0, &[0xB0, 64, 127, 0x90, 69, 127][..]));
    expect(&patch, ENVELOPE, &[held], Setting::Gain, &[(900, 1.0)]);
    expect(
        &patch,
        ENVELOPE,
        &[held, (50, &[0xFF])],
        Setting::Gain,
        &[(48, 1.0), (75, 0.0)],
    );
    let sensing: Script = &[held, (10, &[0xFE]), (300, &[0xF8])];
    expect(
        &patch,
        ENVELOPE,
        sensing,
        Setting::Gain,
        &[(595, 1.0), (625, 0.0)],
    );
}

#[test]
fn only_the_chosen_channels_sound_or_pick_a_frame() {
    let voicing = Voicing::new(&patch(2.0, 2.0), ENVELOPE, build()).unwrap();
    let mut player = Player::new(
        voicing,
        Parts {
            drums: false,
            channels: Set(1 << 9 | 2),
        },
        build(),
    );
    let mut after = |bytes: &[u8]| {
        bytes.iter().for_each(|&byte| _ = player.hear(byte));
        (player.sounding().0, player.frame(200), player.frame(4))
    };
    assert_eq!(
        after(&[0x90, 60, 9, 0x99, 60, 9, 0xC0, 1, 0xC9, 1]),
        (0, None, None)
    );
    assert_eq!(after(&[0x91, 60, 9, 0xC1, 5]), (1, Some(5), Some(3)));
    assert_eq!(after(&[0xB1, 0, 1, 0xC1, 2]), (1, Some(130), Some(2)));
    assert_eq!((player.skipped_drums(), player.frame(0)), (1, None));
}

/// Notes and every controller, on two channels and in the low half of the keyboard.
fn dense_playing(rng: &mut Rng, milliseconds: u32) -> Vec<(u32, Vec<u8>)> {
    let message = |time| {
        let (channel, value) = (rng.u8(..2), rng.u8(..128));
        let bytes = match rng.u8(..8) {
            0 | 1 => vec![0x90 | channel, rng.u8(45..57), value],
            2 | 3 => vec![0x80 | channel, rng.u8(45..57), 0],
            4 => vec![0xE0 | channel, 0, value],
            5 => vec![0xD0 | channel, value],
            6 => vec![
                0xB0 | channel,
                rng.choice([72, 73, 75]).unwrap(),
                value.min(90),
            ],
            _ => vec![
                0xB0 | channel,
                rng.choice([1, 7, 11, 64, 66, 74, 120]).unwrap(),
                value,
            ],
        };
        (time, bytes)
    };
    (0..milliseconds).step_by(2).map(message).collect()
}

fn perform(seed: u64, patch: &Patch, build: Build) -> Vec<Event> {
    let mut messages = dense_playing(&mut Rng::with_seed(seed), 600);
    messages.push((600, vec![0xFF]));
    let script: Vec<_> = messages
        .iter()
        .map(|(time, bytes)| (*time, &bytes[..]))
        .collect();
    play(player(patch, ENVELOPE, build), &script, 900)
}

#[test]
fn no_gain_jumps_no_phase_is_reset_while_it_sounds_and_everything_ends() {
    for (seed, voices) in (0..12).zip([1, 2, 4, 16].into_iter().cycle()) {
        let events = perform(seed, &patch(5.0, 1.5), build().with_voices(voices).unwrap());
        for voice in 0..voices as u8 {
            let gains = course(&events, voice, Setting::Gain, 900);
            // The steepest ramp takes 2 ms, from the loudest that a volume can make it.
            let steepest = 1.001 * 1.27f64.powi(2) / 96.0;
            assert!(
                gains
                    .windows(2)
                    .all(|pair| (pair[0] - pair[1]).abs() <= steepest),
                "seed {seed}"
            );
            let resets = events
                .iter()
                .filter(|it| (it.voice, it.change) == (voice, Change::ResetPhase));
            assert!(
                resets
                    .map(|it| gains[it.time.unwrap() as usize])
                    .all(|gain| gain == 0.0)
            );
            assert_eq!(gains.last(), Some(&0.0));
        }
    }
}

#[test]
fn a_link_that_delays_events_makes_no_gain_jump_if_the_player_is_told() {
    let (build, mut rng) = (build().with_voices(2).unwrap(), Rng::with_seed(3));
    let (mut player, mut events, mut now) =
        (player(&patch(2.0, 2.0), ENVELOPE, build), Vec::new(), 0);
    [0x90, 69, 127]
        .into_iter()
        .for_each(|byte| _ = player.hear(byte));
    while now < 48_000 {
        [0xB0, 7, rng.u8(..=100)]
            .into_iter()
            .for_each(|byte| _ = player.hear(byte));
        let (took, before) = (rng.u32(1..300), events.len());
        let arrival = now + rng.choice([0, took]).unwrap();
        player.act(|event| events.push(Event::at(arrival, event.change)));
        player.postpone(Set(u16::from(events.len() > before)), took);
        player.pass(took);
        now += took;
    }
    let gains = course(&events, 0, Setting::Gain, 1000);
    assert!(
        events.len() > 100
            && gains
                .windows(2)
                .all(|pair| (pair[0] - pair[1]).abs() <= 1.0 / 143.0)
    );
}

#[test]
fn no_bytes_upset_it_and_letting_go_silences_it() {
    let mut rng = Rng::with_seed(4);
    for round in 0..60 {
        let ends = [0.125, 1.0, 255.0, 1e-9, 1e9];
        let mut patch = patch(
            rng.choice(&ends[..3]).copied().unwrap(),
            rng.choice(&ends[..3]).copied().unwrap(),
        );
        if rng.bool() {
            let [from, to] = [(); 2].map(|()| rng.choice(ends).unwrap());
            patch.following = Following::Pitch(Sweep { from, to });
        }
        (patch.gain_db, patch.curve) = (
            rng.choice([-120.0, 24.0]).unwrap(),
            [Curve::Linear, Curve::Exponential][round % 2],
        );
        patch.lfo_hz = rng.choice([None, Some(0.01), Some(1000.0)]).unwrap();
        let [attack, decay, release] = [(); 3].map(|()| rng.choice([0.0, 0.01, 100.0]).unwrap());
        let build = build()
            .with_sample_rate(rng.choice([8e3, 384e3]).unwrap())
            .unwrap();
        let mut player = player(
            &patch,
            Envelope {
                attack,
                decay: Some(decay),
                release,
            },
            build,
        );
        for _ in 0..3000 {
            (0..rng.u8(..12)).for_each(|_| _ = player.hear(rng.u8(..)));
            let mut counts = [0; 16];
            player.act(|event| {
                counts[usize::from(event.voice)] += 1;
                let [.., high] = event.to_words();
                assert!((-1 << 28..1 << 28).contains(&(high as i32)), "{event:?}");
            });
            assert!(counts.iter().all(|&count| count <= 9));
            player.pass(rng.choice([16, 16, 16, 300_000]).unwrap());
        }
        player.hush(drop);
        for _ in 0..(0.15 * build.sample_rate()) as u32 / Player::TICK {
            player.act(drop);
            player.pass(Player::TICK);
        }
        assert_eq!(player.sounding(), Set::default(), "round {round}");
    }
}

#[test]
fn the_real_time_model_is_the_fixed_one_but_for_rounding() {
    for (seed, (&mode, &motion)) in (0..).zip(Mode::ALL.iter().zip(Motion::ALL.iter().cycle())) {
        let mut patch = patch(6.0, 0.3);
        (patch.mode, patch.gain_db) = (mode, -24.0);
        // At a lower rate, it would stop short of Nyquist.
        let build = build()
            .with_voices(4)
            .unwrap()
            .with_sample_rate(56e3)
            .unwrap();
        let waves =
            [Waveform::Saw, Waveform::Square].map(|it| Follower::new(&it.spectrum()).unwrap());
        let mut quick =
            realtime::Oscillator::new(build, motion, waves.clone().map(Into::into).into());
        let mut exact = fixed::Oscillator::with_motion(build, motion);
        quick.load(Bank::Second, 1);
        let mut events = perform(seed, &patch, build);
        for voice in 0..4 {
            exact.load_voice(voice, Bank::First, &waves[0]);
            exact.load_voice(voice, Bank::Second, &waves[1]);
            events.push(Event::at(9000, Change::Bank(Bank::Second)).for_voice(voice));
        }
        events.sort_by_key(|event| event.time);
        for event in events {
            quick.queue(event);
            exact.queue(event);
        }
        let quick = std::iter::repeat_with(|| quick.next_block()).flatten();
        let (mut loudest, mut worst) = (0, 0);
        for (exact, quick) in exact.next_samples(30_000).into_iter().zip(quick) {
            loudest = exact.sample.to_bits().max(loudest);
            worst = exact
                .sample
                .to_bits()
                .abs_diff(quick.sample.to_bits())
                .max(worst);
        }
        println!("{mode}, {motion}: at most {worst} of the last bit apart");
        assert!(worst <= 4 && loudest > 1 << 18, "{mode}: {worst} {loudest}");
    }
}

#[test]
fn no_controller_and_no_change_of_frame_clicks() {
    // A sine at a whole ratio has one low harmonic, so a jump stands out.
    let moves: [&[u8]; 8] = [
        &[],
        &[0xB0, 1, 127],
        &[0xB0, 74, 0],
        &[0xD0, 127],
        &[0xB0, 7, 0],
        &[0xE0, 0, 0],
        &[0xB0, 72, 0, 0x80, 45, 0],
        &[0xB0, 73, 0, 0x90, 47, 127],
    ];
    let kink = |motion, bytes: &[u8]| {
        let build = build().with_voices(1).unwrap();
        let waves = [Waveform::Sine, Waveform::Cosine]
            .map(|it| Follower::new(&it.spectrum()).unwrap().into());
        let mut oscillator = realtime::Oscillator::new(build, motion, waves.into());
        oscillator.load(Bank::Second, 1);
        let mut patch = patch(2.0, 2.0);
        patch.gain_db = -6.0;
        let mut events = play(
            player(&patch, ENVELOPE, build),
            &[(0, &[0x90, 45, 127]), (30, bytes)],
            60,
        );
        events.extend(
            bytes
                .is_empty()
                .then_some(Event::at(1500, Change::Bank(Bank::Second))),
        );
        events.into_iter().for_each(|event| oscillator.queue(event));
        let sound: Vec<_> = (0..180)
            .flat_map(|_| oscillator.next_block())
            .map(|it| it.sample.to_f64())
            .collect();
        sound
            .windows(3)
            .map(|it| (it[0] - 2.0 * it[1] + it[2]).abs())
            .fold(0.0, f64::max)
    };
    // A jump would be up to 1, and the corner of the steepest ramp is 0.005.
    for bytes in moves {
        assert!(
            kink(Motion::Smooth, bytes) < 0.006,
            "{bytes:?}: {}",
            kink(Motion::Smooth, bytes)
        );
    }
    assert!(kink(Motion::Stepped, moves[1]) > 0.1);
}
