use crate::dsp::SerialMultiplier;
use crate::kit::*;
use hasy_golden::protocol::code;

/// A setting that takes one step of its glide on `advance`, within 64 clocks. It stays from
/// `LEAST` to under 2⁶⁰, and `LEAST` is 0 or a power of two.
#[derive(LogicBlock, Default)]
pub struct Glide<const INITIAL: u64, const LEAST: u64> {
    pub clock: Signal<In, Clock>,
    /// Low holds the initial value.
    pub running: Signal<In, bool>,
    /// Applies an event. It must not come while a step is under way.
    pub load: Signal<In, bool>,
    pub load_action: Signal<In, Word<2>>,
    pub load_value: Signal<In, Word<61>>,
    pub advance: Signal<In, bool>,
    pub value: Signal<Out, Word<60>>,
    pub step: Signal<Out, Word<61>>,
    pub action: Signal<Out, Word<2>>,
    initial_value: Value<60, INITIAL>,
    least: Value<60, LEAST>,
    set: Value<2, { code::SET as u64 }>,
    exponential: Value<2, { code::EXPONENTIAL as u64 }>,
    high_bits: Signal<Local, Word<60>>,
    change: Signal<Local, Word<61>>,
    present: Reg<Word<60>>,
    increment: Reg<Word<61>>,
    latest_action: Reg<Word<2>>,
    is_exponential: Reg<bool>,
    growth: SerialMultiplier<61, 60>,
    /// The top bit is set both under 0 and from 2⁶⁰.
    candidate: Reg<Word<61>>,
    candidate_ready: Reg<bool>,
    accepted: Reg<bool>,
}

impl<const INITIAL: u64, const LEAST: u64> Glide<INITIAL, LEAST> {
    pub fn new() -> Self {
        Self {
            growth: SerialMultiplier::new(),
            ..Self::default()
        }
    }
}

impl<const INITIAL: u64, const LEAST: u64> Logic for Glide<INITIAL, LEAST> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, present, increment, latest_action);
        clock!(
            self,
            clock,
            is_exponential,
            growth,
            candidate,
            candidate_ready,
            accepted
        );
        self.growth.start.next = self.advance.val();
        self.growth.multiplicand.next = self.increment.q.val();
        self.growth.multiplier.next = self.present.q.val();

        self.is_exponential.d.next = self.latest_action.q.val() == self.exponential.val();
        self.change.next = self.increment.q.val();
        if self.is_exponential.q.val() {
            self.change.next = self.growth.high.val();
        }
        self.candidate.d.next = bits::<61>(self.present.q.val()) + self.change.val();
        self.candidate_ready.d.next = self.growth.done.val();
        self.high_bits.next = self.candidate.q.val().get_bits::<60>(0) & -self.least.val();
        self.accepted.d.next = self.candidate_ready.q.val()
            && !self.candidate.q.val().get_bit(60)
            && (self.high_bits.val().any() || !self.least.val().any());

        if !self.running.val() {
            self.present.d.next = self.initial_value.val();
            self.increment.d.next = 0.into();
            self.latest_action.d.next = self.set.val();
        } else if self.load.val() {
            self.latest_action.d.next = self.load_action.val();
            self.increment.d.next = self.load_value.val();
            if self.load_action.val() == self.set.val() {
                self.present.d.next = self.load_value.val().get_bits::<60>(0);
                self.increment.d.next = 0.into();
            }
        } else if self.accepted.q.val() {
            self.present.d.next = self.candidate.q.val().get_bits::<60>(0);
        }
        self.value.next = self.present.q.val();
        self.step.next = self.increment.q.val();
        self.action.next = self.latest_action.q.val();
    }
}
