use crate::engine::{MIRRORED, ModeCode};
use crate::kit::*;

/// Starts a transform every update period, and a sample every sample period.
///
/// A transform takes a whole update period, so pitch and gain wait as long in a delay line. The
/// settings of one instant then reach the output together.
#[derive(LogicBlock, Default)]
pub struct Scheduler {
    pub clock: Signal<In, Clock>,
    pub running: Signal<In, bool>,
    /// Once a sample period, when the settings are those of the next sample index.
    pub step: Signal<In, bool>,
    pub mode: Signal<In, Word<2>>,
    pub bank: Signal<In, bool>,
    pub ratio: Signal<In, Word<36>>,
    pub pitch: Signal<In, Word<48>>,
    pub gain: Signal<In, Word<32>>,
    /// The clock after a step: swap the synthesis banks and start the engine.
    pub start_transform: Signal<Out, bool>,
    pub transform_mode: Signal<Out, Word<2>>,
    pub transform_bank: Signal<Out, bool>,
    pub transform_ratio: Signal<Out, Word<36>>,
    /// The clock after a step, once the first transform is done.
    pub start_sample: Signal<Out, bool>,
    pub sample_increment: Signal<Out, Word<49>>,
    pub sample_gain: Signal<Out, Word<32>>,
    update_period: Parameter<Word<9>>,
    mirrored: ModeCode<MIRRORED>,
    samples_to_update: Reg<Word<9>>,
    update_due: Reg<bool>,
    transforming: Reg<bool>,
    sounding: Reg<bool>,
    sounding_mirrored: Reg<bool>,
    transform_starts: Reg<bool>,
    sample_starts: Reg<bool>,
    held_mode: Reg<Word<2>>,
    held_bank: Reg<bool>,
    held_ratio: Reg<Word<36>>,
    newest: Reg<Word<9>>,
    oldest: Reg<Word<9>>,
    pitches: Ram<9, 48>,
    gains: Ram<9, 32>,
    increment: Reg<Word<49>>,
    delayed_gain: Reg<Word<32>>,
}

impl Scheduler {
    pub fn new(update_period: u32) -> Self {
        assert!((1..512).contains(&update_period));
        Self {
            update_period: Parameter::new(update_period),
            ..Self::default()
        }
    }
}

impl Logic for Scheduler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            samples_to_update,
            transforming,
            sounding,
            sounding_mirrored
        );
        dff_setup!(
            self,
            clock,
            held_mode,
            held_bank,
            held_ratio,
            newest,
            increment,
            delayed_gain
        );
        clock!(
            self,
            clock,
            update_due,
            transform_starts,
            sample_starts,
            oldest,
            pitches,
            gains
        );
        self.update_due.d.next = !self.samples_to_update.q.val().any();
        self.transform_starts.d.next = false;
        self.sample_starts.d.next = false;
        if !self.running.val() {
            self.samples_to_update.d.next = 0.into();
            self.transforming.d.next = false;
            self.sounding.d.next = false;
        } else if self.step.val() {
            self.newest.d.next = self.newest.q.val() + 1;
            self.samples_to_update.d.next = self.samples_to_update.q.val() - 1;
            self.sample_starts.d.next = self.sounding.q.val();
            if self.update_due.q.val() {
                self.samples_to_update.d.next = self.update_period.val() - 1;
                self.transform_starts.d.next = true;
                self.transforming.d.next = true;
                self.sounding.d.next = self.transforming.q.val();
                self.sample_starts.d.next = self.transforming.q.val();
                self.sounding_mirrored.d.next = self.held_mode.q.val() == self.mirrored.val();
            }
        }
        if self.step.val() && self.update_due.q.val() {
            self.held_mode.d.next = self.mode.val();
            self.held_bank.d.next = self.bank.val();
            self.held_ratio.d.next = self.ratio.val();
        }

        self.oldest.d.next = self.newest.q.val() - self.update_period.val();
        self.pitches.write.next = self.step.val();
        self.pitches.write_address.next = self.newest.q.val();
        self.pitches.write_data.next = self.pitch.val();
        self.pitches.read_address.next = self.oldest.q.val();
        self.gains.write.next = self.step.val();
        self.gains.write_address.next = self.newest.q.val();
        self.gains.write_data.next = self.gain.val();
        self.gains.read_address.next = self.oldest.q.val();
        if self.sample_starts.q.val() {
            self.delayed_gain.d.next = self.gains.read_data.val();
            self.increment.d.next = bits::<49>(self.pitches.read_data.val()) << 1;
            if self.sounding_mirrored.q.val() {
                self.increment.d.next = bits::<49>(self.pitches.read_data.val());
            }
        }

        self.start_transform.next = self.transform_starts.q.val();
        self.transform_mode.next = self.held_mode.q.val();
        self.transform_bank.next = self.held_bank.q.val();
        self.transform_ratio.next = self.held_ratio.q.val();
        self.start_sample.next = self.sample_starts.q.val();
        self.sample_increment.next = self.increment.q.val();
        self.sample_gain.next = self.delayed_gain.q.val();
    }
}
