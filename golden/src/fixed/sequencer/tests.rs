use super::*;
use crate::Curve;
use crate::protocol::Glide;

fn loud() -> Change {
    Change::Gain(Gain::from_db(-20.0).unwrap())
}

fn ratio(value: f64) -> Change {
    Change::Ratio(Ratio::new(value).unwrap())
}

fn gliding() -> Change {
    Change::Glide(Setting::Ratio, Glide::new(Curve::Linear, 1 << 30).unwrap())
}

/// The samples from which each voice's updates sound, given (time, voice, change).
fn updates(build: Build, events: &[(u32, u8, Change)], samples: u32) -> Vec<Vec<u32>> {
    let mut sequencer = Sequencer::new(build);
    for &(time, voice, change) in events {
        sequencer.queue(Event::at(time, change).for_voice(voice));
    }
    let mut times = vec![Vec::new(); build.voices() as usize];
    for time in 0..samples {
        sequencer.begin_sample(|voice, _| times[voice].push(time));
        sequencer.end_sample().for_each(drop);
    }
    times
}

fn all_gliding(voices: u8) -> Vec<(u32, u8, Change)> {
    (0..voices)
        .flat_map(|voice| [(0, voice, loud()), (0, voice, gliding())])
        .collect()
}

#[test]
fn eight_gliding_voices_are_each_updated_every_16_samples() {
    for (voice, times) in (0..).zip(updates(Build::default(), &all_gliding(8), 50)) {
        assert_eq!(times, [0, 2 + 2 * voice, 18 + 2 * voice, 34 + 2 * voice]);
    }
}

#[test]
fn two_gliding_voices_on_the_folded_engine_are_each_updated_every_10() {
    let build = Build::default().with_folded(true).with_voices(2).unwrap();
    assert_eq!(
        updates(build, &all_gliding(2), 26),
        [vec![0, 5, 15, 25], vec![0, 10, 20]]
    );
}

#[test]
fn silent_and_steady_voices_leave_a_lone_glide_every_second_sample() {
    let events = [
        (0, 1, loud()),
        (0, 2, gliding()),
        (0, 5, loud()),
        (0, 5, gliding()),
    ];
    let times = updates(Build::default(), &events, 9);
    assert_eq!(times[1], [0]);
    assert!(times[2].is_empty());
    assert_eq!(times[5], [0, 2, 4, 6, 8]);
}

#[test]
fn a_change_made_in_silence_is_transformed_when_the_voice_wakes() {
    let wake = Change::Glide(Setting::Gain, Glide::new(Curve::Linear, 0).unwrap());
    let events = [(3, 0, ratio(2.0)), (9, 0, wake)];
    assert_eq!(updates(Build::default(), &events, 20)[0], [10]);
}

#[test]
fn a_low_ratio_takes_two_or_three_periods_but_not_at_the_start() {
    for (value, expected) in [
        (0.5, [0, 2, 4]),
        (0.49, [0, 4, 8]),
        (0.25, [0, 4, 8]),
        (0.24, [0, 6, 12]),
    ] {
        let events = [(0, 0, loud()), (0, 0, ratio(value)), (0, 0, gliding())];
        assert_eq!(
            updates(Build::default(), &events, 13)[0][..3],
            expected,
            "{value}"
        );
    }
}
