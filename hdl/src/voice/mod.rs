//! The voices: events in, samples out. The engine is beside them, on an [`EngineDriver`].
//!
//! ```text
//! dispatcher ─► settings ─┬─► scheduler ─► engine ─┐
//!                         └─► launcher ────────► additive oscillators ─► mixer
//! ```

mod additive;
mod dispatcher;
mod glide;
mod launcher;
mod mixer;
mod round;
mod scheduler;
mod settings;
#[cfg(test)]
mod tests;

use crate::engine::EngineDriver;
use crate::kit::*;
use crate::voice_port::VoicePort;
use additive::Additive;
use dispatcher::Dispatcher;
use hasy_golden::Build;
use launcher::Launcher;
use mixer::Mixer;
use round::Round;
use scheduler::Scheduler;
use settings::Settings;

/// In each sample period: apply the events, then glide and sum the harmonics.
#[derive(LogicBlock, Default)]
pub struct Voices {
    pub clock: Signal<In, Clock>,
    pub port: VoicePort,
    pub engine: EngineDriver,
    voice_bits: Vec<Parameter<Word<8>>>,
    first_bank_bits: Vec<Parameter<Word<16>>>,
    oscillator_bits: Vec<Parameter<Word<4>>>,
    committed_banks: Signal<Local, Word<16>>,
    second_bank: Signal<Local, bool>,
    first_shown_bank: Signal<Local, Word<4>>,
    advances: Signal<Local, bool>,
    /// A run waits for a whole sample period, in which whatever the last one began drains away.
    rested: Reg<bool>,
    running: Reg<bool>,
    stopped: Reg<bool>,
    ticked: Reg<bool>,
    /// The events of this sample index have been applied, and time has not moved on since.
    dispatched: Reg<bool>,
    /// The scheduler had started when this sample period began.
    time_moves: Reg<bool>,
    dispatcher: Dispatcher,
    round: Round,
    settings: Settings,
    scheduler: Scheduler,
    transforming: Reg<bool>,
    follower_bank: Reg<Word<4>>,
    banks_in_use: Reg<Word<16>>,
    banks_shown: Reg<Word<2>>,
    cycles: Reg<Word<20>>,
    transform_cycles: Reg<Word<20>>,
    writes: Reg<Word<4>>,
    write_address: Reg<Word<11>>,
    write_data: Reg<Word<54>>,
    launcher: Launcher,
    oscillators: Vec<Additive>,
    mixer: Mixer,
}

impl Voices {
    pub fn new(build: Build) -> Self {
        let voices = build.voices();
        let pairs = 0..voices.div_ceil(2);
        Self {
            voice_bits: (0..voices)
                .map(|voice| Parameter::new(1u32 << voice))
                .collect(),
            first_bank_bits: (0..voices)
                .map(|voice| Parameter::new(1u32 << (2 * voice)))
                .collect(),
            oscillator_bits: pairs
                .clone()
                .map(|pair| Parameter::new(1u32 << pair))
                .collect(),
            dispatcher: Dispatcher::new(voices),
            round: Round::new(voices),
            settings: Settings::new(voices),
            scheduler: Scheduler::new(build),
            launcher: Launcher::new(build),
            oscillators: pairs
                .map(|pair| Additive::new((voices - 2 * pair).min(2)))
                .collect(),
            mixer: Mixer::new(voices),
            ..Self::default()
        }
    }
}

