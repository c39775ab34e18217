//! The phase and the low-pass of what a voice plays. Its twins are `Edge::phase` and `ExactTone::of` in
//! `fixed::exact`.
//!
//! ```text
//! clock  0  3                 36                        69
//!        |  | turns / the ratio | the step / the ratio |
//! ```

use super::low_pass::SLOPE;
use super::window::TURNS;
use crate::dsp::{SerialDivider, divider_latency};
use crate::geometry::RATIO;
use crate::kit::*;
use hasy_golden::internal::RATIO_FRACTION;
use hasy_golden::internal::exact::QUOTIENT_BITS;

pub const QUOTIENT: usize = QUOTIENT_BITS as usize;
const FRACTION: usize = RATIO_FRACTION as usize;

/// What a voice plays on one sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Source {
    /// It is between two pulses.
    pub is_silent: bool,
    /// If not, it is the free follower.
    pub is_edge: bool,
    /// Of the edge, like the ratio.
    pub is_pulsar: bool,
    pub ratio: Word<RATIO>,
    /// The follower's, from the edge's reset.
    pub turns: Word<TURNS>,
    /// What they grow by in a sample.
    pub step: Word<RATIO>,
}

/// The same as the oscillator needs it.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct ExactTone {
    pub is_silent: bool,
    pub is_edge: bool,
    /// Of the fundamental, in turns.
    pub phase: Word<QUOTIENT>,
    /// What each row takes off the position in the low-pass.
    pub slope: Word<SLOPE>,
}

/// Divides the follower's phase and speed by the ratio of the transform that sounds.
#[derive(LogicBlock, Default)]
pub struct ToneMaker {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// One clock.
    pub start: Signal<In, bool>,
    /// From `start` until the next visit.
    pub source: Signal<In, Source>,
    /// From the end of the timetable above, for as long.
    pub tone: Signal<Out, ExactTone>,
    one: Value<RATIO, { 1 << FRACTION }>,
    half_a_follower_turn: Value<TURNS, { 1 << (FRACTION - 1) }>,
    half_a_turn: Value<QUOTIENT, { 1 << (QUOTIENT - 1) }>,
    sign_bit: Offset<{ TURNS - 1 }>,
    turned: Signal<Local, Word<QUOTIENT>>,
    seven_times: Signal<Local, Word<{ QUOTIENT + 3 }>>,
    /// The transform has the middle of a pulse at its start.
    centred: Reg<Word<TURNS>>,
    dividend: Reg<Word<{ RATIO + 1 }>>,
    divisor: Reg<Word<RATIO>>,
    has_centred: Delay<bool, 1>,
    divides_turns: Delay<bool, 1>,
    divides_step: Delay<bool, { divider_latency(QUOTIENT) }>,
    divider: SerialDivider<{ RATIO + 1 }, QUOTIENT>,
    phase: Reg<Word<QUOTIENT>>,
    slope: Reg<Word<SLOPE>>,
}

impl ToneMaker {
    pub fn new() -> Self {
        Self {
            divider: SerialDivider::new(),
            ..Self::default()
        }
    }
}

impl Logic for ToneMaker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase);
        clock!(
            self,
            clock,
            centred,
            dividend,
            divisor,
            has_centred,
            divides_turns,
            divides_step,
            divider,
            slope
        );
        self.has_centred.d.next = self.start.val();
        self.divides_turns.d.next = self.has_centred.q.val();
        self.divides_step.d.next = self.divides_turns.q.val();
        self.centred.d.next = self.source.val().turns;
        self.divisor.d.next = self.source.val().ratio;
        if !self.source.val().is_edge {
            self.centred.d.next = bits::<TURNS>(bits::<FRACTION>(self.source.val().turns));
            self.divisor.d.next = self.one.val();
        } else if self.source.val().is_pulsar {
            self.centred.d.next = self.source.val().turns - self.half_a_follower_turn.val();
        }
        // Ones' complements take no carry chain.
        self.dividend.d.next = bits::<{ RATIO + 1 }>(self.source.val().step);
        if self.has_centred.q.val() {
            self.dividend.d.next = self.centred.q.val().get_bits::<{ RATIO + 1 }>(0);
            if self.centred.q.val().get_bit(self.sign_bit.val()) {
                self.dividend.d.next = !self.centred.q.val().get_bits::<{ RATIO + 1 }>(0);
            }
        }
        self.divider.start.next = self.divides_turns.q.val() || self.divides_step.q.val();
        self.divider.dividend.next = self.dividend.q.val();
        self.divider.divisor.next = bits::<{ RATIO + 1 }>(self.divisor.q.val());

        self.turned.next = self.divider.quotient.val();
        if self.centred.q.val().get_bit(self.sign_bit.val()) {
            self.turned.next = !self.divider.quotient.val();
        }
        // The transform has a hard reset half-way through its period.
        if self.source.val().is_edge && !self.source.val().is_pulsar {
            self.turned.next = self.turned.val() ^ self.half_a_turn.val();
        }
        if self.divides_step.q.val() {
            self.phase.d.next = self.turned.val();
        }
        self.seven_times.next = (bits::<{ QUOTIENT + 3 }>(self.divider.quotient.val()) << 3)
            - bits::<{ QUOTIENT + 3 }>(self.divider.quotient.val());
        self.slope.d.next = self.seven_times.val().get_bits::<SLOPE>(3);

        self.tone.next.is_silent = self.source.val().is_silent;
        self.tone.next.is_edge = self.source.val().is_edge;
        self.tone.next.phase = self.phase.q.val();
        self.tone.next.slope = self.slope.q.val();
    }
}
