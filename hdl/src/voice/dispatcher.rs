use crate::kit::*;
use crate::voice_port::EVENT_FETCH_CLOCKS;
use hasy_golden::Ratio;
use hasy_golden::protocol::{EVENTS_PER_SAMPLE, code};

const CLOCKS_PER_EVENT: usize = 16;

/// Clocks from `tick` until every event that is due has been applied.
pub const DISPATCH_CLOCKS: usize = EVENTS_PER_SAMPLE * CLOCKS_PER_EVENT + 1;

const _: () = assert!(DISPATCH_CLOCKS == 257 && EVENT_FETCH_CLOCKS + 3 <= CLOCKS_PER_EVENT);

type Code<const CODE: u64> = Value<8, CODE>;

/// Keeps the run's time, and hands each event to its target on its sample.
#[derive(LogicBlock, Default)]
pub struct Dispatcher {
    pub clock: Signal<In, Clock>,
    pub running: Signal<In, bool>,
    pub tick: Signal<In, bool>,
    pub event_valid: Signal<In, bool>,
    pub event_time: Signal<In, Word<32>>,
    pub event_control: Signal<In, Word<32>>,
    pub event_value: Signal<In, Word<64>>,
    pub pop: Signal<Out, bool>,
    /// With `pop`, unless the event is bad: the bit whose number is the event's target.
    pub apply: Signal<Out, Word<6>>,
    pub run_time: Signal<Out, Word<32>>,
    pub late_events: Signal<Out, Word<32>>,
    pub bad_events: Signal<Out, Word<32>>,
    ratio_code: Code<{ code::RATIO as u64 }>,
    gain_code: Code<{ code::GAIN as u64 }>,
    mode_code: Code<{ code::MODE as u64 }>,
    bank_code: Code<{ code::BANK as u64 }>,
    phase_code: Code<{ code::PHASE as u64 }>,
    voices: Parameter<Word<8>>,
    set_code: Code<{ code::SET as u64 }>,
    exponential_code: Code<{ code::EXPONENTIAL as u64 }>,
    immediate_flag: Code<{ code::IMMEDIATE as u64 }>,
    least_ratio_bit: Offset<{ Ratio::MIN.to_bits().ilog2() as usize }>,
    target: Signal<Local, Word<8>>,
    action: Signal<Local, Word<8>>,
    flags: Signal<Local, Word<8>>,
    dispatching: Reg<bool>,
    elapsed: Reg<Word<8>>,
    finished: Reg<bool>,
    now: Reg<Word<32>>,
    late_count: Reg<Word<32>>,
    bad_count: Reg<Word<32>>,

    examined: Reg<bool>,
    age: Reg<Word<32>>,
    immediate: Reg<bool>,
    for_a_voice: Reg<bool>,
    sets_pitch_or_gain: Reg<bool>,
    sets_ratio: Reg<bool>,
    starts_glide: Reg<bool>,
    sets_a_code: Reg<bool>,
    value_is_small: Reg<bool>,
    target_bit: Reg<Word<6>>,

    taken: Reg<bool>,
    late: Reg<bool>,
    applied: Reg<Word<6>>,
}

impl Dispatcher {
    pub fn new(voices: u32) -> Self {
        Self {
            voices: Parameter::new(voices),
            ..Self::default()
        }
    }
}

impl Logic for Dispatcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            dispatching,
            elapsed,
            now,
            late_count,
            bad_count
        );
        clock!(
            self,
            clock,
            finished,
            examined,
            age,
            immediate,
            for_a_voice,
            sets_pitch_or_gain
        );
        clock!(
            self,
            clock,
            sets_ratio,
            starts_glide,
            sets_a_code,
            value_is_small,
            target_bit
        );
        clock!(self, clock, taken, late, applied);
        self.finished.d.next = self.elapsed.q.val().all();
        if self.dispatching.q.val() {
            self.elapsed.d.next = self.elapsed.q.val() + 1;
            self.dispatching.d.next = !self.elapsed.q.val().all();
        } else {
            self.dispatching.d.next = self.tick.val();
        }

        self.target.next = self.event_control.val().get_bits::<8>(0);
        self.action.next = self.event_control.val().get_bits::<8>(8);
        self.flags.next = self.event_control.val().get_bits::<8>(24);
        self.examined.d.next = self.dispatching.q.val()
            && !self.elapsed.q.val().get_bits::<4>(0).any()
            && self.event_valid.val();
        self.age.d.next = self.now.q.val() - self.event_time.val();
        self.immediate.d.next = (self.flags.val() & self.immediate_flag.val()).any();
        self.for_a_voice.d.next = self.event_control.val().get_bits::<8>(16) < self.voices.val()
            && (self.flags.val() | self.immediate_flag.val()) == self.immediate_flag.val();
        self.sets_pitch_or_gain.d.next = self.action.val() == self.set_code.val()
            && self.target.val() <= self.gain_code.val()
            && self.target.val() != self.ratio_code.val()
            && !self.event_value.val().get_bits::<4>(60).any();
        self.sets_ratio.d.next = self.action.val() == self.set_code.val()
            && self.target.val() == self.ratio_code.val()
            && !self.event_value.val().get_bits::<4>(60).any()
            && (self.event_value.val() >> self.least_ratio_bit.val()).any();
        self.starts_glide.d.next = self.action.val() != self.set_code.val()
            && self.action.val() <= self.exponential_code.val()
            && self.target.val() <= self.gain_code.val()
            && (self.event_value.val().get_bits::<4>(60).all()
                || !self.event_value.val().get_bits::<4>(60).any());
        self.sets_a_code.d.next = self.action.val() == self.set_code.val()
            && (self.target.val() == self.mode_code.val()
                || (self.target.val() == self.bank_code.val()
                    && !self.event_value.val().get_bit(1))
                || (self.target.val() == self.phase_code.val()
                    && !self.event_value.val().get_bits::<2>(0).any()));
        self.value_is_small.d.next = !self.event_value.val().get_bits::<62>(2).any();
        self.target_bit.d.next = bits::<6>(true) << self.event_control.val().get_bits::<3>(0);

        self.taken.d.next = false;
        self.applied.d.next = 0.into();
        if self.examined.q.val() && (self.immediate.q.val() || !self.age.q.val().get_bit(31)) {
            self.taken.d.next = true;
            if self.for_a_voice.q.val()
                && (self.sets_pitch_or_gain.q.val()
                    || self.sets_ratio.q.val()
                    || self.starts_glide.q.val()
                    || (self.sets_a_code.q.val() && self.value_is_small.q.val()))
            {
                self.applied.d.next = self.target_bit.q.val();
            }
        }
        self.late.d.next = !self.immediate.q.val() && self.age.q.val().any();

        if self.taken.q.val() && !self.applied.q.val().any() {
            self.bad_count.d.next = self.bad_count.q.val() + 1;
        } else if self.taken.q.val() && self.late.q.val() {
            self.late_count.d.next = self.late_count.q.val() + 1;
        }
        if self.finished.q.val() {
            self.now.d.next = self.now.q.val() + 1;
        }
        if !self.running.val() {
            self.dispatching.d.next = false;
            self.elapsed.d.next = 0.into();
            self.finished.d.next = false;
            self.examined.d.next = false;
            self.taken.d.next = false;
            self.now.d.next = 0.into();
            self.late_count.d.next = 0.into();
            self.bad_count.d.next = 0.into();
        }
        self.pop.next = self.taken.q.val();
        self.apply.next = self.applied.q.val();
        self.run_time.next = self.now.q.val();
        self.late_events.next = self.late_count.q.val();
        self.bad_events.next = self.bad_count.q.val();
    }
}
