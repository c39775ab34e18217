//! What must hold of the events for any piece, tried on seeded random ones.

use super::*;
use fastrand::Rng;
use hasy::golden::fixed::glide::Gliding;
use hasy::golden::protocol::{Change, EVENTS_PER_SAMPLE, Event, Setting};
use hasy::golden::{Build, Curve, Following, Gain, Patch, Sweep, Waveform};
use hasy::midi::{Envelope, Performance, Score};

pub const ENVELOPE: Envelope = Envelope {
    attack: 0.003,
    decay: Some(0.03),
    release: 0.02,
};

/// Every event of a piece, and its length.
pub fn perform(score: &Score, patch: &mut Patch, build: Build) -> Vec<Event> {
    patch.samples = Performance::new(score, patch, ENVELOPE, build).whole_length() as u32;
    Performance::new(score, patch, ENVELOPE, build).collect()
}

/// Clusters of notes and controllers, often many more than there are voices.
fn crowded_piece(rng: &mut Rng) -> Vec<u8> {
    let mut parts = vec![note(60, 0, 1)];
    for _ in 0..rng.usize(..20) {
        let (tick, channel) = (rng.u32(..200), rng.u8(..3));
        for _ in 0..rng.usize(..14) {
            let tick = tick + rng.u32(..2) * rng.u32(..5);
            let mut part = match rng.u8(..6) {
                0 => bend(tick, rng.u8(..128)),
                1 => control(
                    tick,
                    rng.choice([1, 6, 64, 100, 101, 120, 121]).unwrap(),
                    rng.choice([0, 60, 127]).unwrap(),
                ),
                _ => note(rng.u8(..128), tick, tick + rng.u32(..60)),
            };
            part.iter_mut().for_each(|(_, bytes)| bytes[0] += channel);
            parts.push(part);
        }
    }
    simple(&parts)
}

#[test]
fn no_event_is_late_no_voice_clicks_and_every_piece_ends_in_silence() {
    let mut rng = Rng::with_seed(6);
    let mut fullest = 0;
    for round in 0..120 {
        let folder = Folder::with_midi(&crowded_piece(&mut rng));
        let score = Score::read(&folder.path("in.mid"), false).unwrap();
        let build = Build::default()
            .with_voices([8, 8, 2, 1][round % 4])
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
        let events = perform(&score, &mut patch, build);

        assert!(events.is_sorted_by_key(|event| event.time));
        let bursts = events.chunk_by(|a, b| a.time == b.time).map(<[_]>::len);
        fullest = bursts.fold(fullest, usize::max);
        for voice in 0..build.voices() as u8 {
            assert_smooth(events.iter().filter(|event| event.voice == voice), &patch);
        }

        // A run that is cut short plays the same as far as it goes.
        patch.samples = rng.u32(1..patch.samples);
        let before_the_cut = events
            .into_iter()
            .filter(|event| event.time < Some(patch.samples));
        assert!(Performance::new(&score, &patch, ENVELOPE, build).eq(before_the_cut));
    }
    assert_eq!(fullest, EVENTS_PER_SAMPLE);
}

/// Follows a voice's gain as the chip does.
fn assert_smooth<'a>(events: impl Iterator<Item = &'a Event>, patch: &Patch) {
    let full = Gain::from_db(patch.gain_db).unwrap().to_bits();
    let (mut gain, mut events) = (Gliding::steady(0), events.peekable());
    let mut previous = 0;
    for time in 0..patch.samples {
        while let Some(event) = events.next_if(|event| event.time == Some(time)) {
            match event.change {
                Change::Gain(new) => gain = Gliding::steady(new.to_bits()),
                Change::Glide(Setting::Gain, glide) => gain.glide = Some(glide),
                Change::ResetPhase => assert!(gain.value == 0 && gain.glide.is_some(), "at {time}"),
                _ => {}
            }
        }
        // The steepest ramp has 192 steps, and a burst can put off its end by a few of them.
        assert!(gain.value.abs_diff(previous) < full / 32, "at {time}");
        previous = gain.value;
        gain.advance(0);
    }
    assert!(gain.value == 0 && gain.glide.is_none());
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
    let score = Score::read(&Folder::with_midi(&simple(&parts)).path("in.mid"), false).unwrap();
    let events = perform(
        &score,
        &mut Patch::new(Waveform::Sine.spectrum(), 1),
        Build::default(),
    );
    assert!(events.len() < 80, "{}", events.len());
}
