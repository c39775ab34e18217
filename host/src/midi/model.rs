//! A stream of events through the fixed model, in memory that does not grow with its length.

use hasy_golden::fixed::{Oscillator, Output};
use hasy_golden::protocol::{Bank, Event};
use hasy_golden::{Build, Follower};

/// The first `samples` that a build gives, with `wave` in the first bank of every voice.
pub fn render<E: Iterator<Item = Event>>(
    wave: &Follower,
    events: E,
    samples: u32,
    build: Build,
) -> impl Iterator<Item = Output> + use<E> {
    let mut oscillator = Oscillator::new(build);
    for voice in 0..build.voices() as u8 {
        oscillator.load_voice(voice, Bank::First, wave);
    }
    let mut events = events.peekable();
    (0..samples)
        .step_by(Oscillator::BLOCK)
        .flat_map(move |start| {
            let end = samples.min(start + Oscillator::BLOCK as u32);
            while let Some(event) = events.next_if(|event| event.time < Some(end)) {
                oscillator.queue(event);
            }
            oscillator.next_samples((end - start) as usize)
        })
}
