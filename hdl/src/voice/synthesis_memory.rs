use crate::kit::*;

/// Two banks of synced harmonics: one sounds while the engine fills the other.
#[derive(LogicBlock, Default)]
pub struct SynthesisMemory {
    pub clock: Signal<In, Clock>,
    pub swap: Signal<In, bool>,
    pub write: Signal<In, bool>,
    pub write_index: Signal<In, Word<9>>,
    pub write_a: Signal<In, Word<27>>,
    pub write_b: Signal<In, Word<27>>,
    pub read_index: Signal<In, Word<9>>,
    /// Two clocks after `read_index`.
    pub a: Signal<Out, Word<27>>,
    pub b: Signal<Out, Word<27>>,
    sounding_bank: Reg<bool>,
    banks: Ram<10, 54>,
}

impl Logic for SynthesisMemory {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sounding_bank, banks);
        self.sounding_bank.d.next = self.sounding_bank.q.val() ^ self.swap.val();
        self.banks.write.next = self.write.val();
        self.banks.write_address.next = ((bits::<10>(self.sounding_bank.q.val()) ^ 1) << 9)
            | bits::<10>(self.write_index.val());
        self.banks.write_data.next =
            (bits::<54>(self.write_b.val()) << 27) | bits::<54>(self.write_a.val());
        self.banks.read_address.next =
            (bits::<10>(self.sounding_bank.q.val()) << 9) | bits::<10>(self.read_index.val());
        self.a.next = self.banks.read_data.val().get_bits::<27>(0);
        self.b.next = self.banks.read_data.val().get_bits::<27>(27);
    }
}
