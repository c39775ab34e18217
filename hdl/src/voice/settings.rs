use super::glide::Glide;
use crate::kit::*;
use hasy_golden::Ratio;
use hasy_golden::protocol::code;

/// What events have set, for every voice. The outputs follow `voice` by two clocks.
#[derive(LogicBlock, Default)]
pub struct Settings {
    pub clock: Signal<In, Clock>,
    /// Restores the voice's initial values.
    pub clear: Signal<In, bool>,
    pub voice: Signal<In, Word<3>>,
    pub voice_bit: Signal<In, Word<8>>,
    /// The bit whose number is an event's target.
    pub apply: Signal<In, Word<6>>,
    pub action: Signal<In, Word<2>>,
    pub value: Signal<In, Word<61>>,
    /// Moves the voice on to the next sample.
    pub advance: Signal<In, bool>,
    pub mode: Signal<Out, Word<2>>,
    pub bank: Signal<Out, bool>,
    pub resets_phase: Signal<Out, bool>,
    /// The bits that sound.
    pub pitch: Signal<Out, Word<48>>,
    pub ratio: Signal<Out, Word<36>>,
    pub gain: Signal<Out, Word<32>>,
    /// The gain is not 0, or is gliding.
    pub audible: Signal<Out, bool>,
    /// With `apply`: the voice needs a new transform.
    pub touched: Signal<Out, bool>,
    pub ratio_moved: Signal<Out, bool>,
    /// Each voice's committed bank.
    pub banks: Signal<Out, Word<8>>,
    pub shown_voice: Signal<In, Word<3>>,
    pub shown_mode: Signal<Out, Word<2>>,
    pub shown_bank: Signal<Out, bool>,
    /// Of the pitch, the ratio and the gain.
    pub shown_values: [Signal<Out, Word<60>>; 3],
    pub shown_steps: [Signal<Out, Word<61>>; 3],
    pub shown_actions: [Signal<Out, Word<2>>; 3],
    ratio_bit: Offset<{ code::RATIO as usize }>,
    mode_bit: Offset<{ code::MODE as usize }>,
    bank_bit: Offset<{ code::BANK as usize }>,
    phase_bit: Offset<{ code::PHASE as usize }>,
    glide_bits: [Parameter<Word<6>>; 3],
    /// Indexed by the target's code.
    glides: [Glide; 3],
    modes: RegisterFile<2>,
    committed: Reg<Word<8>>,
    bank_shown: Reg<bool>,
    resets: Reg<Word<8>>,
    is_audible: Reg<bool>,
}

impl Settings {
    pub fn new(voices: u32) -> Self {
        const { assert!(code::PITCH == 0 && code::RATIO == 1 && code::GAIN == 2) };
        let ranges = [(0, 0), (Ratio::ONE.to_bits(), Ratio::MIN.to_bits()), (0, 0)];
        Self {
            glide_bits: [1u8, 2, 4].map(Parameter::new),
            glides: ranges.map(|(initial, least)| Glide::new(voices, initial, least)),
            modes: RegisterFile::new(voices),
            ..Self::default()
        }
    }
}

impl Logic for Settings {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, committed, resets);
        clock!(self, clock, modes, bank_shown, is_audible);
        for i in 0..3 {
            clock!(self, clock, glides[i]);
            self.glides[i].voice.next = self.voice.val();
            self.glides[i].clear.next = self.clear.val();
            self.glides[i].load.next = (self.apply.val() & self.glide_bits[i].val()).any();
            self.glides[i].load_action.next = self.action.val();
            self.glides[i].load_value.next = self.value.val();
            self.glides[i].advance.next = self.advance.val();
            self.glides[i].shown_voice.next = self.shown_voice.val();
            self.shown_values[i].next = self.glides[i].shown_value.val();
            self.shown_steps[i].next = self.glides[i].shown_step.val();
            self.shown_actions[i].next = self.glides[i].shown_action.val();
        }
        self.pitch.next = self.glides[0].value.val().get_bits::<48>(12);
        self.ratio.next = self.glides[1].value.val().get_bits::<36>(24);
        self.gain.next = self.glides[2].value.val().get_bits::<32>(28);
        self.ratio_moved.next = self.glides[1].moved.val();
        self.is_audible.d.next = self.gain.val().any() || self.glides[2].gliding.val();
        self.audible.next = self.is_audible.q.val();

        self.modes.address.next = self.voice.val();
        self.modes.write.next = self.clear.val() || self.apply.val().get_bit(self.mode_bit.val());
        self.modes.write_data.next = self.value.val().get_bits::<2>(0);
        if self.apply.val().get_bit(self.bank_bit.val()) {
            self.committed.d.next = self.committed.q.val() & !self.voice_bit.val();
            if self.value.val().get_bit(0) {
                self.committed.d.next = self.committed.q.val() | self.voice_bit.val();
            }
        }
        if self.apply.val().get_bit(self.phase_bit.val()) {
            self.resets.d.next = self.resets.q.val() | self.voice_bit.val();
        } else if self.advance.val() {
            self.resets.d.next = self.resets.q.val() & !self.voice_bit.val();
        }
        if self.clear.val() {
            self.modes.write_data.next = 0.into();
            self.committed.d.next = 0.into();
            self.resets.d.next = 0xFF.into();
        }
        self.mode.next = self.modes.read_back.val();
        self.bank.next = (self.committed.q.val() & self.voice_bit.val()).any();
        self.resets_phase.next = (self.resets.q.val() & self.voice_bit.val()).any();
        self.banks.next = self.committed.q.val();
        self.touched.next = self.apply.val().get_bit(self.ratio_bit.val())
            || self.apply.val().get_bit(self.mode_bit.val())
            || self.apply.val().get_bit(self.bank_bit.val());

        self.modes.read_address.next = self.shown_voice.val();
        self.shown_mode.next = self.modes.read_data.val();
        self.bank_shown.d.next = ((self.committed.q.val() >> self.shown_voice.val()) & 1).any();
        self.shown_bank.next = self.bank_shown.q.val();
    }
}
