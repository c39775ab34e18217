//! One oscillator voice: events in, samples out. The engine is beside it, on an [`EngineDriver`].

mod additive;
mod dispatcher;
mod glide;
mod scheduler;
mod synthesis_memory;
#[cfg(test)]
mod tests;

use crate::engine::EngineDriver;
use crate::kit::*;
use crate::voice_port::VoicePort;
use additive::{ADDITIVE_CLOCKS, Additive};
use dispatcher::{DISPATCH_CLOCKS, Dispatcher};
use glide::Glide;
use hasy_golden::protocol::code;
use hasy_golden::{Build, Ratio};
use scheduler::Scheduler;
use synthesis_memory::SynthesisMemory;

/// In each sample period: apply the events, then glide and sum the harmonics.
#[derive(LogicBlock, Default)]
pub struct Voice {
    pub clock: Signal<In, Clock>,
    pub port: VoicePort,
    pub engine: EngineDriver,
    pitch_bit: Offset<{ code::PITCH as usize }>,
    ratio_bit: Offset<{ code::RATIO as usize }>,
    gain_bit: Offset<{ code::GAIN as usize }>,
    mode_bit: Offset<{ code::MODE as usize }>,
    bank_bit: Offset<{ code::BANK as usize }>,
    /// A run waits for a whole sample period, in which whatever the last one began drains away.
    rested: Reg<bool>,
    running: Reg<bool>,
    ticked: Reg<bool>,
    dispatcher: Dispatcher,
    mode: Reg<Word<2>>,
    bank: Reg<bool>,
    pitch: Glide<0, 0>,
    ratio: Glide<{ Ratio::ONE.to_bits() }, { Ratio::MIN.to_bits() }>,
    gain: Glide<0, 0>,
    scheduler: Scheduler,
    transforming: Reg<bool>,
    banks_in_use: Reg<Word<2>>,
    cycles: Reg<Word<20>>,
    transform_cycles: Reg<Word<20>>,
    memory: SynthesisMemory,
    additive: Additive,
    sample: Reg<Word<24>>,
    clipped: Reg<bool>,
    sounding: Reg<bool>,
}

impl Voice {
    pub fn new(build: Build) -> Self {
        assert!(DISPATCH_CLOCKS + ADDITIVE_CLOCKS + 4 < build.clocks_per_sample() as usize);
        Self {
            pitch: Glide::new(),
            ratio: Glide::new(),
            gain: Glide::new(),
            scheduler: Scheduler::new(build.update_period()),
            additive: Additive::new(),
            ..Self::default()
        }
    }
}

