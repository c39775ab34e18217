//! How many times faster than real time one core makes sixteen moving voices at 48 kHz, as
//! `name factor` lines for `scripts/bench`.

use hasy_golden::internal::oversampling::{self, Decimator};
use hasy_golden::internal::realtime::Oscillator;
use hasy_golden::midi::{Envelope, Parts, Player, Voicing};
use hasy_golden::{Follower, Following, Mode, Motion, Patch, RangeError, Sweep, Waveform};
use std::hint::black_box;
use std::time::Instant;

const RATE: u32 = 48_000;
const C2: u8 = 36;

/// The best of several seconds, with the notes so many semitones apart.
fn speed(mode: Mode, interval: u8) -> Result<f64, RangeError> {
    let output = Oscillator::build(RATE.into())?;
    let build = oversampling::voices(output, Motion::Smooth);
    let mut decimator = Decimator::new(output, Motion::Smooth).expect("the rate is a low one");
    let mut patch = Patch::new(Waveform::Saw.spectrum(), 1);
    patch.following = Following::Ratio(Sweep { from: 2.0, to: 4.0 });
    (patch.mode, patch.lfo_hz, patch.gain_db) = (mode, Some(7.0), -30.0);
    let envelope = Envelope {
        attack: 0.003,
        decay: None,
        release: 0.02,
    };
    let mut player = Player::new(
        Voicing::new(&patch, envelope, build)?,
        Parts::default(),
        build,
    );
    let mut oscillator = Oscillator::new(
        build,
        Motion::Smooth,
        vec![Follower::new(&patch.wave)?.into()],
    )
    .with_headroom(oversampling::headroom(output, Motion::Smooth));
    player
        .first_events()
        .for_each(|event| oscillator.queue(event));
    for byte in (0..16).flat_map(|note| [0x90, C2 + interval * note, 100]) {
        player.hear(byte);
    }
    let one_second = |_| {
        let start = Instant::now();
        for _ in 0..decimator.factor() * RATE / Player::TICK {
            player.act(|event| oscillator.queue(event));
            black_box(oscillator.next_block().map(|it| decimator.push_output(it)));
            player.pass(Player::TICK);
        }
        assert_eq!(player.sounding().iter().count(), 16);
        1.0 / start.elapsed().as_secs_f64()
    };
    Ok((0..8).map(one_second).fold(0.0, f64::max))
}

fn main() -> Result<(), RangeError> {
    for mode in [Mode::Hard, Mode::Mirrored, Mode::Pulsar] {
        println!("{mode},semitones {:.1}", speed(mode, 1)?);
    }
    println!("hard,thirds {:.1}", speed(Mode::Hard, 3)?);
    Ok(())
}
