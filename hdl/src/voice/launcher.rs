use crate::kit::*;
use hasy_golden::Build;

/// What an additive oscillator needs for one voice's sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Tone {
    /// The voice of the oscillator's two, then the half of its synthesis memory.
    pub block: Word<2>,
    /// Minus the phase's top bits.
    pub backward: Word<42>,
    /// The fundamental, in 2⁻⁴⁹ turns a sample.
    pub increment: Word<49>,
    /// With 28 fraction bits.
    pub gain: Word<32>,
}

/// Keeps each voice's phase, and starts its oscillator once a sample.
///
/// A transform takes an update period, so pitch, gain and phase resets wait as long in a delay
/// line. The settings of one instant then reach the output together. Oscillator i starts voice 2i
/// 64i clocks after the step, and voice 2i + 1 another 512 clocks later.
#[derive(LogicBlock, Default)]
pub struct Launcher {
    pub clock: Signal<In, Clock>,
    pub running: Signal<In, bool>,
    /// Takes a voice's settings for the coming step.
    pub push: Signal<In, bool>,
    pub voice: Signal<In, Word<3>>,
    pub pitch: Signal<In, Word<48>>,
    pub gain: Signal<In, Word<32>>,
    pub resets_phase: Signal<In, bool>,
    pub step: Signal<In, bool>,
    pub sounding_halves: Signal<In, Word<8>>,
    pub have_harmonics: Signal<In, Word<8>>,
    pub sounding_mirrored: Signal<In, Word<8>>,
    /// One bit an oscillator. `tone` stays put for some clocks after it.
    pub start: Signal<Out, Word<4>>,
    pub tone: Signal<Out, Tone>,
    update_period: Parameter<Word<9>>,
    voices: Parameter<Word<4>>,
    voice_bits: Parameter<Word<2>>,
    pushed_at: Signal<Local, Word<9>>,
    newest: Reg<Word<9>>,
    oldest: Reg<Word<9>>,
    /// Steps until the delay line is full.
    filling: Reg<Word<9>>,
    launching: Reg<bool>,
    beat: Reg<Word<10>>,
    launched_voice: Reg<Word<4>>,
    launched_bit: Reg<Word<8>>,
    read_at: Reg<Word<9>>,
    /// The reset above the pitch.
    pitches: Ram<9, 49>,
    gains: Ram<9, 32>,
    phases: RegisterFile<49>,
    mirrored: Reg<bool>,
    has_harmonics: Reg<bool>,
    block: Reg<Word<2>>,
    phase: Reg<Word<49>>,
    increment: Reg<Word<49>>,
    delayed_gain: Reg<Word<32>>,
    next_phase: Reg<Word<49>>,
    backward: Reg<Word<42>>,
    due: Reg<bool>,
    starts: Reg<Word<4>>,
    stores: Delay<bool, 8>,
}

impl Launcher {
    pub fn new(build: Build) -> Self {
        let voice_bits = build.voices().next_power_of_two().ilog2();
        assert!((build.update_period() + 2) << voice_bits <= 512);
        Self {
            update_period: Parameter::new(build.update_period()),
            voices: Parameter::new(build.voices()),
            voice_bits: Parameter::new(voice_bits),
            phases: RegisterFile::new(build.voices()),
            ..Self::default()
        }
    }
}

impl Logic for Launcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, newest, oldest, filling, launching, beat);
        clock!(
            self,
            clock,
            launched_voice,
            launched_bit,
            read_at,
            pitches,
            gains,
            phases,
            mirrored
        );
        clock!(
            self,
            clock,
            has_harmonics,
            block,
            phase,
            increment,
            delayed_gain,
            next_phase,
            backward,
            due,
            starts,
            stores
        );
        self.pushed_at.next =
            (self.newest.q.val() << self.voice_bits.val()) | bits::<9>(self.voice.val());
        self.pitches.write.next = self.push.val();
        self.pitches.write_address.next = self.pushed_at.val();
        self.pitches.write_data.next =
            (bits::<49>(self.resets_phase.val()) << 48) | bits::<49>(self.pitch.val());
        self.gains.write.next = self.push.val();
        self.gains.write_address.next = self.pushed_at.val();
        self.gains.write_data.next = self.gain.val();

        self.beat.d.next = self.beat.q.val() + 1;
        if self.beat.q.val().all() {
            self.launching.d.next = false;
        }
        if self.step.val() {
            self.newest.d.next = self.newest.q.val() + 1;
            self.oldest.d.next = self.newest.q.val() - self.update_period.val();
            self.beat.d.next = 0.into();
            self.launching.d.next = !self.filling.q.val().any();
            if self.filling.q.val().any() {
                self.filling.d.next = self.filling.q.val() - 1;
            }
        }
        if !self.running.val() {
            self.filling.d.next = self.update_period.val();
            self.launching.d.next = false;
        }

        // Everything from here follows `beat` freely, and has settled when `due` comes.
        self.launched_voice.d.next = (bits::<4>(self.beat.q.val().get_bits::<3>(6)) << 1)
            | bits::<4>(self.beat.q.val().get_bit(9));
        self.launched_bit.d.next = bits::<8>(true) << self.launched_voice.q.val();
        self.read_at.d.next =
            (self.oldest.q.val() << self.voice_bits.val()) | bits::<9>(self.launched_voice.q.val());
        self.pitches.read_address.next = self.read_at.q.val();
        self.gains.read_address.next = self.read_at.q.val();
        self.phases.address.next = self.launched_voice.q.val().get_bits::<3>(0);
        self.phases.read_address.next = 0.into();
        self.mirrored.d.next = (self.sounding_mirrored.val() & self.launched_bit.q.val()).any();
        self.has_harmonics.d.next = (self.have_harmonics.val() & self.launched_bit.q.val()).any();
        self.block.d.next = (bits::<2>(self.launched_voice.q.val().get_bit(0)) << 1)
            | bits::<2>((self.sounding_halves.val() & self.launched_bit.q.val()).any());
        self.increment.d.next = self.pitches.read_data.val() << 1;
        if self.mirrored.q.val() {
            self.increment.d.next = bits::<49>(self.pitches.read_data.val().get_bits::<48>(0));
        }
        self.phase.d.next = self.phases.read_back.val();
        if self.pitches.read_data.val().get_bit(48) {
            self.phase.d.next = 0.into();
        }
        self.delayed_gain.d.next = 0.into();
        if self.has_harmonics.q.val() {
            self.delayed_gain.d.next = self.gains.read_data.val();
        }
        self.next_phase.d.next = self.phase.q.val() + self.increment.q.val();
        self.backward.d.next = -self.phase.q.val().get_bits::<42>(7);

        self.due.d.next = self.launching.q.val()
            && self.launched_voice.q.val() < self.voices.val()
            && self.beat.q.val().get_bits::<6>(0) == 4;
        self.starts.d.next =
            bits::<4>(self.due.q.val()) << self.launched_voice.q.val().get_bits::<2>(1);
        self.stores.d.next = self.due.q.val();
        self.phases.write.next = self.stores.q.val();
        self.phases.write_data.next = self.next_phase.q.val();
        self.start.next = self.starts.q.val();
        self.tone.next.block = self.block.q.val();
        self.tone.next.backward = self.backward.q.val();
        self.tone.next.increment = self.increment.q.val();
        self.tone.next.gain = self.delayed_gain.q.val();
    }
}
