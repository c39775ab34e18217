//! How far a crossfade has got, and its weight. Its twin is `fixed::stepper::blend`.

use super::crossfade::WEIGHT;
use super::stepper::POSITION;
use crate::dsp::SerialMultiplier;
use crate::kit::*;
use hasy_golden::internal::stepper::CURVE;
use hasy_golden::internal::table::{FRACTION_BITS, GUARD_BITS, SEGMENTS};

const FRACTION: usize = FRACTION_BITS as usize;
const SEGMENT_BITS: usize = clog2(SEGMENTS);
pub const PLACE: usize = SEGMENT_BITS + FRACTION;

/// Clocks from `advance` until the table has been read.
const READ_CLOCKS: usize = 5;
/// Clocks from `advance` until `past_the_middle` and `weight`.
pub const FADER_CLOCKS: usize = READ_CLOCKS + FRACTION + 2;

/// Serves both voices of a pair, one at a time.
#[derive(LogicBlock, Default)]
pub struct Fader {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// It is the pair's second voice.
    pub second: Signal<In, bool>,
    /// The voice is in a crossfade. It changes on the clock after `advance`.
    pub fading: Signal<In, bool>,
    /// One clock: moves the crossfade on, or puts it at `overshoot` if it has yet to begin.
    pub advance: Signal<In, bool>,
    /// How far it moves, from the clock before `advance`.
    pub rate: Signal<In, Word<POSITION>>,
    /// With `advance`: how far a crossfade that begins now has already gone.
    pub overshoot: Signal<In, Word<POSITION>>,
    /// With `advance`: this takes the crossfade past its end.
    pub ends: Signal<Out, bool>,
    /// The new harmonics have the greater share.
    pub past_the_middle: Signal<Out, bool>,
    /// The lesser share, which is 0 outside a crossfade.
    pub weight: Signal<Out, Word<WEIGHT>>,
    end_bit: Offset<POSITION>,
    middle_bit: Offset<{ POSITION - 1 }>,
    place_bit: Offset<{ POSITION - 1 - PLACE }>,
    segment_bit: Offset<FRACTION>,
    guard_bits: Offset<{ GUARD_BITS as usize }>,
    guarded: Signal<Local, Word<21>>,
    positions: RegisterFile<1, POSITION>,
    moved_on: Reg<Word<{ POSITION + 1 }>>,
    /// In the table, from the nearer end.
    place: Reg<Word<PLACE>>,
    /// The curve, in the words of a [`crate::dsp::Table`]. That block would take a multiplier.
    segments: Rom<SEGMENT_BITS, 36>,
    is_read: Delay<bool, READ_CLOCKS>,
    fallen: SerialMultiplier<15, FRACTION>,
    share: Reg<Word<WEIGHT>>,
}

impl Fader {
    pub fn new() -> Self {
        Self {
            segments: Rom::new(CURVE.0.iter().map(|segment| segment.to_bits())),
            fallen: SerialMultiplier::new(),
            ..Self::default()
        }
    }
}

impl Logic for Fader {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self, clock, positions, moved_on, place, segments, is_read, fallen, share
        );
        self.positions.address.next = bits::<1>(self.second.val());
        self.positions.read_address.next = 0.into();
        self.moved_on.d.next = bits::<{ POSITION + 1 }>(self.positions.read_back.val())
            + bits::<{ POSITION + 1 }>(self.rate.val());
        self.ends.next = self.moved_on.q.val().get_bit(self.end_bit.val());
        self.positions.write.next = self.advance.val();
        self.positions.write_data.next = self.overshoot.val();
        if self.fading.val() {
            self.positions.write_data.next = self.moved_on.q.val().get_bits::<POSITION>(0);
        }

        self.place.d.next = self
            .positions
            .read_back
            .val()
            .get_bits::<PLACE>(self.place_bit.val());
        self.past_the_middle.next = false;
        if self
            .positions
            .read_back
            .val()
            .get_bit(self.middle_bit.val())
        {
            self.place.d.next = !self
                .positions
                .read_back
                .val()
                .get_bits::<PLACE>(self.place_bit.val());
            self.past_the_middle.next = self.fading.val();
        }
        self.segments.address.next = self
            .place
            .q
            .val()
            .get_bits::<SEGMENT_BITS>(self.segment_bit.val());
        self.is_read.d.next = self.advance.val();
        self.fallen.start.next = self.is_read.q.val();
        self.fallen.multiplicand.next = self.segments.data.val().get_bits::<15>(21);
        self.fallen.multiplier.next = self.place.q.val().get_bits::<FRACTION>(0);
        self.guarded.next = (signed_cast(self.segments.data.val().get_bits::<21>(0))
            - signed_cast(self.fallen.high.val()))
        .into();
        self.share.d.next = 0.into();
        if self.fading.val() {
            self.share.d.next = self.guarded.val().get_bits::<WEIGHT>(self.guard_bits.val());
        }
        self.weight.next = self.share.q.val();
    }
}
