use crate::dsp::{CORDIC_LATENCY, Cordic, Saturator, Scaler, SerialMultiplier};
use crate::kit::*;
use hasy_golden::HARMONICS;
use hasy_golden::fixed::cordic::INVERSE_GAIN;

/// Clocks from the last harmonic's index until the sum has been scaled.
const SUM_LATENCY: usize = 2 + CORDIC_LATENCY + 1 + INVERSE_GAIN.len();

/// Clocks from `start` to `done`.
pub const ADDITIVE_CLOCKS: usize = HARMONICS + SUM_LATENCY + 33 + 2;

/// Sums the harmonics under Nyquist into one sample, applies the gain, and saturates.
#[derive(LogicBlock, Default)]
pub struct Additive {
    pub clock: Signal<In, Clock>,
    /// Low holds the phase at 0.
    pub running: Signal<In, bool>,
    /// `increment` and `gain` stay put from the clock after this until `done`.
    pub start: Signal<In, bool>,
    /// The fundamental, in 2⁻⁴⁹ turns a sample.
    pub increment: Signal<In, Word<49>>,
    /// With 28 fraction bits.
    pub gain: Signal<In, Word<32>>,
    pub index: Signal<Out, Word<9>>,
    /// Two clocks after `index`.
    pub a: Signal<In, Word<27>>,
    pub b: Signal<In, Word<27>>,
    pub sample: Signal<Out, Word<24>>,
    pub clipped: Signal<Out, bool>,
    pub done: Signal<Out, bool>,
    widened: Signal<Local, Word<32>>,
    reading: Reg<bool>,
    harmonic: Reg<Word<9>>,
    read: Reg<bool>,
    phase: Reg<Word<49>>,
    angle: Reg<Word<42>>,
    /// n times the increment. It stops at Nyquist, so it cannot wrap back under.
    frequency: Reg<Word<50>>,
    arrived: Reg<bool>,
    audible: Delay<bool, CORDIC_LATENCY>,
    cordic: Cordic,
    sum: Reg<Word<41>>,
    scaler: Scaler<41>,
    summed: Delay<bool, SUM_LATENCY>,
    amplifier: SerialMultiplier<41, 32>,
    rounded: Reg<Word<43>>,
    saturator: Saturator<42, 24>,
    finished: Delay<bool, 2>,
}

impl Additive {
    pub fn new() -> Self {
        Self {
            cordic: Cordic::new(),
            scaler: Scaler::new(&INVERSE_GAIN),
            amplifier: SerialMultiplier::new(),
            ..Self::default()
        }
    }
}

impl Logic for Additive {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, reading, harmonic, phase, angle, frequency, sum);
        clock!(
            self, clock, read, arrived, audible, cordic, scaler, summed, amplifier, rounded
        );
        clock!(self, clock, saturator, finished);
        if self.reading.q.val() {
            self.harmonic.d.next = self.harmonic.q.val() + 1;
            self.reading.d.next = !self.harmonic.q.val().all();
        } else {
            self.reading.d.next = self.start.val();
        }
        self.index.next = self.harmonic.q.val();
        self.read.d.next = self.reading.q.val();
        self.summed.d.next = self.harmonic.q.val().all();

        // Turning (a, b) back by θ leaves a cos θ + b sin θ in x.
        self.arrived.d.next = self.read.q.val();
        if !self.read.q.val() {
            self.angle.d.next = 0.into();
            self.frequency.d.next = 0.into();
        } else if !self.frequency.q.val().get_bits::<2>(48).any() {
            self.angle.d.next = self.angle.q.val() - self.phase.q.val().get_bits::<42>(7);
            self.frequency.d.next = self.frequency.q.val() + bits::<50>(self.increment.val());
        }
        self.audible.d.next =
            self.arrived.q.val() && !self.frequency.q.val().get_bits::<2>(48).any();
        self.widened.next = signed_cast(self.a.val()).into();
        self.cordic.x.next = self.widened.val() << 4;
        self.widened.next = signed_cast(self.b.val()).into();
        self.cordic.y.next = self.widened.val() << 4;
        self.cordic.angle.next = self.angle.q.val().get_bits::<30>(12);

        if self.start.val() {
            self.sum.d.next = 0.into();
        } else if self.audible.q.val() {
            self.sum.d.next =
                (signed_cast(self.sum.q.val()) + signed_cast(self.cordic.rotated_x.val())).into();
        }
        self.scaler.value.next = self.sum.q.val();
        self.amplifier.start.next = self.summed.q.val();
        self.amplifier.multiplicand.next = self.scaler.scaled.val();
        self.amplifier.multiplier.next = self.gain.val();
        self.rounded.d.next = ((bits::<43>(self.amplifier.high.val()) << 2)
            | bits::<43>(self.amplifier.low.val().get_bits::<2>(30)))
            + 1;
        self.saturator.value.next = self.rounded.q.val().get_bits::<42>(1);
        self.finished.d.next = self.amplifier.done.val();

        if !self.running.val() {
            self.phase.d.next = 0.into();
        } else if self.finished.q.val() {
            self.phase.d.next = self.phase.q.val() + self.increment.val();
        }
        self.sample.next = self.saturator.limited.val();
        self.clipped.next = self.saturator.saturated.val();
        self.done.next = self.finished.q.val();
    }
}
