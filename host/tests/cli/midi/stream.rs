//! What must hold of the events for any piece, tried on seeded random ones.

use super::*;
use fastrand::Rng;
use hasy::golden::internal::glide::{Gliding, LfoClock};
use hasy::golden::protocol::{Change, EVENTS_PER_SAMPLE, Event, Features, Setting};
use hasy::golden::{Build, Curve, Following, Gain, Motion, Patch, Sweep, Waveform};
use hasy::midi::Envelope;
use hasy_synth::internal::Performance;

pub const ENVELOPE: Envelope = Envelope {
    attack: 0.003,
    decay: Some(0.03),
    release: 0.02,
};

/// Every event of a piece, and its length.
pub fn perform(score: &Score, patch: &mut Patch, build: Build) -> Vec<Event> {
    let performance =
        |patch: &Patch| Performance::new(score, patch, ENVELOPE, build, build.features());
    patch.samples = performance(patch).whole_length() as u32;
    performance(patch).collect()
}

/// Clusters of notes and controllers, often many more than there are voices.
fn crowded_piece(rng: &mut Rng) -> Vec<u8> {
    let mut parts = vec![note(60, 0, 1)];
    for _ in 0..rng.usize(..20) {
        let (tick, channel) = (rng.u32(..200), rng.u8(..3));
        for _ in 0..rng.usize(..14) {
            let tick = tick + rng.u32(..2) * rng.u32(..5);
            let part = match rng.u8(..6) {
                0 => bend(tick, rng.u8(..128)),
                1 => control(
                    tick,
                    rng.choice([1, 6, 7, 11, 64, 66, 67, 100, 101, 120, 121])
                        .unwrap(),
                    rng.choice([0, 60, 127]).unwrap(),
                ),
                _ => note(rng.u8(..128), tick, tick + rng.u32(..60)),
            };
            parts.push(on(channel + 1, part));
        }
    }
    simple(&parts)
}

#[test]
fn no_event_is_late_no_voice_clicks_and_every_piece_ends_in_silence() {
    let mut rng = Rng::with_seed(6);
    let mut fullest = 0;
    for round in 0..180 {
        let score = score(&crowded_piece(&mut rng));
        let build = Build::default()
            .with_voices([8, 16, 2, 1][round % 4])
            .unwrap();
        let mut patch = Patch::new(Waveform::Sine.spectrum(), 1);
        let (ratio, hz) = (
            Sweep {
                from: 200.0,
                to: 0.2,
            },
            Sweep {
                from: 3e3,
                to: 500.0,
            },
        );
        patch.following = rng
            .choice([Following::Ratio(ratio), Following::Pitch(hz)])
            .unwrap();
        patch.curve = rng.choice([Curve::Linear, Curve::Exponential]).unwrap();
        (patch.motion, patch.lfo_hz) = [
            (Motion::Stepped, None),
            (Motion::Smooth, None),
            (Motion::Smooth, Some(30.0)),
        ][round % 3];
        let events = perform(&score, &mut patch, build);

        assert!(events.is_sorted_by_key(|event| event.time));
        let bursts = events.chunk_by(|a, b| a.time == b.time).map(<[_]>::len);
        fullest = bursts.fold(fullest, usize::max);
        for voice in 0..build.voices() as u8 {
            assert_smooth(&events, voice, &patch);
        }
        if patch.motion == Motion::Stepped {
            let plain: Vec<_> =
                Performance::new(&score, &patch, ENVELOPE, build, Features::NONE).collect();
            assert_ends_change_nothing(&events, &plain, patch.samples);
        }

        // A run that is cut short plays the same as far as it goes.
        patch.samples = rng.u32(1..patch.samples);
        let before_the_cut = events
            .into_iter()
            .filter(|event| event.time < Some(patch.samples));
        assert!(
            Performance::new(&score, &patch, ENVELOPE, build, build.features()).eq(before_the_cut)
        );
    }
    assert_eq!(fullest, EVENTS_PER_SAMPLE);
}

/// A voice's setting on each sample, as the chip follows it.
fn course(events: &[Event], voice: u8, setting: Setting, samples: u32) -> Vec<Gliding> {
    let is_its = |event: &&Event| event.voice == voice && event.change.setting() == Some(setting);
    let mut events = events.iter().filter(is_its).peekable();
    let least = u64::from(setting == Setting::Ratio) * hasy::golden::Ratio::MIN.to_bits();
    let mut gliding = Gliding::new(8 * least, least);
    let at = |time| {
        while let Some(event) = events.next_if(|event| event.time == Some(time)) {
            gliding.apply(event.change);
        }
        let now = gliding;
        gliding.advance(&LfoClock::default());
        now
    };
    (0..samples).map(at).collect()
}