impl Logic for Voices {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            rested,
            running,
            dispatched,
            time_moves,
            transforming,
            transform_cycles
        );
        clock!(
            self, clock, stopped, ticked, dispatcher, round, settings, scheduler, launcher, mixer
        );
        clock!(
            self,
            clock,
            follower_bank,
            banks_in_use,
            banks_shown,
            cycles,
            writes,
            write_address,
            write_data
        );
        self.ticked.d.next = self.port.tick.val();
        self.stopped.d.next = !self.running.q.val();
        if !self.port.run.val() {
            self.rested.d.next = false;
            self.running.d.next = false;
        } else if self.port.tick.val() {
            self.rested.d.next = true;
            self.running.d.next = self.rested.q.val();
        }
        if self.ticked.q.val() {
            self.time_moves.d.next = self.scheduler.started.val();
            self.dispatched.d.next = !self.scheduler.started.val();
        }

        self.dispatcher.running.next = self.running.q.val();
        self.dispatcher.tick.next = self.ticked.q.val() && !self.dispatched.q.val();
        self.dispatcher.event_valid.next = self.port.event_valid.val();
        self.dispatcher.event_time.next = self.port.event_time.val();
        self.dispatcher.event_control.next = self.port.event_control.val();
        self.dispatcher.event_value.next = self.port.event_value.val();
        self.port.event_pop.next = self.dispatcher.pop.val();
        self.port.time.next = self.dispatcher.run_time.val();
        self.port.late_events.next = self.dispatcher.late_events.val();
        self.port.bad_events.next = self.dispatcher.bad_events.val();

        self.round.tick.next = self.ticked.q.val();
        self.round.clearing.next = self.stopped.q.val();
        self.round.event_voice.next = self.port.event_control.val().get_bits::<3>(16);
        self.advances.next = self.round.visit.val() && self.time_moves.q.val();
        self.settings.clear.next = self.stopped.q.val();
        self.settings.voice.next = self.round.voice.val();
        self.settings.voice_bit.next = self.round.voice_bit.val();
        self.settings.apply.next = self.dispatcher.apply.val();
        self.settings.action.next = self.port.event_control.val().get_bits::<2>(8);
        self.settings.value.next = self.port.event_value.val().get_bits::<61>(0);
        self.settings.advance.next = self.advances.val();

        self.settings.shown_voice.next = self.port.shown_voice.val();
        self.port.mode.next = self.settings.shown_mode.val();
        self.port.bank.next = self.settings.shown_bank.val();
        self.port.pitch.next = self.settings.shown_values[0].val();
        self.port.pitch_step.next = self.settings.shown_steps[0].val();
        self.port.pitch_action.next = self.settings.shown_actions[0].val();
        self.port.ratio.next = self.settings.shown_values[1].val();
        self.port.ratio_step.next = self.settings.shown_steps[1].val();
        self.port.ratio_action.next = self.settings.shown_actions[1].val();
        self.port.gain.next = self.settings.shown_values[2].val();
        self.port.gain_step.next = self.settings.shown_steps[2].val();
        self.port.gain_action.next = self.settings.shown_actions[2].val();

        self.scheduler.running.next = self.running.q.val();
        self.scheduler.voice.next = self.round.voice.val();
        self.scheduler.voice_bit.next = self.round.voice_bit.val();
        self.scheduler.touched.next = self.settings.touched.val();
        self.scheduler.moved.next = self.settings.ratio_moved.val();
        self.scheduler.visit.next = self.round.visit.val();
        self.scheduler.audible.next = self.settings.audible.val();
        self.scheduler.mode.next = self.settings.mode.val();
        self.scheduler.bank.next = self.settings.bank.val();
        self.scheduler.ratio.next = self.settings.ratio.val();
        self.scheduler.step.next = self.round.step.val();

        self.engine.enable.next = self.running.q.val();
        self.engine.start.next = self.scheduler.start.val();
        self.engine.mode.next = self.scheduler.transform_mode.val();
        self.engine.ratio.next = self.scheduler.transform_ratio.val();
        self.engine.follower_a.next = self.port.follower_a.val();
        self.engine.follower_b.next = self.port.follower_b.val();
        self.follower_bank.d.next = (bits::<4>(self.scheduler.transform_voice.val()) << 1)
            | bits::<4>(self.scheduler.transform_bank.val());
        self.port.follower_bank.next = self.follower_bank.q.val();
        self.port.follower_index.next = self.engine.follower_index.val();

        self.cycles.d.next = self.cycles.q.val() + 1;
        if self.scheduler.start.val() {
            self.transforming.d.next = true;
            self.cycles.d.next = 1.into();
        } else if self.engine.done.val() && self.transforming.q.val() {
            self.transforming.d.next = false;
            self.transform_cycles.d.next = self.cycles.q.val();
        }
        self.port.transform_cycles.next = self.transform_cycles.q.val();
        self.committed_banks.next = 0.into();
        for i in 0..self.voice_bits.len() {
            self.second_bank.next = (self.settings.banks.val() & self.voice_bits[i].val()).any();
            self.committed_banks.next = self.committed_banks.val()
                | (self.first_bank_bits[i].val() << bits::<1>(self.second_bank.val()));
        }
        self.banks_in_use.d.next = self.committed_banks.val()
            | (bits::<16>(self.transforming.q.val()) << self.follower_bank.q.val());
        self.port.banks_in_use.next = self.banks_in_use.q.val();
        self.first_shown_bank.next = bits::<4>(self.port.shown_voice.val()) << 1;
        self.banks_shown.d.next =
            bits::<2>(self.banks_in_use.q.val() >> self.first_shown_bank.val());
        self.port.shown_banks_in_use.next = self.banks_shown.q.val();

        self.writes.d.next = bits::<4>(self.engine.write.val())
            << self.scheduler.transform_voice.val().get_bits::<2>(1);
        self.write_address.d.next = (bits::<11>(self.scheduler.transform_voice.val().get_bit(0))
            << 10)
            | (bits::<11>(
                ((self.scheduler.sounding_halves.val() >> self.scheduler.transform_voice.val())
                    & 1)
                    == 0,
            ) << 9)
            | bits::<11>(self.engine.synced_index.val());
        self.write_data.d.next =
            (bits::<54>(self.engine.synced_b.val()) << 27) | bits::<54>(self.engine.synced_a.val());

        self.launcher.running.next = self.running.q.val();
        self.launcher.push.next = self.advances.val();
        self.launcher.voice.next = self.round.voice.val();
        self.launcher.pitch.next = self.settings.pitch.val();
        self.launcher.gain.next = self.settings.gain.val();
        self.launcher.resets_phase.next = self.settings.resets_phase.val();
        self.launcher.step.next = self.round.step.val() && self.time_moves.q.val();
        self.launcher.sounding_halves.next = self.scheduler.sounding_halves.val();
        self.launcher.have_harmonics.next = self.scheduler.have_harmonics.val();
        self.launcher.sounding_mirrored.next = self.scheduler.sounding_mirrored.val();

        self.mixer.running.next = self.running.q.val();
        self.mixer.take.next = false;
        self.mixer.sum.next = self.oscillators[0].sum.val();
        self.mixer.gain.next = self.oscillators[0].gain.val();
        for i in 0..self.oscillators.len() {
            clock!(self, clock, oscillators[i]);
            self.oscillators[i].write.next =
                (self.writes.q.val() & self.oscillator_bits[i].val()).any();
            self.oscillators[i].write_address.next = self.write_address.q.val();
            self.oscillators[i].write_data.next = self.write_data.q.val();
            self.oscillators[i].start.next =
                (self.launcher.start.val() & self.oscillator_bits[i].val()).any();
            self.oscillators[i].tone.next = self.launcher.tone.val();
            if self.oscillators[i].done.val() {
                self.mixer.take.next = true;
                self.mixer.sum.next = self.oscillators[i].sum.val();
                self.mixer.gain.next = self.oscillators[i].gain.val();
            }
        }
        self.port.sample.next = self.mixer.sample.val();
        self.port.clipped.next = self.mixer.clipped.val();
        self.port.sounding.next = self.mixer.sounding.val();

        if !self.running.q.val() {
            self.dispatched.d.next = false;
            self.time_moves.d.next = false;
            self.transforming.d.next = false;
            self.banks_in_use.d.next = 0.into();
        }
    }
}
