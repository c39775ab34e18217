use crate::engine::{MIRRORED, ModeCode};
use crate::kit::*;
use hasy_golden::Build;

/// Gives the engine to the voices in turn, as the model's sequencer does.
///
/// Each `Word<8>` has a bit for every voice.
#[derive(LogicBlock, Default)]
pub struct Scheduler {
    pub clock: Signal<In, Clock>,
    pub running: Signal<In, bool>,
    pub voice: Signal<In, Word<3>>,
    pub voice_bit: Signal<In, Word<8>>,
    /// An event has changed the voice's mode, bank or ratio.
    pub touched: Signal<In, bool>,
    /// Its ratio has glided on to the next sample's.
    pub moved: Signal<In, bool>,
    /// The next four inputs are the voice's on this sample. The voices come in order.
    pub visit: Signal<In, bool>,
    pub audible: Signal<In, bool>,
    pub mode: Signal<In, Word<2>>,
    pub bank: Signal<In, bool>,
    pub ratio: Signal<In, Word<36>>,
    /// After the last visit.
    pub step: Signal<In, bool>,
    /// Time stands still until every voice that sounds from the start has its harmonics.
    pub started: Signal<Out, bool>,
    /// The clock after a step, which is also when the outputs below change.
    pub start: Signal<Out, bool>,
    pub transform_voice: Signal<Out, Word<3>>,
    pub transform_mode: Signal<Out, Word<2>>,
    pub transform_bank: Signal<Out, bool>,
    pub transform_ratio: Signal<Out, Word<36>>,
    /// The half of its synthesis memory that a voice sounds.
    pub sounding_halves: Signal<Out, Word<8>>,
    pub have_harmonics: Signal<Out, Word<8>>,
    pub sounding_mirrored: Signal<Out, Word<8>>,
    mirrored_code: ModeCode<MIRRORED>,
    last_voice: Parameter<Word<3>>,
    /// The samples of a turn less one, by the octaves that P is under ½.
    turn_lengths: [Parameter<Word<9>>; 3],
    stale: Reg<Word<8>>,
    stale_next_sample: Reg<Word<8>>,
    wants_engine: Reg<bool>,
    takes_lead: Reg<bool>,
    found: Reg<bool>,
    /// The candidate comes after the voice that was served last, so no later one can beat it.
    found_ahead: Reg<bool>,
    next_voice: Reg<Word<3>>,
    next_bit: Reg<Word<8>>,
    next_mode: Reg<Word<2>>,
    next_bank: Reg<bool>,
    next_ratio: Reg<Word<36>>,
    next_length: Reg<Word<9>>,
    samples_until_free: Reg<Word<9>>,
    free: Reg<bool>,
    has_started: Reg<bool>,
    starts: Reg<bool>,
    held_voice: Reg<Word<3>>,
    /// 0 while the engine is idle.
    held_bit: Reg<Word<8>>,
    held_mode: Reg<Word<2>>,
    held_bank: Reg<bool>,
    held_ratio: Reg<Word<36>>,
    halves: Reg<Word<8>>,
    served: Reg<Word<8>>,
    mirrored: Reg<Word<8>>,
}

impl Scheduler {
    pub fn new(build: Build) -> Self {
        let length = |periods| Parameter::new(periods * build.update_period() - 1);
        Self {
            last_voice: Parameter::new(build.voices() - 1),
            turn_lengths: build.periods_per_transform().map(length),
            ..Self::default()
        }
    }
}