fn assert_smooth(events: &[Event], voice: u8, patch: &Patch) {
    let gains = course(events, voice, Setting::Gain, patch.samples);
    // A volume over 100 raises a note above the patch's gain.
    let usual = Gain::from_db(patch.gain_db).unwrap().to_bits();
    let full = gains.iter().map(|gain| gain.value).fold(usual, u64::max);
    for event in events
        .iter()
        .filter(|event| (event.voice, event.change) == (voice, Change::ResetPhase))
    {
        let gain = gains[event.time.unwrap() as usize - 1];
        assert!(gain.value == 0 && gain.glide.is_some(), "{event:?}");
    }
    // The steepest ramp has 192 steps, and a burst can put off its end by a few of them.
    for (time, pair) in gains.windows(2).enumerate() {
        assert!(
            pair[0].value.abs_diff(pair[1].value) < full / 32,
            "at {time}"
        );
    }
    assert!(
        gains
            .last()
            .is_some_and(|gain| gain.value == 0 && gain.glide.is_none())
    );
}

/// Stepped motion must sound the same on a board with ramps and on one without.
fn assert_ends_change_nothing(with_ends: &[Event], plain: &[Event], samples: u32) {
    let is_plain = |event: &&Event| !matches!(event.change, Change::End(_));
    assert!(with_ends.len() > plain.len() && with_ends.iter().filter(is_plain).eq(plain));
    for voice in 0..Build::MAX_VOICES as u8 {
        for setting in [Setting::Pitch, Setting::Ratio, Setting::Gain] {
            let values = |events| {
                course(events, voice, setting, samples)
                    .into_iter()
                    .map(|it| it.value)
            };
            assert!(values(with_ends).eq(values(plain)), "{voice} {setting:?}");
        }
    }
}

#[test]
fn a_host_that_dies_in_an_attack_leaves_no_gain_climbing() {
    let chord: Vec<_> = (60..68).map(|key| note(key, 10, 90)).collect();
    let score = score(&simple(&chord));
    // A stepped attack of 288 samples ends 58 later, which leaves its samples as they always were.
    for (motion, overrun) in [(Motion::Smooth, 1.0), (Motion::Stepped, 346.0 / 288.0)] {
        let mut patch = Patch::new(Waveform::Sine.spectrum(), 1);
        patch.motion = motion;
        let mut events = perform(&score, &mut patch, Build::default());
        events.retain(|event| event.time < Some(1000));
        let level = Gain::from_db(patch.gain_db + 20.0 * f64::log10(overrun)).unwrap();
        for voice in 0..8 {
            let last = course(&events, voice, Setting::Gain, 9000)[8999];
            assert_eq!(
                (last.value, last.glide),
                (level.to_bits(), None),
                "{motion}"
            );
        }
    }
}

#[test]
fn steals_and_bends_do_not_click_in_the_audio() {
    let mut parts: Vec<_> = (0..30)
        .map(|n| note(24 + n % 11, u32::from(n / 3) * 7, 80))
        .collect();
    parts.extend([bend(31, 0), bend(32, 127)]);
    let audio = Audio::of_sines(&simple(&parts), "");
    // A step in one voice would be up to 0.1. A ramp's corner is 200 times less.
    let kink = |three: &[f64]| (three[0] - 2.0 * three[1] + three[2]).abs();
    assert!(audio.0.windows(3).map(kink).fold(0.0, f64::max) < 0.003);
    assert!(audio.0.iter().any(|value| value.abs() > 0.2));
}

#[test]
fn a_flood_of_controllers_is_thinned_and_its_last_value_kept() {
    let flood = (0..5000).map(|n| bend(n / 50, (n % 128) as u8));
    let parts: Vec<_> = flood.chain([note(81, 0, 160), bend(100, 96)]).collect();
    Audio::of_sines(&simple(&parts), "").has(82, [110, 160], 1.0);
    let score = score(&simple(&parts));
    let mut events = perform(
        &score,
        &mut Patch::new(Waveform::Sine.spectrum(), 1),
        Build::default(),
    );
    events.retain(|event| !matches!(event.change, Change::End(_)));
    assert!(events.len() < 80, "{}", events.len());
}
