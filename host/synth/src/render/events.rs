//! A stream of events through a model, in memory that does not grow with its length.

use hasy_golden::fixed::{self, Output};
use hasy_golden::internal::realtime;
use hasy_golden::protocol::{Bank, Event};
use hasy_golden::{Build, Follower, Patch, RangeError, float};

/// The samples that a build gives in the patch's length and with its motion, with its waveform in
/// the first bank of every voice.
pub fn render<E: Iterator<Item = Event>>(
    patch: &Patch,
    events: E,
    build: Build,
) -> Result<impl Iterator<Item = Output> + use<E>, RangeError> {
    let mut oscillator = fixed::Oscillator::with_motion(build, patch.motion);
    let wave = Follower::new(&patch.wave)?;
    for voice in 0..build.voices() as u8 {
        oscillator.load_voice(voice, Bank::First, &wave);
    }
    let blocks = in_blocks(events, patch.samples).flat_map(move |(events, samples)| {
        events.into_iter().for_each(|event| oscillator.queue(event));
        oscillator.next_samples(samples)
    });
    Ok(blocks)
}

/// The same to within its rounding, and several times faster than real time.
pub fn render_quickly<E: Iterator<Item = Event>>(
    patch: &Patch,
    events: E,
    build: Build,
) -> Result<impl Iterator<Item = Output> + use<E>, RangeError> {
    let waves = vec![Follower::new(&patch.wave)?.into()];
    let mut oscillator = realtime::Oscillator::new(build, patch.motion, waves);
    let blocks = in_blocks(events, patch.samples).flat_map(move |(events, samples)| {
        events.into_iter().for_each(|event| oscillator.queue(event));
        let outputs = std::iter::repeat_with(|| oscillator.next_block()).flatten();
        outputs.take(samples).collect::<Vec<_>>()
    });
    Ok(blocks)
}

/// The same from the float model or the analytic one.
pub fn render_float<E: Iterator<Item = Event>>(
    patch: &Patch,
    events: E,
    mut oscillator: float::Oscillator,
) -> impl Iterator<Item = f64> + use<E> {
    for voice in 0..Build::MAX_VOICES as u8 {
        oscillator.load_voice(voice, Bank::First, &patch.wave);
    }
    in_blocks(events, patch.samples).flat_map(move |(events, samples)| {
        events.into_iter().for_each(|event| oscillator.queue(event));
        (0..samples)
            .map(|_| oscillator.next_sample())
            .collect::<Vec<_>>()
    })
}

/// Each block's events and its length.
fn in_blocks(
    events: impl Iterator<Item = Event>,
    samples: u32,
) -> impl Iterator<Item = (Vec<Event>, usize)> {
    const BLOCK: usize = fixed::Oscillator::BLOCK;
    let mut events = events.peekable();
    (0..samples).step_by(BLOCK).map(move |start| {
        let end = samples.min(start + BLOCK as u32);
        let due = std::iter::from_fn(|| events.next_if(|event| event.time < Some(end)));
        (due.collect(), (end - start) as usize)
    })
}
