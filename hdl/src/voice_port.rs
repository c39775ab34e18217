//! The wires between the voices, which make samples, and the control side, which talks to the host.

use crate::kit::*;

/// Clocks from `event_pop` until `event_valid` shows the next queued event, at most.
pub const EVENT_FETCH_CLOCKS: usize = 9;

mated_interfaces! {
    /// The voices' end.
    VoicePort("VoicePort"), VoiceDriver("VoiceDriver")
    inputs {
        /// The RUN register. Even one low clock ends the run.
        run: bool,
        /// One clock in each sample period, on which the transmitter takes `sample`.
        tick: bool,
        /// The queue has an event, which stays put until `event_pop`.
        event_valid: bool,
        event_time: Word<32>,
        /// The event's second word.
        event_control: Word<32>,
        event_value: Word<64>,
        /// The follower's harmonic, two clocks after `follower_bank` and `follower_index`.
        follower_a: Word<24>,
        follower_b: Word<24>,
        /// The voice whose settings, from `mode` on, are shown a clock later.
        shown_voice: Word<3>,
    }
    outputs {
        event_pop: bool,
        /// Twice the voice, plus its bank.
        follower_bank: Word<4>,
        /// The harmonic's number less one.
        follower_index: Word<9>,
        /// Bit `follower_bank` rises a clock or more before that bank is read.
        banks_in_use: Word<16>,
        /// 0 unless `sounding`.
        sample: Word<24>,
        clipped: bool,
        /// `sample` belongs to the run. The first tick that sees this takes sample 0.
        sounding: bool,
        time: Word<32>,
        late_events: Word<32>,
        bad_events: Word<32>,
        transform_cycles: Word<20>,
        mode: Word<2>,
        bank: bool,
        shown_banks_in_use: Word<2>,
        pitch: Word<60>,
        /// Two's complement, like the other steps.
        pitch_step: Word<61>,
        pitch_action: Word<2>,
        ratio: Word<60>,
        ratio_step: Word<61>,
        ratio_action: Word<2>,
        gain: Word<60>,
        gain_step: Word<61>,
        gain_action: Word<2>,
    }
}
