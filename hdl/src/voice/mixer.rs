use crate::dsp::{Saturator, Scaler, SerialMultiplier};
use crate::kit::*;
use hasy_golden::fixed::cordic::INVERSE_GAIN;

/// Applies each voice's gain, adds the voices, and saturates once.
#[derive(LogicBlock, Default)]
pub struct Mixer {
    pub clock: Signal<In, Clock>,
    /// Low gives silence, and forgets a sample that is half mixed.
    pub running: Signal<In, bool>,
    /// One voice's sum and gain. They come 64 clocks apart or more.
    pub take: Signal<In, bool>,
    pub sum: Signal<In, Word<41>>,
    pub gain: Signal<In, Word<32>>,
    pub sample: Signal<Out, Word<24>>,
    pub clipped: Signal<Out, bool>,
    /// The run has had its first sample.
    pub sounding: Signal<Out, bool>,
    last_voice: Parameter<Word<3>>,
    amplified: Signal<Local, Word<43>>,
    held_sum: Reg<Word<41>>,
    held_gain: Reg<Word<32>>,
    scaler: Scaler<41>,
    scaled: Delay<bool, { 1 + INVERSE_GAIN.len() }>,
    amplifier: SerialMultiplier<41, 32>,
    voices_mixed: Reg<Word<3>>,
    /// It starts at the half that rounds it.
    mix: Reg<Word<46>>,
    saturator: Saturator<45, 24>,
    finished: Delay<bool, 2>,
    result: Reg<Word<24>>,
    was_clipped: Reg<bool>,
    has_sounded: Reg<bool>,
}

impl Mixer {
    pub fn new(voices: u32) -> Self {
        Self {
            last_voice: Parameter::new(voices - 1),
            scaler: Scaler::new(&INVERSE_GAIN),
            amplifier: SerialMultiplier::new(),
            ..Self::default()
        }
    }
}

impl Logic for Mixer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            held_sum,
            held_gain,
            voices_mixed,
            mix,
            result,
            was_clipped,
            has_sounded
        );
        clock!(self, clock, scaler, scaled, amplifier, saturator, finished);
        if self.take.val() {
            self.held_sum.d.next = self.sum.val();
            self.held_gain.d.next = self.gain.val();
        }
        self.scaler.value.next = self.held_sum.q.val();
        self.scaled.d.next = self.take.val();
        self.amplifier.start.next = self.scaled.q.val();
        self.amplifier.multiplicand.next = self.scaler.scaled.val();
        self.amplifier.multiplier.next = self.held_gain.q.val();
        self.amplified.next = (bits::<43>(self.amplifier.high.val()) << 2)
            | bits::<43>(self.amplifier.low.val().get_bits::<2>(30));
        if self.amplifier.done.val() {
            self.mix.d.next =
                (signed_cast(self.mix.q.val()) + signed_cast(self.amplified.val())).into();
            self.voices_mixed.d.next = self.voices_mixed.q.val() + 1;
        }
        self.finished.d.next =
            self.amplifier.done.val() && self.voices_mixed.q.val() == self.last_voice.val();
        self.saturator.value.next = self.mix.q.val().get_bits::<45>(1);
        if self.finished.q.val() {
            self.result.d.next = self.saturator.limited.val();
            self.was_clipped.d.next = self.saturator.saturated.val();
            self.has_sounded.d.next = true;
        }
        if self.finished.q.val() || !self.running.val() {
            self.mix.d.next = 1.into();
            self.voices_mixed.d.next = 0.into();
        }
        if !self.running.val() {
            self.result.d.next = 0.into();
            self.was_clipped.d.next = false;
            self.has_sounded.d.next = false;
        }
        self.sample.next = self.result.q.val();
        self.clipped.next = self.was_clipped.q.val();
        self.sounding.next = self.has_sounded.q.val();
    }
}
