use super::dispatcher::DISPATCH_CLOCKS;
use super::glide::GLIDE_CLOCKS;
use crate::kit::*;

const CLOCKS_PER_VISIT: usize = 72;
/// The visits' worth of clocks that go to the events.
const DISPATCH_VISITS: u32 = 4;

const _: () = assert!(DISPATCH_CLOCKS + 8 <= DISPATCH_VISITS as usize * CLOCKS_PER_VISIT);
const _: () = assert!(GLIDE_CLOCKS + 6 <= CLOCKS_PER_VISIT);

/// The timetable of a sample period: the events, then a visit to each voice's settings, then the
/// step that starts the engine and the oscillators. It runs whether or not there is a run.
#[derive(LogicBlock, Default)]
pub struct Round {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, bool>,
    /// Makes `voice` race through every voice, so that all are cleared at once.
    pub clearing: Signal<In, bool>,
    /// The voice of the event at the front of the queue.
    pub event_voice: Signal<In, Word<3>>,
    /// That voice a clock later while events are applied, and then each voice in turn.
    pub voice: Signal<Out, Word<3>>,
    /// The same as one bit of eight, a clock later still.
    pub voice_bit: Signal<Out, Word<8>>,
    /// Three clocks after `voice` has moved on.
    pub visit: Signal<Out, bool>,
    pub step: Signal<Out, bool>,
    last_clock: Value<7, { CLOCKS_PER_VISIT as u64 - 1 }>,
    first_turn: Value<4, { 16 - DISPATCH_VISITS as u64 }>,
    voices: Parameter<Word<4>>,
    beat: Reg<Word<7>>,
    /// Negative during the events, and the number of voices after the last visit.
    turn: Reg<Word<4>>,
    visiting: Reg<bool>,
    selected: Reg<Word<3>>,
    selected_bit: Reg<Word<8>>,
    visits: Reg<bool>,
    steps: Reg<bool>,
}

impl Round {
    pub fn new(voices: u32) -> Self {
        Self {
            voices: Parameter::new(voices),
            ..Self::default()
        }
    }
}

impl Logic for Round {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, beat, turn);
        clock!(self, clock, visiting, selected, selected_bit, visits, steps);
        self.steps.d.next = false;
        if self.tick.val() {
            self.beat.d.next = 0.into();
            self.turn.d.next = self.first_turn.val();
        } else if self.beat.q.val() == self.last_clock.val() {
            self.beat.d.next = 0.into();
            self.turn.d.next = self.turn.q.val() + 1;
        } else if self.turn.q.val() != self.voices.val() {
            self.beat.d.next = self.beat.q.val() + 1;
        } else {
            self.steps.d.next = self.visiting.q.val();
        }
        self.visiting.d.next = self.turn.q.val() < self.voices.val();
        self.selected.d.next = self.event_voice.val();
        if self.clearing.val() {
            self.selected.d.next = self.selected.q.val() + 1;
        } else if self.turn.q.val() < self.voices.val() {
            self.selected.d.next = self.turn.q.val().get_bits::<3>(0);
        }
        self.selected_bit.d.next = bits::<8>(true) << self.selected.q.val();
        self.visits.d.next = self.visiting.q.val() && self.beat.q.val() == 3;
        self.voice.next = self.selected.q.val();
        self.voice_bit.next = self.selected_bit.q.val();
        self.visit.next = self.visits.q.val();
        self.step.next = self.steps.q.val();
    }
}
