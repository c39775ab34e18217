use super::launcher::Tone;
use crate::dsp::{CORDIC_LATENCY, Cordic};
use crate::kit::*;
use hasy_golden::HARMONICS;

/// The synthesis memory of up to two voices, and the CORDIC that sums their harmonics under
/// Nyquist. Each voice has two halves: one sounds while the engine fills the other.
#[derive(LogicBlock, Default)]
pub struct Additive {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, bool>,
    /// The block, as in [`Tone`], then the harmonic.
    pub write_address: Signal<In, Word<11>>,
    /// b, then a.
    pub write_data: Signal<In, Word<54>>,
    /// 512 clocks apart or more. `tone` must stay put for two more.
    pub start: Signal<In, bool>,
    pub tone: Signal<In, Tone>,
    pub done: Signal<Out, bool>,
    /// With `done`: 26 fraction bits, and still grown by the CORDIC.
    pub sum: Signal<Out, Word<41>>,
    /// With `done`: the tone's.
    pub gain: Signal<Out, Word<32>>,
    widened: Signal<Local, Word<32>>,
    carried: Signal<Local, Word<41>>,
    memory: Ram<11, 54>,
    block: Reg<Word<2>>,
    reading: Reg<bool>,
    harmonic: Reg<Word<9>>,
    gains: [Reg<Word<32>>; 2],
    begins: Delay<bool, 2>,
    backward: Reg<Word<42>>,
    angle: Reg<Word<42>>,
    increment: Reg<Word<49>>,
    /// n times the increment. It stops at Nyquist, so it cannot wrap back under.
    frequency: Reg<Word<50>>,
    audible: Delay<bool, CORDIC_LATENCY>,
    cordic: Cordic,
    term: Reg<Word<32>>,
    first_term: Delay<bool, { CORDIC_LATENCY + 2 }>,
    total: Reg<Word<41>>,
    summed: Delay<bool, { CORDIC_LATENCY + 4 }>,
}

impl Additive {
    pub fn new(voices: u32) -> Self {
        Self {
            memory: Ram::with_words(2 * HARMONICS * voices as usize),
            cordic: Cordic::new(),
            ..Self::default()
        }
    }
}

impl Logic for Additive {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, block, reading, harmonic, gains[0], gains[1], backward, increment,
            frequency
        );
        clock!(
            self, clock, memory, begins, angle, audible, cordic, term, first_term, total, summed
        );
        self.memory.write.next = self.write.val();
        self.memory.write_address.next = self.write_address.val();
        self.memory.write_data.next = self.write_data.val();
        if self.reading.q.val() {
            self.harmonic.d.next = self.harmonic.q.val() + 1;
        }
        if self.harmonic.q.val().all() {
            self.reading.d.next = false;
            self.gains[1].d.next = self.gains[0].q.val();
        }
        if self.start.val() {
            self.reading.d.next = true;
            self.harmonic.d.next = 0.into();
            self.block.d.next = self.tone.val().block;
            self.gains[0].d.next = self.tone.val().gain;
        }
        self.memory.read_address.next =
            (bits::<11>(self.block.q.val()) << 9) | bits::<11>(self.harmonic.q.val());
        self.summed.d.next = self.harmonic.q.val().all();

        // Turning (a, b) back by θ leaves a cos θ + b sin θ in x.
        self.begins.d.next = self.start.val();
        self.angle.d.next = self.angle.q.val() + self.backward.q.val();
        if !self.frequency.q.val().get_bits::<2>(48).any() {
            self.frequency.d.next = self.frequency.q.val() + bits::<50>(self.increment.q.val());
        }
        if self.begins.q.val() {
            self.backward.d.next = self.tone.val().backward;
            self.angle.d.next = self.tone.val().backward;
            self.increment.d.next = self.tone.val().increment;
            self.frequency.d.next = bits::<50>(self.tone.val().increment);
        }
        self.audible.d.next = !self.frequency.q.val().get_bits::<2>(48).any();
        self.widened.next = signed_cast(self.memory.read_data.val().get_bits::<27>(0)).into();
        self.cordic.x.next = self.widened.val() << 4;
        self.widened.next = signed_cast(self.memory.read_data.val().get_bits::<27>(27)).into();
        self.cordic.y.next = self.widened.val() << 4;
        self.cordic.angle.next = self.angle.q.val().get_bits::<30>(12);

        self.term.d.next = 0.into();
        if self.audible.q.val() {
            self.term.d.next = self.cordic.rotated_x.val();
        }
        self.first_term.d.next = self.begins.q.val();
        self.carried.next = self.total.q.val();
        if self.first_term.q.val() {
            self.carried.next = 0.into();
        }
        self.total.d.next =
            (signed_cast(self.carried.val()) + signed_cast(self.term.q.val())).into();
        self.done.next = self.summed.q.val();
        self.sum.next = self.total.q.val();
        self.gain.next = self.gains[1].q.val();
    }
}
