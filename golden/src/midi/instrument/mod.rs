//! The model of a board that plays its own MIDI input.
//!
//! It is the [`Player`], with fewer kinds of message, on a timetable that small gateware can keep.
//! On each tick it hears at most one byte and attends to at most four voices. The events take
//! effect on the next tick.

pub mod exercise;
mod preset;

pub use preset::{Preset, PresetWord};

use super::controller::*;
use super::{Action, Message, Parts, Player};
use crate::Build;
use crate::protocol::{Change, Event};
use std::collections::VecDeque;

/// The rate of a DIN MIDI cable.
pub const BAUD: u32 = 31_250;

/// A byte, and the sample on which it has come in whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Arrival {
    pub time: u32,
    pub byte: u8,
}

impl From<Arrival> for Event {
    /// For a run whose queue feeds the instrument.
    fn from(Arrival { time, byte }: Arrival) -> Self {
        Event::at(time, Change::Instrument(byte.into()))
    }
}

/// Holds each byte back until a cable would be free for it, in whole samples.
pub fn paced(
    bytes: impl IntoIterator<Item = Arrival>,
    sample_rate: f64,
    baud: f64,
) -> impl Iterator<Item = Arrival> {
    // A start bit, eight of data and a stop bit.
    let byte_time = (10.0 * sample_rate / baud).ceil() as u32;
    bytes.into_iter().scan(0, move |free: &mut u32, arrival| {
        let time = arrival.time.max(*free);
        *free = time.saturating_add(byte_time);
        Some(Arrival { time, ..arrival })
    })
}

/// From the bytes of one cable to the events that the gateware makes of them.
#[derive(Clone, Debug)]
pub struct Instrument {
    player: Player,
    voices: u8,
    /// The voice that is attended to next.
    turn: u8,
}

impl Instrument {
    /// The voices that get their turn on each tick. The two newest notes also start without one.
    pub const TURNS: usize = 2;

    /// With every voice silent.
    pub fn new(preset: &Preset, build: Build) -> Self {
        let parts = Parts {
            drums: true,
            channels: preset.channels,
        };
        Self {
            player: Player::new(preset.voicing, parts, build),
            voices: build.voices() as u8,
            turn: 0,
        }
    }

    /// The events of a run's first `samples`. A byte is heard on the first tick after its arrival
    /// that no earlier byte has taken.
    pub fn events(
        mut self,
        bytes: impl IntoIterator<Item = Arrival>,
        samples: u32,
    ) -> impl Iterator<Item = Event> {
        let mut bytes = bytes.into_iter().peekable();
        let mut ticks = (Player::TICK..samples).step_by(Player::TICK as usize);
        let at = |time, event: Event| Event::at(time, event.change).for_voice(event.voice);
        let first_events = self.player.first_events();
        let mut due: VecDeque<_> = first_events.map(|it| at(Player::TICK, it)).collect();
        std::iter::from_fn(move || {
            while due.is_empty() {
                let now = ticks.next()?;
                let heard = bytes.next_if(|arrival| arrival.time < now);
                let then = now.saturating_add(Player::TICK);
                self.tick(heard.map(|it| it.byte), |it| due.push_back(at(then, it)));
            }
            due.pop_front()
        })
    }

    fn tick(&mut self, byte: Option<u8>, mut emit: impl FnMut(Event)) {
        let message = byte.and_then(|byte| self.player.listen(byte)?.message());
        if let Some(message) = message.and_then(understood) {
            self.player.obey(message);
        }
        self.player.start_newest(&mut emit);
        for _ in 0..Self::TURNS {
            self.player.act_on(self.turn, &mut emit);
            self.turn = (self.turn + 1) % self.voices;
        }
        self.player.pass(Player::TICK);
    }
}

fn understood(message: Message) -> Option<Message> {
    let Message::Channel(channel, action) = message else {
        return None;
    };
    let action = match action {
        Action::Program(_) => return None,
        Action::Control { controller, value } => match controller {
            WHEEL | VOLUME | SUSTAIN | TIMBRE | ALL_SOUND_OFF | RESET_CONTROLLERS => action,
            // Even under the pedal, since a board has no other way to be told to be quiet.
            ALL_NOTES_OFF.. => Action::Control {
                controller: ALL_SOUND_OFF,
                value,
            },
            _ => return None,
        },
        _ => action,
    };
    Some(Message::Channel(channel, action))
}
