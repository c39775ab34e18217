//! Changes fitted into the few events that the chip takes on each sample.

use super::setting_plan::Ending;
use hasy_golden::protocol::{Change, EVENTS_PER_SAMPLE, Event};
use std::collections::VecDeque;

pub(super) struct Slots {
    samples: u32,
    /// Ends must not delay any other event, since that would change the sound.
    ends_give_way: bool,
    /// Those that have not found a spare slot yet, by voice.
    waiting_ends: VecDeque<(u8, Change)>,
    /// The latest sample that has events, and how many it has.
    filling: (u32, usize),
    pub ready: VecDeque<Event>,
}

impl Slots {
    /// Drops whatever falls after so many samples.
    pub fn new(samples: u32, ending: Ending) -> Self {
        Self {
            samples,
            ends_give_way: matches!(ending, Ending::Overrun(_)),
            waiting_ends: VecDeque::new(),
            filling: (0, 0),
            ready: VecDeque::new(),
        }
    }

    /// Changes come in order of time. A burst that is too much for a sample spills over to the next.
    pub fn place(&mut self, time: u32, voice: u8, change: Change) {
        self.close_before(time);
        let is_overtaken =
            |&(owner, end): &(u8, Change)| owner == voice && end.setting() == change.setting();
        self.waiting_ends.retain(|end| !is_overtaken(end));
        match change {
            Change::End(_) if self.ends_give_way => self.waiting_ends.push_back((voice, change)),
            _ => self.fill(self.slot_from(time), voice, change),
        }
    }

    /// No more changes will come for the samples before `time`, so their slots are spare.
    pub fn close_before(&mut self, time: u32) {
        while self.slot_from(0).0 < time
            && let Some((voice, end)) = self.waiting_ends.pop_front()
        {
            self.fill(self.slot_from(0), voice, end);
        }
    }

    fn slot_from(&self, time: u32) -> (u32, usize) {
        match self.filling {
            (latest, _) if time > latest => (time, 1),
            (latest, EVENTS_PER_SAMPLE) => (latest + 1, 1),
            (latest, count) => (latest, count + 1),
        }
    }

    fn fill(&mut self, slot: (u32, usize), voice: u8, change: Change) {
        self.filling = slot;
        if slot.0 < self.samples {
            (self.ready).push_back(Event::at(slot.0, change).for_voice(voice));
        }
    }
}