impl Logic for Scheduler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            stale,
            stale_next_sample,
            found,
            found_ahead,
            next_voice,
            next_bit
        );
        dff_setup!(
            self,
            clock,
            next_mode,
            next_bank,
            next_ratio,
            samples_until_free,
            has_started
        );
        dff_setup!(
            self, clock, held_voice, held_bit, held_mode, held_bank, held_ratio
        );
        dff_setup!(self, clock, halves, served, mirrored);
        clock!(
            self,
            clock,
            wants_engine,
            takes_lead,
            next_length,
            free,
            starts
        );
        if self.touched.val() {
            self.stale.d.next = self.stale.q.val() | self.voice_bit.val();
        }
        if self.moved.val() {
            self.stale_next_sample.d.next = self.stale_next_sample.q.val() | self.voice_bit.val();
        }

        self.wants_engine.d.next = self.visit.val()
            && self.audible.val()
            && (self.stale.q.val() & self.voice_bit.val()).any();
        self.takes_lead.d.next = self.wants_engine.q.val()
            && !self.found_ahead.q.val()
            && (!self.found.q.val() || self.voice.val() > self.held_voice.q.val());
        if self.takes_lead.q.val() {
            self.found.d.next = true;
            self.found_ahead.d.next = self.voice.val() > self.held_voice.q.val();
            self.next_voice.d.next = self.voice.val();
            self.next_bit.d.next = self.voice_bit.val();
            self.next_mode.d.next = self.mode.val();
            self.next_bank.d.next = self.bank.val();
            self.next_ratio.d.next = self.ratio.val();
        }
        self.next_length.d.next = self.turn_lengths[0].val();
        if self.found.q.val() && !self.next_ratio.q.val().get_bits::<9>(27).any() {
            self.next_length.d.next = self.turn_lengths[2].val();
            if self.next_ratio.q.val().get_bit(26) {
                self.next_length.d.next = self.turn_lengths[1].val();
            }
        }

        self.free.d.next = !self.samples_until_free.q.val().any();
        self.starts.d.next = false;
        if self.step.val() {
            self.found.d.next = false;
            self.found_ahead.d.next = false;
            self.next_bit.d.next = 0.into();
            self.stale_next_sample.d.next = 0.into();
            self.stale.d.next = self.stale.q.val() | self.stale_next_sample.q.val();
            self.samples_until_free.d.next = self.samples_until_free.q.val() - 1;
        }
        if self.step.val() && self.free.q.val() {
            self.halves.d.next = self.halves.q.val() ^ self.held_bit.q.val();
            self.served.d.next = self.served.q.val() | self.held_bit.q.val();
            self.mirrored.d.next = self.mirrored.q.val() & !self.held_bit.q.val();
            if self.held_mode.q.val() == self.mirrored_code.val() {
                self.mirrored.d.next = self.mirrored.q.val() | self.held_bit.q.val();
            }
            self.stale.d.next =
                (self.stale.q.val() & !self.next_bit.q.val()) | self.stale_next_sample.q.val();
            self.held_bit.d.next = self.next_bit.q.val();
            self.samples_until_free.d.next = self.next_length.q.val();
            self.starts.d.next = self.found.q.val();
            if self.found.q.val() {
                self.held_voice.d.next = self.next_voice.q.val();
                self.held_mode.d.next = self.next_mode.q.val();
                self.held_bank.d.next = self.next_bank.q.val();
                self.held_ratio.d.next = self.next_ratio.q.val();
            } else if !self.has_started.q.val() {
                self.has_started.d.next = true;
                self.samples_until_free.d.next = 0.into();
            }
        }

        if !self.running.val() {
            self.stale.d.next = 0xFF.into();
            self.stale_next_sample.d.next = 0.into();
            self.found.d.next = false;
            self.found_ahead.d.next = false;
            self.next_bit.d.next = 0.into();
            self.samples_until_free.d.next = 0.into();
            self.has_started.d.next = false;
            self.starts.d.next = false;
            self.held_voice.d.next = self.last_voice.val();
            self.held_bit.d.next = 0.into();
            self.served.d.next = 0.into();
            self.mirrored.d.next = 0.into();
        }
        self.started.next = self.has_started.q.val();
        self.start.next = self.starts.q.val();
        self.transform_voice.next = self.held_voice.q.val();
        self.transform_mode.next = self.held_mode.q.val();
        self.transform_bank.next = self.held_bank.q.val();
        self.transform_ratio.next = self.held_ratio.q.val();
        self.sounding_halves.next = self.halves.q.val();
        self.have_harmonics.next = self.served.q.val();
        self.sounding_mirrored.next = self.mirrored.q.val();
    }
}
