//! Any bytes as a MIDI file, through the reader and on to the chip's events.
#![no_main]

use hasy_synth::golden::{Build, Motion, Patch, Waveform};
use hasy_synth::internal::Performance;
use hasy_synth::midi::{Envelope, Parts, Score};

const ENVELOPE: Envelope = Envelope {
    attack: 0.003,
    decay: Some(0.1),
    release: 0.02,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(score) = Score::from_bytes(bytes, Parts::default()) else {
        return;
    };
    let mut patch = Patch::new(Waveform::Sine.spectrum(), Patch::MAX_SAMPLES);
    patch.motion = Motion::ALL[bytes.len() % Motion::ALL.len()];
    let build = Build::default();
    let events = Performance::new(&score, &patch, ENVELOPE, build, build.features());
    assert!(events.is_sorted_by_key(|event| event.time));
});
