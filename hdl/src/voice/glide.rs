use crate::dsp::SerialMultiplier;
use crate::kit::*;
use hasy_golden::protocol::code;

/// Clocks from `advance` until the step has been stored.
pub const GLIDE_CLOCKS: usize = 64;

/// One setting of every voice. It stays from its least value to under 2⁶⁰.
#[derive(LogicBlock, Default)]
pub struct Glide {
    pub clock: Signal<In, Clock>,
    /// The voice that every other input is for. `value` and `gliding` follow it by a clock.
    pub voice: Signal<In, Word<3>>,
    /// Restores the initial value.
    pub clear: Signal<In, bool>,
    /// Applies an event. It must not come while a step is under way.
    pub load: Signal<In, bool>,
    pub load_action: Signal<In, Word<2>>,
    pub load_value: Signal<In, Word<61>>,
    /// Takes one step of the glide. `voice` must stay put meanwhile.
    pub advance: Signal<In, bool>,
    pub value: Signal<Out, Word<60>>,
    pub gliding: Signal<Out, bool>,
    /// A glide's step was within the range, and is being stored.
    pub moved: Signal<Out, bool>,
    /// The voice that the last three outputs show, a clock later.
    pub shown_voice: Signal<In, Word<3>>,
    pub shown_value: Signal<Out, Word<60>>,
    pub shown_step: Signal<Out, Word<61>>,
    pub shown_action: Signal<Out, Word<2>>,
    initial_value: Parameter<Word<60>>,
    least: Parameter<Word<60>>,
    set: Value<2, { code::SET as u64 }>,
    exponential: Value<2, { code::EXPONENTIAL as u64 }>,
    high_bits: Signal<Local, Word<60>>,
    change: Signal<Local, Word<61>>,
    values: RegisterFile<60>,
    /// The action above the step.
    steps: RegisterFile<63>,
    is_exponential: Reg<bool>,
    growth: SerialMultiplier<61, 60>,
    /// The top bit is set both under 0 and from 2⁶⁰.
    candidate: Reg<Word<61>>,
    candidate_ready: Reg<bool>,
    accepted: Reg<bool>,
}

impl Glide {
    /// `least` is 0 or a power of two.
    pub fn new(voices: u32, initial: u64, least: u64) -> Self {
        Self {
            initial_value: Parameter::new(initial),
            least: Parameter::new(least),
            values: RegisterFile::new(voices),
            steps: RegisterFile::new(voices),
            growth: SerialMultiplier::new(),
            ..Self::default()
        }
    }
}

impl Logic for Glide {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, values, steps, is_exponential, growth);
        clock!(self, clock, candidate, candidate_ready, accepted);
        self.values.address.next = self.voice.val();
        self.steps.address.next = self.voice.val();
        self.value.next = self.values.read_back.val();
        self.gliding.next = self.steps.read_back.val().get_bits::<2>(61) != self.set.val();
        self.is_exponential.d.next =
            self.steps.read_back.val().get_bits::<2>(61) == self.exponential.val();

        self.change.next = self.steps.read_back.val().get_bits::<61>(0);
        self.growth.start.next = self.advance.val();
        self.growth.multiplicand.next = self.change.val();
        self.growth.multiplier.next = self.values.read_back.val();
        if self.is_exponential.q.val() {
            self.change.next = self.growth.high.val();
        }
        self.candidate.d.next = bits::<61>(self.values.read_back.val()) + self.change.val();
        self.candidate_ready.d.next = self.growth.done.val() && self.gliding.val();
        self.high_bits.next = self.candidate.q.val().get_bits::<60>(0) & -self.least.val();
        self.accepted.d.next = self.candidate_ready.q.val()
            && !self.candidate.q.val().get_bit(60)
            && (self.high_bits.val().any() || !self.least.val().any());
        self.moved.next = self.accepted.q.val();

        self.values.write.next = self.clear.val()
            || self.accepted.q.val()
            || (self.load.val() && self.load_action.val() == self.set.val());
        self.steps.write.next = self.clear.val() || self.load.val();
        self.values.write_data.next = self.load_value.val().get_bits::<60>(0);
        self.steps.write_data.next =
            (bits::<63>(self.load_action.val()) << 61) | bits::<63>(self.load_value.val());
        if self.clear.val() {
            self.values.write_data.next = self.initial_value.val();
        } else if self.accepted.q.val() {
            self.values.write_data.next = self.candidate.q.val().get_bits::<60>(0);
        }
        if self.clear.val() || self.load_action.val() == self.set.val() {
            self.steps.write_data.next = bits::<63>(self.set.val()) << 61;
        }

        self.values.read_address.next = self.shown_voice.val();
        self.steps.read_address.next = self.shown_voice.val();
        self.shown_value.next = self.values.read_data.val();
        self.shown_step.next = self.steps.read_data.val().get_bits::<61>(0);
        self.shown_action.next = self.steps.read_data.val().get_bits::<2>(61);
    }
}
