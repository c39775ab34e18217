//! Motion revision 1: smooth motion, ramps and the LFO. It was released in `746fe0c`.

use crate::*;
use hasy_golden::protocol::MOTION_REVISION;
use hasy_golden::{Following, Level, Lfo};

#[track_caller]
fn pin_motion(released: &str, play: impl Fn(Build) -> Vec<Output>) {
    assert_eq!(MOTION_REVISION, 1);
    pin(released, play);
}

/// Two values of a setting, in either order.
fn ends(random: &mut Random, setting: Setting, build: Build) -> [Level; 2] {
    [(); 2].map(|()| match setting {
        Setting::Pitch => {
            Level::Pitch(Pitch::new(random.between(200.0, 5000.0), build.sample_rate()).unwrap())
        }
        Setting::Ratio => Level::Ratio(Ratio::new(random.between(0.2, 9.0)).unwrap()),
        _ => Level::Gain(Gain::from_db(random.between(-40.0, -24.0)).unwrap()),
    })
}

/// Every setting of every voice makes the first `count` changes of a swing, twice over.
fn swings(build: Build, count: usize) -> Vec<(u32, u8, Change)> {
    let mut random = Random(5);
    let mut changes: Vec<_> = (0..8).flat_map(|voice| note(0, voice, build)).collect();
    for start in [10, 500] {
        for voice in 0..8 {
            let lfo = Lfo::new(random.between(150.0, 900.0), build.sample_rate()).unwrap();
            let mut own = vec![Change::Lfo(lfo)];
            for setting in [Setting::Pitch, Setting::Ratio, Setting::Gain] {
                let [from, to] = ends(&mut random, setting, build);
                let swing = lfo
                    .swing(from, to, CURVES[random.below(2) as usize])
                    .unwrap();
                own.extend(swing.into_iter().take(count));
            }
            changes.extend(
                own.into_iter()
                    .map(|change| (start + u32::from(voice), voice, change)),
            );
        }
    }
    changes
}

#[test]
fn smooth_glides_in_every_mode() {
    pin_motion(
        "59c21a73 59c21a73 59c21a73 59c21a73 59c21a73 f7979be9 c1b45560 41b3e84c",
        |build| {
            let gliding = |(mode, curve, lead): (Mode, Curve, f64)| {
                render(build, 700, |patch| {
                    (patch.mode, patch.curve, patch.lead) = (mode, curve, sweep(lead, 3.0 * lead));
                    (patch.following, patch.motion) =
                        (Following::Ratio(sweep(9.0, 0.2)), Motion::Smooth);
                })
            };
            let cases = MODES.map(|mode| [(mode, CURVES[0], 500.0), (mode, CURVES[1], 2500.0)]);
            cases.concat().into_iter().flat_map(gliding).collect()
        },
    );
}

#[test]
fn harmonics_that_fade_out_under_nyquist() {
    pin_motion(
        "57b4cba2 57b4cba2 57b4cba2 57b4cba2 57b4cba2 26497034 26497034 b07dfdaa",
        |build| {
            render(build, 1500, |patch| {
                (patch.lead, patch.motion) = (sweep(4e3, 46e3), Motion::Smooth);
            })
        },
    );
}

#[test]
fn ramps_of_every_setting_with_either_motion() {
    // A value, a glide and its end.
    const RAMP: usize = 3;
    pin_motion(
        "b05b23f3 3f3a3813 1c9f17ab 0020f32a df0fa81b 41cae515 7444fc4d fc80641f",
        |build| {
            let played = |motion| play_with(motion, build, 1000, swings(build, RAMP));
            [Motion::Stepped, Motion::Smooth].map(played).concat()
        },
    );
}

#[test]
fn swings_of_every_setting_with_either_motion() {
    pin_motion(
        "a049ba3b 7c9b4a21 860a8e38 22bd8a2e 8d9a78ef f803d2ac fcc9e08c 07e29b02",
        |build| {
            let played = |motion| play_with(motion, build, 1200, swings(build, usize::MAX));
            [Motion::Stepped, Motion::Smooth].map(played).concat()
        },
    );
}

#[test]
fn seeded_events_with_smooth_motion() {
    pin_motion(
        "c33468dd 31b6ef0d c4098ec9 ad159669 677679c2 b7a1cc23 4f0a93d0 912d2e49",
        |build| {
            let mut random = Random(6);
            let mut changes: Vec<_> = (0..8).flat_map(|voice| note(0, voice, build)).collect();
            for _ in 0..200 {
                let (time, voice) = (random.below(2000), random.below(8) as u8);
                changes.push((time, voice, random.change(build)));
            }
            play_with(Motion::Smooth, build, 2000, changes)
        },
    );
}

/// The columns engine has the LFO, but stays stepped.
#[test]
fn smooth_swings_in_every_mode() {
    pin_motion(
        "c1b25f31 c1b25f31 c1b25f31 c1b25f31 c1b25f31 92eb29cb 9bcbe050 d6f361bd",
        |build| {
            let swung = |(mode, lead): (Mode, f64)| {
                render(build, 1500, |patch| {
                    (patch.mode, patch.curve) = (mode, CURVES[mode as usize % 2]);
                    patch.lead = Sweep {
                        from: lead,
                        to: 1.4 * lead,
                    };
                    patch.following = Following::Ratio(Sweep { from: 0.3, to: 5.0 });
                    (patch.motion, patch.lfo_hz) = (Motion::Smooth, Some(77.0));
                })
            };
            MODES
                .into_iter()
                .zip([10e3, 90.0, 700.0, 2000.0])
                .flat_map(swung)
                .collect()
        },
    );
}
