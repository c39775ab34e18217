//! The two banks of follower coefficients.

use crate::kit::*;
use hasy_golden::{HARMONICS, protocol::map};

const BANK_BIT: usize = map::FOLLOWER_BANK_STRIDE.ilog2() as usize;
const DECODED_BITS: u64 = (1 << BANK_BIT) | (2 * HARMONICS as u64 - 1);

/// A target of the bus, with a second port for the voice. Coefficients are 24 bits, signed.
///
/// A bank is never written on a clock on which it is in use, even with a word that was accepted
/// before. Such a word is dropped, and `accepts` is low for it.
#[derive(LogicBlock, Default)]
pub struct FollowerMemory {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Word<24>>,
    pub write: Signal<In, bool>,
    pub write_data: Signal<In, Word<32>>,
    pub accepts: Signal<Out, bool>,
    pub read_data: Signal<Out, Word<32>>,
    pub banks_in_use: Signal<In, Word<2>>,
    pub bank: Signal<In, bool>,
    pub index: Signal<In, Word<9>>,
    /// Two clocks after `bank` and `index`, like `b`.
    pub a: Signal<Out, Word<24>>,
    pub b: Signal<Out, Word<24>>,
    /// The a coefficients, then the b.
    halves: [DualPortRam<10, 24>; 2],
    selected: Reg<bool>,
    /// The bank, then the harmonic.
    row: Reg<Word<10>>,
    at_b: Reg<bool>,
    data: Reg<Word<32>>,
    writing: Reg<bool>,
    acceptable: Reg<bool>,
    writable: Signal<Local, bool>,
    first_address: Value<24, { map::FOLLOWER as u64 }>,
    other_bits: Value<24, { !DECODED_BITS }>,
    bank_bit: Offset<BANK_BIT>,
}

impl FollowerMemory {
    /// Breaks both halves, to show that a check can fail.
    pub fn stick_bit_high(&mut self, bit: usize) {
        for half in &mut self.halves {
            half.stick_bit_high(bit);
        }
    }
}

impl Logic for FollowerMemory {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, selected, row, at_b, data, writing, acceptable);
        self.selected.d.next =
            (self.address.val() & self.other_bits.val()) == self.first_address.val();
        self.row.d.next = (bits::<10>(self.address.val().get_bit(self.bank_bit.val())) << 9)
            | bits::<10>(self.address.val().get_bits::<9>(1));
        self.at_b.d.next = self.address.val().get_bit(0);
        self.data.d.next = self.write_data.val();
        self.writing.d.next = self.write.val();

        self.writable.next = self.selected.q.val() && !self.banks_in_use.val().get_bit(0);
        if self.row.q.val().get_bit(9) {
            self.writable.next = self.selected.q.val() && !self.banks_in_use.val().get_bit(1);
        }
        self.acceptable.d.next = self.writable.val()
            && (self.data.q.val().get_bits::<9>(23) == 0
                || self.data.q.val().get_bits::<9>(23).all());
        for i in 0..2 {
            self.halves[i].clock.next = self.clock.val();
            self.halves[i].address.next = self.row.q.val();
            self.halves[i].write_data.next = self.data.q.val().get_bits::<24>(0);
            self.halves[i].read_address.next =
                (bits::<10>(self.bank.val()) << 9) | bits::<10>(self.index.val());
        }
        self.halves[0].write.next =
            self.writing.q.val() && self.writable.val() && !self.at_b.q.val();
        self.halves[1].write.next =
            self.writing.q.val() && self.writable.val() && self.at_b.q.val();

        self.accepts.next = self.acceptable.q.val();
        self.read_data.next = 0.into();
        if self.selected.q.val() {
            self.read_data.next = signed_cast(self.halves[0].read_back.val()).into();
            if self.at_b.q.val() {
                self.read_data.next = signed_cast(self.halves[1].read_back.val()).into();
            }
        }
        self.a.next = self.halves[0].read_data.val();
        self.b.next = self.halves[1].read_data.val();
    }
}