impl Logic for Voice {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            rested,
            running,
            mode,
            bank,
            transforming,
            cycles,
            transform_cycles
        );
        dff_setup!(self, clock, sample, clipped, sounding);
        clock!(
            self,
            clock,
            ticked,
            dispatcher,
            pitch,
            ratio,
            gain,
            scheduler,
            banks_in_use,
            memory,
            additive
        );
        self.ticked.d.next = self.port.tick.val();
        if !self.port.run.val() {
            self.rested.d.next = false;
            self.running.d.next = false;
        } else if self.port.tick.val() {
            self.rested.d.next = true;
            self.running.d.next = self.rested.q.val();
        }

        self.dispatcher.running.next = self.running.q.val();
        self.dispatcher.tick.next = self.ticked.q.val();
        self.dispatcher.event_valid.next = self.port.event_valid.val();
        self.dispatcher.event_time.next = self.port.event_time.val();
        self.dispatcher.event_control.next = self.port.event_control.val();
        self.dispatcher.event_value.next = self.port.event_value.val();
        self.port.event_pop.next = self.dispatcher.pop.val();
        self.port.time.next = self.dispatcher.run_time.val();
        self.port.late_events.next = self.dispatcher.late_events.val();
        self.port.bad_events.next = self.dispatcher.bad_events.val();

        if self.dispatcher.apply.val().get_bit(self.mode_bit.val()) {
            self.mode.d.next = self.port.event_value.val().get_bits::<2>(0);
        }
        if self.dispatcher.apply.val().get_bit(self.bank_bit.val()) {
            self.bank.d.next = self.port.event_value.val().get_bit(0);
        }
        self.port.mode.next = self.mode.q.val();
        self.port.bank.next = self.bank.q.val();

        self.pitch.running.next = self.running.q.val();
        self.pitch.load.next = self.dispatcher.apply.val().get_bit(self.pitch_bit.val());
        self.pitch.load_action.next = self.port.event_control.val().get_bits::<2>(8);
        self.pitch.load_value.next = self.port.event_value.val().get_bits::<61>(0);
        self.pitch.advance.next = self.dispatcher.done.val();
        self.port.pitch.next = self.pitch.value.val();
        self.port.pitch_step.next = self.pitch.step.val();
        self.port.pitch_action.next = self.pitch.action.val();

        self.ratio.running.next = self.running.q.val();
        self.ratio.load.next = self.dispatcher.apply.val().get_bit(self.ratio_bit.val());
        self.ratio.load_action.next = self.port.event_control.val().get_bits::<2>(8);
        self.ratio.load_value.next = self.port.event_value.val().get_bits::<61>(0);
        self.ratio.advance.next = self.dispatcher.done.val();
        self.port.ratio.next = self.ratio.value.val();
        self.port.ratio_step.next = self.ratio.step.val();
        self.port.ratio_action.next = self.ratio.action.val();

        self.gain.running.next = self.running.q.val();
        self.gain.load.next = self.dispatcher.apply.val().get_bit(self.gain_bit.val());
        self.gain.load_action.next = self.port.event_control.val().get_bits::<2>(8);
        self.gain.load_value.next = self.port.event_value.val().get_bits::<61>(0);
        self.gain.advance.next = self.dispatcher.done.val();
        self.port.gain.next = self.gain.value.val();
        self.port.gain_step.next = self.gain.step.val();
        self.port.gain_action.next = self.gain.action.val();

        self.scheduler.running.next = self.running.q.val();
        self.scheduler.step.next = self.dispatcher.done.val();
        self.scheduler.mode.next = self.mode.q.val();
        self.scheduler.bank.next = self.bank.q.val();
        self.scheduler.ratio.next = self.ratio.value.val().get_bits::<36>(24);
        self.scheduler.pitch.next = self.pitch.value.val().get_bits::<48>(12);
        self.scheduler.gain.next = self.gain.value.val().get_bits::<32>(28);

        self.engine.enable.next = self.running.q.val();
        self.engine.start.next = self.scheduler.start_transform.val();
        self.engine.mode.next = self.scheduler.transform_mode.val();
        self.engine.ratio.next = self.scheduler.transform_ratio.val();
        self.engine.follower_a.next = self.port.follower_a.val();
        self.engine.follower_b.next = self.port.follower_b.val();
        self.port.follower_bank.next = self.scheduler.transform_bank.val();
        self.port.follower_index.next = self.engine.follower_index.val();

        self.cycles.d.next = self.cycles.q.val() + 1;
        if self.scheduler.start_transform.val() {
            self.transforming.d.next = true;
            self.cycles.d.next = 1.into();
        } else if self.engine.done.val() && self.transforming.q.val() {
            self.transforming.d.next = false;
            self.transform_cycles.d.next = self.cycles.q.val();
        }
        self.banks_in_use.d.next = (bits::<2>(self.running.q.val())
            << bits::<1>(self.bank.q.val()))
            | (bits::<2>(self.transforming.q.val())
                << bits::<1>(self.scheduler.transform_bank.val()));
        self.port.banks_in_use.next = self.banks_in_use.q.val();
        self.port.transform_cycles.next = self.transform_cycles.q.val();

        self.memory.swap.next = self.scheduler.start_transform.val();
        self.memory.write.next = self.engine.write.val();
        self.memory.write_index.next = self.engine.synced_index.val();
        self.memory.write_a.next = self.engine.synced_a.val();
        self.memory.write_b.next = self.engine.synced_b.val();
        self.memory.read_index.next = self.additive.index.val();
        self.additive.running.next = self.running.q.val();
        self.additive.start.next = self.scheduler.start_sample.val();
        self.additive.increment.next = self.scheduler.sample_increment.val();
        self.additive.gain.next = self.scheduler.sample_gain.val();
        self.additive.a.next = self.memory.a.val();
        self.additive.b.next = self.memory.b.val();
        if self.additive.done.val() {
            self.sample.d.next = self.additive.sample.val();
            self.clipped.d.next = self.additive.clipped.val();
            self.sounding.d.next = true;
        }

        if !self.running.q.val() {
            self.mode.d.next = 0.into();
            self.bank.d.next = false;
            self.transforming.d.next = false;
            self.sample.d.next = 0.into();
            self.clipped.d.next = false;
            self.sounding.d.next = false;
        }
        self.port.sample.next = self.sample.q.val();
        self.port.clipped.next = self.clipped.q.val();
        self.port.sounding.next = self.sounding.q.val();
    }
}
