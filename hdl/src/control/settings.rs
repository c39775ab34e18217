//! The registers that the host writes, but for the event queue's own.

use crate::kit::*;
use hasy_golden::protocol::map;

/// SCRATCH, RUN and CAPTURE_LIMIT as a target of the bus. Each changes two clocks after `write`.
#[derive(LogicBlock, Default)]
pub struct Settings {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, bool>,
    pub address: Signal<In, Word<24>>,
    pub write: Signal<In, bool>,
    pub write_data: Signal<In, Word<32>>,
    pub accepts: Signal<Out, bool>,
    pub scratch: Signal<Out, Word<32>>,
    pub run: Signal<Out, bool>,
    pub capture_limit: Signal<Out, Word<32>>,
    /// One clock for each reset or write of 0 to RUN, even if no run was going.
    pub stopped: Signal<Out, bool>,
    data: Reg<Word<32>>,
    writing: Reg<bool>,
    at_scratch: Reg<bool>,
    at_run: Reg<bool>,
    at_limit: Reg<bool>,
    acceptable: Reg<bool>,
    scratch_word: Reg<Word<32>>,
    running: Reg<bool>,
    stopping: Reg<bool>,
    limit: Reg<Word<32>>,
    scratch_address: Value<24, { map::SCRATCH as u64 }>,
    run_address: Value<24, { map::RUN as u64 }>,
    limit_address: Value<24, { map::CAPTURE_LIMIT as u64 }>,
}

impl Logic for Settings {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, scratch_word, running, limit);
        clock!(self, clock, data, writing, at_scratch, at_run, at_limit);
        clock!(self, clock, acceptable, stopping);
        self.data.d.next = self.write_data.val();
        self.writing.d.next = self.write.val();
        self.at_scratch.d.next = self.address.val() == self.scratch_address.val();
        self.at_run.d.next = self.address.val() == self.run_address.val();
        self.at_limit.d.next = self.address.val() == self.limit_address.val();

        self.acceptable.d.next = self.at_scratch.q.val()
            || self.at_limit.q.val()
            || (self.at_run.q.val() && self.data.q.val().get_bits::<31>(1) == 0);
        self.stopping.d.next = false;
        if self.writing.q.val() && self.at_scratch.q.val() {
            self.scratch_word.d.next = self.data.q.val();
        }
        if self.writing.q.val() && self.at_run.q.val() {
            self.running.d.next = self.data.q.val().get_bit(0);
            self.stopping.d.next = !self.data.q.val().get_bit(0);
        }
        if self.writing.q.val() && self.at_limit.q.val() {
            self.limit.d.next = self.data.q.val();
        }
        if self.reset.val() {
            self.writing.d.next = false;
            self.scratch_word.d.next = 0.into();
            self.running.d.next = false;
            self.stopping.d.next = true;
            self.limit.d.next = 0.into();
        }

        self.accepts.next = self.acceptable.q.val();
        self.scratch.next = self.scratch_word.q.val();
        self.run.next = self.running.q.val();
        self.capture_limit.next = self.limit.q.val();
        self.stopped.next = self.stopping.q.val();
    }
}
